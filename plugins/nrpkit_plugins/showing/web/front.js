// The front's view: the chart, the release that is looked at, and the controls that choose it.

import { drawChart } from "./chart.js";
import { drawGraph } from "./graph.js";
import {
  bar,
  buttonById,
  byId,
  detailsById,
  element,
  inputById,
  listOf,
  number,
  percent,
  put,
  shorten,
  showVerdict,
  withUnit,
} from "./page.js";
import { completes, holds, lastAtMost, oddsAt, Releases } from "./releases.js";
import { describeRequirements, requirementsTable } from "./requirements.js";

/**
 * @typedef {object} ShownFront
 * @property {FrontView} view
 * @property {Releases} front
 * @property {Releases} [beyond] The releases past the limit.
 * @property {number} row The release that is looked at.
 * @property {FrontHooks["adapt"]} adapt
 * @property {(row: number) => void} pick
 */

const budgetFields = [inputById("budget"), inputById("budget-number")];
/** @type {ShownFront | undefined} */
let shown;

/** @type {(view: FrontView, hooks?: FrontHooks) => Promise<void>} */
export async function showFront(view, { adapt, pick = lookAt, outdated } = {}) {
  const size = view.ids.length;
  const [front, beyond] = await Promise.all([
    Releases.of(view, size),
    view.details && Releases.of(view.details.beyond, size),
  ]);
  if (outdated?.()) return;
  shown = { view, front, beyond, row: view.plan, adapt, pick };
  const whole = front.effort.every(Number.isInteger) && Number.isInteger(view.limit);
  for (const field of budgetFields) {
    field.min = String(front.effort[0]);
    field.max = String(view.limit);
    field.step = whole ? "1" : "any";
  }
  showVerdict(view, "proven complete", "better releases may exist");
  byId("graph-section").hidden = !view.details?.graph.nodes.length;
  lookAt(view.plan);
}

export function hideFront() {
  shown = undefined;
  byId("graph-section").hidden = true;
}

/**
 * Look at the best release within a budget, if the front reaches that far.
 * @type {(budget: number, inUse?: HTMLInputElement) => void}
 */
export function lookWithin(budget, inUse) {
  if (shown && budget <= shown.view.limit) lookAt(shown.front.within(budget), inUse);
}

/**
 * `inUse` is the field that the user is changing. It keeps its value.
 * @type {(row: number, inUse?: HTMLInputElement) => void}
 */
function lookAt(row, inUse) {
  if (!shown) return;
  shown.row = row;
  const { view, front, adapt } = shown;
  for (const field of budgetFields) {
    if (field !== inUse) field.value = String(Number(front.effort[row].toPrecision(10)));
  }
  buttonById("back").disabled = row === view.plan;
  showRelease(view, front, row);
  showOdds(view, front.effort[row], row === view.plan);
  showMore(shown);
  const listing = describeRequirements(view, front, row);
  requirementsTable.show(adapt ? adapt(listing) : listing);
  drawPictures();
}

function drawPictures() {
  if (!shown) return;
  const { view, front, row } = shown;
  const { details } = view;
  drawChart(byId("front"), shown, details && ((effort) => oddsAt(details, effort, view.limit).chance));
  if (detailsById("graph-section").open && details?.graph.nodes.length)
    drawGraph(view, details.graph, front.bytes(row));
}

/** @type {(view: FrontView, front: Releases, row: number) => void} */
function showRelease(view, front, row) {
  const bytes = front.bytes(row);
  const safe = view.confidence === null ? "The plan" : `The plan at ${percent(view.confidence)} confidence`;
  byId("release-title").textContent = row === view.plan ? safe : "Another release";
  byId("proof").textContent = front.proven[row]
    ? "Proven: nothing does better for this effort"
    : "The best found, not proven";
  byId("effort").textContent = number(front.effort[row]);
  byId("effort-label").textContent = view.unit ? `effort (${view.unit})` : "effort";
  byId("satisfaction").textContent = number(front.satisfaction[row]);
  byId("size").textContent = number(view.order.filter((at) => holds(bytes, at)).length);
  const top = view.priorities.length > 1 ? view.order.filter((at) => view.priority[at] === 0) : [];
  const missing = top.filter((at) => !holds(bytes, at));
  const counted = `${number(missing.length)} of the ${number(top.length)} items of priority ${view.priorities[0]}`;
  const verb = missing.length > 1 ? "are" : "is";
  put("left-out", missing.length > 0 && [`${counted} ${verb} left out: `, listOf(view, missing), "."]);
  put("gains", row === view.plan && view.details?.gains.map((line) => element("li", line)), "gain-section");
  showStakeholders(view, bytes, front.satisfaction[row]);
}

