// Arranging the board by hand: moving cards, turning changes down, and the least repair of what that breaks.
import { moveCard } from "../../showing/web/board.js";
import { listed, titleOf } from "../../showing/web/changes.js";
import { keepingFocus, pointerReleased } from "../../showing/web/focus.js";
import { element, listOf, number, put, withUnit } from "../../showing/web/page.js";
import { boardSettings } from "./answer.js";
import { assign, dropdown, entry } from "./controls.js";
import { effortControls } from "./editing.js";
import { change, isShown, repairOf } from "./session.js";

// Milliseconds before the server is asked about a chosen card, so that going from card to card asks nothing.
const PAUSE = 300;

/**
 * Return an item's release in the file, or 0.
 * @type {(view: RoadmapView, at: number) => number}
 */
const releaseInFile = (view, at) => view.current?.release_of[at] ?? 0;

/**
 * Return the cards that are not where the file has them.
 * @type {(view: RoadmapView, release: number[]) => Record<string, number>}
 */
function boardOf(view, release) {
  const moved = [...view.ids.keys()].filter((at) => release[at] !== releaseInFile(view, at));
  return Object.fromEntries(moved.map((at) => [view.ids[at], release[at]]));
}

/**
 * Keep an item in a release, or with 0 out of all.
 * @type {(settings: Settings, view: RoadmapView, id: string, release: number) => void}
 */
function fix(settings, view, id, release) {
  const { board } = boardSettings(settings);
  if (board) assign(board, id, release);
  if (settings.mode === "replan") {
    // A fix to "" keeps it out. A pin would also hold in the other views, and in every later export.
    const sprint = release ? (view.releaseNames.at(release - 1) ?? view.nextName ?? null) : "";
    assign(settings.replan.fix, id, sprint);
    assign(settings.pins, id, null);
  } else {
    assign(settings.roadmap.fix, id, release || null);
    assign(settings.pins, id, release ? null : "out");
  }
}

/** @type {(answer: BoardAnswer) => BoardHooks} */
export function arranging(answer) {
  const { view } = answer;
  /** @type {Map<number, HTMLElement>} */
  const trials = new Map();
  return {
    move: (id, release) =>
      change((next) => {
        boardSettings(next).board ??= boardOf(view, view.release);
        fix(next, view, id, release);
      }),
    turnDown: (at) =>
      element("button", "Turn down", {
        className: "quiet screen",
        onclick: () => change((next) => fix(next, view, view.ids[at], releaseInFile(view, at))),
        "aria-label": `Turn down the change of ${view.ids[at]}`,
        "data-focus": `turn down ${view.ids[at]}`,
      }),
    forward: (at, release) => {
      if (!trials.has(at)) trials.set(at, trial(answer, at, release));
      return trials.get(at);
    },
    controls: (at) => element("div", [placeControl(answer, at), effortControls(answer, view.ids[at])], "inline"),
  };
}

/**
 * Return the option of placeControl that holds for an item: "r2" for release 2, "r0" for none, or "in" for any.
 * @type {(answer: BoardAnswer, id: string) => string | undefined}
 */
function chosenPlace({ state, view }, id) {
  const fixed = state.mode === "replan" ? entry(state.replan.fix, id) : entry(state.roadmap.fix, id);
  const release = typeof fixed === "string" ? view.releaseNames.indexOf(fixed) + 1 : fixed;
  if (release) return `r${release}`;
  const pin = entry(state.pins, id);
  return fixed === "" || pin === "out" ? "r0" : pin;
}

/** @type {(answer: BoardAnswer, at: number) => Content} */
function placeControl(answer, at) {
  const { view } = answer;
  const id = view.ids[at];
  const places = {
    "": "wherever it fits best",
    ...Object.fromEntries(view.releaseNames.map((name, release) => [`r${release + 1}`, `in ${name}`])),
    in: "in some release",
    r0: "in no release",
  };
  /** @param {string | null} place */
  const set = (place) => {
    if (place === null || place === "in") return change((next) => unfix(next, view, at, place));
    const release = Number(place.slice(1));
    if (release === view.release[at]) change((next) => fix(next, view, id, release));
    else moveCard(id, release);
  };
  return element("label", ["Put it", dropdown(`place ${id}`, places, chosenPlace(answer, id), set)], "inline");
}

/**
 * Leave an item's release to the planner. With the pin "in", it must get one.
 * @type {(settings: Settings, view: RoadmapView, at: number, pin: "in" | null) => void}
 */
function unfix(settings, view, at, pin) {
  const id = view.ids[at];
  const own = boardSettings(settings);
  assign(own.fix, id, null);
  assign(settings.pins, id, pin);
  if (own.board && !view.release[at]) assign(own.board, id, null);
}

