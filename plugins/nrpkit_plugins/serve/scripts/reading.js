// How the file is read: the reader's questions, each with the control that settles it, and a preview of the rows.
import { byId, element, number, put, shorten } from "../../showing/web/page.js";
import { amount, assign, choice, grouped, labelled, tick, typed } from "./controls.js";
import { change } from "./session.js";

const ROLES = {
  "": "not used",
  id: "Id",
  name: "Title",
  effort: "Effort",
  "effort+": "Effort of another team",
  value: "Value or priority",
  "value+": "Value for another stakeholder",
  status: "Status",
  done: "Done, if ticked",
  requires: "Needs these",
  required_by: "Is needed by these",
  together: "Goes together with",
  excludes: "Excludes",
  type: "Type",
  parent: "Parent",
  team: "Team",
  release: "Current release",
  resolution: "Resolution",
  optimistic: "Optimistic effort",
  likely: "Likely effort",
  pessimistic: "Pessimistic effort",
  actual: "Actual effort",
  when: "Interaction of these",
  rank: "Rank",
  remaining: "Remaining effort",
  due: "Due date",
  not_before: "Start date",
  finished_on: "Day finished",
  created: "Day created",
  sprint_start: "Sprint's first day",
  sprint_end: "Sprint's last day",
};
const SEVERAL = ["requires", "required_by", "together", "excludes", "ignore"];

// Whether the last answer had a question that stops the plan.
let wasStuck = false;

/** @type {(key: string) => (value: unknown) => void} */
const answerWith = (key) => (value) => change(({ reading }) => Object.assign(reading, { [key]: value }));

// The control for each of the reader's options, or nothing where this file has no use for it.
/** @type {(answer: Answer, place: string) => Record<string, Content>} */
function readingControls({ survey, state: { reading } }, place) {
  const pick = (key, label, options) =>
    labelled(label, choice(`${place} ${key}`, options, reading[key], answerWith(key)));
  const write = (key, label, properties) =>
    labelled(label, typed(`${place} ${key}`, reading[key], answerWith(key), properties));
  const scale = (key, label) =>
    survey[key].length > 0 &&
    grouped(
      label,
      survey[key].map(([word, folded, worth]) =>
        element("label", [
          shorten(word, 24),
          amount(`${place} ${key} ${folded}`, worth, (value) =>
            change(({ reading }) => assign(reading[key], folded, value)),
          ),
        ]),
      ),
    );
  /** @type {(word: string) => (checked: boolean) => void} */
  const mark = (word) => (checked) =>
    change(({ reading }) => {
      const others = (reading.done ?? []).filter((one) => one !== word);
      reading.done = checked ? [...others, word] : others;
    });
  const statuses = survey.statuses.map(([word, known]) =>
    tick(`${place} done ${word}`, shorten(word, 30), known || reading.done?.includes(word), mark(word), known === true),
  );
  const confirm =
    place !== "settings" &&
    element("button", "None of the others", { onclick: () => answerWith("done")(reading.done ?? []) });
  return {
    sheet:
      survey.sheets.length > 1 &&
      pick(
        "sheet",
        "The backlog is in",
        Object.fromEntries([["", "whichever fits"], ...survey.sheets.map((name) => [name, name])]),
      ),
    priority_numbers: pick("priority_numbers", "A priority that is a number", {
      "": "is not settled",
      rank: "is a rank: 1 is the highest",
      value: "is a value: more is better",
    }),
    done: statuses.length > 0 && grouped("Which statuses mean finished?", [statuses, confirm]),
    value_scale: scale("value_scale", "What each word is worth"),
    effort_scale: scale("effort_scale", "The effort of each word"),
    default_effort: write("default_effort", "Effort where there is none", { size: 6 }),
    default_value: write("default_value", "Value where there is none", { size: 6 }),
    follow_rank: pick("follow_rank", "The order of work follows", { "": "the values", true: "the rank, or the rows" }),
    epic_value: pick("epic_value", "An epic's own value", {
      "": "is not counted",
      whole: "counts once all its stories are in",
    }),
    zero_effort: pick("zero_effort", "An effort of 0", {
      "": "is not settled",
      free: "is free",
      missing: "means not estimated",
    }),
    effort_unit: pick("effort_unit", "Plain efforts are in", {
      "": "the file's own unit",
      s: "seconds",
      m: "minutes",
      h: "hours",
      d: "days",
      w: "weeks",
    }),
    unknown_links: pick("unknown_links", "A link to an item that is not in the file", {
      "": "as usual",
      ignore: "is ignored",
      error: "is an error",
    }),
    started:
      statuses.length > 0 &&
      labelled(
        "Other statuses that mean started",
        typed(
          `${place} started`,
          reading.started?.join(", "),
          (text) => answerWith("started")(text?.split(/\s*,\s*/) ?? null),
          { size: 20 },
        ),
      ),
    date_order: pick("date_order", "In a date such as 03/04/2027", {
      "": "it is found out",
      day_first: "the day is first",
      month_first: "the month is first",
    }),
    decimal: pick("decimal", "The decimal mark", { "": "is found out", point: "is a point", comma: "is a comma" }),
    separator: pick("separator", "Cells are separated by", {
      "": "whatever fits",
      comma: "commas",
      semicolon: "semicolons",
      tab: "tabs",
      pipe: "bars",
    }),
    encoding: write("encoding", "Text encoding", { size: 8, placeholder: "found out" }),
    value_formula: write("value_formula", "Value as a formula", { size: 28, placeholder: "2 * Sales + [Cost saved]" }),
  };
}

