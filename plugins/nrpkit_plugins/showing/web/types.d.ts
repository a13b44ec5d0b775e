// What the pages get from Python (showing/views), and what their modules hand each other.

/** Text and nodes, in lists of any depth. Whatever is false, empty or missing is left out. */
type Content = Node | string | false | null | undefined | Content[];
type Attributes = Record<string, string | number | boolean>;
/** An element's own properties, and attributes whose names have a hyphen, such as `aria-label`. */
type Properties<Made = HTMLElement> = Partial<Made> & { [name: `${string}-${string}`]: string | boolean };

/** The positions of the requirements that one is linked to, by what the link means for it. */
type Links = Record<"Needs" | "Needed by" | "Goes with" | "Excludes", number[]>;
type Odds = { chance: number; low: number; high: number };
/** How many requirements change, and the positions of the first of them. */
type Changes = [total: number, positions: number[]];
/** The releases of a front. `releases` has their bits, compressed and in base 64. */
type PackedFront = { effort: number[]; satisfaction: number[]; proven: number[]; releases: string };
/** A bundle or an interaction, with the value and the effort that it adds. */
type ItemSet = [members: number[], value: number, effort: number];

/** Its lists go by a requirement's position, which the scripts call `at`. */
interface BacklogView {
  ids: string[];
  names: string[];
  unit: string;
  efforts: number[];
  satisfactions: number[];
  /** The names of the priorities, the highest first. */
  priorities: string[];
  /** Each requirement's position in `priorities`. */
  priority: (number | null)[];
  worth_the_same: boolean;
  links: Record<"requires" | "together" | "excludes", [number, number][]>;
  sets: ItemSet[];
  order: number[];
  status: string;
  notes: string[];
  warnings: string[];
}

interface FrontView extends BacklogView, PackedFront {
  stakeholders: { name: string; weight: number; values: number[] }[];
  limit: number;
  plan: number;
  confidence: number | null;
  odds: Odds & { source: string };
  details?: FrontDetails;
}

/** What takes longer to work out. The planning page gets it after the front. */
interface FrontDetails {
  why: [price: number | null, note: string, brings: Changes, pushes: Changes, proven: boolean][];
  entry: (number | null)[];
  beyond: PackedFront;
  shares: number[];
  simulated: number[];
  quantiles: number[][];
  gains: string[];
  graph: Graph;
}
type Graph = { nodes: number[]; x: number[]; y: number[] };

/** Releases are numbered from 1, and 0 means none. The lists that go by release begin with release 1. */
interface RoadmapView extends BacklogView {
  objective: number;
  /** Both are null for a plan that was arranged by hand. */
  bound: number | null;
  gap: number | null;
  weights: number[];
  carry_over: boolean;
  bottleneck: string | null;
  releaseNames: string[];
  release: number[];
  teams: Team[];
  shares: [team: string, effort: number][][];
  odds: Odds[];
  source: string;
  begins: number[];
  epics: Epic[];
  dates: [first: string, last: string][];
  standing: ItemStatus[];
  update: { tracker: string; files: string[]; steps: string[] };
  since: { file: string; date: string; lists: ChangedItems[] } | null;
  /** The release that would follow, where a card may be moved to it. */
  nextName?: string | null;
  forecast: Forecast | null;
  current: CurrentPlan | null;
}
/** A capacity of null has no limit. */
type Team = { name: string; capacity: (number | null)[]; load: number[] };
type Epic = { id: string; name: string; end: string; stories: number[] };
type ChangedItems = { label: string; items: [id: string, name: string, remark?: string][] };
type Move = { id: string; from: number; to: number; route: string; reason: string };

interface ItemStatus {
  started?: boolean;
  guessed?: boolean;
  late?: boolean;
  due?: string;
  notBefore?: string;
  reason?: string;
  /** Its only reason is that it had no release. */
  newlyPlaced?: boolean;
}

interface Forecast {
  lines: string[];
  due: string[];
  items: string[];
  backlog: { by_50: string | null; by_85: string | null };
  /** `fan` has the releases by which each amount of `work` is done, with chances of 5, 15, 50, 85 and 95 %. */
  burnUp: { past: number[]; labels: string[]; work: number[]; fan: number[][] };
}

interface CurrentPlan {
  objective: number;
  breaks: string[];
  release_of: number[];
  moves: Move[];
  placed: { id: string; to: number }[];
  /** Set if the plan was arranged by hand: the rules that it breaks, and the dates that it misses. */
  kept: { breaks: string[]; missed: string[] } | null;
  /** What further moves win over `base`. */
  steps: { moves: number; gain: number }[];
  base: number;
  nothingToWin: boolean;
  headline: string;
  further: string[];
}

/** What a page with a planner behind it adds to the board. `at` is an item's position, or in `capacity` a release's. */
interface BoardHooks {
  move?: (id: string, release: number) => void;
  turnDown?: (at: number) => Content;
  forward?: (at: number, release: number) => Content;
  controls?: (at: number) => Content;
  capacity?: (team: string, at: number, room: number) => Content;
  download?: (files: string[]) => Content;
}

/** A requirement in the table. */
interface Row {
  id: string;
  name: string;
  /** What a search looks in. */
  text: string;
  inside: boolean;
  className?: string;
  /** Missing if the requirement cannot be planned, as when it has no estimate. */
  planned?: PlannedRow;
}

interface PlannedRow {
  at: number;
  /** Its place in the order of building, if it is in the release. */
  step?: number;
  /** Whether the nearby releases hold it: 0 for none, 1 for some, 2 for all. */
  nearby: number;
  links: Links;
  /** What forcing it the other way would do. Known only for the plan. */
  forcing?: Forcing;
}
type Forcing = { price: number | null; note: string; brings: Changes; pushes: Changes; proven: boolean };

type SortKey = string | number | null | undefined;

interface Column<Of = Row> {
  title: string;
  cell: (row: Of) => Content;
  /** What the column is sorted by. */
  key?: (row: Of) => SortKey;
  hint?: string;
  className?: string;
}
/** `explain` gives what is shown under a row that has been opened. */
type Listing = { columns: Column[]; rows: Row[]; explain: (row: Row) => Content };

/** What a page with a planner behind it adds to the front. */
interface FrontHooks {
  /** Change the table before it is drawn. */
  adapt?: (table: Listing) => Listing;
  /** Called when the user clicks a release in the chart. */
  pick?: (row: number) => void;
  /** Whether a newer view has come while this one was unpacked. */
  outdated?: () => boolean;
}