/**
 * Return an element that will say what the least repair would be if an item were in another release.
 * @type {(answer: BoardAnswer, at: number, release: number) => HTMLElement}
 */
function trial(answer, at, release) {
  const { view } = answer;
  const id = view.ids[at];
  const result = element("span", "…", { id: "forward" });
  const askLater = () => setTimeout(ask, PAUSE);
  const ask = async () => {
    if (!isShown(answer)) return;
    // The element is on the page only while its card is chosen.
    const repair = result.isConnected ? await repairOf(answer, { id, release }) : null;
    if (repair === null) askLater();
    else if (repair) result.replaceChildren(element("span", outcomeOf(view, id, release, repair)));
  };
  askLater();
  return result;
}

/** @type {(view: RoadmapView, id: string, release: number, repair: Repair) => Content} */
function outcomeOf(view, id, release, repair) {
  if ("conflict" in repair) return `cannot be done. ${repair.conflict.split("\n")[0]}`;
  /** @param {Move} move */
  const positionOf = (move) => view.ids.indexOf(move.id);
  const pushed = repair.moves.filter(({ from, to }) => !to || to > from).map(positionOf);
  const pulled = repair.moves.filter(({ from, to }) => to && to < from).map(positionOf);
  const take = () =>
    change((next) => {
      boardSettings(next).board = boardOf(view, repair.release);
      fix(next, view, id, release);
    });
  return [
    Boolean(view.current?.kept?.breaks.length) && "and repairing the board ",
    pushed.length ? ["would push out ", listOf(view, pushed, { most: 8 })] : "would push out nothing",
    pulled.length > 0 && [", and bring forward ", listOf(view, pulled)],
    ". ",
    element("button", "Do that", { className: "quiet", onclick: take }),
  ];
}

/**
 * Return the rules that the board breaks and the dates that it misses, if the user has arranged it.
 * @param {BoardAnswer} answer
 */
const faultsOf = ({ state, view }) => boardSettings(state).board && view.current?.kept;

/** @param {BoardSettings["board"]} board */
function changeBoard(board) {
  change((next) => {
    boardSettings(next).board = board;
  });
}

/**
 * Say what the user's own board breaks. This is called again once the `repair` has come.
 * @type {(answer: BoardAnswer, repair?: Repair) => void}
 */
export function showByHand(answer, repair) {
  const faults = faultsOf(answer);
  if (!faults) return put("by-hand", []);
  const afresh = element("button", "Plan afresh around my choices", {
    onclick: () => changeBoard(null),
    "data-focus": "afresh",
  });
  const all = [...faults.breaks, ...faults.missed];
  const verdict = all.length
    ? [
        element("b", "This breaks: "),
        all.slice(0, 3).join("; "),
        all.length > 3 && `; and ${number(all.length - 3)} more`,
        ". ",
      ]
    : element("b", "The board holds as you have arranged it. ");
  const broken = faults.breaks.length > 0;
  const content = [element("p", [verdict, afresh]), broken && offer(answer.view, repair)];
  keepingFocus(() => put("by-hand", element("div", content, broken ? "broken" : "")));
}

/** @type {(view: RoadmapView, repair?: Repair) => Content} */
function offer(view, repair) {
  if (!repair) return element("p", "Looking for the least repair…", "muted");
  if ("conflict" in repair) return element("p", `No repair keeps all your choices. ${repair.conflict}`);
  const take = () => changeBoard(boardOf(view, repair.release));
  /** @param {Move} move */
  const line = ({ id, route, reason }) => [titleOf(id, view.names[view.ids.indexOf(id)]), `, ${route}: ${reason}`];
  const placed = view.ids.flatMap((id, at) =>
    !view.release[at] && repair.release[at] ? `${id} (${view.releaseNames[repair.release[at] - 1] ?? "later"})` : [],
  );
  return [
    element("p", [
      element("button", "Repair it", { className: "primary", onclick: take, "data-focus": "repair" }),
      ` ${repair.headline}`,
      placed.length > 0 && ` It also places ${withUnit(placed.length, "items")}: ${placed.slice(0, 5).join(", ")}.`,
    ]),
    element("ul", listed(repair.moves.map(line))),
  ];
}

/** @type {Renderer["offerRepair"]} */
export async function offerRepair(answer, isCurrent) {
  if (!faultsOf(answer)?.breaks.length) return;
  const repair = await repairOf(answer);
  await pointerReleased();
  if (repair && isCurrent()) showByHand(answer, repair);
}
