// The roadmap's view: a column per release, with each team's load, and one for what is left out.

import { showForecast } from "./burnup.js";
import { showChanges } from "./changes.js";
import { keepingFocus } from "./focus.js";
import {
  bar,
  byId,
  element,
  labelOf,
  linksOf,
  number,
  percent,
  present,
  put,
  shorten,
  showVerdict,
  withUnit,
} from "./page.js";

const CARDS = 40;
/** @type {{ view: RoadmapView, controls: (at: number) => Content, chosen: number, links: Links[], shown: Record<number, number> }} */
let roadmapShown;

// `controls(position)` lets a page add its own to the chosen item's panel.
/** @type {(view: RoadmapView, controls?: (at: number) => Content) => void} */
export function showRoadmap(view, controls = () => []) {
  const chosen = view.ids.indexOf(roadmapShown?.view.ids[roadmapShown.chosen]);
  roadmapShown = { view, controls, chosen, links: linksOf(view), shown: {} };
  showVerdict(view, "proven optimal", `within ${gapOf(view)} of the best possible`);
  const teams = [...new Set(view.shares.flat().map(([team]) => team))].sort();
  const before = byId("card-team").value;
  put(
    "card-team",
    teams.length > 1 && [
      element("option", "All teams", { value: "" }),
      teams.map((team) => element("option", team, { value: team, selected: team === before })),
    ],
  );
  showTotals(view);
  showChanges(view);
  showForecast(view);
  drawBoard();
}

/** @type {(view: RoadmapView) => string} */
const gapOf = ({ gap }) => `${Math.max(0.01, Math.ceil(1e4 * gap) / 100)}%`;

/** @type {(view: RoadmapView) => void} */
function showTotals(view) {
  const figure = (value, label) => element("div", [element("b", value), label]);
  const { current } = view;
  put("roadmap-figures", [
    figure(
      number(view.objective),
      view.status === "optimal" ? "weighted satisfaction" : `weighted satisfaction, of at most ${number(view.bound)}`,
    ),
    figure(`${number(view.release.filter(Boolean).length)} of ${number(view.ids.length)}`, "items planned"),
    view.bottleneck !== null && figure(shorten(view.bottleneck, 24), "is the bottleneck"),
    current && [
      figure(number(current.objective), "for the current plan"),
      figure(number(current.moves.length), "items move"),
    ],
  ]);
  byId("roadmap-odds").hidden = !view.odds.length;
  byId("roadmap-odds").textContent =
    `The chances are estimates from ${view.source}, not proofs. A release fits if every team does.`;
}

function drawBoard(everything = false) {
  const { view, shown } = roadmapShown;
  const [words, team] = [byId("card-search").value.toLowerCase().split(/\s+/), byId("card-team").value];
  const matches = (at) =>
    words.every((word) => `${view.ids[at]} ${view.names[at]}`.toLowerCase().includes(word)) &&
    (!team || view.shares[at].some(([name]) => name === team));
  const column = (release) => {
    const items = view.order.filter((at) => view.release[at] === release);
    if (!release) items.sort((a, b) => view.satisfactions[b] - view.satisfactions[a]);
    const [listed, most] = [items.filter(matches), everything ? Infinity : (shown[release] ?? CARDS)];
    const showMore = () => {
      shown[release] = 5 * most;
      drawBoard();
    };
    const more = { className: "screen", onclick: showMore };
    return element(
      "section",
      [
        columnHead(view, release, items),
        element(
          "div",
          [
            listed.slice(0, most).map(card),
            listed.length > most && element("button", `Show more (${number(listed.length - most)} left)`, more),
          ],
          "cards",
        ),
      ],
      release ? "column" : "column left-out",
    );
  };
  const columns = [view.releaseNames.map((_, at) => column(at + 1)), view.release.includes(0) && column(0)];
  keepingFocus(() => put("board", columns));
  showChosen();
}

