// The conversation with the server. Changes go one at a time, each built on the revision that the one before gave.
import { pointerReleased } from "../../showing/web/focus.js";
import { byId, put, required } from "../../showing/web/page.js";
import { hasBoard, hasFront } from "./answer.js";
import { loadBacklog, Outdated, rememberBacklog, request, requestAnswer, requestFile } from "./server.js";

const ELSEWHERE = "The backlog was changed meanwhile, perhaps in another tab. Here is the latest: please try again.";

/** @type {Renderer} */
let renderer;
/**
 * The latest that the server has said of the work.
 * @type {Work | NoWork}
 */
let work = { files: [] };
/**
 * The answer on the screen.
 * @type {Answer | undefined}
 */
let shown;
/**
 * An answer that was saved, which no better one may replace.
 * @type {Answer | undefined}
 */
let saved;
/** Resolves when every change has been sent. */
let sent = Promise.resolve();
/** Resolves when the answer to the last change is on the screen. */
let drawn = sent;
/** The number of the latest task. Only its answer is drawn. */
let latestTask = 0;

/** @param {Renderer} given */
export function start(given) {
  renderer = given;
  enqueue(async () => {
    await fetchWork();
    if (work.backlog) rememberBacklog(work.backlog);
  });
  addEventListener("focus", noticeOtherTabs);
}

/** Show the latest answer if another tab has changed the backlog. */
async function noticeOtherTabs() {
  if (!shown) return;
  const asked = latestTask;
  const latest = await request("open", { solve: false }).catch(() => work);
  if (asked === latestTask && latest.backlog !== undefined && latest.revision > openWork().revision) enqueue(fetchWork);
}

/**
 * Change the settings. If another tab was first, the change is made again on that tab's result.
 * @param {Change} how
 */
export function change(how) {
  enqueueAction(async () => {
    while (true) {
      const { state, revision } = openWork();
      const next = structuredClone(state);
      how(next);
      try {
        work = await request("state", { revision, solve: false }, next);
        return;
      } catch (error) {
        if (!(error instanceof Outdated)) throw error;
        await fetchWork();
      }
    }
  });
}

/**
 * Take a step that is refused if another tab has changed the backlog meanwhile.
 * @type {(route: "undo" | "namesake" | "insist", query?: Query) => void}
 */
export function step(route, query = {}) {
  enqueueAction(async () => {
    work = await request(route, { ...query, revision: openWork().revision, solve: false });
  });
}

/**
 * Open another backlog. `opening` uploads its files, if it has any, and names them.
 * @param {() => Promise<Opening>} opening
 */
export function open(opening) {
  enqueueAction(async () => {
    const { backlog } = await request("open", { solve: false }, await opening());
    loadBacklog(required(backlog, "the backlog that was opened"));
    // The page is about to be replaced, so nothing more is drawn.
    latestTask++;
  });
}

/**
 * Keep or drop a scenario, and return all of them.
 * @type {(route: "keep" | "drop", name: string) => Promise<Scenario[] | undefined>}
 */
export function changeScenarios(route, name) {
  const changed = aboutShown((query) => request(route, query, { name }));
  sent = changed.then(() => {});
  return changed;
}

export async function save() {
  await drawn;
  saved = shown;
  return aboutShown((query) => request("save", query));
}

/**
 * Fetch a file of the plan on the screen.
 * @param {string} name
 */
export const fileOf = (name) => aboutShown((query) => requestFile("download", query, { name }));

/** @param {number} number */
export const savedFile = (number) => requestFile("saved", { number }).catch(showError);

/**
 * Fetch the least repair of a board, as it is or with one item in another release.
 * Return null if a later request took over, and undefined if it failed or the answer is out of date.
 * @type {(answer: Answer, trial?: { id: string, release: number }) => Promise<Repair | null | undefined>}
 */
export const repairOf = ({ revision, attempt }, trial) =>
  request("repair", { revision, attempt }, trial).catch((error) =>
    error instanceof Outdated ? undefined : showError(error),
  );

/** @param {Answer} answer */
export const isShown = (answer) => answer === shown;

