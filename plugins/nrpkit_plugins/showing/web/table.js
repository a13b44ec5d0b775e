// A table that can be searched and sorted, and that builds its rows a portion at a time.
const PORTION = 100;

// A column has a `title`, `cell(row)`, and optionally `key(row)` to sort by, a `hint` and a `className`.
// A row has an `id` and the `text` to search.
class Table {
  constructor(table, footer, counter) {
    Object.assign(this, { table, footer, counter, shown: PORTION, query: "", keep: () => true, opened: new Set() });
    addEventListener("beforeprint", () => this.rows && this.draw(Infinity));
    addEventListener("afterprint", () => this.rows && this.draw());
  }

  // `explain(row)` gives what is shown under a row that has been opened.
  show(columns, rows, explain) {
    Object.assign(this, { columns, rows, explain }).draw();
  }

  narrow(query, keep) {
    Object.assign(this, { query: query.toLowerCase(), keep, shown: PORTION }).draw();
  }

  toggle(row) {
    if (!this.opened.delete(row.id)) this.opened.add(row.id);
    this.draw();
  }

  draw(most = this.shown) {
    const focused = this.table.contains(document.activeElement) ? document.activeElement : null;
    const words = this.query.split(/\s+/);
    const rows = this.sorted(this.rows.filter((row) => this.keep(row) && words.every((word) => row.text.includes(word))));
    const body = element("tbody");
    for (const row of rows.slice(0, most)) body.append(...this.lines(row));
    this.drawing = true;
    this.table.replaceChildren(element("thead", element("tr", this.columns.map((column) => this.heading(column)))), body);
    this.drawing = false;
    this.counter.textContent = rows.length === this.rows.length ? number(rows.length) : `${number(rows.length)} of ${number(this.rows.length)}`;
    const more = () => Object.assign(this, { shown: 5 * this.shown }).draw();
    this.footer.replaceChildren(rows.length > most ? element("button", `Show more (${number(rows.length - most)} left)`, { onclick: more }) : "");
    if (focused?.dataset.focus) this.refocus(focused);
  }

  // The keyboard keeps its place, and what was being typed, when the rows are drawn again.
  refocus(before) {
    const again = [...this.table.querySelectorAll("[data-focus]")].find((one) => one.dataset.focus === before.dataset.focus);
    if (again && before.tagName === "INPUT" && before.value !== before.defaultValue) again.value = before.value;
    again?.focus({ preventScroll: true });
    if (again?.tagName === "INPUT" && again.value === again.defaultValue) again.select();
  }

  sorted(rows) {
    const key = this.columns.find((column) => column.title === this.sortedBy)?.key;
    if (!key) return rows;
    const collator = new Intl.Collator(undefined, { numeric: true });
    const compare = (a, b) => (typeof a === "string" ? collator.compare(a, b) : a - b);
    const missing = (value) => value === null || value === undefined;
    // What has no figure goes last, whichever way the rest runs.
    return rows
      .map((row) => [key(row), row])
      .sort(([a], [b]) => (missing(a) || missing(b) ? missing(a) - missing(b) : this.direction * compare(a, b)))
      .map(([, row]) => row);
  }

  heading({ title, key, hint = "", className = "" }) {
    if (!key) return element("th", title, { className, title: hint, scope: "col" });
    const active = title === this.sortedBy;
    const onclick = () => Object.assign(this, { sortedBy: title, direction: active ? -this.direction : 1 }).draw();
    const order = active ? (this.direction > 0 ? "ascending" : "descending") : "none";
    return element("th", element("button", title, { onclick, title: hint, "data-focus": `sort ${title}` }), { className, scope: "col", "aria-sort": order });
  }

  lines(row) {
    const cells = this.columns.map(({ title, cell, className = "" }) => element("td", cell(row), { className, "data-label": title }));
    const line = element("tr", cells, row.className ?? "");
    if (!this.opened.has(row.id)) return [line];
    return [line, element("tr", element("td", this.explain(row), { colSpan: cells.length }), "explained")];
  }
}
