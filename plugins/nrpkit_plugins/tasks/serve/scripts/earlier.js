// Where earlier work meets a new file: another file of the same name, and edits of figures that have changed since.
import { element, put, shorten } from "../../../showing/web/page.js";
import { entry } from "./controls.js";
import { headingOf, takeBack } from "./editing.js";
import { change, step } from "./session.js";

/** @param {Answer} answer */
export function showEarlierWork(answer) {
  put("earlier", [answer.notice && element("p", answer.notice, "question"), namesake(answer), overtakenEdits(answer)]);
}

/** @param {Answer} answer */
function namesake({ namesake, files }) {
  if (!namesake) return;
  const text = `You worked on another ${files.join(", ")} before, whose items seem to be others. Is this the same backlog?`;
  const buttons = [
    element("button", "Yes, take over its edits and pins", { onclick: () => step("namesake", { take_over: true }) }),
    element("button", "No, start afresh", { onclick: () => step("namesake", { take_over: false }) }),
  ];
  return element("div", [element("p", text), element("div", buttons, "inline")], "question");
}

/** @param {Answer} answer */
function overtakenEdits({ overtaken, table, state }) {
  if (!table) return;
  const titles = new Map(table.rows.map(([id, name]) => [id, name]));
  const unedited = new Map(table.unedited.map(([id, ...cells]) => [id, cells]));
  const lines = overtaken.flatMap(([id, heading, own]) => {
    const theirs = unedited.get(id)?.[table.headings.indexOf(heading)];
    if (theirs === undefined || theirs === own || entry(state.edits, id)?.[heading] !== own) return [];
    const label = shorten(titles.get(id) === id ? id : `${id} ${titles.get(id)}`, 70);
    const figures = `${headingOf(heading, table)} is now ${theirs || "empty"} in the file, and you set ${own || "none"}.`;
    const take = element("button", "Take the file's", { onclick: () => change((next) => takeBack(next, id, heading)) });
    return element("p", [element("b", label), figures, take], "inline");
  });
  if (!lines.length) return;
  const insist = element("button", "Keep my figures", { onclick: () => step("insist") });
  const text = "The file has changed figures that you had edited. The plan uses yours.";
  return element("div", [element("p", text), lines.map((line) => element("div", line)), insist], "question");
}
