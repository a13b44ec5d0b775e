// The table of requirements as an editor: estimates, values, pins and new links.
import { byId, element, present, required, shorten } from "../../showing/web/page.js";
import { idColumn, titleColumn } from "../../showing/web/requirements.js";
import { assign, dropdown, entry, textField } from "./controls.js";
import { change } from "./session.js";

/** @type {Record<Link[1], string>} */
export const KINDS = { requires: "needs", together: "goes together with", excludes: "excludes" };

/** @type {(heading: string, table: Cells) => string} */
export function headingOf(heading, table) {
  const what = heading.startsWith("effort") ? "Effort" : "Value";
  const owner = heading.split(":").slice(1).join(":");
  return owner && table.headings.length > 2 ? `${what}: ${shorten(owner, 14)}` : what;
}

/** @type {(settings: Settings, id: string, heading: string, cell: string) => void} */
export function edit({ edits }, id, heading, cell) {
  assign(edits, id, { ...entry(edits, id), [heading]: cell });
}

/** @type {(settings: Settings, id: string, heading: string) => void} */
export function takeBack({ edits }, id, heading) {
  const others = Object.entries(entry(edits, id) ?? {}).filter(([other]) => other !== heading);
  assign(edits, id, others.length ? Object.fromEntries(others) : null);
}

/** @type {(answer: TableAnswer) => Column[]} */
function editColumns({ table, state }) {
  const cells = new Map(table.rows.map(([id, , ...rest]) => [id, rest]));
  const unedited = new Map(table.unedited.map(([id, ...rest]) => [id, rest]));
  return table.headings.map((heading, at) => {
    /** @param {string} id */
    const textOf = (id) => required(cells.get(id), `the item ${id}`)[at];
    return {
      title: headingOf(heading, table),
      className: "number edit",
      key: ({ id }) => (textOf(id) === "" ? null : numberIn(textOf(id))),
      cell: ({ id }) => {
        const edited = entry(state.edits, id)?.[heading] !== undefined;
        return editCell(id, heading, textOf(id), edited ? unedited.get(id)?.[at] : undefined);
      },
    };
  });
}

/**
 * An edited cell also shows the file's own figure, and a click on that takes the edit back.
 * @type {(id: string, heading: string, text: string, unedited?: string) => Content}
 */
function editCell(id, heading, text, unedited) {
  const properties = {
    placeholder: "?",
    inputMode: "decimal",
    className: unedited === undefined ? "" : "edited",
    "aria-label": `${heading} of ${id}`,
  };
  const back = { title: "Take the file's figure", onclick: () => change((next) => takeBack(next, id, heading)) };
  return [
    textField(
      `${heading} ${id}`,
      figureIn(text),
      (given) => change((next) => edit(next, id, heading, given ?? "")),
      properties,
    ),
    unedited && unedited !== text && element("button", `file: ${figureIn(unedited)}`, back),
  ];
}

// A cell may hold an exact quotient, such as "1÷3". It is shown rounded.
/** @type {(text: string) => string} */
const figureIn = (text) => (text.includes("÷") ? String(Number(numberIn(text).toFixed(2))) : text);
/** @type {(text: string) => number} */
const numberIn = (text) =>
  text
    .split("÷")
    .map(parseFloat)
    .reduce((quotient, divisor) => quotient / divisor);

/** @type {(settings: Settings, id: string) => Content} */
function pinControl(settings, id) {
  const pin = entry(settings.pins, id);
  /** @param {Settings["pins"][string] | null} side */
  const set = (side) => change(({ pins }) => assign(pins, id, side));
  return dropdown(`pin ${id}`, { "": "free", in: "pinned in", out: "pinned out" }, pin, set, {
    className: pin ? "edited" : "",
    "aria-label": `Pin ${id}`,
  });
}

