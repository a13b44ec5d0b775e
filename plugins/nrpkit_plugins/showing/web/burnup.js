// The forecast in words, and as a burn-up chart: the work finished so far, and the fan of what may follow.

import { text, ticks } from "./chart.js";
import { byId, element, lastOf, number, put, shape, shorten } from "./page.js";

const CHART = { height: 300, left: 52, right: 16, top: 44, bottom: 28 };
const LABEL_WIDTH = 110;
const FEWEST_PAST = 12;

/** @type {(view: RoadmapView) => void} */
export function showForecast({ forecast, unit }) {
  const due = forecast?.due.map((line) => element("li", line));
  put("due", due, "due-section");
  const lines = forecast?.lines.map((line, at) => element("p", line, at ? "muted" : ""));
  put("forecast", lines, "forecast-section");
  const place = byId("burn-up");
  if (forecast) place.replaceChildren(burnUp(forecast, unit, Math.max(280, place.clientWidth)));
}

/** @type {(forecast: Forecast, unit: string, width: number) => SVGElement} */
function burnUp({ backlog, burnUp: series }, unit, width) {
  const { height, left, right, top, bottom } = CHART;
  const [earliest, early, middle, late, latest] = series.fan;
  // A long past would leave the fan no room, so its beginning is cut off.
  const hidden = Math.max(0, series.past.length - Math.max(FEWEST_PAST, Math.ceil(lastOf(latest))));
  const past = series.past.slice(hidden);
  const labels = series.labels.slice(hidden);
  const finished = [0];
  for (const amount of past) finished.push(lastOf(finished) + amount);
  const done = lastOf(finished);
  const total = done + lastOf(series.work);
  const last = Math.max(1, lastOf(latest));

  /** @param {number} release Counted from now, so a past one is negative. */
  const x = (release) => left + ((width - left - right) * (release + past.length)) / (last + past.length);
  /** @param {number} amount */
  const y = (amount) => height - bottom - ((height - top - bottom) * amount) / total;
  /** @param {number[]} releases */
  const ahead = (releases) => releases.map((release, at) => `${x(release)},${y(done + series.work[at])}`);
  /** @type {(from: number[], to: number[]) => Content} */
  const band = (from, to) =>
    shape("polygon", { points: [...ahead(from), ...ahead(to).reverse()].join(" "), class: "fan" });
  const behind = finished.map((amount, at) => ({ cx: x(at - past.length), cy: y(amount) }));

  const every = Math.ceil(LABEL_WIDTH / (x(1) - x(0)));
  /** @type {(name: string, at: number) => Content} */
  const label = (name, at) => {
    const release = at - past.length;
    const across = x(release);
    if (release % every !== 0 || across >= width - LABEL_WIDTH * 0.7) return [];
    return [
      shape("path", { d: `M${across},${height - bottom}v14`, class: "beyond" }),
      text(across + 3, height - bottom + 16, name.length > 16 ? `…${name.slice(-15)}` : name, "start"),
    ];
  };
  /** @type {(releases: number[], words: string, rise: number) => Content} */
  const end = (releases, words, rise) => [
    shape("path", { d: `M${x(lastOf(releases))},${top - rise}V${height - bottom}`, class: "limit" }),
    text(Math.max(x(lastOf(releases)) - 4, 130), top - rise + 8, shorten(words, 36), "end", "limit"),
  ];
  const since = hidden && width > 560 ? ` since ${shorten(labels[0], 30)}` : "";
  const description = "The work finished in past releases, and the range of what will be finished in those to come";
  return shape("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": description }, [
    ticks(0, total, 5).map((one) => [
      shape("path", { d: `M${left},${y(one)}H${width - right}`, class: "rule" }),
      text(left - 6, y(one) + 4, number(one), "end"),
    ]),
    labels.map(label),
    text(0, 12, `Finished${unit && ` (${unit})`}${since}`, "start", "value"),
    shape("path", { d: `M${left},${y(total)}H${width - right}`, class: "beyond" }),
    text(left + 4, y(total) + 14, "the whole backlog", "start"),
    band(earliest, latest),
    band(early, late),
    shape("polyline", { points: ahead(middle).join(" "), class: "stairs ahead" }),
    shape("polyline", {
      points: [...behind.map(({ cx, cy }) => `${cx},${cy}`), ahead(middle)[0]].join(" "),
      class: "stairs",
    }),
    behind.map((spot) => shape("circle", { ...spot, r: 2.3, class: "point" })),
    backlog.by_50 && end(middle, `50%: ${backlog.by_50}`, 14),
    backlog.by_85 && end(late, `85%: ${backlog.by_85}`, 28),
  ]);
}
