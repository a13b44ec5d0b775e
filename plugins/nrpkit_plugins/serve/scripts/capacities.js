// Capacities: in each column's head, the usual ones beside the board, and in a table when there is no board.
import { element, number, required, shorten } from "../../showing/web/page.js";
import { hasBoard } from "./answer.js";
import { assign, entry, numberField } from "./controls.js";
import { change } from "./session.js";

/**
 * `room` is the capacity that the plan had. Finished work or a margin of safety may make it less than the one given.
 * @type {(answer: LoadedAnswer) => (team: string, at: number, room: number) => Content}
 */
export function capacityControl(answer) {
  return (team, at, room) => {
    const name = (hasBoard(answer) ? answer.view.releaseNames.at(at) : undefined) ?? `release ${at + 1}`;
    const { given, own, set } =
      answer.state.mode === "replan" ? inSprint(answer, team, name) : inRelease(answer, team, at);
    const field = numberField(`capacity ${team} ${at}`, Number(given.toFixed(2)), set, {
      className: own ? "edited" : "",
      "aria-label": `Capacity of ${team || "the team"} in ${name}`,
    });
    return [field, Math.abs(room - given) > 0.01 && element("small", `${number(room)} to plan`)];
  };
}

/** @type {(answer: LoadedAnswer, team: string, at: number) => CapacityField} */
function inRelease({ capacity }, team, at) {
  const row = capacity[team];
  /** @param {number | null} given */
  const set = (given) =>
    change(({ roadmap }) => {
      const latest = entry(roadmap.capacity, team);
      const before = latest?.length === row.length ? latest : row;
      assign(roadmap.capacity, team, before.with(at, given ?? 0));
    });
  return { given: row[at], set };
}

/** @type {(answer: LoadedAnswer) => NonNullable<Answer["usual"]>} */
const usualOf = ({ usual }) => required(usual, "the usual capacities");

/** @type {(answer: LoadedAnswer, team: string, name: string) => CapacityField} */
function inSprint(answer, team, name) {
  const { replan } = answer.state;
  const own = entry(entry(replan.capacity_in, name) ?? {}, team);
  /** @param {number | null} given */
  const set = (given) =>
    change(({ replan: { capacity_in } }) => {
      const teams = entry(capacity_in, name) ?? {};
      assign(teams, team, given);
      assign(capacity_in, name, Object.keys(teams).length ? teams : null);
    });
  const given = own ?? entry(replan.capacity, team) ?? usualOf(answer).amounts[team];
  return { given, own: own !== undefined, set };
}

/** @type {(answer: LoadedAnswer) => Content} */
export function usualCapacities(answer) {
  const { state, unit, commanded } = answer;
  const { replan } = state;
  const usual = usualOf(answer);
  const teams = Object.entries(usual.amounts);
  /** @param {[string, number]} capacity */
  const field = ([team, known]) => {
    const own = entry(replan.capacity, team);
    /** @param {number | null} given */
    const set = (given) => change((next) => assign(next.replan.capacity, team, given));
    const properties = {
      className: own === undefined ? "" : "edited",
      "aria-label": `Usual capacity of ${team || "the team"}`,
    };
    return element(
      "label",
      [shorten(team, 16), numberField(`usual ${team}`, Number((own ?? known).toFixed(2)), set, properties)],
      "inline",
    );
  };
  const unset = teams.some(([team]) => entry(replan.capacity, team) === undefined);
  return [
    `Each sprint${unit ? ` (${unit})` : ""}:`,
    teams.map(field),
    unset && !commanded && (usual.from_past ? element("small", "as in past sprints") : guess()),
  ];
}

export const guess = () => element("span", "Capacities are a first guess. Put in your own.", "badge");

/** @type {(answer: LoadedAnswer) => Content} */
export function capacityTable(answer) {
  const { state, capacity, unit } = answer;
  const control = capacityControl(answer);
  const names = Array.from({ length: state.roadmap.releases }, (_, at) => element("th", `Release ${at + 1}`));
  /** @param {[string, number[]]} capacities */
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
