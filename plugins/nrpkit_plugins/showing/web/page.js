// What every page uses. Users' text reaches a page only as text nodes and attribute values.

/**
 * Return a value that must be there. `what` names it in the error.
 * @type {<Value>(value: Value | null | undefined, what: string) => Value}
 */
export function required(value, what) {
  if (value === null || value === undefined) throw new Error(`The page lacks ${what}.`);
  return value;
}

/** @type {<Kind extends HTMLElement>(id: string, kind: new () => Kind) => Kind} */
function find(id, kind) {
  const found = document.getElementById(id);
  if (found instanceof kind) return found;
  throw new Error(`The page has no ${kind.name} with the id "${id}".`);
}

/** @param {string} id */
export const byId = (id) => find(id, HTMLElement);
/** @param {string} id */
export const buttonById = (id) => find(id, HTMLButtonElement);
/** @param {string} id */
export const detailsById = (id) => find(id, HTMLDetailsElement);
/** @param {string} id */
export const inputById = (id) => find(id, HTMLInputElement);
/** @param {string} id */
export const selectById = (id) => find(id, HTMLSelectElement);

/** Return the JSON that Python has put into the page. */
export const pageJson = () => byId("data").textContent;

const twoDecimals = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const threeDigits = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

/** @type {(value: number) => string} */
export const number = (value) => (Math.abs(value) < 1 ? threeDigits : twoDecimals).format(value);
/** @type {(share: number) => string} */
export const percent = (share) => `${Math.round(100 * share)}%`;
/** @type {(text: string, most: number) => string} */
export const shorten = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);
/** @type {<Item>(items: Item[]) => Item} */
export const lastOf = (items) => items[items.length - 1];

/** @type {(value: number, unit: string) => string} */
export function withUnit(value, unit) {
  const word = value === 1 ? unit.replace(/^(point|item)s$/, "$1") : unit;
  return `${number(value)} ${word}`.trim();
}

/**
 * Leave out whatever is false, empty or missing.
 * @type {<Item>(items: (Item | false | "" | null | undefined)[]) => Item[]}
 */
export const present = (items) => items.flatMap((item) => (item ? [item] : []));

/** @type {(content: Content) => (Node | string)[]} */
export function flatten(content) {
  if (Array.isArray(content)) return content.flatMap(flatten);
  return content ? [content] : [];
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Content} content
 * @param {string | Properties<HTMLElementTagNameMap[Tag]>} [properties] A string is the class name.
 */
export function element(tag, content = [], properties) {
  const made = document.createElement(tag);
  const given = typeof properties === "string" ? { className: properties } : properties;
  for (const [key, value] of Object.entries(given ?? {})) {
    if (key.includes("-")) made.setAttribute(key, String(value));
    else Object.assign(made, { [key]: value });
  }
  made.append(...flatten(content));
  return made;
}

/** @type {(tag: keyof SVGElementTagNameMap, attributes?: Attributes, content?: Content) => SVGElement} */
export function shape(tag, attributes = {}, content = []) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value));
  made.append(...flatten(content));
  return made;
}

/**
 * Fill an element, and hide its section if there is nothing to show.
 * @type {(id: string, content: Content, section?: string) => void}
 */
export function put(id, content, section = id) {
  byId(id).replaceChildren(...flatten(content));
  byId(section).hidden = !byId(id).hasChildNodes();
}

/** @type {(share: number, className?: string) => Content} */
export function bar(share, className = "") {
  const filled = element("i", [], className);
  filled.style.width = `${100 * Math.min(1, Math.max(0, share))}%`;
  return element("span", filled, "bar");
}

/**
 * Name a requirement by its title if that is short. Otherwise use its id, unless that is long or only a row number.
 * @type {(view: BacklogView, at: number) => string}
 */
export function labelOf(view, at) {
  const id = view.ids[at];
  const name = view.names[at];
  const usefulId = id.length <= 16 && id !== `r${at + 1}`;
  return name.length > 24 && usefulId ? id : shorten(name, 28);
}

/** @type {(view: BacklogView, at: number) => string | undefined} */
export function priorityOf(view, at) {
  const level = view.priority[at];
  return level === null ? undefined : view.priorities[level];
}

/**
 * Name the first few requirements of a list, and count the others.
 * @type {(view: BacklogView, positions: number[], options?: { most?: number, total?: number }) => Content}
 */
export function listOf(view, positions, { most = 4, total = positions.length } = {}) {
  const shown = positions.slice(0, most).map((at, place) => {
    const name = element("span", labelOf(view, at), { title: view.names[at], className: "name" });
    return [place > 0 && ", ", name];
  });
  return [shown, total > shown.length && ` and ${number(total - shown.length)} more`];
}

/**
 * Say what each bundle or interaction of a requirement adds.
 * @type {(view: BacklogView, at: number) => Content}
 */
export function setsOf(view, at) {
  /** @param {ItemSet} set */
  const line = ([members, value, effort]) => {
    const added = present([
      value !== 0 && `${value > 0 ? "gains" : "loses"} a value of ${number(Math.abs(value))}`,
      effort !== 0 && `saves ${view.unit ? "" : "an effort of "}${withUnit(-effort, view.unit)}`,
    ]);
    const others = members.filter((other) => other !== at);
    const label = others.length ? [element("b", "With "), listOf(view, others, { most: 8 }), ", it "] : "It ";
    return added.length > 0 && element("p", [label, added.join(" and "), "."]);
  };
  const own = view.sets.filter(([members]) => members.includes(at));
  return [own.slice(0, 8).map(line), own.length > 8 && element("p", `It is in ${number(own.length - 8)} more sets.`)];
}

/**
 * Return each requirement's links.
 * @type {(view: BacklogView) => Links[]}
 */
export function linksOf(view) {
  /** @type {Links[]} */
  const links = view.ids.map(() => ({ Needs: [], "Needed by": [], "Goes with": [], Excludes: [] }));
  /** @type {(pairs: [number, number][], forth: keyof Links, back: keyof Links) => void} */
  const add = (pairs, forth, back) => {
    for (const [first, second] of pairs) {
      links[first][forth].push(second);
      links[second][back].push(first);
    }
  };
  add(view.links.requires, "Needs", "Needed by");
  add(view.links.together, "Goes with", "Goes with");
  add(view.links.excludes, "Excludes", "Excludes");
  return links;
}

/** @param {string[]} warnings */
export function showWarnings(warnings) {
  const lines = warnings.map((text) => element("p", text, "warning"));
  put("warnings", lines);
}

/** @param {string[]} notes */
export function showNotes(notes) {
  const lines = notes.map((text) => element("p", text));
  put("notes", lines, "notes-section");
}

/** @type {(view: BacklogView, proven: string, unproven: string) => void} */
export function showVerdict(view, proven, unproven) {
  const doubted = view.warnings.length ? ", for the file as it was read" : "";
  const flat = view.worth_the_same ? ". All items are worth the same, so it is only the cheapest" : "";
  const verdict = view.status === "optimal" ? proven + doubted : `${view.status.replace("_", " ")}: ${unproven}`;
  byId("verdict").textContent = verdict + flat;
  byId("verdict").className = view.status === "optimal" && !doubted && !flat ? "badge good" : "badge";
  showWarnings(view.warnings);
  showNotes(view.notes);
}

addEventListener("beforeprint", () => {
  for (const folded of document.querySelectorAll("#notes-section, section details:not(#placed-section)")) {
    folded.setAttribute("open", "");
  }
});
