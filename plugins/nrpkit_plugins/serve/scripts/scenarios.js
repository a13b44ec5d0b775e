// What a change did, and the scenarios that are kept and compared.
import {
  buttonById,
  byId,
  element,
  inputById,
  lastOf,
  number,
  percent,
  put,
  required,
  shorten,
} from "../../showing/web/page.js";
import { dropdown, entry } from "./controls.js";
import { change, changeScenarios } from "./session.js";

/** @typedef {{ state: Settings, summary: Summary, inherited?: boolean }} ComparedPlan */

const NOW = "The plan above";
/**
 * The names of the two plans that the user has chosen to compare, if any.
 * @type {string[]}
 */
let compared = [];
/** @type {Answer | undefined} */
let latest;

/** @type {(first: Summary, second: Summary) => string[]} */
function differences(first, second) {
  const ids = [...new Set([...Object.keys(first.places), ...Object.keys(second.places)])];
  return ids.filter((id) => entry(first.places, id) !== entry(second.places, id));
}

/** @type {(before: Answer | undefined, answer: Answer) => void} */
export function showChange(before, { summary, state, table }) {
  if (!before?.summary || !summary || before.state.mode !== state.mode) return put("changed", []);
  const earlier = before.summary;
  const names = new Map(table?.rows.map(([id, name]) => [id, name]));
  /** @param {number} value */
  const signed = (value) => `${value < 0 ? "−" : "+"}${number(Math.abs(value))}`;
  /** @type {(label: string, ids: string[]) => Content} */
  const part = (label, ids) => {
    if (!ids.length) return [];
    const titles = ids.slice(0, 5).map((id) => shorten(names.get(id) ?? id, 40));
    return [element("b", ` ${label}: `), titles.join(", "), ids.length > 5 && ` and ${ids.length - 5} more`, "."];
  };
  const changed = differences(earlier, summary);
  const added = changed.filter((id) => !entry(earlier.places, id));
  const dropped = changed.filter((id) => !entry(summary.places, id));
  const moved = changed.filter((id) => entry(earlier.places, id) && entry(summary.places, id));
  put("changed", [
    element("b", "What changed. "),
    `Satisfaction ${signed(summary.worth - earlier.worth)}, effort ${signed(summary.effort - earlier.effort)}.`,
    changed.length ? [part("In", added), part("Out", dropped), part("Moved", moved)] : " The items are the same.",
  ]);
}

/** @type {(route: "keep" | "drop", name: string) => Promise<void>} */
async function changeKept(route, name) {
  const scenarios = await changeScenarios(route, name);
  if (!scenarios || !latest) return;
  latest.scenarios = scenarios;
  showScenarios(latest);
}

/** @param {Scenario[]} scenarios */
function unusedName(scenarios) {
  const taken = new Set(scenarios.map(({ name }) => name));
  let count = 1;
  while (taken.has(`Scenario ${count}`)) count++;
  return `Scenario ${count}`;
}

/** @type {(answer: Answer) => void} */
export function showScenarios(answer) {
  const { scenarios, summary, state } = answer;
  latest = answer;
  /** @param {Scenario} one */
  const chip = (one) =>
    element("span", [
      element("button", one.name, {
        title: "Return to this scenario",
        onclick: () => change((next) => Object.assign(next, one.state)),
      }),
      element("button", "×", {
        "aria-label": `Remove the scenario ${one.name}`,
        onclick: () => changeKept("drop", one.name),
      }),
    ]);
  byId("keep").onsubmit = (event) => {
    event.preventDefault();
    const field = inputById("scenario-name");
    changeKept("keep", field.value.trim() || unusedName(scenarios));
    field.value = "";
    compared = [];
  };
  buttonById("keep-button").disabled = !summary;
  byId("scenario-hint").textContent = scenarios.length
    ? "Choose a name to return to it."
    : "Keep a plan, change something, and compare the two.";
  byId("scenarios-section").hidden = !summary && !scenarios.length;
  put("scenarios", scenarios.map(chip));
  /** @type {Map<string, ComparedPlan>} */
  const all = new Map(scenarios.map((one) => [one.name, one]));
  if (summary) all.set(NOW, { state, summary });
  put("comparison", all.size > 1 && comparison(all, answer));
}

/** @type {(all: Map<string, ComparedPlan>, answer: Answer) => Content} */
function comparison(all, answer) {
  const names = [...all.keys()];
  const kept = lastOf(answer.scenarios);
  // Just after keeping, the plan above is the last scenario, so the one before is the better match.
  const same = JSON.stringify(kept.state) === JSON.stringify(answer.state) && names.length > 2;
  const suggested = same ? names.slice(-3, -1) : names.slice(-2);
  const sides = compared.length && compared.every((name) => all.has(name)) ? compared : suggested;
  const pair = sides.map((name) => required(all.get(name), `the scenario ${name}`));
  const titles = new Map(answer.table?.rows.map(([id, name]) => [id, name]));
  /** @type {(name: string, side: number) => Content} */
  const chooser = (name, side) =>
    element(
      "th",
      dropdown(
        `compare ${side}`,
        Object.fromEntries(names.map((one) => [one, one])),
        name,
        (chosen) => {
          compared = sides.with(side, chosen ?? name);
          showScenarios(answer);
        },
        { "aria-label": side ? "The second scenario" : "The first scenario" },
      ),
    );
  /** @type {(label: string, cell: (plan: ComparedPlan) => Content) => Content} */
  const line = (label, cell) => element("tr", [element("td", label), pair.map((one) => element("td", cell(one)))]);
  const differing = differences(pair[0].summary, pair[1].summary);
  /** @param {string} id */
  const placesOf = (id) =>
    line(shorten(titles.get(id) ?? id, 100), ({ summary }) => {
      const place = entry(summary.places, id);
      return element("span", shorten(place ?? "out", 30), place ? "tag in" : "tag");
    });
  return element("table", [
    element("tr", [element("th"), sides.map(chooser)]),
    pair.some((one) => one.inherited) &&
      line("Figures of", (one) => (one.inherited ? "an earlier export" : "this file")),
    line("Plan", ({ state, summary }) =>
      state.mode === "release"
        ? `one release within ${number(required(summary.limit, "a scenario's budget"))}`
        : `a roadmap of ${summary.releases ?? state.roadmap.releases} releases`,
    ),
    line(
      "Satisfaction",
      ({ state, summary }) => number(summary.worth) + (state.mode === "release" ? "" : " (weighted)"),
    ),
    line("Effort", ({ summary }) => number(summary.effort)),
    pair.every(({ summary }) => summary.chance !== null) &&
      line(
        "Chance of fitting",
        ({ state, summary }) =>
          summary.chance !== null &&
          percent(summary.chance) + (state.mode === "release" ? "" : " (the tightest release)"),
      ),
    pair.some(({ summary }) => summary.done) && line("Done, with a chance of 85%", ({ summary }) => summary.done),
    line("Items", ({ summary }) => number(Object.keys(summary.places).length)),
    element(
      "tr",
      element("th", differing.length ? `${number(differing.length)} items differ` : "No item differs", { colSpan: 3 }),
    ),
    differing.slice(0, 500).map(placesOf),
  ]);
}
