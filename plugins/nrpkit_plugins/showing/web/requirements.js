// The table of all the requirements: in or out, at what price, and whether the nearby releases agree.
import {
  byId,
  element,
  flatten,
  inputById,
  linksOf,
  listOf,
  number,
  present,
  priorityOf,
  selectById,
  setsOf,
  shorten,
} from "./page.js";
import { holds } from "./releases.js";
import { Table } from "./table.js";

export const requirementsTable = new Table(byId("table"), byId("table-rest"), byId("count"));
const NEARBY = ["out of all", "in some", "in all"];

function narrowTable() {
  const side = selectById("filter").value;
  requirementsTable.narrow(inputById("search").value, (row) => !side || row.inside === (side === "in"));
}

byId("search").oninput = narrowTable;
byId("filter").onchange = narrowTable;

/** @type {(view: FrontView, front: import("./releases.js").Releases, row: number) => Listing} */
export function describeRequirements(view, front, row) {
  const bytes = front.bytes(row);
  const nearby = front.around(row);
  const links = linksOf(view);
  // Prices belong to the plan, so they are shown only while it is the release in view.
  const details = row === view.plan ? view.details : undefined;
  const rows = view.order.map((at) => {
    const inside = holds(bytes, at);
    /** @type {PlannedRow} */
    const planned = {
      at,
      nearby: Number(holds(nearby.all, at)) + Number(holds(nearby.some, at)),
      links: links[at],
      forcing: details && forcingOf(details, at),
    };
    return {
      id: view.ids[at],
      name: view.names[at],
      text: `${view.ids[at]} ${view.names[at]} ${priorityOf(view, at) ?? ""}`.toLowerCase(),
      inside,
      className: inside ? "in" : "out",
      planned,
    };
  });
  const chosen = rows.filter((one) => one.inside);
  for (const [place, one] of chosen.entries()) one.planned.step = place + 1;
  /** @param {Row} one */
  const price = (one) => one.planned?.forcing?.price ?? Number.MAX_VALUE;
  const others = rows.filter((one) => !one.inside).sort((a, b) => price(a) - price(b));

  const efforts = `${number(front.effort[nearby.first])} to ${number(front.effort[nearby.last])}`;
  const range = `${number(nearby.last - nearby.first + 1)} releases of effort ${efforts}`;
  const priced = details
    ? "The price is the satisfaction lost by forcing an item the other way; choose a title to see why. "
    : "";
  byId("legend").textContent =
    `The release comes first, in an order that can be built. ${priced}Nearby are the ${range}.`;
  return {
    rows: [...chosen, ...others],
    columns: requirementColumns(view, details),
    explain: (one) => explain(view, one),
  };
}

/** @type {(details: FrontDetails, at: number) => Forcing} */
function forcingOf(details, at) {
  const [price, note, brings, pushes, proven] = details.why[at];
  return { price, note, brings, pushes, proven };
}

/** @type {() => Column} */
export const idColumn = () => ({
  title: "Id",
  className: "id",
  key: (row) => row.id,
  cell: (row) => shorten(row.id, 24),
});

/** @type {() => Column} */
export const titleColumn = () => ({
  title: "Title",
  className: "title",
  key: (row) => row.name,
  cell: (row) =>
    element("button", row.name, {
      className: "opener",
      onclick: () => requirementsTable.toggle(row),
      "aria-expanded": requirementsTable.opened.has(row.id),
      "data-focus": `open ${row.id}`,
    }),
});

/**
 * Make a column that is empty for a requirement that cannot be planned.
 * @type {(column: Column<PlannedRow>) => Column}
 */
function plannedColumn({ cell, key, ...rest }) {
  return {
    ...rest,
    cell: ({ planned }) => planned && cell(planned),
    key: key && (({ planned }) => planned && key(planned)),
  };
}

/** @type {(title: string, figure: (row: PlannedRow) => number | null, hint?: string) => Column} */
function figureColumn(title, figure, hint) {
  return plannedColumn({
    title,
    hint,
    className: "number",
    key: figure,
    cell: (row) => {
      const value = figure(row);
      return value !== null && number(value);
    },
  });
}

/** @type {(view: FrontView, details?: FrontDetails) => Column[]} */
function requirementColumns(view, details) {
  return present([
    plannedColumn({
      title: "Release",
      className: "side",
      key: ({ step }) => step ?? Number.MAX_VALUE,
      cell: ({ step }) => (step ? element("span", "In", "tag in") : element("span", "Out", "tag")),
    }),
    view.ids.some((id, at) => id !== view.names[at]) && idColumn(),
    titleColumn(),
    view.priorities.length > 0 &&
      plannedColumn({
        title: "Priority",
        className: "word",
        key: ({ at }) => view.priority[at],
        cell: ({ at }) => shorten(priorityOf(view, at) ?? "", 16),
      }),
    figureColumn("Effort", ({ at }) => view.efforts[at]),
    figureColumn("Value", ({ at }) => view.satisfactions[at]),
    details &&
      plannedColumn({
        title: "Price",
        className: "number",
        hint: "The satisfaction lost by forcing it the other way",
        key: ({ forcing }) => forcing?.price,
        cell: ({ forcing }) => forcing && priceOf(forcing),
      }),
    details?.entry.some((budget) => budget !== null) &&
      figureColumn(
        "Gets in at",
        ({ at, step }) => (step ? null : details.entry[at]),
        "The next budget at which it is in the best release",
      ),
    plannedColumn({
      title: "Nearby",
      className: "word",
      hint: "Whether the releases of about this effort hold it",
      key: ({ nearby }) => nearby,
      cell: ({ nearby }) => NEARBY[nearby],
    }),
    view.links.requires.length > 0 &&
      plannedColumn({
        title: "Needs",
        className: "links",
        cell: ({ links }) => listOf(view, links.Needs, { most: 2 }),
      }),
  ]);
}

/** @type {(forcing: Forcing) => Content} */
function priceOf({ price, note, proven }) {
  if (price === null) return element("span", proven ? "–" : "?", { title: note });
  return price === 0 ? "tie" : `${proven ? "" : "≤ "}${number(price)}`;
}

/** @type {(forcing: Forcing, inside: boolean) => string} */
function priceInWords({ price, note, proven }, inside) {
  const side = inside ? "out" : "in";
  if (price === null) return `No price: it is ${note}.`;
  if (price === 0) return `A tie: forcing it ${side} costs nothing.`;
  if (price < 0) return `Forcing it ${side} gains ${number(-price)}: this release is not the best.`;
  return `Forcing it ${side} costs ${proven ? "" : "at most "}${number(price)} of satisfaction.`;
}

/** @type {(view: FrontView, row: Row) => Content} */
function explain(view, { inside, planned }) {
  if (!planned) return element("p", "It cannot be planned until it, and all that it needs, has an estimate.");
  const { at, forcing, links } = planned;
  /** @type {(label: string, items: Changes) => Content} */
  const line = (label, [total, positions]) =>
    positions.length > 0 && element("p", [element("b", `${label}: `), listOf(view, positions, { most: 12, total })]);
  const lines = flatten([
    forcing && [
      element("p", priceInWords(forcing, inside)),
      line("That brings in", forcing.brings),
      line("That pushes out", forcing.pushes),
    ],
    Object.entries(links).map(([label, positions]) => line(label, [positions.length, positions])),
    setsOf(view, at),
  ]);
  return lines.length ? lines : element("p", "It has no links.");
}
