// A table that can be searched and sorted, and that builds its rows a portion at a time.

import { keepingFocus } from "./focus.js";
import { element, number } from "./page.js";

const PORTION = 100;

export class Table {
  /** @type {Listing} */
  listing;
  /** @type {(row: Row) => boolean} */
  keep = () => true;
  opened = new Set();
  shown = PORTION;
  query = "";
  sortedBy = "";
  direction = 1;

  /** @param {HTMLElement} table @param {HTMLElement} footer @param {HTMLElement} counter */
  constructor(table, footer, counter) {
    this.table = table;
    this.footer = footer;
    this.counter = counter;
    addEventListener("beforeprint", () => this.listing && this.draw(Infinity));
    addEventListener("afterprint", () => this.listing && this.draw());
  }

  /** @param {Listing} listing */
  show(listing) {
    this.listing = listing;
    this.draw();
  }

  /** @param {string} query @param {(row: Row) => boolean} keep */
  narrow(query, keep) {
    Object.assign(this, { query: query.toLowerCase(), keep, shown: PORTION }).draw();
  }

  /** @param {Row} row */
  toggle(row) {
    if (!this.opened.delete(row.id)) this.opened.add(row.id);
    this.draw();
  }

  draw(most = this.shown) {
    const { columns, rows: all } = this.listing;
    const words = this.query.split(/\s+/);
    const rows = this.sorted(all.filter((row) => this.keep(row) && words.every((word) => row.text.includes(word))));
    const body = element("tbody");
    for (const row of rows.slice(0, most)) body.append(...this.lines(row));
    const head = element(
      "thead",
      element(
        "tr",
        columns.map((column) => this.heading(column)),
      ),
    );
    keepingFocus(() => this.table.replaceChildren(head, body));
    this.counter.textContent =
      rows.length === all.length ? number(rows.length) : `${number(rows.length)} of ${number(all.length)}`;
    const more = () => Object.assign(this, { shown: 5 * this.shown }).draw();
    this.footer.replaceChildren(
      rows.length > most ? element("button", `Show more (${number(rows.length - most)} left)`, { onclick: more }) : "",
    );
  }

  /** @param {Row[]} rows */
  sorted(rows) {
    const key = this.listing.columns.find((column) => column.title === this.sortedBy)?.key;
    if (!key) return rows;
    const collator = new Intl.Collator(undefined, { numeric: true });
    const keyed = rows.map((row) => ({ row, by: key(row) ?? null }));
    const ordered = keyed.filter(({ by }) => by !== null);
    ordered.sort((a, b) => this.direction * (typeof a.by === "string" ? collator.compare(a.by, b.by) : a.by - b.by));
    // What has no figure goes last, whichever way the rest runs.
    return [...ordered, ...keyed.filter(({ by }) => by === null)].map(({ row }) => row);
  }

  /** @param {Column} column */
  heading({ title, key, hint = "", className = "" }) {
    if (!key) return element("th", title, { className, title: hint, scope: "col" });
    const active = title === this.sortedBy;
    const onclick = () => Object.assign(this, { sortedBy: title, direction: active ? -this.direction : 1 }).draw();
    const order = active ? (this.direction > 0 ? "ascending" : "descending") : "none";
    return element("th", element("button", title, { onclick, title: hint, "data-focus": `sort ${title}` }), {
      className,
      scope: "col",
      "aria-sort": order,
    });
  }

  /** @param {Row} row */
  lines(row) {
    const cells = this.listing.columns.map(({ title, cell, className = "" }) =>
      element("td", cell(row), { className, "data-label": title }),
    );
    const line = element("tr", cells, row.className ?? "");
    if (!this.opened.has(row.id)) return [line];
    return [line, element("tr", element("td", this.listing.explain(row), { colSpan: cells.length }), "explained")];
  }
}