function openWork() {
  if (work.backlog === undefined) throw new Error("No backlog is open.");
  return work;
}

/**
 * Send a request about the plan on the screen. If it fails, show why and return undefined.
 * @type {<Reply>(send: (query: Query) => Promise<Reply>) => Promise<Reply | undefined>}
 */
async function aboutShown(send) {
  put("failure", []);
  await drawn;
  const { revision, attempt } = required(shown, "a plan");
  try {
    return await send({ revision, attempt });
  } catch (error) {
    showError(error);
    if (error instanceof Outdated) enqueue(fetchWork);
    return undefined;
  }
}

/**
 * Queue a task that the user has asked for, and clear the last error.
 * @param {() => Promise<void>} task
 */
function enqueueAction(task) {
  put("failure", []);
  enqueue(task);
}

/**
 * Do a task after those before it. Then show the answer, unless another task has come.
 * @param {() => Promise<void>} task
 */
function enqueue(task) {
  latestTask++;
  const own = latestTask;
  const isCurrent = () => own === latestTask;
  setBusy("Working…", "stale");
  sent = sent.then(task).catch(showError);
  drawn = sent.then(async () => {
    if (isCurrent()) await showAnswer(isCurrent).catch((error) => recover(error, isCurrent));
  });
}

async function fetchWork() {
  work = await request("open", { solve: false });
}

/** @param {IsCurrent} isCurrent */
async function showAnswer(isCurrent) {
  // This comes first, so that the user can undo or open another file even if there can be no answer.
  renderer.showWork(work);
  if (!work.backlog) return setBusy("", "ready");
  const before = shown;
  const answer = await requestAnswer("open", {});
  await display(answer, before, isCurrent);
  if (isCurrent()) complete(answer, before, isCurrent).catch((error) => recover(error, isCurrent));
}

/**
 * Fetch what takes longer: better plans, then the prices or the repair.
 * @type {(first: Answer, before: Answer | undefined, isCurrent: IsCurrent) => Promise<void>}
 */
async function complete(first, before, isCurrent) {
  let answer = first;
  while (answer.improving) {
    setBusy("The best so far. Still improving…", "answered");
    const better = await requestAnswer("longer", { revision: answer.revision });
    if (saved === answer) break;
    await display(better, before, isCurrent);
    if (!isCurrent()) return;
    answer = better;
  }
  if (!isCurrent()) return;
  if (hasFront(answer)) {
    setBusy("", "answered");
    const details = await request("details", { revision: answer.revision, attempt: answer.attempt });
    await pointerReleased();
    if (!isCurrent()) return;
    answer.view = { ...answer.view, details };
    await renderer.showPlan(answer, isCurrent);
  } else if (hasBoard(answer)) {
    setBusy("", "answered");
    await renderer.offerRepair(answer, isCurrent);
  }
  if (isCurrent()) setBusy("", "ready");
}

/** @type {(answer: Answer, before: Answer | undefined, isCurrent: IsCurrent) => Promise<void>} */
async function display(answer, before, isCurrent) {
  await pointerReleased();
  if (!isCurrent()) return;
  work = answer;
  shown = answer;
  renderer.showWork(work);
  await renderer.showAnswer(answer, before?.revision === answer.revision ? undefined : before, isCurrent);
}

/** @type {(error: unknown, isCurrent: IsCurrent) => void} */
function recover(error, isCurrent) {
  if (!isCurrent()) return;
  if (error instanceof Outdated) return enqueue(fetchWork);
  showError(error);
  // The controls go back to what the server has.
  if (shown) renderer.showAnswer(shown, undefined, isCurrent);
  setBusy("", "ready");
}

/** @type {(error: unknown) => undefined} */
function showError(error) {
  const message = error instanceof Error ? error.message : String(error);
  put("failure", error instanceof Outdated ? ELSEWHERE : message);
}

/** @type {(text: string, phase: "stale" | "answered" | "ready") => void} */
function setBusy(text, phase) {
  byId("busy").textContent = text;
  document.body.className = phase;
}
