// What the server sends, and what the planning page's modules hand each other.

/** All that the user has chosen. The server calls it `state`. */
type Settings = import("./settings.js").Settings;
type Reading = Settings["reading"];
type BoardSettings = Settings["roadmap" | "replan"];
type Link = Settings["links"][number];
/** Changes a copy of the latest settings in place. */
type Change = (next: Settings) => void;

/** The reply while no backlog is open. */
type NoWork = { files: []; backlog?: undefined };

/** What the server knows of a backlog without planning. */
interface Work {
  files: string[];
  backlog: string;
  revision: number;
  state: Settings;
  undo: boolean;
  redo: boolean;
  scenarios: Scenario[];
  /** Whether there is work on another file of the same name, which the user may take over. */
  namesake: boolean;
  /** Edits of cells that the file has changed since. */
  overtaken: [id: string, heading: string, own: string][];
  notice: string;
}

/** The optional fields are there as far as the planning got. answer.js tells how far that is. */
interface Answer extends Work {
  attempt: number;
  improving: boolean;
  survey: Survey;
  questions: Question[];
  notes: string[];
  warnings: string[];
  table?: Cells;
  total?: number;
  unit?: string;
  capacity?: Record<string, number[]>;
  /** Whether the command that started the page gave the capacities. */
  commanded?: boolean;
  /** Only in a replan. */
  usual?: { amounts: Record<string, number>; from_past: boolean };
  conflict?: string;
  view?: FrontView | RoadmapView;
  summary?: Summary;
}
/** The file was read. */
type TableAnswer = Answer & Required<Pick<Answer, "table">>;
/** The edited table can be planned. */
type LoadedAnswer = TableAnswer & Required<Pick<Answer, "total" | "unit" | "capacity">>;
type BoardAnswer = LoadedAnswer & { view: RoadmapView; summary: Summary };
type FrontAnswer = LoadedAnswer & { view: FrontView; summary: Summary };

type Question = { text: string; keys: string[]; blocking: boolean };

/** The columns and words that the reader found in the file. */
interface Survey {
  sheets: string[];
  columns: SurveyColumn[];
  statuses: [word: string, finished: boolean | null][];
  value_scale: ScaleWord[];
  effort_scale: ScaleWord[];
}
type SurveyColumn = { heading: string; role: string; cells: string[] };
type ScaleWord = [word: string, key: string, worth: number | null];

/** The cells that can be edited, under their `headings`. */
interface Cells {
  headings: string[];
  rows: [id: string, name: string, ...cells: string[]][];
  /** The file's own cells of each item that has an edit. */
  unedited: [id: string, ...cells: string[]][];
  weights: Record<string, string>;
}

/** What scenarios are compared by. */
interface Summary {
  worth: number;
  effort: number;
  chance: number | null;
  places: Record<string, string>;
  /** Only for one release. */
  limit?: number;
  /** Only for a board. */
  releases?: number;
  done?: string | null;
}
type Scenario = { name: string; state: Settings; summary: Summary; inherited: boolean };

type Repaired = { headline: string; moves: Move[]; release: number[] };
type Repair = Repaired | { conflict: string };
type Saved = { folder: string; command: string; files: string[]; numbers: number[]; repeats: boolean };
type Opening = { files: string[] } | { example: string };

/** The JSON that each route replies with, where it is not asked to plan. */
interface Replies {
  files: string;
  open: Work | NoWork;
  state: Work;
  undo: Work;
  namesake: Work;
  insist: Work;
  details: FrontDetails;
  repair: Repair | null;
  keep: Scenario[];
  drop: Scenario[];
  save: Saved;
}
type Query = Record<string, string | number | boolean | undefined>;

/** Whether the answer that is being drawn is still the one that the user waits for. */
type IsCurrent = () => boolean;

/** What session.js calls to draw the page. */
interface Renderer {
  showWork(work: Work | NoWork): void;
  /** `before` is the answer to compare with, if the settings have changed. */
  showAnswer(answer: Answer, before: Answer | undefined, isCurrent: IsCurrent): Promise<void>;
  showPlan(answer: Answer, isCurrent: IsCurrent): Promise<void>;
  /** Fetch and show the least repair of a board that breaks a rule. */
  offerRepair(answer: BoardAnswer, isCurrent: IsCurrent): Promise<void>;
}

/** The options of a dropdown, by value. The one under "" stands for null. */
type Options<Value extends string> = Partial<Record<Value | "", string>>;
/** `own` is set if the user has given the capacity for this one sprint. */
type CapacityField = { given: number; own?: boolean; set: (amount: number | null) => void };
