// The head of a release's column: its days, and each team's load against its capacity.

import { bar, element, number, percent, shorten, withUnit } from "./page.js";

/**
 * Return what a team may still take on in a release. `at` is 0 for the first release.
 * @type {(view: RoadmapView, team: Team, at: number) => number}
 */
export function spare(view, { capacity, load }, at) {
  let left = 0;
  for (let release = view.carry_over ? 0 : at; release <= at; release++) {
    left = left + (capacity[release] ?? Infinity) - load[release];
  }
  return left;
}

/** @type {(view: RoadmapView, release: number, items: number[], hooks: BoardHooks) => Content} */
export function columnHead(view, release, items, hooks) {
  /** @param {number[]} figures */
  const total = (figures) => items.reduce((sum, at) => sum + figures[at], 0);
  const effort = release || view.unit === "items" ? "" : ` · effort ${withUnit(total(view.efforts), view.unit)}`;
  const summary = `${withUnit(items.length, "items")}${effort} · value ${number(total(view.satisfactions))}`;
  if (!release) return element("div", [element("h2", "Left out"), note(summary)]);
  if (release > view.releaseNames.length) return element("div", [element("h2", view.nextName), note("Still empty")]);
  const at = release - 1;
  const goingOn = view.ids.filter(
    (_, item) => view.begins[item] > 0 && view.begins[item] <= release && release < view.release[item],
  );
  const odds = view.odds.at(at);
  return element("div", [
    element("h2", shorten(view.releaseNames[at], 80), { title: `Weight ${number(view.weights[at])}` }),
    note([view.dates[at] && [view.dates[at].join(" to "), element("br")], summary]),
    goingOn.length > 0 && note(shorten(`Also part of ${goingOn.join(", ")}`, 120)),
    view.teams.map((team) => loadOf(view, team, at, hooks)),
    odds &&
      odds.high > 0 &&
      note(
        `${percent(odds.chance)} chance of fitting; likely ${number(odds.low)} to ${withUnit(odds.high, view.unit)}`,
      ),
  ]);
}

/** @type {(content: Content) => Content} */
const note = (content) => element("p", content, "muted small");

/** @type {(view: RoadmapView, team: Team, at: number, hooks: BoardHooks) => Content} */
function loadOf(view, team, at, { capacity }) {
  const load = team.load[at];
  const left = spare(view, team, at);
  const room = load + left;
  const tight = team.name === view.bottleneck;
  const over = left < -1e-9;
  const label = element("span", team.name || "Load", { title: team.name, className: tight ? "bottleneck" : "" });
  const figures = [
    element("span", number(load), over ? "over" : ""),
    " / ",
    capacity?.(team.name, at, room) ?? number(room),
  ];
  const filled = bar(load / (room || 1e-9), over ? "over" : tight ? "tight" : "");
  return element("div", [label, filled, element("span", figures, "number")], "share load");
}
