// The planning page: what is drawn where, and the buttons at its top.
import { showRoadmap } from "../../../showing/web/board.js";
import { keepingFocus } from "../../../showing/web/focus.js";
import { hideFront, showFront } from "../../../showing/web/front.js";
import { byId, data, element, number, put, shorten } from "../../../showing/web/page.js";
import { requirementsTable } from "../../../showing/web/requirements.js";
import { showEarlierWork } from "./earlier.js";
import { asEditor, roadmapControls } from "./editing.js";
import { showLevers } from "./levers.js";
import { showReading } from "./reading.js";
import { showChange, showScenarios } from "./scenarios.js";
import { request } from "./server.js";
import { change, open, save, start, step } from "./session.js";

/** @param {Work} work */
function showWork(work) {
  byId("welcome").hidden = Boolean(work.backlog);
  byId("actions").hidden = !work.backlog;
  document.title = byId("file-name").textContent = shorten(work.files.join(", "), 60) || "nrpkit";
  byId("undo").disabled = !work.undo;
  byId("redo").disabled = !work.redo;
}

/** @type {Painter["answer"]} */
async function showAnswer(answer, before, current) {
  byId("desk").hidden = false;
  byId("save").disabled = byId("verdict").hidden = !answer.view;
  keepingFocus(() => {
    showEarlierWork(answer);
    showReading(answer);
    showLevers(answer);
    showScenarios(answer);
  });
  showChange(before, answer);
  const items = answer.table?.rows.slice(0, 5000) ?? [];
  put(
    "all-ids",
    items.map(([id, name]) => element("option", shorten(name, 60), { value: id })),
  );
  await showPlan(answer, current);
}

/** @type {Painter["plan"]} */
async function showPlan(answer, current) {
  const { view, table, state } = answer;
  const roadmap = Boolean(view) && state.mode === "roadmap";
  byId("roadmap-view").hidden = !roadmap;
  byId("release-view").hidden = !table;
  for (const id of ["trade-off", "release"]) byId(id).hidden = !view || roadmap;
  if (!view || roadmap) {
    hideFront();
    if (table) requirementsTable.show(asEditor(answer));
  }
  if (roadmap) keepingFocus(() => showRoadmap(view, roadmapControls(answer)));
  else if (view) {
    await showFront(view, {
      adapt: (described) => asEditor(answer, described),
      pick: (row) => change((next) => Object.assign(next, { budget: view.effort[row] })),
      outdated: () => !current(),
    });
  }
  put(
    "warnings",
    answer.warnings.map((text) => element("p", text, "warning")),
  );
  if (view && answer.questions.length) byId("verdict").className = "badge";
}

/** @param {File[]} files */
function openFiles(files) {
  if (!files.length) return;
  open(async () => {
    const digests = [];
    for (const file of files) {
      if (file.size > data.mostBytes)
        throw new Error(`${file.name} is larger than the limit of ${number(data.mostBytes)} bytes.`);
      digests.push(await request("files", { name: file.name }, file));
    }
    return { files: digests };
  });
}

async function saveShown() {
  Object.assign(byId("save"), { disabled: true, textContent: "Saving…" });
  const saved = await save();
  Object.assign(byId("save"), { disabled: false, textContent: "Save" });
  if (!saved) return;
  const repeats = saved.proven
    ? "This command repeats it:"
    : "It is not proven, so this command may find another plan:";
  put("saved", [
    element("button", "Close", { className: "close", onclick: () => put("saved", []) }),
    element("h2", "Saved"),
    element("p", [element("b", saved.folder, { id: "saved-folder" }), element("br"), saved.files.join(", ")]),
    element("p", [repeats, element("code", saved.command, { id: "saved-command" })]),
  ]);
  scrollTo(0, 0);
}

byId("choose").onclick = byId("another").onclick = () => byId("file").click();
byId("file").onchange = () => {
  openFiles([...byId("file").files]);
  byId("file").value = "";
};
for (const example of ["example", "teams"]) byId(example).onclick = () => open(async () => ({ example }));
byId("undo").onclick = () => step("undo");
byId("redo").onclick = () => step("undo", { back: false });
byId("save").onclick = saveShown;
addEventListener("keydown", (event) => {
  const undoing = (event.ctrlKey || event.metaKey) && event.key.toLowerCase() === "z";
  if (!undoing || event.target instanceof HTMLInputElement) return;
  event.preventDefault();
  byId(event.shiftKey ? "redo" : "undo").click();
});
document.ondragover =
  document.ondragleave =
  document.ondrop =
    (event) => {
      event.preventDefault();
      document.documentElement.classList.toggle("dragging", event.type === "dragover");
      if (event.type === "drop") openFiles([...event.dataTransfer.files]);
    };
start({ work: showWork, answer: showAnswer, plan: showPlan });
