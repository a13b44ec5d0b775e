// What a change did, and the scenarios that are kept and compared.
import { byId, element, number, percent, put, shorten } from "../../showing/web/page.js";
import { choice, entry } from "./controls.js";
import { change, changeScenarios } from "./session.js";

const NOW = "The plan above";
/** @type {string[]} */
let compared = [];
/** @type {Answer} */
let latest;

/** @type {(first: Summary, second: Summary) => string[]} */
function differences(first, second) {
  const ids = [...new Set([...Object.keys(first.places), ...Object.keys(second.places)])];
  return ids.filter((id) => entry(first.places, id) !== entry(second.places, id));
}

/** @type {(before: Answer, answer: Answer) => void} */
export function showChange(before, { summary, state, table }) {
  if (!before?.summary || !summary || before.state.mode !== state.mode) return put("changed", []);
  const names = new Map(table.rows.map(([id, name]) => [id, name]));
  const signed = (value) => `${value < 0 ? "−" : "+"}${number(Math.abs(value))}`;
  const changed = differences(before.summary, summary);
  const part = (label, test) => {
    const ids = changed.filter((id) => test(entry(before.summary.places, id), entry(summary.places, id)));
    return (
      ids.length > 0 && [
        element("b", ` ${label}: `),
        ids
          .slice(0, 5)
          .map((id) => shorten(names.get(id) ?? id, 40))
          .join(", "),
        ids.length > 5 && ` and ${ids.length - 5} more`,
        ".",
      ]
    );
  };
  const figures = `Satisfaction ${signed(summary.worth - before.summary.worth)}, effort ${signed(summary.effort - before.summary.effort)}.`;
  put("changed", [
    element("b", "What changed. "),
    figures,
    changed.length
      ? [part("In", (was) => !was), part("Out", (_, is) => !is), part("Moved", (was, is) => was && is)]
      : " The items are the same.",
  ]);
}

/** @type {(route: string, name: string) => Promise<void>} */
async function changeKept(route, name) {
  const scenarios = await changeScenarios(route, name);
  if (scenarios) showScenarios(Object.assign(latest, { scenarios }));
}

/** @type {(answer: Answer) => void} */
export function showScenarios(answer) {
  const { scenarios, summary, state } = answer;
  latest = answer;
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
    const unused = Array.from({ length: scenarios.length + 1 }, (_, at) => `Scenario ${at + 1}`).find(
      (name) => !scenarios.some((one) => one.name === name),
    );
    changeKept("keep", byId("scenario-name").value.trim() || unused);
    byId("scenario-name").value = "";
    compared = [];
  };
  byId("keep-button").disabled = !summary;
  byId("scenario-hint").textContent = scenarios.length
    ? "Choose a name to return to it."
    : "Keep a plan, change something, and compare the two.";
  byId("scenarios-section").hidden = !summary && !scenarios.length;
  put("scenarios", scenarios.map(chip));
  const all = new Map(scenarios.map((one) => [one.name, one]));
  if (summary) all.set(NOW, { state, summary });
  put("comparison", all.size > 1 && comparison(all, answer));
}

/** @type {(all: Map<string, Scenario>, answer: Answer) => Content} */
function comparison(all, answer) {
  const names = [...all.keys()];
  const kept = answer.scenarios.at(-1);
  // Just after keeping, the plan above is the last scenario, so the one before is the better match.
  const same = JSON.stringify(kept.state) === JSON.stringify(answer.state) && names.length > 2;
  const sides =
    compared.length && compared.every((name) => all.has(name)) ? compared : names.slice(same ? -3 : -2).slice(0, 2);
  const pair = sides.map((name) => all.get(name));
  const titles = new Map(answer.table?.rows.map(([id, name]) => [id, name]));
  const chooser = (name, side) =>
    element(
      "th",
      choice(
        `compare ${side}`,
        Object.fromEntries(names.map((one) => [one, one])),
        name,
        (chosen) => {
          compared = sides.with(side, chosen);
          showScenarios(answer);
        },
        { "aria-label": side ? "The second scenario" : "The first scenario" },
      ),
    );
  const line = (label, cell) => element("tr", [element("td", label), pair.map((one) => element("td", cell(one)))]);
  const differing = differences(pair[0].summary, pair[1].summary);
  const place =
    (id) =>
    ({ summary }) =>
      element("span", shorten(entry(summary.places, id) ?? "out", 30), entry(summary.places, id) ? "tag in" : "tag");
  return element("table", [
    element("tr", [element("th"), sides.map(chooser)]),
    pair.some((one) => one.inherited) &&
      line("Figures of", (one) => (one.inherited ? "an earlier export" : "this file")),
    line("Plan", ({ state, summary }) =>
      state.mode === "release"
        ? `one release within ${number(summary.limit)}`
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
        ({ state, summary }) => percent(summary.chance) + (state.mode === "release" ? "" : " (the tightest release)"),
      ),
    pair.some(({ summary }) => summary.done) && line("Done, with a chance of 85%", ({ summary }) => summary.done),
    line("Items", ({ summary }) => number(Object.keys(summary.places).length)),
    element(
      "tr",
      element("th", differing.length ? `${number(differing.length)} items differ` : "No item differs", { colSpan: 3 }),
    ),
    differing.slice(0, 500).map((id) => line(shorten(titles.get(id) ?? id, 100), place(id))),
  ]);
}
