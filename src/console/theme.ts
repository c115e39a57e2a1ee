import { byId } from "./dom.ts";
import { Stored } from "./storage.ts";

const root = document.documentElement;
const prefersDark = matchMedia("(prefers-color-scheme: dark)");
const chosen = new Stored<string>("localStorage", "theme");

/** Follows the system's theme until the button chooses one. */
export function setUpTheme(onChange: () => void): void {
  root.dataset.theme = chosen.read() ?? "";
  prefersDark.onchange = onChange;
  byId("theme").onclick = () => {
    const isDark = root.dataset.theme ? root.dataset.theme === "dark" : prefersDark.matches;
    root.dataset.theme = isDark ? "light" : "dark";
    chosen.write(root.dataset.theme);
    onChange();
  };
}
