// The front as a staircase, with each release's chance of fitting on a second axis.
import { lastOf, number, percent, shape, withUnit } from "./page.js";

const CHART = { height: 300, left: 58, right: 46, top: 26, bottom: 40 };

/**
 * Return round values for an axis, at most about `count` of them.
 * @type {(low: number, high: number, count: number) => number[]}
 */
export function ticks(low, high, count) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(low / step);
  const last = Math.floor(high / step);
  return Array.from({ length: last - first + 1 }, (_, at) => (first + at) * step);
}

/**
 * @param {number} x
 * @param {number} y
 * @param {string} words
 * @param {"start" | "middle" | "end"} anchor
 */
export const text = (x, y, words, anchor, className = "") =>
  shape("text", { x, y, "text-anchor": anchor, class: className }, words);

/**
 * `chance` gives the chance that an effort fits the limit. It is missing until the odds are known.
 * @type {(place: HTMLElement, shown: import("./front.js").ShownFront, chance?: (effort: number) => number) => void}
 */
export function drawChart(place, { view, front, beyond, row, pick }, chance) {
  const { limit, unit } = view;
  const { height, left, right, top, bottom } = CHART;
  const width = Math.max(280, place.clientWidth);
  const widest = Math.max(limit, beyond?.effort.at(-1) ?? 0) * 1.02 || 1;
  const lowest = Math.min(0, front.satisfaction[0]);
  const highest = Math.max(lastOf(front.satisfaction), beyond?.satisfaction.at(-1) ?? 0, lowest + 1e-9) * 1.04 || 1;
  /** @param {number} effort */
  const x = (effort) => left + ((width - left - right) * effort) / widest;
  /** @param {number} share */
  const level = (share) => height - bottom - (height - top - bottom) * share;
  /** @param {number} satisfaction */
  const y = (satisfaction) => level((satisfaction - lowest) / (highest - lowest));
  const compact = new Intl.NumberFormat("en", {
    notation: highest >= 1e5 || widest >= 1e5 ? "compact" : "standard",
    maximumSignificantDigits: 4,
  });
  /** @param {{ effort: number[], satisfaction: number[] }} releases */
  const steps = ({ effort, satisfaction }) =>
    effort.map((one, at) => `H${x(one).toFixed(1)}V${y(satisfaction[at]).toFixed(1)}`).join("");
  /** @param {number} at */
  const spot = (at) => ({ cx: x(front.effort[at]), cy: y(front.satisfaction[at]) });

  const every = Math.ceil(front.length / 200);
  const odds =
    chance &&
    front.effort
      .filter((_, at) => at % every === 0 || at === front.length - 1)
      .map((one) => `${x(one)},${level(chance(one))}`);
  const hover = shape("circle", { r: 0, class: "hover" });
  const readout = text(width - right, 12, "", "end");
  const picture = shape(
    "svg",
    {
      viewBox: `0 0 ${width} ${height}`,
      role: "img",
      "aria-label": "Satisfaction against effort, for each release of the front",
    },
    [
      ticks(lowest, highest, 5).map((one) => [
        shape("path", { d: `M${left},${y(one)}H${width - right}`, class: "rule" }),
        text(left - 6, y(one) + 4, compact.format(one), "end"),
      ]),
      ticks(0, widest, width / 90).map((one) => text(x(one), height - bottom + 16, compact.format(one), "middle")),
      text((left + width - right) / 2, height - 4, unit ? `Effort (${unit})` : "Effort", "middle"),
      text(0, 12, "Satisfaction", "start", "value"),
      odds && [
        shape("polyline", { points: odds.join(" "), class: "chance" }),
        [0, 0.5, 1].map((share) => text(width - right + 6, level(share) + 4, percent(share), "start", "chance")),
        text(84, 12, "Chance of fitting the limit", "start", "chance"),
      ],
      beyond &&
        beyond.length > 0 &&
        shape("path", { d: `M${x(limit)},${y(lastOf(front.satisfaction))}${steps(beyond)}`, class: "beyond" }),
      shape("path", { d: `M${x(limit)},${top}V${height - bottom}`, class: "limit" }),
      text(x(limit) - 4, height - bottom - 6, "limit", "end", "limit"),
      shape("path", { d: `M${spot(0).cx},${spot(0).cy}${steps(front)}H${x(limit)}`, class: "stairs" }),
      front.length <= 200 && front.effort.map((_, at) => shape("circle", { ...spot(at), r: 2.3, class: "point" })),
      hover,
      shape("circle", { ...spot(row), r: 6.5, class: "chosen" }),
      width > 560 && readout,
    ],
  );

  /** @param {MouseEvent} event */
  function nearest({ clientX }) {
    const effort = ((clientX - picture.getBoundingClientRect().left - left) * widest) / (width - left - right);
    const below = front.within(effort);
    return front.effort[below + 1] - effort < effort - front.effort[below] ? below + 1 : below;
  }
  picture.onclick = (event) => pick(nearest(event));
  picture.onpointermove = (event) => {
    const at = nearest(event);
    for (const [key, value] of Object.entries({ ...spot(at), r: 5 })) hover.setAttribute(key, String(value));
    readout.textContent = `effort ${withUnit(front.effort[at], unit)}, satisfaction ${number(front.satisfaction[at])}`;
  };
  place.replaceChildren(picture);
}