/** @type {(survey: Survey, heading: string, chosen: string) => void} */
function setRole(survey, heading, chosen) {
  const role = chosen?.replace("+", "") ?? "ignore";
  const adds = chosen?.endsWith("+") || SEVERAL.includes(role);
  change(({ reading: { columns } }) => {
    const present =
      columns[role] ?? survey.columns.filter((column) => column.role === role).map((column) => column.heading);
    for (const [other, headings] of Object.entries(columns)) {
      const rest = headings?.filter((one) => one !== heading);
      if (rest) assign(columns, other, rest.length ? rest : null);
    }
    columns[role] = [...new Set([...(adds ? present : []), heading])];
  });
}

/** @type {(answer: Answer) => void} */
function showPreview({ survey }) {
  const used = (column) => (column.role && column.role !== "ignore" ? "used" : "");
  const head = (column) => {
    const known = Object.hasOwn(ROLES, column.role) || column.role === "ignore";
    const options = known
      ? ROLES
      : { ...ROLES, [column.role]: column.role === "formula" ? "Part of the value" : "checked against" };
    const control = choice(
      `role ${column.heading}`,
      options,
      column.role,
      (role) => setRole(survey, column.heading, role),
      { "aria-label": `What ${column.heading} holds` },
    );
    return element(
      "th",
      [element("div", shorten(column.heading, 36), { title: column.heading }), control],
      used(column),
    );
  };
  const rows = (survey.columns[0]?.cells ?? []).map((_, at) =>
    element(
      "tr",
      survey.columns.map((column) => element("td", shorten(column.cells[at], 36), used(column))),
    ),
  );
  put("preview", [element("thead", element("tr", survey.columns.map(head))), element("tbody", rows)]);
}

/** @type {(answer: Answer) => void} */
export function showReading(answer) {
  const { questions, table } = answer;
  const toPreview = () => {
    byId("reading").open = true;
    byId("preview").querySelector("select")?.focus();
  };
  const ask = ({ text, keys, blocking }, at) => {
    const controls = readingControls(answer, `question ${at}`);
    const columns = keys.includes("columns") && element("button", "Say which column is what", { onclick: toPreview });
    const fill =
      table &&
      keys.some((key) => key.startsWith("default_")) &&
      element("span", "Or fill them in one by one, in the table.", "muted");
    return element(
      "div",
      [element("p", text), element("div", [columns, keys.map((key) => controls[key]), fill], "controls")],
      blocking ? "question blocking" : "question",
    );
  };
  const stuck = questions.some((question) => question.blocking);
  put(
    "questions",
    questions.length > 0 && [element("h2", stuck ? "Before there can be a plan" : "Please check"), questions.map(ask)],
  );
  put("settings", Object.values(readingControls(answer, "settings")));
  showPreview(answer);
  put(
    "notes",
    answer.notes.map((text) => element("p", text)),
    "notes-section",
  );
  byId("reading-summary").textContent = table ? `${number(table.rows.length)} open items` : "";
  // The preview opens for a question that stops the plan, and makes way again once there is one.
  if (stuck !== wasStuck) byId("reading").open = stuck;
  wasStuck = stuck;
}
