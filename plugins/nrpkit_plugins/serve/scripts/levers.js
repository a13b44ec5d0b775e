// The controls of a what-if: the budget, the confidence, the weights, and a board's settings.

import { lookWithin } from "../../showing/web/front.js";
import { byId, element, inputById, percent, put, shorten, withUnit } from "../../showing/web/page.js";
import { boardSettings, hasBoard, hasFront, isLoaded } from "./answer.js";
import { capacityTable, guess, usualCapacities } from "./capacities.js";
import {
  assign,
  checkbox,
  dropdown,
  entry,
  grouped,
  labelled,
  numberField,
  numberOrNull,
  textField,
} from "./controls.js";
import { KINDS } from "./editing.js";
import { change } from "./session.js";

/** @type {Options<string>} */
const CONFIDENCES = {
  "": "the estimates as given",
  0.5: "50% sure to fit",
  0.7: "70% sure to fit",
  0.85: "85% sure to fit",
  0.95: "95% sure to fit",
};

const budgetSlider = element("input", [], {
  type: "range",
  min: "0",
  "aria-label": "Budget",
  "data-focus": "budget slider",
});
// While the slider is dragged, the page looks the budget up in the front that it has. Letting go asks the server.
budgetSlider.oninput = () => {
  inputById("budget-figure").value = budgetSlider.value;
  lookWithin(budgetSlider.valueAsNumber);
};
budgetSlider.onchange = () => changeSetting("budget", budgetSlider.valueAsNumber);

/** @type {<Key extends keyof Settings>(key: Key, value: Settings[Key]) => void} */
export function changeSetting(key, value) {
  change((next) => {
    next[key] = value;
  });
}

/**
 * @template {"roadmap" | "replan"} Mode
 * @template {keyof Settings[Mode]} Key
 * @param {Mode} mode
 * @param {Key} key
 * @param {Settings[Mode][Key]} value
 */
function changeBoardSetting(mode, key, value) {
  change((next) => {
    next[mode][key] = value;
  });
}

/** @type {(options: Options<string>, value: number | null, set: (value: number | null) => void) => Content} */
function confidenceControl(options, value, set) {
  const control = dropdown("confidence", options, value?.toString(), (chosen) => set(numberOrNull(chosen)));
  return labelled("Plan for", control);
}

/** @type {(answer: LoadedAnswer) => Content} */
function releaseLevers(answer) {
  const { state, total, unit, summary } = answer;
  const budget = state.budget ?? summary?.limit ?? total / 2;
  budgetSlider.max = String(Math.ceil(total));
  budgetSlider.step = total >= 20 ? "1" : "0.1";
  budgetSlider.value = String(budget);
  const budgetField = numberField("budget", budget, (value) => changeSetting("budget", value), {
    id: "budget-figure",
    "aria-label": "Budget as a number",
  });
  const confidences = { ...CONFIDENCES };
  if (state.confidence !== null) confidences[state.confidence] = `${percent(state.confidence)} sure to fit`;
  return [
    grouped(`Budget, of ${withUnit(total, unit)} in all`, [budgetSlider, budgetField]),
    confidenceControl(confidences, state.confidence, (value) => changeSetting("confidence", value)),
    hasFront(answer) && pinTopButton(answer),
  ];
}

/**
 * Offer to pin the items of the highest priority, if the plan leaves out any of them.
 * @type {(answer: FrontAnswer) => Content}
 */
function pinTopButton({ view, summary }) {
  const top = view.priorities.length > 1 ? view.ids.filter((_, at) => view.priority[at] === 0) : [];
  if (top.every((id) => Object.hasOwn(summary.places, id))) return [];
  const onclick = () =>
    change(({ pins }) => {
      for (const id of top) assign(pins, id, "in");
    });
  return element("button", `Pin all ${view.priorities[0]} items`, { onclick });
}

/**
 * Return the controls that stand beside the board.
 * @type {(answer: LoadedAnswer) => Content}
 */
function boardLevers(answer) {
  const { state, capacity, commanded } = answer;
  if (state.mode === "replan") return usualCapacities(answer);
  /** @param {number | null} value */
  const setCount = (value) => changeBoardSetting("roadmap", "releases", value ?? 1);
  const count = numberField("releases", state.roadmap.releases, setCount, { min: "1", max: "60", step: "1" });
  return [
    element("label", ["Releases", count], "inline"),
    !commanded && Object.keys(capacity).some((team) => !entry(state.roadmap.capacity, team)) && guess(),
  ];
}

/** @type {(settings: Settings, mode: "roadmap" | "replan") => Content} */
const strictControl = (settings, mode) =>
  checkbox("strict", "Prerequisites come a release earlier", settings[mode].strict, (checked) =>
    changeBoardSetting(mode, "strict", checked),
  );

