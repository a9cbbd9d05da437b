// The shapes that `src/page` writes. Times are cycles, or picoseconds; an end is the first not included.

export interface Stall {
  start: number;
  end: number;
  cause: string;
  reason: string;
  culprit: [number: number, flushed: boolean] | null;
}

export type Visit = [stage: string, start: number, end: number];

export interface Row {
  number: number;
  place: string;
  text: string;
  expansion?: string;
  class: string | null;
  flushed: boolean;
  start: number;
  end: number;
  stages: Visit[];
  stalls: Stall[];
  forwards?: Forward[];
  writes?: [register: number, words: number[]][];
  memory?: MemoryUse;
  filled?: Filled[];
  printed?: Passage;
  cells?: (number | null)[];
}

export interface Forward {
  at: number;
  from: string;
  to: string;
  writer: number;
  register: number;
}

/** Bits are in hexadecimal. A load has nothing `after`. */
export interface MemoryUse {
  at: number;
  isFloat: boolean;
  cells: [space: number, address: number, bytes: number, before: string, after: string | null][];
}

/** `kept` has a character for each of the first bytes. */
export interface Passage {
  kept: string;
  length: number;
}

export interface Filled {
  address: number;
  bytes: Passage;
}

export interface Register {
  name: string;
  file: "integer" | "float" | "flag" | "vector" | "length" | "mask";
  words: number[] | null;
  isUsed: boolean;
  isPair: boolean;
}

export interface StageShape {
  name: string;
  job: string;
  cycles: number;
  isPipelined: boolean;
  cache: number | null;
  next: string[];
}

export type RegisterName = [id: number, name: string];

/** A milestone is null if the instruction has none, or reaches it only after the window. */
export interface Occupant {
  number: number;
  text: string;
  operation: string;
  destinations: RegisterName[];
  sources: RegisterName[];
  immediate: string | null;
  access: "load" | "store" | null;
  offset: number | null;
  address: number | null;
  pool: number | null;
  issue: number;
  start: number | null;
  finish: number | null;
  write: number | null;
  release: number | null;
  commit: number | null;
}

export interface Pool {
  name: string;
  size: number;
}

export type CacheLine = [cache: number, index: number, block: number, dirty: boolean];

export interface Access {
  cache: number;
  start: number;
  end: number;
  address: number;
  hit: boolean;
  bus: number | null;
  line: CacheLine | null;
}

export interface Parts {
  resident: CacheLine[];
  accesses: Access[];
  requests: [number: number, bank: number, cycle: number][];
  history: number[][];
  activities: [time: number, activity: number][][];
  cutOff: number | null;
}

export interface SourceLine {
  place: string;
  text: string;
  executions: number | null;
  lost: number;
  why: string[];
  function?: string;
  expansion?: string[];
}

export interface CacheShape {
  sets: number;
  ways: number;
  bytes: number;
  shown: number;
}

export interface Memory {
  banks: number;
  busy: number;
}

export interface Block {
  name: string;
  stage: number;
  ops: string[];
  links: number[];
  slots: number;
}

export interface BlockFigures {
  name: string;
  idle_ns: number;
  busy_ns: number;
  critical_ns: number;
  wasted_ns: number;
  hazard_ns: number;
  successor_ns: number;
}

/** A machine with a clock gives cycles, and one without gives nanoseconds. */
export interface FunctionFigures {
  name: string;
  instructions: number;
  cycles?: number;
  breakdown?: Record<string, number>;
  breakdown_ns?: Record<string, number>;
  lost_ns?: number;
}

/** What `--json` prints. Each machine has only its own keys. */
export interface Summary {
  machine: string;
  instructions: number;
  settings: Record<string, string | number | boolean>;
  cycles: number;
  cpi: number;
  icache?: { requests: number; hits: number };
  dcache?: { requests: number; hits: number };
  l2?: { requests: number; hits: number };
  functions?: FunctionFigures[];
  skipped?: number;
  partial?: boolean;
  ending?: string;
  banks?: { conflict_cycles: number };
  units: Record<string, { utilisation: number }>;
  time_ns: number;
  mips: number;
  bottleneck: string;
  has_bottleneck?: boolean;
  blocks: BlockFigures[];
  addition_times: { ns: number; count: number }[];
}

export interface About {
  file: string;
  machine: string;
  summary: Summary;
  breakdown: [name: string, label: string, cycles: number][];
  hardware: {
    datapath?: { stages: StageShape[]; paths: { from: string; to: string }[] };
    caches?: CacheShape[];
    memory?: Memory;
    blocks?: Block[];
    units?: Pool[];
    stations?: Pool[];
    reorderBuffer?: number;
  };
  registers: Register[];
  labels: { name: string; address: number; bytes: number }[];
  hasValues: boolean;
  isBigEndian: boolean;
  beginsMidRun: boolean;
  counts: [label: string, value: number][];
  statusColumns: string[];
  queues: string[];
  hasCycles: boolean;
}

export type Data = [About, SourceLine[], Row[], Parts, Occupant[]];
