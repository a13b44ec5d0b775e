// A row for each epic, shaded in the releases that have its stories.

import { element, put, shorten, withUnit } from "./page.js";

/** @type {(view: RoadmapView) => void} */
export function showTimeline(view) {
  const { epics, releaseNames, dates } = view;
  // There is room for the names of eight releases.
  const every = Math.ceil(releaseNames.length / 8);
  const heads = releaseNames.flatMap((name, at) => {
    const label = [name.length > 14 ? `…${name.slice(-13)}` : name, dates[at] && element("small", dates[at][0])];
    const colSpan = Math.min(every, releaseNames.length - at);
    return at % every ? [] : element("th", colSpan === every && label, { colSpan, title: name });
  });
  const head = element("tr", [element("th", "Epic", "epic"), heads, element("th", "Done", "end")]);
  put(
    "timeline",
    epics.length > 0 && element("table", [head, epics.map((epic) => row(view, epic))]),
    "timeline-section",
  );
}

/** @type {(view: RoadmapView, epic: Epic) => Content} */
function row({ release, begins, releaseNames, standing }, { name, stories, end }) {
  /** @type {(releaseName: string, at: number) => Content} */
  const cell = (releaseName, at) => {
    const own = stories.filter((story) => (begins[story] || release[story]) <= at + 1 && at < release[story]);
    const between =
      stories.some((story) => release[story] && release[story] <= at) && stories.some((story) => release[story] > at);
    const late = own.some((story) => standing[story].late);
    const title = `${releaseName}: ${withUnit(own.length, "items")}${late ? ", late" : ""}`;
    const mark = own.length
      ? element("i", `${own.length}${late ? "!" : ""}`, late ? "late" : "")
      : between && element("i", [], "between");
    return element("td", mark, { title, className: "span" });
  };
  return element("tr", [
    element("td", shorten(name, 60), { title: name }),
    releaseNames.map(cell),
    element("td", end, "muted small"),
  ]);
}
