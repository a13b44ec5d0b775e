// How the file is read: the reader's questions, each with the control that settles it, and a preview of the rows.
import { byId, detailsById, element, number, put, shorten, showNotes } from "../../showing/web/page.js";
import { assign, checkbox, dropdown, grouped, labelled, numberField, textField } from "./controls.js";
import { change } from "./session.js";

/** @type {Options<string>} */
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
// The roles that several columns can have. So can those with "+" above.
const SEVERAL = ["requires", "required_by", "together", "excludes", "ignore"];

// Whether the last answer had a question that stops the plan.
let wasStuck = false;

/**
 * The reader's options that take a word, those that may be unset, and those that take any text.
 * @typedef {{ [Key in keyof Reading]: Reading[Key] extends string | null ? Key : never }[keyof Reading]} WordKey
 * @typedef {{ [Key in keyof Reading]: null extends Reading[Key] ? Key : never }[keyof Reading]} OptionalKey
 * @typedef {{ [Key in keyof Reading]: string extends Reading[Key] ? Key : never }[keyof Reading]} TextKey
 */

/** @type {<Key extends keyof Reading>(key: Key, value: Reading[Key]) => void} */
function changeReading(key, value) {
  change(({ reading }) => {
    reading[key] = value;
  });
}

/**
 * Return the control for each of the reader's options, or false where this file has no use for it.
 * `place` keeps the names of one set of controls apart from those of another.
 * @type {(answer: Answer, place: string) => Record<string, Content>}
 */
function readingControls({ survey, state: { reading } }, place) {
  /**
   * @template {WordKey & OptionalKey} Key
   * @param {Key} key
   * @param {string} label
   * @param {Options<NoInfer<NonNullable<Reading[Key]>>>} options
   */
  const pick = (key, label, options) =>
    labelled(
      label,
      dropdown(`${place} ${key}`, options, reading[key] ?? null, (value) => changeReading(key, value)),
    );
  /**
   * The same for an option that always has a word, such as "auto".
   * @template {WordKey} Key
   * @param {Key} key
   * @param {string} label
   * @param {Options<NoInfer<NonNullable<Reading[Key]>>>} options
   */
  const choose = (key, label, options) =>
    labelled(
      label,
      dropdown(`${place} ${key}`, options, reading[key] ?? null, (value) => {
        if (value !== null) changeReading(key, value);
      }),
    );
  /** @type {(key: TextKey, label: string, properties: Properties<HTMLInputElement>) => Content} */
  const write = (key, label, properties) =>
    labelled(
      label,
      textField(`${place} ${key}`, reading[key], (text) => changeReading(key, text), properties),
    );
  /** @type {(key: "value_scale" | "effort_scale", label: string) => Content} */
  const scale = (key, label) =>
    survey[key].length > 0 &&
    grouped(
      label,
      survey[key].map(([word, folded, worth]) =>
        element("label", [
          shorten(word, 24),
          numberField(`${place} ${key} ${folded}`, worth, (value) =>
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
  const statuses = survey.statuses.map(([word, finished]) => {
    const checked = Boolean(finished || reading.done?.includes(word));
    return checkbox(`${place} done ${word}`, shorten(word, 30), checked, mark(word), finished === true);
  });
  const confirm =
    place !== "settings" &&
    element("button", "None of the others", { onclick: () => changeReading("done", reading.done ?? []) });
  const followRank = dropdown(
    `${place} follow_rank`,
    { "": "the values", true: "the rank, or the rows" },
    reading.follow_rank ? "true" : null,
    (value) => changeReading("follow_rank", value ? true : null),
  );
  return {
    sheet:
      survey.sheets.length > 1 &&
      pick(
        "sheet",
        "The backlog is in",
        Object.fromEntries([["", "whichever fits"], ...survey.sheets.map((name) => [name, name])]),
      ),
    priority_numbers: choose("priority_numbers", "A priority that is a number", {
      auto: "is not settled",
      rank: "is a rank: 1 is the highest",
      value: "is a value: more is better",
    }),
    done: statuses.length > 0 && grouped("Which statuses mean finished?", [statuses, confirm]),
    value_scale: scale("value_scale", "What each word is worth"),
    effort_scale: scale("effort_scale", "The effort of each word"),
    default_effort: write("default_effort", "Effort where there is none", { size: 6 }),
    default_value: write("default_value", "Value where there is none", { size: 6 }),
    follow_rank: labelled("The order of work follows", followRank),
    epic_value: choose("epic_value", "An epic's own value", {
      none: "is not counted",
      whole: "counts once all its stories are in",
    }),
    zero_effort: choose("zero_effort", "An effort of 0", {
      auto: "is not settled",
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
    unknown_links: choose("unknown_links", "A link to an item that is not in the file", {
      auto: "as usual",
      ignore: "is ignored",
      error: "is an error",
    }),
    started:
      statuses.length > 0 &&
      labelled(
        "Other statuses that mean started",
        textField(
          `${place} started`,
          reading.started?.join(", "),
          (text) => changeReading("started", text?.split(/\s*,\s*/) ?? null),
          { size: 20 },
        ),
      ),
    date_order: choose("date_order", "In a date such as 03/04/2027", {
      auto: "it is found out",
      day_first: "the day is first",
      month_first: "the month is first",
    }),
    decimal: choose("decimal", "The decimal mark", { auto: "is found out", point: "is a point", comma: "is a comma" }),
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

/** @type {(survey: Survey, heading: string, chosen: string | null) => void} */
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
  /** @param {SurveyColumn} column */
  const used = (column) => (column.role && column.role !== "ignore" ? "used" : "");
  /** @param {SurveyColumn} column */
  const head = (column) => {
    const known = Object.hasOwn(ROLES, column.role) || column.role === "ignore";
    const options = known
      ? ROLES
      : { ...ROLES, [column.role]: column.role === "formula" ? "Part of the value" : "checked against" };
    const control = dropdown(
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
    detailsById("reading").open = true;
    byId("preview").querySelector("select")?.focus();
  };
  /** @type {(question: Question, at: number) => Content} */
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
  showNotes(answer.notes);
  byId("reading-summary").textContent = table ? `${number(table.rows.length)} open items` : "";
  // The preview opens when a question stops the plan, and closes again once there is a plan.
  if (stuck !== wasStuck) detailsById("reading").open = stuck;
  wasStuck = stuck;
}
