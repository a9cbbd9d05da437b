// Where each stage of a datapath stands, and what it holds in a cycle.

import { about, inFlight, rows } from "./common.js";

/**
 * @typedef {import("./types.js").Row} Row
 * @typedef {import("./types.js").StageShape & {column: number, span: number, lane: number}} Stage
 *   Instructions flow through the columns. Lane 0 is the way of integer instructions.
 * @typedef {object} Resident an instruction in a stage
 * @property {Row} row
 * @property {number} step how many of the stage's cycles it has behind it
 * @property {import("./types.js").Stall | undefined} stall
 * @property {boolean} stays whether it is still there in the next cycle
 * @typedef {{origin: Stage, cause: Resident}} Bubble `cause` is what did not go on from `origin`
 */

/** @param {import("./types.js").StageShape[]} shapes */
function placeStages(shapes) {
  const placedStages = shapes.map((shape) => ({ ...shape, column: 0, span: 1, lane: 0 }));
  /** @param {Stage} stage */
  const successors = (stage) => placedStages.filter(({ name }) => stage.next.includes(name));
  for (const stage of placedStages) {
    for (const next of successors(stage)) {
      next.column = Math.max(next.column, stage.column + 1);
      if (stage.next.length > 1) next.lane = stage.next.indexOf(next.name);
    }
  }
  for (const stage of placedStages) stage.span = (successors(stage)[0]?.column ?? stage.column + 1) - stage.column;
  return placedStages;
}

/** @type {Stage[]} */
export const stages = placeStages(about.hardware.datapath?.stages ?? []);

/** Every forwarded value, with the row that takes it. */
export const forwards = rows.flatMap((reader) => (reader.forwards ?? []).map((forward) => ({ ...forward, reader })));

/**
 * What is in `stage` at `time`, the oldest first.
 * @type {(stage: Stage, time: number) => Resident[]}
 */
export function residentsOf(stage, time) {
  /** @type {Resident[]} */
  const residents = [];
  for (const row of inFlight(time)) {
    const visit = row.stages.find(([name, start, end]) => name === stage.name && start <= time && time < end);
    if (!visit) continue;
    // A wait for operands comes before the work, and nothing passes what is in front of it.
    let begins = visit[1];
    for (const stall of row.stalls) if (stall.start === begins) begins = stall.end;
    const furthest = (residents.at(-1)?.step ?? stage.cycles) - 1;
    residents.push({
      row,
      step: Math.max(0, Math.min(time - begins, furthest)),
      stall: row.stalls.find(({ start, end }) => start <= time && time < end),
      stays: time + 1 < visit[2],
    });
  }
  return residents;
}

/**
 * A bubble is the gap that opens behind an instruction that goes on, when the next is held or squashed. It then moves
 * along lane 0 as an instruction would.
 * @type {(stage: Stage, time: number) => Bubble | undefined}
 */
export function bubbleIn(stage, time) {
  const origin = stages.find(({ lane, next }) => lane === 0 && next[0] === stage.name);
  if (!origin || residentsOf(stage, time).length > 0) return undefined;
  // An instruction from before the window may be there.
  const [name] = rows[0]?.stages.find(([, start, end]) => start <= time && time < end) ?? [];
  const firstRowAt = stages.find((other) => other.name === name);
  if (about.beginsMidRun && firstRowAt && firstRowAt.column < stage.column) return undefined;

  const [cause] = residentsOf(origin, time - 1);
  if (!cause) return bubbleIn(origin, time - 1);
  return cause.stays || cause.row.flushed ? { origin, cause } : undefined;
}

/** @type {(row: Row) => string} the real instruction, without its label */
export const shortText = (row) => (row.expansion ?? row.text).replace(/^(\S+:\s*)+/, "");

/** @type {(stall: import("./types.js").Stall) => string} */
export const causeLabel = ({ cause }) => about.breakdown.find(([name]) => name === cause)?.[1] ?? cause;
