// Saving, and handing files to the browser.
import { buttonById, element, put } from "../../showing/web/page.js";
import { fileOf, save, savedFile } from "./session.js";

// How long a file stays available, in milliseconds. The browser may begin a download some time after the click.
const KEPT_FOR = 60_000;

/** @type {(name: string, fetching: () => Promise<Blob | undefined>, className?: string) => Content} */
function downloadButton(name, fetching, className = "") {
  const onclick = async () => {
    const content = await fetching();
    if (!content) return;
    const href = URL.createObjectURL(content);
    element("a", [], { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), KEPT_FOR);
  };
  return element("button", name, {
    onclick,
    className,
    "aria-label": `Download ${name}`,
    "data-focus": `download ${name}`,
  });
}

/** @type {(update: string[]) => Content} */
export const downloads = (update) =>
  [...update, "roadmap.csv", "roadmap.html"].map((name) =>
    downloadButton(name, () => fileOf(name), `download screen${name.startsWith("update-") ? " primary" : ""}`),
  );

export async function saveShown() {
  const button = buttonById("save");
  button.disabled = true;
  button.textContent = "Saving…";
  const saved = await save();
  button.disabled = false;
  button.textContent = "Save";
  if (!saved) return;
  const repeats = saved.repeats
    ? "This command repeats it:"
    : "It is not proven, so this command may find another plan:";
  const files = saved.files.map((name, at) => downloadButton(name, () => savedFile(saved.numbers[at]), "download"));
  put("saved", [
    element("button", "Close", { className: "close", onclick: () => put("saved", []) }),
    element("h2", "Saved"),
    element("p", element("b", saved.folder, { id: "saved-folder" })),
    element("div", files, "toolbar"),
    element("p", [repeats, element("code", saved.command, { id: "saved-command" })]),
  ]);
  scrollTo(0, 0);
}
