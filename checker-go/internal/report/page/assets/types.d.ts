// The data that page.go embeds. An operation is referred to by its place in
// Data.ops, and the initial value by -1.

interface Data {
  title: string;
  facts: string[];
  warnings: string[];
  required: string;
  strongest: string[];
  levels: Level[];
  initial: string;
  model: string;
  totals: {name: string, count: string, detail: string, alarming: boolean}[];
  /** The kinds of operation that only read, only update, or do both. */
  roles: Partial<Record<Row[2], string>>;
  ops: Row[];
  /** The places, from and up to, of the operations that can be browsed. */
  window: [number, number];
  /** How many operations the whole history has. */
  total: number;
  timed: boolean;
  processes: string[];
  /** Empty in a history of one register. */
  keys: string[];
  faults: Fault[];
}

type Row = [
  name: string, action: string, kind: "read" | "write" | "cas", outcome: "ok" | "fail" | "info" | "group",
  process: number, key: number, start: number, end: number | null,
  startTime: number, endTime: number | null, details: string,
];

/** Where an operation or a fault lies: among the events, or in nanoseconds. */
type Axis = "events" | "times";
type Extent = Record<Axis, [number, number]>;

interface Op extends Extent {
  name: string;
  action: string;
  kind: Row[2];
  outcome: Row[3];
  process: number;
  key: number;
  details: string;
}

interface Fault extends Extent {
  name: string;
  detail: string;
}

type Answer = "holds" | "violated" | "unknown";

interface Level {
  name: string;
  constraints: string;
  meaning: string;
  answer: Answer;
  reason: string;
  advice: string;
  evidence: string;
  violation: Violation | null;
  ordering: Ordering | null;
  weaker: number[];
  column: number;
  row: number;
}

interface Violation {
  anomaly: string;
  summary: string;
  culprit: number;
  ops: number[];
  labels: Record<number, string>;
  note: string;
  proof: Case;
}

interface Case {
  premise: string;
  steps: Step[];
  given: Arrow[];
  ops: number[];
}

interface Step {
  text: string;
  contradiction: boolean;
  ops: number[];
  arrow: Arrow | null;
  cases: Case[];
}

interface Arrow {
  from: number;
  to: number;
  label: string;
  /** The number of the proof's step that the arrow shows. */
  step?: number;
  contradiction?: boolean;
}

interface Ordering {
  total: boolean;
  order: number[];
  reads: number[][];
  edges: [number, number][];
}

interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** What the history's browser shows. */
interface View {
  axis: Axis;
  from: number;
  to: number;
  /** The key shown, or -1 for all. */
  key: number;
  marked: Set<number>;
  culprit: number;
}
