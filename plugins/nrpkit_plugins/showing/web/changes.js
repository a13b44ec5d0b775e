// What a roadmap changes and why, and when its epics end.

import { byId, element, put, shorten } from "./page.js";

/** @type {(view: RoadmapView) => void} */
export function showChanges({ current, epics, ids, names, forecast }) {
  const titles = new Map(ids.map((id, at) => [id, names[at]]));
  /** @type {(id: string, name: string) => Content} */
  const title = (id, name) => element("b", shorten(id === name ? id : `${id} ${name}`, 90));
  /** @type {(id: string, entries?: Content[]) => void} */
  const list = (id, entries) =>
    put(
      id,
      entries?.map((entry) => element("li", entry)),
      `${id}-section`,
    );
  byId("breaks-title").textContent = `What the current plan breaks (${current?.breaks.length})`;
  list("breaks", current?.breaks);
  byId("moves-title").textContent = current?.headline ?? "";
  list(
    "moves",
    current?.moves.map(({ id, route, reason }) => [title(id, titles.get(id)), `, ${route}: ${reason}`]),
  );
  list("due", forecast?.due);
  list("further", current?.further);
  list(
    "epics",
    epics.map(({ id, name, end }) => [title(id, name), `: ${end}`]),
  );
}
