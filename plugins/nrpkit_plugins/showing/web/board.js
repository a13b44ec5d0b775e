// The roadmap's view: a column of cards per release, one for what is left out, and the card that is chosen.

import { showForecast } from "./burnup.js";
import { showBriefing } from "./changes.js";
import { columnHead } from "./column.js";
import { movable, receiving } from "./dragging.js";
import { keepingFocus } from "./focus.js";
import {
  byId,
  element,
  inputById,
  labelOf,
  linksOf,
  number,
  present,
  priorityOf,
  put,
  selectById,
  setsOf,
  shorten,
  showVerdict,
} from "./page.js";
import { earlierRelease, pushedOut, releaseName, whyThere } from "./reasons.js";
import { showTimeline } from "./timeline.js";

// How many cards a column lists at first.
const CARDS = 40;

/**
 * @typedef {object} Board
 * @property {RoadmapView} view
 * @property {BoardHooks} hooks
 * @property {number} chosen The position of the chosen item, or -1.
 * @property {Links[]} links
 * @property {Map<number, string>} epicOf The name of each story's epic.
 * @property {Map<number, number>} limits How many cards a release lists, if the user has asked for more.
 */

/**
 * The board on the page, once there is one.
 * @type {Board | undefined}
 */
let latest;
/**
 * The card that was last moved and, until the answer has come, where to.
 * @type {{ id?: string, release?: number }}
 */
let moved = {};

/** @type {(view: RoadmapView, hooks?: BoardHooks) => void} */
export function showRoadmap(view, hooks = {}) {
  latest = {
    view,
    hooks,
    chosen: latest ? view.ids.indexOf(latest.view.ids[latest.chosen]) : -1,
    links: linksOf(view),
    epicOf: new Map(view.epics.flatMap(({ name, stories }) => stories.map((story) => [story, name]))),
    limits: latest?.limits ?? new Map(),
  };
  showVerdict(view, "proven optimal", view.gap === null ? "" : `within ${inPercent(view.gap)} of the best possible`);
  if (view.current?.kept) {
    byId("verdict").textContent = view.current.steps.length ? "with further moves" : "as it was arranged";
  }
  showTeamFilter(view);
  byId("board-hint").textContent =
    `Choose a card to see why it is there.${hooks.move ? " Drag it, or press Shift with ← or →, to move it." : ""}`;
  showForecast(view);
  showBriefing(view, hooks);
  showTotals(view);
  showTimeline(view);
  drawBoard(latest);
  if (moved.release !== undefined) {
    byId("board").querySelector(".card.last-moved")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }
  moved = { id: moved.id };
}

/** @type {(gap: number) => string} */
const inPercent = (gap) => `${Math.max(0.01, Math.ceil(1e4 * gap) / 100)}%`;

/** @type {(view: RoadmapView) => void} */
function showTeamFilter(view) {
  const teams = [...new Set(view.shares.flat().map(([team]) => team))].sort();
  const before = selectById("card-team").value;
  const options = [
    element("option", "All teams", { value: "" }),
    teams.map((team) => element("option", team, { value: team, selected: team === before })),
  ];
  put("card-team", teams.length > 1 && options);
}

/** @type {(view: RoadmapView) => void} */
function showTotals(view) {
  /** @type {(value: string, label: string) => Content} */
  const figure = (value, label) => element("div", [element("b", value), label]);
  const { current } = view;
  const bounded = view.status !== "optimal" && view.bound !== null ? `, of at most ${number(view.bound)}` : "";
  put("roadmap-figures", [
    figure(number(view.objective), `weighted satisfaction${bounded}`),
    figure(`${number(view.release.filter(Boolean).length)} of ${number(view.ids.length)}`, "items planned"),
    view.bottleneck !== null && figure(shorten(view.bottleneck, 24), "is the bottleneck"),
    current && figure(number(current.objective), "for the file's own plan"),
  ]);
  byId("roadmap-odds").hidden = !view.odds.length;
  byId("roadmap-odds").textContent =
    `The chances are estimates from ${view.source}, not proofs. A release fits if every team does.`;
}