/** @type {(view: RoadmapView, release: number, items: number[]) => Content} */
function columnHead(view, release, items) {
  const total = (figures) => items.reduce((sum, at) => sum + figures[at], 0);
  // Where an item runs over several releases, only the load tells a release's effort.
  const effort = release && view.begins.some(Boolean) ? "" : ` · effort ${withUnit(total(view.efforts), view.unit)}`;
  const summary = `${withUnit(items.length, "items")}${effort} · value ${number(total(view.satisfactions))}`;
  if (!release) return element("div", [element("h2", "Left out"), element("p", summary, "muted small")]);
  const at = release - 1;
  const load = ({ name, capacity, load }) => {
    const carried = view.carry_over
      ? capacity.slice(0, at).reduce((sum, one, earlier) => sum + (one ?? Infinity) - load[earlier], 0)
      : 0;
    const room = (capacity[at] ?? Infinity) + carried;
    const figures = `${number(load[at])} / ${number(room)}`;
    const label = element("span", shorten(name || "Load", 14), {
      title: name,
      className: name === view.bottleneck ? "bottleneck" : "",
    });
    return element(
      "div",
      [label, bar(load[at] / (room || 1), name === view.bottleneck ? "tight" : ""), element("span", figures, "number")],
      "share load",
    );
  };
  const goingOn = view.ids.filter(
    (_, item) => view.begins[item] > 0 && view.begins[item] <= release && release < view.release[item],
  );
  const { chance, low, high } = view.odds[at] ?? {};
  return element("div", [
    element("h2", [view.releaseNames[at], element("small", `weight ${number(view.weights[at])}`)]),
    element("p", summary, "muted small"),
    view.dates[at] && element("p", view.dates[at].join(" to "), "muted small"),
    goingOn.length > 0 && element("p", shorten(`Also part of ${goingOn.join(", ")}`, 120), "muted small"),
    view.teams.map(load),
    high > 0 &&
      element(
        "p",
        `${percent(chance)} chance of fitting; likely ${number(low)} to ${withUnit(high, view.unit)}`,
        "muted small",
      ),
  ]);
}

/** @type {(view: RoadmapView, release: number) => string} */
const releaseName = (view, release) => (release ? view.releaseNames[release - 1] : "left out");

/** @type {(at: number) => Content} */
function card(at) {
  const { view, chosen, links } = roadmapShown;
  const relation = Object.keys(links[chosen] ?? {}).find((label) => links[chosen][label].includes(at));
  const before = view.current?.release_of[at];
  const work = view.shares[at].length
    ? view.shares[at].map(([team, effort]) => `${team} ${number(effort)}`).join(", ")
    : `effort ${number(view.efforts[at])}`;
  const facts = [
    view.ids[at] !== view.names[at] && shorten(view.ids[at], 24),
    shorten(work, 60) + (view.guessed.includes(view.ids[at]) ? " (not estimated)" : ""),
    `value ${number(view.satisfactions[at])}`,
  ];
  return element(
    "button",
    [
      element("span", view.names[at], "card-title"),
      element("small", present(facts).join(" · ")),
      view.begins[at] > 0 && element("small", `runs from ${releaseName(view, view.begins[at])}`),
      view.current &&
        before !== view.release[at] &&
        element("small", before ? `was in ${releaseName(view, before)}` : "was not planned", "moved"),
    ],
    {
      className: `card${relation ? " linked" : ""}`,
      onclick: () => chooseItem(at === chosen ? -1 : at),
      "aria-pressed": at === chosen,
      "data-focus": `card ${view.ids[at]}`,
    },
  );
}

/** @type {(at: number) => void} */
function chooseItem(at) {
  roadmapShown.chosen = at;
  drawBoard();
}

function showChosen() {
  const { view, chosen, links, controls } = roadmapShown;
  if (chosen < 0) return put("chosen-item", []);
  const link = (at) =>
    element("button", `${labelOf(view, at)} (${releaseName(view, view.release[at])})`, {
      className: "link",
      title: view.names[at],
      onclick: () => chooseItem(at),
    });
  const lines = Object.entries(links[chosen])
    .filter(([, others]) => others.length)
    .map(([label, others]) =>
      element("p", [element("b", label), others.slice(0, 30).map(link), others.length > 30 && " …"]),
    );
  put("chosen-item", [
    element("button", "Close", { className: "close", onclick: () => chooseItem(-1) }),
    element("h3", [shorten(view.names[chosen], 300), element("small", releaseName(view, view.release[chosen]))]),
    view.forecast?.items[chosen] && element("p", [element("b", "Done"), ` ${view.forecast.items[chosen]}`]),
    lines.length ? lines : element("p", "It has no links.", "muted"),
    controls(chosen),
  ]);
}

byId("card-search").oninput = byId("card-team").onchange = () => drawBoard();
addEventListener("keydown", ({ key }) => key === "Escape" && roadmapShown && chooseItem(-1));
addEventListener("beforeprint", () => roadmapShown && drawBoard(true));
addEventListener("afterprint", () => roadmapShown && drawBoard());
