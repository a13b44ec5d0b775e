// The conversation with the server. Changes go one at a time, each built on the revision that the one before gave.
import { handsOff } from "../../showing/web/focus.js";
import { byId, put } from "../../showing/web/page.js";
import { Outdated, request, stayWith, turnTo } from "./server.js";

const ELSEWHERE = "The backlog was changed meanwhile, perhaps in another tab. Here is the latest: please try again.";

/** @type {Painter} */
let painter;
/** The latest that the server has said of the work. @type {Work} */
let work = { files: [] };
/** The answer on the screen. @type {Answer} */
let shown;
/** An answer that was saved, which no better one may replace. @type {Answer} */
let saved;
// The first ends when every change has been sent, and the second when the answer to the last is on the screen.
let sent = Promise.resolve();
let drawn = sent;
let turn = 0;

/** @param {Painter} given */
export function start(given) {
  painter = given;
  inTurn(async () => {
    await catchUp();
    if (work.backlog) stayWith(work.backlog);
  });
  addEventListener("focus", async () => {
    const asked = turn;
    const latest = shown && (await request("open", { solve: false }).catch(() => work));
    if (latest && asked === turn && latest.revision > work.revision) inTurn(catchUp);
  });
}

/** Change the state. If another tab was first, the change is made again on what that left. @param {Change} how */
export function change(how) {
  act(async () => {
    for (;;) {
      const state = structuredClone(work.state);
      how(state);
      try {
        work = await request("state", { revision: work.revision, solve: false }, state);
        return;
      } catch (error) {
        if (!(error instanceof Outdated)) throw error;
        await catchUp();
      }
    }
  });
}

/** Take a step that holds only for the revision that this tab knows. @type {(route: string, query?: object) => void} */
export function step(route, query = {}) {
  act(async () => {
    work = await request(route, { ...query, revision: work.revision, solve: false });
  });
}

/** Turn to the backlog that `opening` names, once it has uploaded any files. @param {() => Promise<object>} opening */
export function open(opening) {
  act(async () => {
    turnTo((await request("open", { solve: false }, await opening())).backlog);
    turn++;
  });
}

/** Keep or drop a scenario, and return all of them. @type {(route: string, name: string) => Promise<Scenario[]>} */
export function changeScenarios(route, name) {
  const changed = aboutShown(route, { name });
  sent = changed.then(() => {});
  return changed;
}

/** @returns {Promise<Saved>} */
export async function save() {
  await drawn;
  saved = shown;
  return aboutShown("save", {});
}

/** Fetch a file of the plan on the screen. @type {(name: string) => Promise<Blob>} */
export const fileOf = (name) => aboutShown("download", { name });

/** @type {(number: number) => Promise<Blob>} */
export const savedFile = (number) => request("saved", { number }).catch(complain);

/** Return null if a later request took over, and nothing once the answer is out of date. @type {(answer: Answer, trial: object) => Promise<Repair>} */
export const repairOf = ({ revision, attempt }, trial) =>
  request("repair", { revision, attempt }, trial).catch((error) => {
    if (!(error instanceof Outdated)) complain(error);
  });

/** @param {Answer} answer */
export const isShown = (answer) => answer === shown;

/** @type {(route: string, body: object) => Promise<any>} */
async function aboutShown(route, body) {
  put("failure", []);
  await drawn;
  return request(route, { revision: shown.revision, attempt: shown.attempt }, body).catch((error) => {
    complain(error);
    if (error instanceof Outdated) inTurn(catchUp);
  });
}

/** @param {() => Promise<void>} task */
function act(task) {
  put("failure", []);
  inTurn(task);
}

/** Do a task after those before it. Then show the answer, unless another task has come. @param {() => Promise<void>} task */
function inTurn(task) {
  const own = ++turn;
  const current = () => own === turn;
  setBusy("Working…", "stale");
  sent = sent.then(task).catch(complain);
  drawn = sent.then(() => (current() ? showAnswer(current).catch((error) => giveUp(error, current)) : undefined));
}

async function catchUp() {
  work = await request("open", { solve: false });
}

/** @param {() => boolean} current */
async function showAnswer(current) {
  // This comes first, so that Undo and another file are at hand even if there can be no answer.
  painter.work(work);
  if (!work.backlog) return setBusy("", "ready");
  const before = shown;
  await display(await request("open", {}), before, current);
  if (current()) complete(before, current).catch((error) => giveUp(error, current));
}

/** Fetch what takes longer: better plans, then the prices or the repair. @type {(before: Answer, current: () => boolean) => Promise<void>} */
async function complete(before, current) {
  while (current() && shown.improving) {
    setBusy("The best so far. Still improving…", "answered");
    const better = await request("longer", { revision: shown.revision });
    if (saved === shown) break;
    await display(better, before, current);
  }
  if (current() && shown.view && shown.state.mode === "release") {
    setBusy("", "answered");
    const details = await request("details", { revision: shown.revision, attempt: shown.attempt });
    await handsOff();
    if (current()) await painter.plan(Object.assign(shown, { view: { ...shown.view, details } }), current);
  }
  if (current() && shown.view && shown.state.mode !== "release") {
    setBusy("", "answered");
    await painter.repair(shown, current);
  }
  if (current()) setBusy("", "ready");
}

/** @type {(answer: Answer, before: Answer, current: () => boolean) => Promise<void>} */
async function display(answer, before, current) {
  await handsOff();
  if (!current()) return;
  work = shown = answer;
  painter.work(work);
  await painter.answer(answer, before?.revision === answer.revision ? undefined : before, current);
}

/** @type {(error: Error, current: () => boolean) => void} */
function giveUp(error, current) {
  if (!current()) return;
  if (error instanceof Outdated) return inTurn(catchUp);
  complain(error);
  // The controls go back to what the server has.
  if (shown) painter.answer(shown, undefined, current);
  setBusy("", "ready");
}

/** @param {Error} error */
function complain(error) {
  put("failure", error instanceof Outdated ? ELSEWHERE : error.message);
}

/** @type {(text: string, phase: string) => void} */
function setBusy(text, phase) {
  byId("busy").textContent = text;
  document.body.className = phase;
}
