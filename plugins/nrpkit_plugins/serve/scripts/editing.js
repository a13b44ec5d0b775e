// The table of requirements as an editor: estimates, values, pins and new links.
import { byId, element, present, shorten } from "../../showing/web/page.js";
import { idColumn, titleColumn } from "../../showing/web/requirements.js";
import { assign, choice, entry, typed } from "./controls.js";
import { change } from "./session.js";

export const KINDS = { requires: "needs", together: "goes together with", excludes: "excludes" };

/** @type {(heading: string, table: Cells) => string} */
export function headingOf(heading, table) {
  const [what, owner] = [heading.startsWith("effort") ? "Effort" : "Value", heading.split(":").slice(1).join(":")];
  return owner && table.headings.length > 2 ? `${what}: ${shorten(owner, 14)}` : what;
}

/** @type {(state: State, id: string, heading: string, cell: string) => void} */
export function edit({ edits }, id, heading, cell) {
  assign(edits, id, { ...entry(edits, id), [heading]: cell });
}

/** @type {(state: State, id: string, heading: string) => void} */
export function takeBack({ edits }, id, heading) {
  const others = Object.entries(entry(edits, id) ?? {}).filter(([other]) => other !== heading);
  assign(edits, id, others.length ? Object.fromEntries(others) : null);
}

/** @type {(answer: Answer, cells: Map<string, string[]>) => Column[]} */
function editColumns({ table, state }, cells) {
  const unedited = new Map(table.unedited.map(([id, ...rest]) => [id, rest]));
  return table.headings.map((heading, at) => ({
    title: headingOf(heading, table),
    className: "number edit",
    key: (row) => (cells.get(row.id)[at] === "" ? null : numberIn(cells.get(row.id)[at])),
    cell: ({ id }) => {
      const edited = entry(state.edits, id)?.[heading] !== undefined;
      return editCell(id, heading, cells.get(id)[at], edited ? unedited.get(id)[at] : undefined);
    },
  }));
}

// An edited cell also shows the file's own figure, and a click on that takes the edit back.
/** @type {(id: string, heading: string, text: string, unedited?: string) => Content} */
function editCell(id, heading, text, unedited) {
  const properties = {
    placeholder: "?",
    inputMode: "decimal",
    className: unedited === undefined ? "" : "edited",
    "aria-label": `${heading} of ${id}`,
  };
  const back = { title: "Take the file's figure", onclick: () => change((next) => takeBack(next, id, heading)) };
  return [
    typed(
      `${heading} ${id}`,
      figureIn(text),
      (given) => change((next) => edit(next, id, heading, given ?? "")),
      properties,
    ),
    unedited && unedited !== text && element("button", `file: ${figureIn(unedited)}`, back),
  ];
}

/** @type {(text: string) => string} */
const figureIn = (text) => (text.includes("÷") ? String(Number(numberIn(text).toFixed(2))) : text);
/** @type {(text: string) => number} */
const numberIn = (text) =>
  text
    .split("÷")
    .map(parseFloat)
    .reduce((quotient, divisor) => quotient / divisor);

/** @type {(state: State, id: string) => Content} */
function pinControl(state, id) {
  const pin = entry(state.pins, id);
  const set = (side) => change(({ pins }) => assign(pins, id, side));
  return choice(`pin ${id}`, { "": "free", in: "pinned in", out: "pinned out" }, pin, set, {
    className: pin ? "edited" : "",
    "aria-label": `Pin ${id}`,
  });
}

/** @type {(cells: Map<string, string[]>, id: string) => Content} */
function linkControl(cells, id) {
  const kind = choice(`kind ${id}`, KINDS, "requires", () => {}, { "aria-label": "The kind of link" });
  const other = element("input", [], {
    placeholder: "another item's id",
    required: true,
    "aria-label": "The other item",
    "data-focus": `other ${id}`,
  });
  other.setAttribute("list", "all-ids");
  other.oninput = () =>
    other.setCustomValidity(cells.has(other.value) && other.value !== id ? "" : "Choose another item from the list.");
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    const link = [id, kind.value, other.value];
    change(({ links }) => links.push(link));
  };
  return element("form", ["This", kind, other, element("button", "Add the link")], { className: "inline", onsubmit });
}