/** @type {(view: FrontView, effort: number, isPlan: boolean) => void} */
function showOdds(view, effort, isPlan) {
  const odds = isPlan ? view.odds : view.details && oddsAt(view.details, effort, view.limit);
  /** @param {number} value */
  const rounded = (value) => Number(value.toPrecision(3));
  put(
    "odds",
    odds && [
      element("b", percent(odds.chance), "chance"),
      ` chance of staying within ${view.unit ? "" : "an effort of "}${withUnit(view.limit, view.unit)}.`,
      bar(odds.chance, "chance"),
      `It will likely take ${number(rounded(odds.low))} to ${withUnit(rounded(odds.high), view.unit)}.`,
    ],
  );
  byId("odds-source").textContent =
    `An estimate from ${view.odds.source}, not a proof. The range holds 8 in 10 outcomes.`;
}

/** @type {(view: FrontView, bytes: Uint8Array, satisfaction: number) => void} */
function showStakeholders(view, bytes, satisfaction) {
  /** @type {(values: number[], counts: (value: number, at: number) => boolean) => number} */
  const total = (values, counts) => values.reduce((sum, value, at) => sum + (counts(value, at) ? value : 0), 0);
  const shares = view.stakeholders.map(({ name, weight, values }) => ({
    name: weight === 1 ? name : `${name} ×${number(weight)}`,
    weight,
    got: total(values, (_, at) => holds(bytes, at)),
    most: total(values, (value) => value > 0),
  }));
  if (view.sets.some(([, value]) => value)) {
    const values = view.sets.map(([, value]) => value);
    shares.push({
      name: "Sets of items",
      weight: 1,
      got: total(values, (_, at) => completes(bytes, view.sets[at][0])),
      most: total(values, (value) => value > 0),
    });
  }
  /** @type {(got: number, whole: number) => string} */
  const part = (got, whole) => (whole > 0 ? percent(got / whole) : "–");
  /** @param {(typeof shares)[number]} share */
  const line = ({ name, weight, got, most }) =>
    element(
      "div",
      [
        element("span", shorten(name, 30)),
        bar(got / (most || 1)),
        element("span", `${part(got, most)} · ${part(weight * got, satisfaction)}`, "number"),
      ],
      "share",
    );
  const rest =
    shares.length > 12 &&
    element("details", [element("summary", `${shares.length - 12} more`), shares.slice(12).map(line)]);
  put("stakeholders", shares.length > 1 && [shares.slice(0, 12).map(line), rest], "stakeholder-section");
}

/**
 * List the next release, and the best at 5 and 10 % more effort.
 * @param {ShownFront} shown
 */
function showMore({ view, front, beyond, row }) {
  const efforts = [...front.effort, ...(beyond?.effort ?? [])];
  const steps = [1.05, 1.1].map((factor) => Math.max(row + 1, lastAtMost(efforts, factor * efforts[row])));
  const others = [...new Set([row + 1, ...steps, row + 2, row + 3])]
    .filter((other) => other < efforts.length)
    .slice(0, 3);
  /** @param {number} other A position in `efforts`. */
  const line = (other) => {
    const part = beyond && other >= front.length ? beyond : front;
    const at = part === front ? other : other - front.length;
    const before = front.bytes(row);
    const after = part.bytes(at);
    const added = view.order.filter((one) => holds(after, one) && !holds(before, one));
    const dropped = view.order.filter((one) => holds(before, one) && !holds(after, one));
    const effort = [
      `+${number(part.effort[at] - efforts[row])}`,
      part === beyond && element("small", " (past the limit)"),
    ];
    return element("tr", [
      element("td", effort, "number"),
      element("td", `+${number(part.satisfaction[at] - front.satisfaction[row])}`, "number"),
      element("td", listOf(view, added, { most: 3 })),
      element("td", listOf(view, dropped, { most: 3 })),
    ]);
  };
  put("more", others.sort((a, b) => a - b).map(line), "more-section");
}

for (const field of budgetFields) {
  field.oninput = () => {
    if (shown) lookWithin(Math.min(field.valueAsNumber, shown.view.limit), field);
  };
}
byId("previous").onclick = () => {
  if (shown) lookAt(Math.max(0, shown.row - 1));
};
byId("next").onclick = () => {
  if (shown) lookAt(Math.min(shown.front.length - 1, shown.row + 1));
};
byId("back").onclick = () => {
  if (shown) lookAt(shown.view.plan);
};
byId("graph-section").ontoggle = drawPictures;
addEventListener("resize", drawPictures);
