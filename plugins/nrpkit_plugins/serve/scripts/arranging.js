// The board in the user's hands: moving cards, turning changes down, and the least repair of what that breaks.
import { moveCard } from "../../showing/web/board.js";
import { listed, titleOf } from "../../showing/web/changes.js";
import { handsOff, keepingFocus } from "../../showing/web/focus.js";
import { element, listOf, number, put, withUnit } from "../../showing/web/page.js";
import { assign, choice, entry } from "./controls.js";
import { effortControls } from "./editing.js";
import { change, isShown, repairOf } from "./session.js";

// Someone who goes from card to card is not asking about each.
const PAUSE = 300;

/** Return the cards that are not where the file has them. @type {(view: RoadmapView, release: number[]) => Record<string, number>} */
function boardOf({ ids, current }, release) {
  const places = ids.map((id, at) => [id, release[at]]);
  return Object.fromEntries(places.filter((_, at) => release[at] !== (current?.release_of[at] ?? 0)));
}

/** Keep an item in a release, or with 0 out of all. @type {(state: State, view: RoadmapView, id: string, release: number) => void} */
function fix(state, view, id, release) {
  const place = state.mode === "replan" ? (view.releaseNames[release - 1] ?? view.nextName) : release;
  // A pin would hold in the other views and in every later export.
  const none = state.mode === "replan" ? "" : null;
  assign(state[state.mode].fix, id, release ? place : none);
  assign(state.pins, id, release || none === "" ? null : "out");
  if (state[state.mode].board) assign(state[state.mode].board, id, release);
}

/** @type {(answer: Answer) => BoardHooks} */
export function arranging(answer) {
  const { view } = answer;
  /** @type {Map<number, HTMLElement>} */
  const trials = new Map();
  return {
    move: (id, release) =>
      change((state) => {
        state[state.mode].board ??= boardOf(view, view.release);
        fix(state, view, id, release);
      }),
    turnDown: (at) =>
      element("button", "Turn down", {
        className: "quiet screen",
        onclick: () => change((state) => fix(state, view, view.ids[at], view.current.release_of[at])),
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

/** @type {(answer: Answer, at: number) => Content} */
function placeControl({ state, view }, at) {
  const id = view.ids[at];
  const places = {
    "": "wherever it fits best",
    ...Object.fromEntries(view.releaseNames.map((name, release) => [`r${release + 1}`, `in ${name}`])),
    in: "in some release",
    r0: "in no release",
  };
  const set = (place) => {
    const release = place?.startsWith("r") ? Number(place.slice(1)) : undefined;
    if (release !== undefined && release !== view.release[at]) return moveCard(id, release);
    change((next) => {
      if (release !== undefined) return fix(next, view, id, release);
      assign(next[next.mode].fix, id, null);
      assign(next.pins, id, place);
      if (!view.release[at]) assign(next[next.mode].board ?? {}, id, null);
    });
  };
  const fixed = entry(state[state.mode].fix, id);
  const release = state.mode === "replan" ? view.releaseNames.indexOf(fixed) + 1 : fixed;
  const pin = fixed === "" ? "r0" : entry(state.pins, id)?.replace("out", "r0");
  return element("label", ["Put it", choice(`place ${id}`, places, release ? `r${release}` : pin, set)], "inline");
}

/** Say what the least repair would be, were an item in another release. @type {(answer: Answer, at: number, release: number) => HTMLElement} */
function trial(answer, at, release) {
  const { view } = answer;
  const said = element("span", "…", { id: "forward" });
  const ask = async () => {
    if (!isShown(answer)) return;
    // It waits until the card is chosen again.
    if (!said.isConnected) return setTimeout(ask, PAUSE);
    const repair = await repairOf(answer, { id: view.ids[at], release });
    if (repair === null) return setTimeout(ask, PAUSE);
    if (repair) said.replaceChildren(element("span", outcome(repair)));
  };
  /** @param {Repair} repair */
  const outcome = ({ conflict, moves, release: places }) => {
    if (conflict) return `cannot be done. ${conflict.split("\n")[0]}`;
    const among = (test) => moves.filter(test).map(({ id }) => view.ids.indexOf(id));
    const [pushed, pulled] = [among(({ from, to }) => !to || to > from), among(({ from, to }) => to && to < from)];
    const take = () =>
      change((state) => {
        state[state.mode].board = boardOf(view, places);
        fix(state, view, view.ids[at], release);
      });
    return [
      view.current?.kept?.breaks.length > 0 && "and repairing the board ",
      pushed.length ? ["would push out ", listOf(view, pushed, pushed.length, 8)] : "would push out nothing",
      pulled.length > 0 && [", and bring forward ", listOf(view, pulled)],
      ". ",
      element("button", "Do that", { className: "quiet", onclick: take }),
    ];
  };
  setTimeout(ask, PAUSE);
  return said;
}

/** Say what the user's own board breaks. The `repair` comes later. @type {(answer: Answer, repair?: Repair) => void} */
export function showByHand({ state, view }, repair) {
  if (!(view && state[state.mode]?.board)) return put("by-hand", []);
  const { breaks, missed } = view.current.kept;
  const afresh = element("button", "Plan afresh around my choices", {
    onclick: () => change((next) => Object.assign(next[next.mode], { board: null })),
    "data-focus": "afresh",
  });
  const broken = [...breaks, ...missed];
  const said = broken.length
    ? [
        element("b", "This breaks: "),
        broken.slice(0, 3).join("; "),
        broken.length > 3 && `; and ${number(broken.length - 3)} more`,
        ". ",
      ]
    : element("b", "The board holds as you have arranged it. ");
  keepingFocus(() =>
    put(
      "by-hand",
      element(
        "div",
        [element("p", [said, afresh]), breaks.length > 0 && offer(view, repair)],
        breaks.length ? "broken" : "",
      ),
    ),
  );
}

/** @type {(view: RoadmapView, repair?: Repair) => Content} */
function offer(view, repair) {
  if (!repair) return element("p", "Looking for the least repair…", "muted");
  if (repair.conflict) return element("p", `No repair keeps all your choices. ${repair.conflict}`);
  const take = () => change((state) => Object.assign(state[state.mode], { board: boardOf(view, repair.release) }));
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

/** @type {(answer: Answer, current: () => boolean) => Promise<void>} */
export async function offerRepair(answer, current) {
  if (!(answer.state[answer.state.mode]?.board && answer.view?.current.kept.breaks.length)) return;
  const repair = await repairOf(answer, {});
  await handsOff();
  if (repair && current()) showByHand(answer, repair);
}
