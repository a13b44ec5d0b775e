// What the server sends. state.py, desk.py and answers.py make it.

interface State {
  reading: Record<string, any> & { columns: Record<string, string[]>; done: string[] };
  edits: Record<string, Record<string, string>>;
  links: string[][];
  interactions: { when: string[]; cells: Record<string, string> }[];
  weights: Record<string, number>;
  pins: Record<string, string>;
  budget: number;
  confidence: number;
  mode: string;
  roadmap: Arranged<number> & { releases: number; capacity: Record<string, number[]>; carry_over: boolean };
  replan: Arranged<string> & {
    capacity: Record<string, number>;
    capacity_in: Record<string, Record<string, number>>;
    further: number;
    start: string;
    length: string;
    confidence: number;
  };
}

type Arranged<Release> = { fix: Record<string, Release>; board: Record<string, number>; strict: boolean };
type Repair = { conflict?: string; headline: string; moves: Move[]; release: number[] };
type CapacityField = { given: number; own?: boolean; set: (amount: number) => void };
type Change = (state: State) => unknown;
type Summary = Record<"worth" | "effort" | "chance" | "limit" | "releases", number> & {
  places: Record<string, string>;
  done?: string;
};
type Scenario = { name?: string; state: State; summary: Summary; inherited?: boolean };
type Saved = { folder: string; command: string; files: string[]; numbers: number[]; repeats: boolean };
type Question = { text: string; keys: string[]; blocking: boolean };
type Surveyed = { heading: string; role: string; cells: string[] };
type Cells = { headings: string[]; rows: string[][]; unedited: string[][]; weights: Record<string, string> };
type Survey = Record<"value_scale" | "effort_scale", [string, string, number][]> & {
  sheets: string[];
  columns: Surveyed[];
  statuses: [string, boolean][];
};
/** Until a backlog is open, it has no `files` and nothing else. */
type Work = Pick<Answer, "files"> & Partial<Answer>;

interface Answer {
  files: string[];
  backlog: string;
  revision: number;
  state: State;
  undo: boolean;
  redo: boolean;
  scenarios: Scenario[];
  namesake: boolean;
  overtaken: string[][];
  notice: string;
  attempt: number;
  improving: boolean;
  survey: Survey;
  questions: Question[];
  notes: string[];
  warnings: string[];
  // These are there as far as the planning got.
  table?: Cells;
  total?: number;
  unit?: string;
  capacity?: Record<string, number[]>;
  usual?: { amounts: Record<string, number>; from_past: boolean };
  conflict?: string;
  view?: FrontView & RoadmapView;
  summary?: Summary;
}

/** What draws the page. It gives up once an answer is no longer the `current` one. */
interface Painter {
  work(work: Work): void;
  answer(answer: Answer, before: Answer, current: () => boolean): Promise<void>;
  /** Add what takes longer to a board. */
  repair(answer: Answer, current: () => boolean): Promise<void>;
  plan(answer: Answer, current: () => boolean): Promise<void>;
}
