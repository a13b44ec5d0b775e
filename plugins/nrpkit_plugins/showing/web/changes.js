// What comes first on a roadmap's page: what breaks, what to change, when it will be done, and how to hand it back.

import { byId, element, number, put, required, shorten, withUnit } from "./page.js";

// A list shows at most this many entries.
const MOST = 300;

/** @type {(id: string, name: string) => Content} */
export const titleOf = (id, name) => element("b", shorten(id === name ? id : `${id} ${name}`, 70), { title: name });

/** @type {(entries: Content[]) => Content} */
export const listed = (entries) => [
  entries.slice(0, MOST).map((entry) => element("li", entry)),
  entries.length > MOST && element("li", `and ${number(entries.length - MOST)} more`),
];

/** @type {(view: RoadmapView, hooks: BoardHooks) => void} */
export function showBriefing(view, hooks) {
  byId("briefing").hidden = !(view.current || view.forecast);
  showSince(view);
  showBreaks(view);
  showMoves(view, hooks);
  showWhen(view);
  showUpdate(view, hooks);
}

/** @type {(view: RoadmapView) => void} */
function showBreaks({ current }) {
  const own = current?.kept ? [...current.kept.breaks, ...current.kept.missed] : [];
  byId("breaks-count").textContent = current?.breaks.length && !own.length ? "in the plan that the file has" : "";
  const lines = current && [
    own.map((text) => [element("b", "On this board: "), text]),
    current.breaks.length
      ? current.breaks.map((text) => [own.length > 0 && "In the file: ", text])
      : ["Nothing in the file's plan: it keeps to its capacities and links."],
  ];
  put("breaks", lines && listed(lines.flat()), "breaks-section");
}

/** @type {(view: RoadmapView, hooks: BoardHooks) => void} */
function showMoves({ current, ids, names, releaseNames }, { turnDown }) {
  byId("moves-section").hidden = !current;
  if (!current) return;
  const position = new Map(ids.map((id, at) => [id, at]));
  /** @type {(id: string, text: string) => Content} */
  const line = (id, text) => {
    const at = required(position.get(id), `the item ${id}`);
    return [turnDown?.(at), titleOf(id, names[at]), text];
  };
  byId("moves-title").textContent = current.headline;
  put("moves", listed(current.moves.map(({ id, route, reason }) => line(id, `, ${route}: ${reason} `))));
  const count = current.placed.length;
  byId("placed-title").textContent = `${withUnit(count, "items")} without a release get${count > 1 ? "" : "s"} one`;
  put("placed", listed(current.placed.map(({ id, to }) => line(id, `: ${releaseNames[to - 1]} `))), "placed-section");
  put("further", listed(turnDown ? [] : current.further), "further-section");
}

/** @type {(view: RoadmapView) => void} */
function showWhen({ forecast, current, releaseNames, dates, release }) {
  byId("when-section").hidden = !(forecast || current);
  /** @type {(value: string | null, label: string) => Content} */
  const figure = (value, label) => element("div", [element("b", shorten(value ?? "never", 24)), label]);
  const last = release.reduce((latest, one) => Math.max(latest, one), 1) - 1;
  const rest = release.includes(0) ? ", but for what is left out" : "";
  const planned = `The plan ends with ${releaseNames[last]}${dates[last] ? `, on ${dates[last][1]}` : ""}${rest}.`;
  put(
    "when",
    forecast && [figure(forecast.backlog.by_50, "with a chance of 50%"), figure(forecast.backlog.by_85, "with 85%")],
  );
  put("plan-ends", [planned, !forecast && " A forecast needs finished work from three past releases."]);
}

/** @type {(view: RoadmapView) => void} */
function showSince({ since }) {
  if (!since) return put("since", []);
  /** @param {ChangedItems} list */
  const kind = ({ label, items }) => {
    const lines = items.map(([id, name, remark]) => [titleOf(id, name), remark && `: ${remark}`]);
    return element("details", [element("summary", label), element("ul", listed(lines))]);
  };
  const kinds = since.lists.length ? since.lists.map(kind) : "No item was finished, added or estimated anew.";
  put(
    "since",
    element("div", [element("b", `Since ${shorten(since.file, 40)}:`), kinds, element("span", since.date)], "kinds"),
  );
}

/** @type {(view: RoadmapView, hooks: BoardHooks) => void} */
function showUpdate({ update, current }, { download }) {
  byId("update-title").textContent = `Take it back to ${update.tracker || "your table"}`;
  put("update-files", download ? download(update.files) : `Beside this file: ${update.files.join(", ")}`);
  const broken = Boolean(current?.kept?.breaks.length);
  put("update-steps", [
    broken && element("p", element("span", "The files hold the board as it is, with what it breaks.", "over")),
    update.steps.map((text) => element("p", text)),
  ]);
}
