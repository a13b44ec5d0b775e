// A table that can be searched and sorted, and that builds its rows a portion at a time.

import { keepingFocus } from "./focus.js";
import { element, number } from "./page.js";

const PORTION = 100;

export class Table {
  /** @type {Listing | undefined} */
  listing;
  /** @type {(row: Row) => boolean} */
  keep = () => true;
  /**
   * The ids of the rows whose explanation is shown.
   * @type {Set<string>}
   */
  opened = new Set();
  shown = PORTION;
  query = "";
  sortedBy = "";
  direction = 1;

  /**
   * @param {HTMLElement} table
   * @param {HTMLElement} footer
   * @param {HTMLElement} counter
   */
  constructor(table, footer, counter) {
    this.table = table;
    this.footer = footer;
    this.counter = counter;
    addEventListener("beforeprint", () => this.draw(Infinity));
    addEventListener("afterprint", () => this.draw());
  }

  /** @param {Listing} listing */
  show(listing) {
    this.listing = listing;
    this.draw();
  }

  /**
   * @param {string} query
   * @param {(row: Row) => boolean} keep
   */
  narrow(query, keep) {
    this.query = query.toLowerCase();
    this.keep = keep;
    this.shown = PORTION;
    this.draw();
  }

  /** @param {Row} row */
  toggle(row) {
    if (!this.opened.delete(row.id)) this.opened.add(row.id);
    this.draw();
  }

  draw(most = this.shown) {
    if (!this.listing) return;
    const { columns, rows: all } = this.listing;
    const words = this.query.split(/\s+/);
    const found = all.filter((row) => this.keep(row) && words.every((word) => row.text.includes(word)));
    const key = columns.find((column) => column.title === this.sortedBy)?.key;
    const rows = key ? sorted(found, key, this.direction) : found;
    const body = element("tbody");
    for (const row of rows.slice(0, most)) body.append(...this.lines(this.listing, row));
    const headings = columns.map((column) => this.heading(column));
    const head = element("thead", element("tr", headings));
    keepingFocus(() => this.table.replaceChildren(head, body));
    this.counter.textContent =
      rows.length === all.length ? number(rows.length) : `${number(rows.length)} of ${number(all.length)}`;
    const more = () => {
      this.shown *= 5;
      this.draw();
    };
    this.footer.replaceChildren(
      rows.length > most ? element("button", `Show more (${number(rows.length - most)} left)`, { onclick: more }) : "",
    );
  }

  /** @param {Column} column */
  heading({ title, key, hint = "", className = "" }) {
    if (!key) return element("th", title, { className, title: hint, scope: "col" });
    const active = title === this.sortedBy;
    const onclick = () => {
      this.sortedBy = title;
      this.direction = active ? -this.direction : 1;
      this.draw();
    };
    const order = this.direction > 0 ? "ascending" : "descending";
    return element("th", element("button", title, { onclick, title: hint, "data-focus": `sort ${title}` }), {
      className,
      scope: "col",
      "aria-sort": active ? order : "none",
    });
  }

  /**
   * @param {Listing} listing
   * @param {Row} row
   */
  lines({ columns, explain }, row) {
    const cells = columns.map(({ title, cell, className = "" }) =>
      element("td", cell(row), { className, "data-label": title }),
    );
    const line = element("tr", cells, row.className ?? "");
    if (!this.opened.has(row.id)) return [line];
    return [line, element("tr", element("td", explain(row), { colSpan: cells.length }), "explained")];
  }
}

const collator = new Intl.Collator(undefined, { numeric: true });

/** @type {(a: string | number, b: string | number) => number} */
function compare(a, b) {
  if (typeof a === "number" && typeof b === "number") return a - b;
  return collator.compare(String(a), String(b));
}

/**
 * Rows without a key go last, in either direction.
 * @type {(rows: Row[], key: (row: Row) => SortKey, direction: number) => Row[]}
 */
function sorted(rows, key, direction) {
  const keyed = [];
  const others = [];
  for (const row of rows) {
    const by = key(row);
    if (by === null || by === undefined) others.push(row);
    else keyed.push({ row, by });
  }
  keyed.sort((a, b) => direction * compare(a.by, b.by));
  return [...keyed.map(({ row }) => row), ...others];
}
