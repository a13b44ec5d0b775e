// The planning page: what is drawn where, and the buttons at its top.
import { showRoadmap } from "../../showing/web/board.js";
import { keepingFocus } from "../../showing/web/focus.js";
import { hideFront, showFront } from "../../showing/web/front.js";
import {
  buttonById,
  byId,
  detailsById,
  element,
  inputById,
  number,
  pageJson,
  put,
  shorten,
  showWarnings,
} from "../../showing/web/page.js";
import { requirementsTable } from "../../showing/web/requirements.js";
import { hasBoard, hasFront, hasTable } from "./answer.js";
import { arranging, offerRepair, showByHand } from "./arranging.js";
import { capacityControl } from "./capacities.js";
import { showEarlierWork } from "./earlier.js";
import { asEditor } from "./editing.js";
import { downloads, saveShown } from "./files.js";
import { showFurther } from "./further.js";
import { changeSetting, showLevers } from "./levers.js";
import { showReading } from "./reading.js";
import { showChange, showScenarios } from "./scenarios.js";
import { request } from "./server.js";
import { open, start, step } from "./session.js";

/** @type {{ mostBytes: number }} */
const { mostBytes } = JSON.parse(pageJson());
const fileInput = inputById("file");

/** @type {Renderer["showWork"]} */
function showWork(work) {
  const isOpen = work.backlog !== undefined;
  byId("welcome").hidden = isOpen;
  byId("actions").hidden = !isOpen;
  const title = shorten(work.files.join(", "), 60) || "nrpkit";
  document.title = title;
  byId("file-name").textContent = title;
  buttonById("undo").disabled = !(isOpen && work.undo);
  buttonById("redo").disabled = !(isOpen && work.redo);
}

/** @type {Renderer["showAnswer"]} */
async function showAnswer(answer, before, isCurrent) {
  byId("planning").hidden = false;
  buttonById("save").disabled = !answer.view;
  byId("verdict").hidden = !answer.view;
  keepingFocus(() => {
    showEarlierWork(answer);
    showReading(answer);
    showLevers(answer);
    showScenarios(answer);
  });
  showChange(before, answer);
  const items = answer.table?.rows.slice(0, 5000) ?? [];
  const suggestions = items.map(([id, name]) => element("option", shorten(name, 60), { value: id }));
  put("all-ids", suggestions);
  await showPlan(answer, isCurrent);
}

/** @type {Renderer["showPlan"]} */
async function showPlan(answer, isCurrent) {
  const onBoard = hasBoard(answer);
  byId("roadmap-view").hidden = !onBoard;
  if (!onBoard) put("board", []);
  byId("items").hidden = !answer.table;
  for (const id of ["trade-off", "release"]) byId(id).hidden = !hasFront(answer);
  foldPanels(onBoard);
  // The table is drawn only once it can be seen.
  const showTable = () => {
    if (hasTable(answer) && detailsById("items").open) requirementsTable.show(asEditor(answer));
  };
  byId("items").ontoggle = onBoard ? showTable : null;
  if (!hasFront(answer)) {
    hideFront();
    showTable();
  }
  // The choice that the user must take back is in this panel.
  if (answer.conflict) detailsById("levers").open = true;
  if (onBoard) keepingFocus(() => showBoard(answer));
  if (hasFront(answer)) await showRelease(answer, isCurrent);
  showDoubts(answer);
}

/** @param {Answer} answer */
function showDoubts({ view, questions, warnings }) {
  showWarnings(warnings);
  const doubts = [...questions.map(({ text }) => text), ...warnings];
  byId("checks").hidden = !doubts.length;
  put("checks-summary", [`Please check (${doubts.length})`, element("small", shorten(doubts[0] ?? "", 140))]);
  if (view && questions.length) byId("verdict").className = "badge";
}

/** @type {(answer: FrontAnswer, isCurrent: IsCurrent) => Promise<void>} */
function showRelease(answer, isCurrent) {
  return showFront(answer.view, {
    adapt: (listing) => asEditor(answer, listing),
    pick: (row) => changeSetting("budget", answer.view.effort[row]),
    outdated: () => !isCurrent(),
  });
}

/** @param {BoardAnswer} answer */
function showBoard(answer) {
  showRoadmap(answer.view, { ...arranging(answer), capacity: capacityControl(answer), download: downloads });
  showFurther(answer);
  showByHand(answer);
}

/**
 * Beside a board the other panels can be folded, and are at first. Without a board they are always open.
 * @param {boolean} folding
 */
function foldPanels(folding) {
  for (const panel of ["checks", "levers", "items"].map(detailsById)) {
    const foldable = !panel.classList.contains("unfolded");
    if (foldable === folding) continue;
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
      if (file.size > mostBytes) {
        throw new Error(`${file.name} is larger than the limit of ${number(mostBytes)} bytes.`);
      }
      digests.push(await request("files", { name: file.name }, file));
    }
    return { files: digests };
  });
}

/** @param {DragEvent} event */
function dragFiles(event) {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.documentElement.classList.toggle("dragging", event.type === "dragover");
  if (event.type === "drop") openFiles([...event.dataTransfer.files]);
}

byId("choose").onclick = () => fileInput.click();
byId("another").onclick = () => fileInput.click();
fileInput.onchange = () => {
  openFiles([...(fileInput.files ?? [])]);
  fileInput.value = "";
};
for (const example of ["example", "teams", "sprints"]) {
  byId(example).onclick = () => open(async () => ({ example }));
}
byId("undo").onclick = () => step("undo");
byId("redo").onclick = () => step("undo", { back: false });
byId("save").onclick = saveShown;
addEventListener("keydown", (event) => {
  const undoing = (event.ctrlKey || event.metaKey) && event.key.toLowerCase() === "z";
  if (!undoing || event.target instanceof HTMLInputElement) return;
  event.preventDefault();
  byId(event.shiftKey ? "redo" : "undo").click();
});
document.ondragover = dragFiles;
document.ondragleave = dragFiles;
document.ondrop = dragFiles;
start({ showWork, showAnswer, showPlan, offerRepair });