/** @type {(known: Set<string>, id: string) => Content} */
function linkControl(known, id) {
  /** @type {Link[1]} */
  let kind = "requires";
  /** @param {Link[1] | null} chosen */
  const setKind = (chosen) => {
    kind = chosen ?? kind;
  };
  const kinds = dropdown(`kind ${id}`, KINDS, kind, setKind, { "aria-label": "The kind of link" });
  const other = element("input", [], {
    placeholder: "another item's id",
    required: true,
    "aria-label": "The other item",
    "data-focus": `other ${id}`,
  });
  other.setAttribute("list", "all-ids");
  other.oninput = () =>
    other.setCustomValidity(known.has(other.value) && other.value !== id ? "" : "Choose another item from the list.");
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    /** @type {Link} */
    const link = [id, kind, other.value];
    change(({ links }) => links.push(link));
  };
  return element("form", ["This", kinds, other, element("button", "Add the link")], { className: "inline", onsubmit });
}

/** @type {(table: Cells, known: Set<string>, id: string) => Content} */
function interactionControl(table, known, id) {
  /** @type {(label: string, name: string, properties: Properties<HTMLInputElement>) => HTMLInputElement} */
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
    const saving = heading.startsWith("effort") && { max: "0", title: "A pair may save effort, as in -2" };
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
    const filled = table.headings.map((heading, at) => [heading, figures[at].value]).filter(([, cell]) => cell);
    if (!filled.length) return;
    /** @type {Record<string, string>} */
    const cells = Object.fromEntries(filled);
    // The form is valid only with at least one other item.
    const [second, ...rest] = listed();
    change(({ interactions }) => interactions.push({ when: [id, second, ...rest], cells }));
  };
  const labelled = figures.map((one, at) => element("label", [headingOf(table.headings[at], table), one], "inline"));
  const content = ["When this is in with", others, "add", labelled, element("button", "Add the interaction")];
  return element("p", element("form", content, { className: "inline", onsubmit }));
}

/**
 * Add the controls to the front's table, or make a table of controls alone.
 * Rows keep the file's order here, so that none jumps away while it is being edited.
 * @type {(answer: TableAnswer, listing?: Listing) => Listing}
 */
export function asEditor(answer, listing) {
  const known = new Set(answer.table.rows.map(([id]) => id));
  const planned = new Map(listing?.rows.map((row) => [row.id, row]));
  /** @param {string} title */
  const titled = (title) => listing?.columns.find((column) => column.title === title);
  /** @type {Column} */
  const pinColumn = {
    title: "Pin",
    className: "edit",
    key: (row) => entry(answer.state.pins, row.id),
    cell: (row) => pinControl(answer.state, row.id),
  };
  byId("legend").textContent =
    "Change a figure, or pin an item in or out. " +
    "Open a title to see why it is in or out, or to add a link or an interaction. " +
    "The price is the satisfaction lost by forcing it the other way.";
  return {
    rows: answer.table.rows.map(
      ([id, name]) => planned.get(id) ?? { id, name, inside: false, text: `${id} ${name}`.toLowerCase() },
    ),
    columns: present([
      titled("Release"),
      answer.table.rows.some(([id, name]) => id !== name) && idColumn(),
      titleColumn(),
      titled("Priority"),
      ...editColumns(answer),
      pinColumn,
      titled("Price"),
      titled("Gets in at"),
      titled("Needs"),
    ]),
    explain: (row) => [
      listing?.explain(row),
      linkControl(known, row.id),
      interactionControl(answer.table, known, row.id),
    ],
  };
}

/**
 * Return the fields for an item's estimates, for its card.
 * @type {(answer: TableAnswer, id: string) => Content}
 */
export function effortControls({ table }, id) {
  const row = table.rows.find(([own]) => own === id);
  const [, , ...cells] = required(row, `the item ${id}`);
  /** @type {(heading: string, at: number) => Content} */
  const control = (heading, at) => {
    /** @param {string | null} given */
    const set = (given) =>
      change((next) => (given === null ? takeBack(next, id, heading) : edit(next, id, heading, given)));
    const field = textField(`card ${heading} ${id}`, figureIn(cells[at]), set, { size: 4, inputMode: "decimal" });
    return heading.startsWith("effort") && element("label", [headingOf(heading, table), field], "inline");
  };
  return table.headings.map(control);
}