/** @type {(settings: Settings) => Content} */
function roadmapRules(settings) {
  const carry = checkbox("carry", "Unused capacity passes on", settings.roadmap.carry_over, (checked) =>
    changeBoardSetting("roadmap", "carry_over", checked),
  );
  return grouped("Rules", [carry, strictControl(settings, "roadmap")]);
}

/** @type {(settings: Settings) => Content} */
function replanRules(settings) {
  const { replan } = settings;
  /** @type {(key: "start" | "length", label: string, placeholder: string) => Content} */
  const write = (key, label, placeholder) => {
    const properties = { size: 14, placeholder };
    const field = textField(key, replan[key], (text) => changeBoardSetting("replan", key, text), properties);
    return labelled(label, field);
  };
  const confidences = { ...CONFIDENCES, "": "the capacities as given" };
  return [
    write("start", "The first sprint begins on", "as 2027-02-01"),
    write("length", "A sprint takes", "as 2w or 1mo"),
    confidenceControl(confidences, replan.confidence, (value) => changeBoardSetting("replan", "confidence", value)),
    grouped("Rules", strictControl(settings, "replan")),
  ];
}

/** @type {(answer: LoadedAnswer) => Content} */
function leversOfMode(answer) {
  const { state } = answer;
  if (state.mode === "release") return releaseLevers(answer);
  return [
    !answer.view && element("div", boardLevers(answer), "inline"),
    state.mode === "roadmap" ? roadmapRules(state) : replanRules(state),
  ];
}

/** @type {(text: string, undo: Change) => Content} */
const chip = (text, undo) =>
  element("span", [text, element("button", "×", { onclick: () => change(undo), "aria-label": `Remove: ${text}` })]);
/** @param {string} id */
const shortId = (id) => shorten(id, 28);
/** @type {<Choice>(choices: Choice[], removed: Choice) => Choice[]} */
const without = (choices, removed) => choices.filter((other) => JSON.stringify(other) !== JSON.stringify(removed));

/** @type {(settings: Settings) => Content} */
function pinChips(settings) {
  const pins = Object.entries(settings.pins);
  /** @type {Change} */
  const removeAll = (next) => {
    for (const [id] of pins) assign(next.pins, id, null);
  };
  return [
    pins.slice(0, 30).map(([id, side]) => chip(`${shortId(id)} pinned ${side}`, (next) => assign(next.pins, id, null))),
    pins.length > 2 && chip(`all ${pins.length} pins`, removeAll),
  ];
}

/** @type {(settings: Settings) => Content} */
function fixChips(settings) {
  if (settings.mode === "release") return [];
  return Object.entries(boardSettings(settings).fix).map(([id, release]) => {
    const place = settings.mode === "replan" ? release || "no release" : `release ${release}`;
    return chip(`${shortId(id)} fixed to ${place}`, (next) => assign(boardSettings(next).fix, id, null));
  });
}

/** @type {(interaction: Settings["interactions"][number]) => Content} */
function interactionChip(interaction) {
  const added = Object.entries(interaction.cells).map(([heading, cell]) => `${heading} ${cell}`);
  return chip(`${interaction.when.map(shortId).join(" with ")}: ${added.join(", ")}`, (next) => {
    next.interactions = without(next.interactions, interaction);
  });
}

/** @type {(link: Link) => Content} */
function linkChip(link) {
  const [first, kind, second] = link;
  return chip(`${shortId(first)} ${KINDS[kind]} ${shortId(second)}`, (next) => {
    next.links = without(next.links, link);
  });
}

/** @type {(weight: [string, string]) => Content} */
function weightControl([heading, value]) {
  const field = numberField(`weight ${heading}`, value, (given) =>
    change(({ weights }) => assign(weights, heading, given)),
  );
  return element("label", [shorten(heading.slice("value:".length), 20), field]);
}

/** @type {(answer: Answer) => void} */
export function showLevers(answer) {
  const { state, table, conflict } = answer;
  /** @type {(mode: Settings["mode"], label: string) => Content} */
  const modeButton = (mode, label) =>
    element("button", label, {
      "aria-pressed": state.mode === mode,
      "data-focus": `mode ${mode}`,
      onclick: () => changeSetting("mode", mode),
    });
  const weights = Object.entries(table?.weights ?? {});
  // A choice that stops the plan must still be there to take back.
  byId("levers").hidden = !isLoaded(answer) && !state.interactions.length;
  put("modes", [
    modeButton("replan", "Replan"),
    modeButton("roadmap", "A roadmap"),
    modeButton("release", "One release"),
  ]);
  put("board-levers", hasBoard(answer) && boardLevers(answer));
  put("lever-controls", [
    isLoaded(answer) && leversOfMode(answer),
    weights.length > 1 && grouped("Stakeholders' weights", weights.map(weightControl)),
  ]);
  put("capacities", state.mode === "roadmap" && isLoaded(answer) && !answer.view && capacityTable(answer));
  put("choices", [
    pinChips(state),
    fixChips(state),
    state.interactions.map(interactionChip),
    state.links.map(linkChip),
  ]);
  put("conflict", conflict);
}
