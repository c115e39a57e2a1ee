import { byId, element } from "./dom.ts";
import { closeInspector } from "./inspector.ts";
import { say } from "./messages.ts";
import { type Session, startSession, takeLink } from "./session.ts";
import { setUpTheme } from "./theme.ts";
import { Workbench } from "./workbench.ts";

let workbench: Workbench | null = null;

setUpTheme(() => workbench?.results.restyle());
window.onhashchange = () => takeLink() && location.reload();
byId("account").onclick = signIn;
await signIn();

async function signIn(): Promise<void> {
  const session = await startSession();
  say(session === null ? ["Sign in to run queries."] : []);
  if (session === null) return;
  workbench = new Workbench(session);
  connectControls(session, workbench);
  acceptFiles(workbench);
  await workbench.start();
}

function connectControls(session: Session, bench: Workbench): void {
  byId("account").replaceChildren(element("span", {}, "Tenant: "), session.tenant);
  byId("account").onclick = () => session.change();
  byId("graph").onchange = () => bench.open();
  byId("run").onclick = () => bench.run();
  byId("cancel").onclick = () => bench.cancel();
  byId("explain").onclick = () => bench.explain();
  byId("history").onclick = () => bench.showHistory();
  window.onkeydown = ({ key, defaultPrevented }) => {
    // The editor's completions, a dialog and the phone's sidebar each take Escape for themselves.
    if (key !== "Escape" || defaultPrevented || document.querySelector("dialog[open], :popover-open")) return;
    if (byId("inspector").hidden) bench.cancel();
    else closeInspector();
  };
}

function acceptFiles(bench: Workbench): void {
  const input = byId<HTMLInputElement>("file");
  const importFiles = async (files: FileList | null): Promise<void> => {
    for (const file of [...(files ?? [])]) await bench.import(file);
    input.value = "";
  };
  byId("choose-file").onclick = () => input.click();
  input.onchange = () => importFiles(input.files);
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
}