/**
 * Return the releases from left to right. Where cards can be moved, there are empty columns to take them.
 * @type {(board: Board) => number[]}
 */
function releasesShown({ view, hooks }) {
  const count = view.releaseNames.length + Number(Boolean(view.nextName));
  const releases = Array.from({ length: count }, (_, at) => at + 1);
  return hooks.move || view.release.includes(0) ? [...releases, 0] : releases;
}

/**
 * Return a test of whether an item fits the search and the chosen team.
 * @type {(board: Board) => (at: number) => boolean}
 */
function cardFilter({ view, epicOf }) {
  const words = inputById("card-search").value.toLowerCase().split(/\s+/);
  const team = selectById("card-team").value;
  return (at) => {
    const text = `${view.ids[at]} ${view.names[at]} ${epicOf.get(at) ?? ""}`.toLowerCase();
    const ofTeam = !team || view.shares[at].some(([name]) => name === team);
    return ofTeam && words.every((word) => text.includes(word));
  };
}

/** @type {(board: Board, options?: { allCards?: boolean }) => void} */
function drawBoard(board, { allCards = false } = {}) {
  const columns = releasesShown(board).map((release) => {
    const most = allCards ? Infinity : (board.limits.get(release) ?? CARDS);
    return column(board, release, most);
  });
  const lists = () => [...byId("board").querySelectorAll(".cards")];
  const scrolled = lists().map(({ scrollTop }) => scrollTop);
  keepingFocus(() => {
    put("board", columns);
    showChosen(board);
  });
  for (const [at, list] of lists().entries()) {
    if (scrolled[at]) list.scrollTop = scrolled[at];
  }
}

/** @type {(board: Board, release: number, most: number) => Content} */
function column(board, release, most) {
  const { view, hooks, chosen } = board;
  const items = view.order.filter((at) => view.release[at] === release);
  if (!release) items.sort((a, b) => view.satisfactions[b] - view.satisfactions[a]);
  const found = items.filter(cardFilter(board));
  const listed = found.filter((at, place) => place < most || at === chosen || view.ids[at] === moved.id);
  const showMore = () => {
    board.limits.set(release, 5 * most);
    drawBoard(board);
  };
  const rest = found.length - listed.length;
  const more =
    rest > 0 && element("button", `Show more (${number(rest)} left)`, { className: "screen", onclick: showMore });
  const cards = element("div", [listed.map((at) => card(board, at)), more], "cards");
  const classes = ["column", !release && "left-out", release > view.releaseNames.length && "spare"];
  return element("section", [columnHead(view, release, items, hooks), cards], {
    className: present(classes).join(" "),
    ...(hooks.move && receiving((id) => moveCard(id, release))),
  });
}

/**
 * Return a card's release. A move that the server has not answered yet counts, since a key may be pressed again.
 * @type {(view: RoadmapView, id: string) => number}
 */
function releaseOf(view, id) {
  if (moved.id === id && moved.release !== undefined) return moved.release;
  return view.release[view.ids.indexOf(id)];
}

/** @type {(id: string, release: number) => void} */
export function moveCard(id, release) {
  if (!latest?.view.ids.includes(id) || release === releaseOf(latest.view, id)) return;
  moved = { id, release };
  latest.hooks.move?.(id, release);
}