/** @type {(table: Cells, id: string) => Content} */
function interactionControl(table, id) {
  const known = new Set(table.rows.map(([other]) => other));
  const field = (label, name, properties) =>
    element("input", [], { "aria-label": label, "data-focus": `${name} ${id}`, ...properties });
  const others = field("The other items, with ; between them", "with", {
    placeholder: "id; id",
    required: true,
  });
  others.setAttribute("list", "all-ids");
  const listed = () =>
    [...new Set(others.value.split(";").map((one) => one.trim()))].filter((one) => one && one !== id);
  others.oninput = () =>
    others.setCustomValidity(
      listed().length && listed().every((one) => known.has(one)) ? "" : "Give ids from the list.",
    );
  const figures = table.headings.map((heading) => {
    const saving = heading.startsWith("effort") && { max: 0, title: "A pair may save effort, as in -2" };
    return field(`What the set adds to ${heading}`, `set ${heading}`, {
      type: "number",
      step: "any",
      placeholder: "0",
      ...saving,
    });
  });
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    const cells = Object.fromEntries(
      table.headings.map((heading, at) => [heading, figures[at].value]).filter(([, cell]) => cell),
    );
    const when = [id, ...listed()];
    if (Object.keys(cells).length) change(({ interactions }) => interactions.push({ when, cells }));
  };
  const labelled = figures.map((one, at) => element("label", [headingOf(table.headings[at], table), one], "inline"));
  const content = ["When this is in with", others, "add", labelled, element("button", "Add the interaction")];
  return element("p", element("form", content, { className: "inline", onsubmit }));
}

// Rows keep the file's order here, so that none jumps away while it is being edited.
/** @type {(answer: Answer, listing?: Listing) => Listing} */
export function asEditor(answer, { rows, columns, explain } = { rows: [], columns: [], explain: () => [] }) {
  const cells = new Map(answer.table.rows.map(([id, , ...rest]) => [id, rest]));
  const planned = new Map(rows.map((row) => [row.id, row]));
  const titled = (title) => columns.find((column) => column.title === title);
  const onlyPlanned = (column) =>
    column && {
      ...column,
      cell: (row) => row.at !== undefined && column.cell(row),
      key: column.key && ((row) => (row.at === undefined ? null : column.key(row))),
    };
  byId("legend").textContent =
    "Change a figure, or pin an item in or out. Open a title to see why it is in or out, or to add a link or an interaction. The price is the satisfaction lost by forcing it the other way.";
  return {
    rows: answer.table.rows.map(
      ([id, name]) => planned.get(id) ?? { id, name, inside: false, text: `${id} ${name}`.toLowerCase() },
    ),
    columns: present([
      onlyPlanned(titled("Release")),
      answer.table.rows.some(([id, name]) => id !== name) && idColumn(),
      titleColumn(),
      onlyPlanned(titled("Priority")),
      editColumns(answer, cells),
      {
        title: "Pin",
        className: "edit",
        key: (row) => entry(answer.state.pins, row.id),
        cell: (row) => pinControl(answer.state, row.id),
      },
      ["Price", "Gets in at", "Needs"].map((title) => onlyPlanned(titled(title))),
    ]),
    explain: (row) => [explain(row), linkControl(cells, row.id), interactionControl(answer.table, row.id)],
  };
}

/** An item's estimates, for its card. @type {(answer: Answer, id: string) => Content} */
export function effortControls({ table }, id) {
  const [, , ...cells] = table.rows.find(([own]) => own === id);
  const control = (heading, at) => {
    const set = (given) =>
      change((next) => (given === null ? takeBack(next, id, heading) : edit(next, id, heading, given)));
    const field = typed(`card ${heading} ${id}`, figureIn(cells[at]), set, { size: 4, inputMode: "decimal" });
    return heading.startsWith("effort") && element("label", [headingOf(heading, table), field], "inline");
  };
  return table.headings.map(control);
}
