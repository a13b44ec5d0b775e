// Generated from the Python schema of the settings. Change that, and run `make types`.

/**
 * All that the user has said of one backlog.
 *
 * Attributes:
 *     edits: What was typed over the file's cells, by id and heading.
 *     links, interactions: Those that were added to the file's.
 *     weights: The stakeholders', by the headings of their values.
 *     budget: The effort of one release. Without it, half of all the effort.
 *     mode: What is planned: one release, several, or the sprints of a plan under way.
 */
export interface Settings {
  reading: Reading;
  edits: {
    [k: string]: {
      [k: string]: string;
    };
  };
  links: [string, "requires" | "together" | "excludes", string][];
  interactions: AddedSet[];
  weights: {
    [k: string]: number;
  };
  pins: {
    [k: string]: "in" | "out";
  };
  budget: number | null;
  confidence: number | null;
  mode: "release" | "roadmap" | "replan";
  roadmap: Releases;
  replan: Replanning;
}
/**
 * The answers to the reader's questions. Each is the `instance.*` key of its name; see docs/backlogs.md.
 */
export interface Reading {
  sheet: string | null;
  encoding: string | null;
  separator: string | null;
  decimal: "auto" | "point" | "comma";
  columns: {
    [k: string]: string[] | null;
  };
  value_scale: {
    [k: string]: number;
  };
  effort_scale: {
    [k: string]: number;
  };
  duration_scale: {
    [k: string]: number;
  };
  effort_unit: ("s" | "m" | "h" | "d" | "w") | null;
  priority_numbers: "auto" | "rank" | "value";
  default_effort: string | null;
  done: string[] | null;
  unknown_links: "auto" | "error" | "ignore";
  default_value: string | null;
  value_formula: string | null;
  zero_effort: "auto" | "free" | "missing";
  weights: {
    [k: string]: number;
  } | null;
  started: string[] | null;
  follow_rank: boolean | null;
  date_order: "auto" | "day_first" | "month_first";
  epic_value: "none" | "whole";
}
/**
 * An interaction that the user has added, with its cells by heading.
 */
export interface AddedSet {
  /**
   * @minItems 2
   * @maxItems 100
   */
  when: [string, string, ...string[]];
  cells: {
    [k: string]: string;
  };
}
/**
 * What the page's controls say for a roadmap. `capacity` has each team's by release, under "" without teams.
 */
export interface Releases {
  carry_over: boolean;
  strict: boolean;
  start: string | null;
  length: string | null;
  releases: number;
  capacity: {
    [k: string]: number[];
  };
  fix: {
    [k: string]: number;
  };
  board: {
    [k: string]: number;
  } | null;
}
/**
 * What the page's controls say for a plan under way.
 *
 * Attributes:
 *     capacity: Each team's usual one.
 *     capacity_in, fix: They go by the sprints' names, which mean the same in the next export. A fix to "" keeps an
 *         item out of all sprints.
 *     further: The step of further moves that is taken.
 */
export interface Replanning {
  carry_over: boolean;
  strict: boolean;
  start: string | null;
  length: string | null;
  capacity: {
    [k: string]: number;
  };
  capacity_in: {
    [k: string]: {
      [k: string]: number;
    };
  };
  fix: {
    [k: string]: string;
  };
  board: {
    [k: string]: number;
  } | null;
  further: number;
  confidence: number | null;
}
