// Where earlier work meets a file that has changed: another file of the same name, and edits that may no longer fit.
import { element, put, shorten } from "../../showing/web/page.js";
import { assign, entry } from "./controls.js";
import { edit, headingOf, takeBack } from "./editing.js";
import { change, step } from "./session.js";

/** @type {(label: string, onclick: () => void) => Content} */
const button = (label, onclick) => element("button", label, { onclick });
/** @type {(text: string, content: Content) => Content} */
const question = (text, content) => element("div", [element("p", text), content], "question");

/** @param {Answer} answer */
export function showEarlierWork(answer) {
  const { notice, namesake, files, table } = answer;
  const asked = `You worked on another ${files.join(", ")} before, whose items seem to be others. Is this the same backlog?`;
  const replies = [
    button("Yes, take over its edits and pins", () => step("namesake", { take_over: true })),
    button("No, start afresh", () => step("namesake", { take_over: false })),
  ];
  const [changed, stranded] = table ? [overtakenEdits(answer), strandedEdits(answer)] : [[], []];
  put("earlier", [
    notice && question(notice, []),
    namesake && question(asked, element("div", replies, "inline")),
    changed.length > 0 &&
      question("The file has changed where you had made changes. The plan uses yours.", [
        changed,
        button("Keep my figures", () => step("insist")),
      ]),
    stranded.length > 0 &&
      question("These edits were made in another unit or column. The plan does not use them.", stranded),
  ]);
}

/** @param {Answer} answer */
function overtakenEdits({ overtaken, table, state }) {
  const items = itemsOf(table);
  return overtaken.flatMap(([id, heading, own]) => {
    const item = items.get(id);
    if (item && heading === "name" && JSON.stringify(without(structuredClone(state), id)) !== JSON.stringify(state)) {
      const text = `This id was “${shorten(own, 70)}” when you pinned, edited or linked it.`;
      return line(
        item,
        text,
        button("Take that back", () => change((next) => without(next, id))),
      );
    }
    const theirs = item?.unedited?.[table.headings.indexOf(heading)];
    if (theirs === undefined || theirs === own || entry(state.edits, id)?.[heading] !== own) return [];
    const text = `${headingOf(heading, table)} is now ${theirs || "empty"} in the file, and you set ${own || "none"}.`;
    return line(
      item,
      text,
      button("Take the file's", () => change((next) => takeBack(next, id, heading))),
    );
  });
}

/** The edits of a column that is gone, as "effort" is once it becomes "effort (points)". @param {Answer} answer */
function strandedEdits({ table, state }) {
  const items = itemsOf(table);
  const bare = (heading) => heading.replace(/^effort \(.*?\)/, "effort");
  return Object.entries(state.edits).flatMap(([id, cells]) =>
    Object.entries(cells).flatMap(([heading, own]) => {
      if (!items.has(id) || table.headings.includes(heading)) return [];
      const heir = table.headings.find((other) => bare(other) === bare(heading));
      const move = (next) => {
        takeBack(next, id, heading);
        edit(next, id, heir, own);
      };
      return line(items.get(id), `You set ${heading} to ${own || "none"}.`, [
        heir && button(`Use it as ${heir}`, () => change(move)),
        button("Take the file's", () => change((next) => takeBack(next, id, heading))),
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

/** @type {(item: { label: string }, text: string, buttons: Content) => Content} */
const line = ({ label }, text, buttons) =>
  element("div", element("p", [element("b", shorten(label, 70)), text, buttons], "inline"));

/** Remove all that was done to an item. @type {(state: State, id: string) => State} */
function without(state, id) {
  for (const mapping of [state.edits, state.pins, state.roadmap.fix, state.replan.fix])
    assign(/** @type {Properties} */ (mapping), id, null);
  state.links = state.links.filter(([first, , second]) => first !== id && second !== id);
  state.interactions = state.interactions.filter(({ when }) => !when.includes(id));
  return state;
}
