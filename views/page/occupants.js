// Which unit or station each instruction has, and whose results it waits for.

import { about, occupants } from "./common.js";

/**
 * @typedef {import("./types.js").Occupant & {place: string, replaced: number | null, operands: Operand[]}} Placed
 *   It is `replaced` when another takes its place.
 * @typedef {{name: string, producer: Placed | undefined}} Operand
 */

export const pools = about.hardware.units ?? about.hardware.stations ?? [];

/** @type {(milestone: number | null, time: number) => boolean} */
export const isPast = (milestone, time) => milestone !== null && milestone <= time;

/** @type {(pool: import("./types.js").Pool, index: number) => string} */
export const placeName = ({ name, size }, index) => (size === 1 ? name : `${name}${index + 1}`);

/** As in the textbook, an instruction takes the first of its kind that is free. */
function placeOccupants() {
  /** @type {Placed[][]} for each pool, the latest in each of its places */
  const latest = pools.map(() => []);
  /** @type {Map<number, Placed>} by register */
  const writers = new Map();
  return occupants.map((occupant) => {
    const operands = occupant.sources.map(([id, name]) => ({ name, producer: writers.get(id) }));
    /** @type {Placed} */
    const instruction = { ...occupant, place: "", replaced: null, operands };
    if (instruction.pool !== null) {
      const places = latest[instruction.pool];
      const free = places.findIndex((earlier) => isPast(earlier.release, instruction.issue - 1));
      const index = free < 0 ? places.length : free;
      if (free >= 0) places[index].replaced = instruction.issue;
      places[index] = instruction;
      instruction.place = placeName(pools[instruction.pool], index);
    }
    for (const [id] of instruction.destinations) writers.set(id, instruction);
    return instruction;
  });
}

/** In program order. */
export const placed = placeOccupants();

/** @type {(operand: Operand, time: number) => boolean} */
export const isAwaited = ({ producer }, time) => producer !== undefined && !isPast(producer.write, time);

/**
 * The operands that a table calls j and k. If there are more, k is one that is awaited from elsewhere, while any is.
 * @param {Placed} instruction
 * @param {number} time
 * @returns {(Operand | undefined)[]}
 */
export function operandsJK({ operands: [j, ...others] }, time) {
  const awaited = others.find(
    (operand, index) => isAwaited(operand, time) && (index === 0 || operand.producer !== j.producer),
  );
  return [j, awaited ?? others[0]];
}
