import type { Client } from "../client/index.ts";
import { byId } from "./dom.ts";
import { resumeSession, signIn } from "./session.ts";
import { Workbench } from "./workbench.ts";

const root = document.documentElement;
const prefersDark = matchMedia("(prefers-color-scheme: dark)");
root.dataset.theme = localStorage.getItem("theme") ?? "";

const workbench = new Workbench();
const fileInput = byId<HTMLInputElement>("file");

function start(client: Client | null): void {
  workbench.client = client;
  workbench.open();
}

function switchTheme(): void {
  const isDark = root.dataset.theme ? root.dataset.theme === "dark" : prefersDark.matches;
  root.dataset.theme = isDark ? "light" : "dark";
  localStorage.setItem("theme", root.dataset.theme);
  workbench.picture.restyle();
}

async function importFiles(files: FileList | null | undefined): Promise<void> {
  for (const file of [...(files ?? [])]) await workbench.import(file);
  fileInput.value = "";
}

byId("run").onclick = () => workbench.run();
byId("explain").onclick = () => workbench.explain();
byId("theme").onclick = switchTheme;
byId("account").onclick = async () => start(await signIn());
byId("graph").onchange = () => workbench.open();
byId("choose-file").onclick = () => fileInput.click();
fileInput.onchange = () => importFiles(fileInput.files);
prefersDark.onchange = () => workbench.picture.restyle();
window.onhashchange = () => start(resumeSession());
for (const tab of document.querySelectorAll<HTMLElement>("[role=tab]")) {
  tab.onclick = () => workbench.choose(tab.dataset.view ?? "");
}

// In the capturing phase, so that the editor does not paste a dropped file.
for (const type of ["dragover", "dragleave", "drop"] as const) {
  const onDrag = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") importFiles(event.dataTransfer.files);
  };
  window.addEventListener(type, onDrag, true);
}

workbench.show("table");
start(resumeSession() ?? (await signIn()));
