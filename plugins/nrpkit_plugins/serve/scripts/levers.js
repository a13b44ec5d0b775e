// The levers of a what-if: the budget, the confidence, the weights, and a board's settings.

import { lookWithin } from "../../showing/web/front.js";
import { byId, element, percent, put, shorten, withUnit } from "../../showing/web/page.js";
import { capacityTable, guess, usualCapacities } from "./capacities.js";
import { amount, assign, choice, entry, grouped, labelled, tick, typed } from "./controls.js";
import { KINDS } from "./editing.js";
import { change } from "./session.js";

const CONFIDENCES = {
  "": "the estimates as given",
  0.5: "50% sure to fit",
  0.7: "70% sure to fit",
  0.85: "85% sure to fit",
  0.95: "95% sure to fit",
};

// While the slider is dragged, the front that is already here answers.
const budgetSlider = element("input", [], {
  type: "range",
  min: 0,
  "aria-label": "Budget",
  "data-focus": "budget slider",
});
budgetSlider.oninput = () => {
  byId("budget-figure").value = budgetSlider.value;
  lookWithin(budgetSlider.valueAsNumber);
};
budgetSlider.onchange = () => set("budget")(budgetSlider.valueAsNumber);

/** @type {(key: keyof State) => (value: unknown) => void} */
const set = (key) => (value) => change((state) => Object.assign(state, { [key]: value }));

/** @type {(answer: Answer) => Content} */
function releaseLevers({ state, total = 0, unit, summary, view }) {
  const budget = state.budget ?? summary?.limit ?? total / 2;
  Object.assign(budgetSlider, { max: Math.ceil(total), step: total >= 20 ? 1 : 0.1, value: budget });
  const top = view?.priorities.length > 1 ? view.ids.filter((_, at) => view.priority[at] === 0) : [];
  const pinTop = () => change(({ pins }) => top.map((id) => assign(pins, id, "in")));
  const confidences =
    state.confidence === null
      ? CONFIDENCES
      : { ...CONFIDENCES, [state.confidence]: `${percent(state.confidence)} sure to fit` };
  return [
    grouped(`Budget, of ${withUnit(total, unit ?? "")} in all`, [
      budgetSlider,
      amount("budget", budget, set("budget"), { id: "budget-figure", "aria-label": "Budget as a number" }),
    ]),
    labelled(
      "Plan for",
      choice("confidence", confidences, state.confidence, (value) => set("confidence")(value && Number(value))),
    ),
    top.some((id) => !Object.hasOwn(summary.places, id)) &&
      element("button", `Pin all ${view.priorities[0]} items`, { onclick: pinTop }),
  ];
}

/** @type {(key: string) => (value: unknown) => void} */
const setForBoard = (key) => (value) => change((next) => Object.assign(next[next.mode], { [key]: value }));

/** The levers that stand beside the board. @type {(answer: Answer) => Content} */
function boardLevers(answer) {
  const { state, capacity } = answer;
  if (state.mode === "replan") return usualCapacities(answer);
  const setCount = (value) => setForBoard("releases")(value ?? 1);
  return [
    element(
      "label",
      ["Releases", amount("releases", state.roadmap.releases, setCount, { min: 1, max: 60, step: 1 })],
      "inline",
    ),
    Object.keys(capacity).some((team) => !entry(state.roadmap.capacity, team)) && guess(),
  ];
}

/** @type {(answer: Answer) => Content} */
function boardSettings({ state: { mode, roadmap, replan } }) {
  const strict = (plan) => tick("strict", "Prerequisites come a release earlier", plan.strict, setForBoard("strict"));
  if (mode === "roadmap") {
    const carry = tick("carry", "Unused capacity passes on", roadmap.carry_over, setForBoard("carry_over"));
    return grouped("Rules", [carry, strict(roadmap)]);
  }
  const write = (key, label, placeholder) =>
    labelled(label, typed(key, replan[key], setForBoard(key), { size: 14, placeholder }));
  const confidences = { ...CONFIDENCES, "": "the capacities as given" };
  const setConfidence = (value) => setForBoard("confidence")(value && Number(value));
  return [
    write("start", "The first sprint begins on", "as 2027-02-01"),
    write("length", "A sprint takes", "as 2w or 1mo"),
    labelled("Plan for", choice("confidence", confidences, replan.confidence, setConfidence)),
    grouped("Rules", strict(replan)),
  ];
}

/** @type {(state: State, link: string[]) => void} */
function removeLink(state, link) {
  state.links = state.links.filter((other) => other.some((part, at) => part !== link[at]));
}

// Every pin, fix and added link, each with a way to take it back.
/** @type {(answer: Answer) => Content} */
function choicesMade({ state }) {
  const chip = (text, undo) =>
    element("span", [text, element("button", "×", { onclick: () => change(undo), "aria-label": `Remove: ${text}` })]);
  const name = (id) => shorten(id, 28);
  const pins = Object.entries(state.pins);
  return [
    pins.slice(0, 30).map(([id, side]) => chip(`${name(id)} pinned ${side}`, (next) => assign(next.pins, id, null))),
    pins.length > 2 && chip(`all ${pins.length} pins`, (next) => pins.map(([id]) => assign(next.pins, id, null))),
    Object.entries(state[state.mode]?.fix ?? {}).map(([id, release]) =>
      chip(`${name(id)} fixed to ${state.mode === "replan" ? release || "no release" : `release ${release}`}`, (next) =>
        assign(next[next.mode].fix, id, null),
      ),
    ),
    state.interactions.map((one) => {
      const added = Object.entries(one.cells).map(([heading, cell]) => `${heading} ${cell}`);
      const others = ({ interactions }) =>
        interactions.filter((other) => JSON.stringify(other) !== JSON.stringify(one));
      const text = `${one.when.map(name).join(" with ")}: ${added.join(", ")}`;
      return chip(text, (next) => Object.assign(next, { interactions: others(next) }));
    }),
    state.links.map((link) =>
      chip(`${name(link[0])} ${KINDS[link[1]]} ${name(link[2])}`, (next) => removeLink(next, link)),
    ),
  ];
}

/** @type {(answer: Answer) => void} */
export function showLevers(answer) {
  const { state, table, capacity, conflict } = answer;
  const mode = (key, label) =>
    element("button", label, {
      "aria-pressed": state.mode === key,
      "data-focus": `mode ${key}`,
      onclick: () => set("mode")(key),
    });
  const weight = ([heading, value]) =>
    element("label", [
      shorten(heading.slice(6), 20),
      amount(`weight ${heading}`, value, (given) => change(({ weights }) => assign(weights, heading, given))),
    ]);
  const weights = Object.entries(table?.weights ?? {});
  const onBoard = state.mode !== "release" && Boolean(answer.view);
  // A choice that stops the plan must still be there to take back.
  byId("levers").hidden = !capacity && !state.interactions.length;
  put("modes", [mode("replan", "Replan"), mode("roadmap", "A roadmap"), mode("release", "One release")]);
  put("board-levers", onBoard && boardLevers(answer));
  put("lever-controls", [
    capacity &&
      (state.mode === "release"
        ? releaseLevers(answer)
        : [!onBoard && element("div", boardLevers(answer), "inline"), boardSettings(answer)]),
    weights.length > 1 && grouped("Stakeholders' weights", weights.map(weight)),
  ]);
  put("capacities", state.mode === "roadmap" && capacity && !onBoard && capacityTable(answer));
  put("choices", choicesMade(answer));
  put("conflict", conflict);
}
