// Questions about earlier work once the file has changed: is it the same backlog, and do the edits still hold?
import { element, put, shorten } from "../../showing/web/page.js";
import { hasTable } from "./answer.js";
import { assign, entry } from "./controls.js";
import { edit, headingOf, takeBack } from "./editing.js";
import { change, step } from "./session.js";

/** @type {(label: string, onclick: () => void) => Content} */
const button = (label, onclick) => element("button", label, { onclick });
/** @type {(text: string, content: Content) => Content} */
const question = (text, content) => element("div", [element("p", text), content], "question");

/** @param {Answer} answer */
export function showEarlierWork(answer) {
  const { notice, namesake, files } = answer;
  const asked = `You worked on another ${files.join(", ")} before, whose items seem to be others. Is this the same backlog?`;
  const replies = [
    button("Yes, take over its edits and pins", () => step("namesake", { take_over: true })),
    button("No, start afresh", () => step("namesake", { take_over: false })),
  ];
  const changed = hasTable(answer) ? changedCells(answer) : [];
  const unused = hasTable(answer) ? unusedEdits(answer) : [];
  put("earlier", [
    notice && question(notice, []),
    namesake && question(asked, element("div", replies, "inline")),
    changed.length > 0 &&
      question("The file has changed where you had made changes. The plan uses yours.", [
        changed,
        button("Keep my figures", () => step("insist")),
      ]),
    unused.length > 0 &&
      question("These edits were made in another unit or column. The plan does not use them.", unused),
  ]);
}

/**
 * Return a line for each edited cell that the file has changed since, and for each id that is now another item's.
 * @type {(answer: TableAnswer) => Content[]}
 */
function changedCells({ overtaken, table, state }) {
  const items = itemsOf(table);
  return overtaken.flatMap(([id, heading, own]) => {
    const item = items.get(id);
    if (!item) return [];
    if (heading === "name" && hasChoicesFor(state, id)) {
      const text = `This id was “${shorten(own, 70)}” when you pinned, edited or linked it.`;
      const forget = button("Take that back", () => change((next) => removeChoicesFor(next, id)));
      return line(item.label, text, forget);
    }
    const inFile = item.unedited?.[table.headings.indexOf(heading)];
    if (inFile === undefined || inFile === own || entry(state.edits, id)?.[heading] !== own) return [];
    const text = `${headingOf(heading, table)} is now ${inFile || "empty"} in the file, and you set ${own || "none"}.`;
    return line(item.label, text, takeBackButton(id, heading));
  });
}

/**
 * Return a line for each edit of a column that is gone, as "effort" is once it becomes "effort (points)".
 * @type {(answer: TableAnswer) => Content[]}
 */
function unusedEdits({ table, state }) {
  const items = itemsOf(table);
  /** @param {string} heading */
  const withoutUnit = (heading) => heading.replace(/^effort \(.*?\)/, "effort");
  return Object.entries(state.edits).flatMap(([id, cells]) =>
    Object.entries(cells).flatMap(([heading, own]) => {
      const item = items.get(id);
      if (!item || table.headings.includes(heading)) return [];
      const renamed = table.headings.find((other) => withoutUnit(other) === withoutUnit(heading));
      /** @param {string} target */
      const moveTo = (target) =>
        change((next) => {
          takeBack(next, id, heading);
          edit(next, id, target, own);
        });
      return line(item.label, `You set ${heading} to ${own || "none"}.`, [
        renamed && button(`Use it as ${renamed}`, () => moveTo(renamed)),
        takeBackButton(id, heading),
      ]);
    }),
  );
}

/** @param {Cells} table */
function itemsOf(table) {
  const unedited = new Map(table.unedited.map(([id, ...cells]) => [id, cells]));
  return new Map(
    table.rows.map(([id, name]) => [id, { label: id === name ? id : `${id} ${name}`, unedited: unedited.get(id) }]),
  );
}

/** @type {(id: string, heading: string) => Content} */
const takeBackButton = (id, heading) => button("Take the file's", () => change((next) => takeBack(next, id, heading)));

/** @type {(label: string, text: string, buttons: Content) => HTMLElement} */
const line = (label, text, buttons) =>
  element("div", element("p", [element("b", shorten(label, 70)), text, buttons], "inline"));

/** @type {(settings: Settings, id: string) => boolean} */
function hasChoicesFor(settings, id) {
  const without = structuredClone(settings);
  removeChoicesFor(without, id);
  return JSON.stringify(without) !== JSON.stringify(settings);
}

/** @type {(settings: Settings, id: string) => void} */
function removeChoicesFor(settings, id) {
  for (const mapping of [settings.edits, settings.pins, settings.roadmap.fix, settings.replan.fix]) {
    assign(mapping, id, null);
  }
  settings.links = settings.links.filter(([first, , second]) => first !== id && second !== id);
  settings.interactions = settings.interactions.filter(({ when }) => !when.includes(id));
}
