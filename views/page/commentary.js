// What a datapath does in a cycle, in sentences.

import { inFlight, make } from "./common.js";
import { assignment } from "./register-history.js";
import { forwards, residentsOf, shortText, stages } from "./stages.js";
import { trackClass } from "./wires.js";

/** A deep unit can have hundreds of instructions that all wait for the same thing. */
const MOST_REMARKS = 8;

/** @type {(row: import("./types.js").Row | undefined) => string} */
const operationOf = (row) => (row ? shortText(row).split(" ")[0] : "");

/** @type {(className: string, subject: string, rest: string) => HTMLElement} */
const remark = (className, subject, rest) => make("li", className, make("b", "", subject), ` ${rest}.`);

/** @param {number} time */
export function commentary(time) {
  const remarks = [];
  for (const { from, to, register, writer, reader } of forwards.filter(({ at }) => at === time)) {
    const source = inFlight(time).find(({ number, flushed }) => number === writer && !flushed);
    const way = `from ${operationOf(source)} in ${from} to ${operationOf(reader)} in ${to}`;
    remarks.push(remark(trackClass(from), assignment(register, writer), `is forwarded ${way}`));
  }
  for (const stage of stages) {
    for (const { row, stall } of residentsOf(stage, time)) {
      if (row.flushed) remarks.push(remark("", operationOf(row), "is not to run, so its fetch is squashed"));
      else if (stall) remarks.push(remark("stalls", operationOf(row), `stalls in ${stage.name}: ${stall.reason}`));
    }
  }
  return remarks.length > 0
    ? remarks.slice(0, MOST_REMARKS)
    : [make("li", "faint", "No stall, and nothing forwarded.")];
}
