// The planning page: what is drawn where, and the buttons at its top.
import { showRoadmap } from "../../showing/web/board.js";
import { keepingFocus } from "../../showing/web/focus.js";
import { hideFront, showFront } from "../../showing/web/front.js";
import { byId, data, element, number, put, shorten } from "../../showing/web/page.js";
import { requirementsTable } from "../../showing/web/requirements.js";
import { arranging, offerRepair, showByHand } from "./arranging.js";
import { capacityControl } from "./capacities.js";
import { showEarlierWork } from "./earlier.js";
import { asEditor } from "./editing.js";
import { downloads, saveShown } from "./files.js";
import { showFurther } from "./further.js";
import { showLevers } from "./levers.js";
import { showReading } from "./reading.js";
import { showChange, showScenarios } from "./scenarios.js";
import { request } from "./server.js";
import { change, open, start, step } from "./session.js";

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
  const { view, table, state, questions, warnings } = answer;
  const onBoard = Boolean(view) && state.mode !== "release";
  byId("roadmap-view").hidden = !onBoard;
  if (!onBoard) put("board", []);
  byId("items").hidden = !table;
  for (const id of ["trade-off", "release"]) byId(id).hidden = !view || onBoard;
  foldAway(onBoard);
  // The table is drawn only once it can be seen.
  const showTable = () => table && byId("items").open && requirementsTable.show(asEditor(answer));
  byId("items").ontoggle = onBoard ? showTable : null;
  if (!view || onBoard) {
    hideFront();
    showTable();
  }
  // What the user must take back is then in sight.
  if (answer.conflict) byId("levers").open = true;
  if (onBoard) keepingFocus(() => showBoard(answer));
  else if (view) {
    await showFront(view, {
      adapt: (described) => asEditor(answer, described),
      pick: (row) => change((next) => Object.assign(next, { budget: view.effort[row] })),
      outdated: () => !current(),
    });
  }
  put(
    "warnings",
    warnings.map((text) => element("p", text, "warning")),
  );
  const doubts = [...questions.map(({ text }) => text), ...warnings];
  byId("checks").hidden = !doubts.length;
  put("checks-summary", [`Please check (${doubts.length})`, element("small", shorten(doubts[0] ?? "", 140))]);
  if (view && questions.length) byId("verdict").className = "badge";
}

/** @param {Answer} answer */
function showBoard(answer) {
  showRoadmap(answer.view, { ...arranging(answer), capacity: capacityControl(answer), download: downloads });
  showFurther(answer);
  showByHand(answer);
}

/** Around a board, the other panels fold. Without one, they are plainly there. @param {boolean} folding */
function foldAway(folding) {
  for (const panel of ["checks", "levers", "items"].map(byId)) {
    if (panel.classList.contains("unfolded") !== folding) continue;
    panel.classList.toggle("unfolded", !folding);
    panel.open = !folding;
  }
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

byId("choose").onclick = byId("another").onclick = () => byId("file").click();
byId("file").onchange = () => {
  openFiles([...byId("file").files]);
  byId("file").value = "";
};
for (const example of ["example", "teams", "sprints"]) byId(example).onclick = () => open(async () => ({ example }));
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
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.documentElement.classList.toggle("dragging", event.type === "dragover");
      if (event.type === "drop") openFiles([...event.dataTransfer.files]);
    };
start({ work: showWork, answer: showAnswer, plan: showPlan, repair: offerRepair });
