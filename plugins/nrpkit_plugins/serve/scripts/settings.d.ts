// Generated from the Python schema of the settings. Change that, and run `make types`.

/**
 * `edits` has the changed cells by id and heading. Without a `budget`, it is half of all the effort.
 */
export interface Settings {
  reading: Reading;
  edits: {
    [k: string]: {
      [k: string]: string;
    };
  };
  links: [string, "requires" | "together" | "excludes", string][];
  interactions: Interplay[];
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
 * The answers to the reader's questions. Each is the `instance.*` key of its name.
 */
export interface Reading {
  sheet: string | null;
  encoding: string | null;
  separator: string | null;
  decimal: ("auto" | "point" | "comma") | null;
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
  weights: {
    [k: string]: number;
  };
  effort_unit: ("s" | "m" | "h" | "d" | "w") | null;
  priority_numbers: ("auto" | "rank" | "value") | null;
  default_effort: string | null;
  default_value: string | null;
  value_formula: string | null;
  done: string[] | null;
  unknown_links: ("auto" | "error" | "ignore") | null;
  zero_effort: ("auto" | "free" | "missing") | null;
  follow_rank: boolean | null;
  epic_value: ("none" | "whole") | null;
  started: string[] | null;
  date_order: ("auto" | "day_first" | "month_first") | null;
}
/**
 * An interaction that was added on the page, with its cells by heading.
 */
export interface Interplay {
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
 * `capacity` has each team's by release, under "" where there are no teams.
 */
export interface Releases {
  releases: number;
  capacity: {
    [k: string]: number[];
  };
  fix: {
    [k: string]: number;
  };
  carry_over: boolean;
  strict: boolean;
  board: {
    [k: string]: number;
  } | null;
}
/**
 * `capacity` is each team's usual one, and `further` the step of further moves that is taken.
 *
 * `capacity_in` and `fix` go by the sprints' names, which still mean the same in the next export. A fix to "" keeps
 * an item out of all.
 */
export interface Replanning {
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
  strict: boolean;
  start: string | null;
  length: string | null;
  confidence: number | null;
}
