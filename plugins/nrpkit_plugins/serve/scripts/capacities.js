// Capacities: in each column's head, the usual ones beside the board, and in a table when there is no board.
import { element, number, shorten } from "../../showing/web/page.js";
import { amount, assign, entry } from "./controls.js";
import { change } from "./session.js";

/** `room` is what the plan had, which finished work or a margin of safety may have cut. @type {(answer: Answer) => BoardHooks["capacity"]} */
export function capacityControl(answer) {
  return (team, at, room) => {
    const { given, own, set } = (answer.state.mode === "replan" ? inSprint : inRelease)(answer, team, at);
    const name = answer.view?.releaseNames[at] ?? `release ${at + 1}`;
    const field = amount(`capacity ${team} ${at}`, Number(given.toFixed(2)), set, {
      className: own ? "edited" : "",
      "aria-label": `Capacity of ${team || "the team"} in ${name}`,
    });
    return [field, Math.abs(room - given) > 0.01 && element("small", `${number(room)} to plan`)];
  };
}

/** @type {(answer: Answer, team: string, at: number) => CapacityField} */
function inRelease({ capacity }, team, at) {
  const row = capacity[team];
  const set = (given) =>
    change(({ roadmap }) => {
      const latest = entry(roadmap.capacity, team);
      assign(roadmap.capacity, team, (latest?.length === row.length ? latest : row).with(at, given ?? 0));
    });
  return { given: row[at], set };
}

/** @type {(answer: Answer, team: string, at: number) => CapacityField} */
function inSprint({ state: { replan }, usual, view }, team, at) {
  const name = view.releaseNames[at];
  const own = entry(entry(replan.capacity_in, name) ?? {}, team);
  const set = (given) =>
    change(({ replan: { capacity_in } }) => {
      const teams = entry(capacity_in, name) ?? {};
      assign(teams, team, given);
      assign(capacity_in, name, Object.keys(teams).length ? teams : null);
    });
  return { given: own ?? entry(replan.capacity, team) ?? usual.amounts[team], own: own !== undefined, set };
}

/** @type {(answer: Answer) => Content} */
export function usualCapacities({ state: { replan }, usual, unit }) {
  const teams = Object.entries(usual.amounts);
  const field = ([team, known]) => {
    const own = entry(replan.capacity, team);
    const set = (given) => change((next) => assign(next.replan.capacity, team, given));
    const properties = {
      className: own === undefined ? "" : "edited",
      "aria-label": `Usual capacity of ${team || "the team"}`,
    };
    return element(
      "label",
      [shorten(team, 16), amount(`usual ${team}`, Number((own ?? known).toFixed(2)), set, properties)],
      "inline",
    );
  };
  const unset = teams.some(([team]) => entry(replan.capacity, team) === undefined);
  return [
    `Each sprint${unit ? ` (${unit})` : ""}:`,
    teams.map(field),
    unset && (usual.from_past ? element("small", "as in past sprints") : guess()),
  ];
}

export const guess = () => element("span", "Capacities are a first guess. Put in your own.", "badge");

/** @type {(answer: Answer) => Content} */
export function capacityTable(answer) {
  const { state, capacity, unit } = answer;
  const control = capacityControl(answer);
  const names = Array.from({ length: state.roadmap.releases }, (_, at) => element("th", `Release ${at + 1}`));
  const line = ([team, row]) =>
    element("tr", [
      element("td", shorten(team || "Everyone", 30)),
      row.map((given, at) => element("td", control(team, at, given))),
    ]);
  return element("table", [
    element("tr", [element("th", unit ? `Capacity (${unit})` : "Capacity"), names]),
    Object.entries(capacity).map(line),
  ]);
}