/** @type {(board: Board, at: number) => Content} */
function cardContent({ view, epicOf }, at) {
  const id = view.ids[at];
  const { started, guessed, due, late } = view.standing[at];
  const work = view.shares[at].length
    ? view.shares[at].map(([team, effort]) => `${team} ${number(effort)}`).join(", ")
    : view.unit !== "items" && `effort ${number(view.efforts[at])}`;
  const details = present([
    id !== view.names[at] && shorten(id, 24),
    work && shorten(work, 60) + (guessed ? " (not estimated)" : ""),
    priorityOf(view, at) ?? `value ${number(view.satisfactions[at])}`,
  ]);
  const epic = epicOf.get(at);
  const tags = present([
    started && element("span", "started", "tag started"),
    due && element("span", `${late ? "late: " : ""}due ${due}`, late ? "tag late" : "tag"),
    epic !== undefined && element("span", shorten(epic, 24), "tag epic"),
  ]);
  const before = view.current?.release_of[at] ?? 0;
  return [
    element("span", view.names[at], "card-title"),
    element("small", details.join(" · ")),
    tags.length > 0 && element("span", tags, "tags"),
    view.begins[at] > 0 && element("small", `runs from ${releaseName(view, view.begins[at])}`),
    before > 0 && before !== view.release[at] && element("small", `was in ${releaseName(view, before)}`, "moved"),
  ];
}

/** @type {(board: Board, at: number) => Content} */
function card(board, at) {
  const { view, chosen, links, hooks } = board;
  const id = view.ids[at];
  const linked = chosen >= 0 && Object.values(links[chosen]).some((others) => others.includes(at));
  const choose = () => chooseItem(board, at === chosen ? -1 : at);
  /** @param {KeyboardEvent} event */
  const onkeydown = (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    choose();
  };
  /** @param {number} by */
  const step = (by) => {
    const releases = releasesShown(board);
    const next = releases[releases.indexOf(releaseOf(view, id)) + by];
    if (next !== undefined) moveCard(id, next);
  };
  // It is a div because not every browser lets a button be dragged.
  return element("div", cardContent(board, at), {
    className: present(["card", linked && "linked", id === moved.id && "last-moved"]).join(" "),
    role: "button",
    tabIndex: 0,
    onclick: choose,
    onkeydown,
    "aria-pressed": at === chosen,
    "data-focus": `card ${id}`,
    ...(hooks.move && movable(id, step, onkeydown)),
  });
}

/** @type {(board: Board, at: number) => void} */
function chooseItem(board, at) {
  board.chosen = at;
  drawBoard(board);
}

/** @param {Board} board */
function showChosen(board) {
  const { view, chosen, links, hooks } = board;
  if (chosen < 0) return put("chosen-item", []);
  /** @param {number} at */
  const link = (at) =>
    element("button", `${labelOf(view, at)} (${releaseName(view, view.release[at])})`, {
      className: "link",
      title: view.names[at],
      onclick: () => chooseItem(board, at),
    });
  /** @type {(label: string, content: Content) => Content} */
  const line = (label, content) => element("p", [element("b", label), " ", content]);
  const earlier = earlierRelease(view, chosen);
  put("chosen-item", [
    element("button", "Close", { className: "close", onclick: () => chooseItem(board, -1) }),
    element("h3", [shorten(view.names[chosen], 300), element("small", releaseName(view, view.release[chosen]))]),
    line("Why here", whyThere(view, links, chosen)),
    earlier > 0 &&
      line(
        `Bringing it into ${releaseName(view, earlier)}`,
        hooks.forward?.(chosen, earlier) ?? pushedOut(view, links, chosen),
      ),
    view.forecast?.items[chosen] && line("Done", view.forecast.items[chosen]),
    Object.entries(links[chosen]).map(
      ([label, others]) =>
        others.length > 0 && line(label, [others.slice(0, 30).map(link), others.length > 30 && " …"]),
    ),
    setsOf(view, chosen),
    hooks.controls?.(chosen),
  ]);
}

function redraw() {
  if (latest) drawBoard(latest);
}

byId("card-search").oninput = redraw;
byId("card-team").onchange = redraw;
addEventListener("keydown", ({ key }) => {
  if (key === "Escape" && latest) chooseItem(latest, -1);
});
addEventListener("beforeprint", () => {
  if (latest) drawBoard(latest, { allCards: true });
});
addEventListener("afterprint", redraw);
