// The tables that the textbook draws for a scoreboard and for Tomasulo's algorithm, as they are at the end of a cycle.

import { about, byId, countWhile, hex, make, rows, scrollWithin } from "./common.js";
import { isAwaited, isPast, operandsJK, placeName, pools, placed } from "./occupants.js";
import { watchTime } from "./player.js";

/**
 * @typedef {import("./occupants.js").Placed} Placed
 * @typedef {import("./occupants.js").Operand} Operand
 * @typedef {{titles: string[], lines: Map<string, string[]>}} Contents each line has a key that it keeps through time
 */

/** A table with more lines than this shows only those that are in use. */
const FEW_LINES = 20;
/** A table that follows the run shows at least so many, which need no scrolling. */
const LINES_IN_VIEW = 12;
const MOST_LINES = 300;
const MOST_REGISTERS = 24;

const bufferSize = about.hardware.reorderBuffer;

/** The textbook's tables have only the stations that their example uses. A scoreboard has few units, and shows all. */
const shownPools = pools.filter(
  (_, index) => about.hardware.units ?? placed.some((instruction) => instruction.pool === index),
);
const showsAll = shownPools.reduce((sum, pool) => sum + pool.size, 0) <= FEW_LINES;

/** @type {(isSo: boolean) => string} */
const yesOrNo = (isSo) => (isSo ? "Yes" : "No");
/** @type {(time: number) => number} */
const countIssued = (time) => countWhile(placed, (instruction) => instruction.issue <= time);
/** @type {(time: number) => Placed[]} */
const issuedBy = (time) => placed.slice(0, countIssued(time));
/** @type {(time: number) => number} the number of the latest to have issued */
const latestBy = (time) => placed[countIssued(time) - 1]?.number ?? 0;
/** @type {(instruction: Placed) => number} */
const entryOf = (instruction) => ((instruction.number - 1) % (bufferSize ?? 1)) + 1;
/** @type {(instruction: Placed) => string} what stands for its result until that is known */
const tagOf = (instruction) => (bufferSize ? `#${entryOf(instruction)}` : instruction.place);
/** @type {(instruction: Placed) => string} */
const destinationOf = (instruction) => instruction.destinations.map(([, name]) => name).join(" ");
/** @type {(instruction: Placed) => string} */
const memoryOf = (instruction) => `Mem[${hex(instruction.address ?? 0)}]`;
/** @type {(operand: Operand | undefined, time: number) => string} */
const awaitedTag = (operand, time) => (operand?.producer && isAwaited(operand, time) ? tagOf(operand.producer) : "");

/**
 * The cycles of its work that are still to come.
 * @type {(instruction: Placed, time: number) => string}
 */
function cyclesLeft({ start, finish }, time) {
  return isPast(start, time) && finish !== null && time <= finish ? String(finish - time) : "";
}

/** @type {(time: number) => Contents} */
function instructionStatus(time) {
  const oldest = rows.findIndex((row) => time < row.end);
  const first = Math.max(0, Math.min(oldest - 2, rows.length - LINES_IN_VIEW));
  const end = Math.max(
    first + LINES_IN_VIEW,
    countWhile(rows, (row) => row.start <= time),
  );
  const lines = new Map();
  for (const [offset, row] of rows.slice(first, Math.min(end, first + MOST_LINES)).entries()) {
    const cells = (row.cells ?? []).map((cell) => (isPast(cell, time) ? String(cell) : ""));
    lines.set(String(first + offset), [row.flushed ? "×" : String(row.number), row.expansion ?? row.text, ...cells]);
  }
  return { titles: ["", "Instruction", ...about.statusColumns], lines };
}

/**
 * A line for each unit or station. `fields` gives what a busy one has after its operation.
 * @type {(time: number, titles: string[], fields: (instruction: Placed) => string[]) => Contents}
 */
function placeStatus(time, titles, fields) {
  const busy = issuedBy(time).filter((instruction) => instruction.pool !== null && !isPast(instruction.release, time));
  const lines = new Map();
  pools.forEach((pool, index) => {
    if (!shownPools.includes(pool)) return;
    const own = new Map(
      busy.filter((instruction) => instruction.pool === index).map((instruction) => [instruction.place, instruction]),
    );
    const names = showsAll
      ? Array.from({ length: pool.size }, (_, place) => placeName(pool, place))
      : [...own.keys()].sort((a, b) => a.localeCompare(b, "en", { numeric: true })).slice(0, MOST_LINES);
    for (const name of names) {
      const instruction = own.get(name);
      lines.set(
        name,
        instruction
          ? [cyclesLeft(instruction, time), name, "Yes", instruction.operation, ...fields(instruction)]
          : ["", name, "No"],
      );
    }
    if (!showsAll && own.size < pool.size)
      lines.set(`free ${index}`, ["", `${pool.size - own.size} × ${pool.name}`, "No"]);
  });
  return { titles: ["Time", "Name", "Busy", "Op", ...titles], lines };
}

/** @type {(time: number) => Contents} */
function unitStatus(time) {
  return placeStatus(time, ["Fi", "Fj", "Fk", "Qj", "Qk", "Rj", "Rk"], (instruction) => {
    const operands = operandsJK(instruction, time);
    // An operand is ready from when it is written until it is read.
    const isReady = (/** @type {Operand} */ operand) => !isAwaited(operand, time) && !isPast(instruction.start, time);
    return [
      destinationOf(instruction),
      ...operands.map((operand) => operand?.name ?? ""),
      ...operands.map((operand) => awaitedTag(operand, time)),
      ...operands.map((operand) => (operand ? yesOrNo(isReady(operand)) : "")),
    ];
  });
}

/**
 * Where the value of `operand` came from. The textbook shows that, and not the number.
 * @type {(operand: Operand, instruction: Placed, time: number) => string}
 */
function valueOf({ name, producer }, instruction, time) {
  if (producer?.access === "load") return memoryOf(producer);
  if (!producer || isPast(producer.commit ?? producer.write, instruction.issue - 1)) return `Regs[${name}]`;
  // A tag that has been given to another instruction would mislead.
  const isReused = bufferSize ? latestBy(time) >= producer.number + bufferSize : isPast(producer.replaced, time);
  if (isReused) return `from no. ${producer.number}`;
  return bufferSize ? tagOf(producer) : `from ${producer.place}`;
}

/**
 * Vj and Vk. An immediate takes the first that no register has.
 * @type {(instruction: Placed, time: number) => string[]}
 */
function valuesJK(instruction, time) {
  return operandsJK(instruction, time).map((operand, index) => {
    if (!operand) return index === instruction.operands.length ? (instruction.immediate ?? "") : "";
    return isAwaited(operand, time) ? "" : valueOf(operand, instruction, time);
  });
}

/** @type {(time: number) => Contents} */
function reservationStations(time) {
  return placeStatus(time, ["Vj", "Vk", "Qj", "Qk", ...(bufferSize ? ["Dest"] : []), "A"], (instruction) => {
    const operands = operandsJK(instruction, time);
    const address =
      instruction.address !== null && isPast(instruction.start, time) ? hex(instruction.address) : instruction.offset;
    return [
      ...valuesJK(instruction, time),
      ...operands.map((operand) => awaitedTag(operand, time)),
      ...(bufferSize ? [tagOf(instruction)] : []),
      String(address ?? ""),
    ];
  });
}

/** @type {(instruction: Placed, time: number) => string} */
function stateOf(instruction, time) {
  if (isPast(instruction.commit, time)) return "Commit";
  if (isPast(instruction.write, time)) return "Write result";
  return isPast(instruction.start, time) ? "Execute" : "Issue";
}

/** @type {(instruction: Placed, time: number) => string} */
function resultOf(instruction, time) {
  if (instruction.access === "store") return valuesJK(instruction, time)[1];
  if (!isPast(instruction.write, time)) return "";
  if (instruction.access === "load") return memoryOf(instruction);
  return `${instruction.operation}(${valuesJK(instruction, time).filter(Boolean).join(", ")})`;
}

/** @type {(time: number) => Contents} */
function reorderBuffer(time) {
  const size = bufferSize ?? 0;
  const lines = new Map();
  // An entry that has committed keeps its place until it is used again, as in the textbook.
  let shown = issuedBy(time).slice(-size);
  if (size <= LINES_IN_VIEW) {
    for (let entry = 1; entry <= size; entry++) lines.set(String(entry), [String(entry), "No"]);
  } else {
    const busy = shown.filter((instruction) => !isPast(instruction.commit, time)).length;
    shown = shown.slice(-Math.max(LINES_IN_VIEW, busy + 1)).slice(0, MOST_LINES);
  }
  for (const instruction of shown) {
    const entry = String(entryOf(instruction));
    const destination =
      instruction.access === "store" && isPast(instruction.start, time)
        ? memoryOf(instruction)
        : destinationOf(instruction);
    const isBusy = yesOrNo(!isPast(instruction.commit, time));
    lines.set(entry, [
      entry,
      isBusy,
      instruction.text,
      stateOf(instruction, time),
      destination,
      resultOf(instruction, time),
    ]);
  }
  return { titles: ["Entry", "Busy", "Instruction", "State", "Destination", "Value"], lines };
}

/** The registers that any of the instructions write, in their instruction set's order. */
const written = [...new Map(placed.flatMap((instruction) => instruction.destinations))].sort(([a], [b]) => a - b);

/** @type {(time: number) => Contents} */
function registerStatus(time) {
  const writers = new Map(
    issuedBy(time).flatMap((instruction) => instruction.destinations.map(([id]) => [id, instruction])),
  );
  const tags = written.map(([id, name]) => {
    const writer = writers.get(id);
    return { name, tag: writer && !isPast(writer.commit ?? writer.write, time) ? tagOf(writer) : "" };
  });
  const shown = tags.filter(({ tag }) => tag || tags.length <= MOST_REGISTERS);
  const title = bufferSize ? "Reorder #" : about.hardware.units ? "FU" : "Qi";
  const lines = new Map([[title, [title, ...shown.map(({ tag }) => tag)]]]);
  if (bufferSize) lines.set("Busy", ["Busy", ...shown.map(({ tag }) => yesOrNo(tag !== ""))]);
  return { titles: ["", ...shown.map(({ name }) => name)], lines };
}

/**
 * A table that follows the player, and marks what has changed in the cycle.
 * @type {(id: string, heading: string, contents: (time: number) => Contents) => HTMLElement}
 */
function tablePanel(id, heading, contents) {
  const table = make("table", "");
  const box = make("div", "box", table);
  let mostLines = 0;
  /** @type {number[]} A table never shrinks, so that the page stays still. */
  const widths = [];
  watchTime((time) => {
    const [now, before] = [contents(time), contents(time - 1)];
    const body = [...now.lines].map(([key, texts]) => {
      const cells = now.titles.map((title, column) => {
        const text = texts[column] ?? "";
        const earlier = before.lines.get(key)?.[before.titles.indexOf(title)] ?? "";
        widths[column] = Math.max(widths[column] ?? 0, text.length);
        return make("td", text && text !== earlier && column > 0 ? "marked" : "", text);
      });
      return make("tr", "", ...cells);
    });
    const titles = now.titles.map((title, column) => {
      const cell = make("th", "", title);
      cell.style.minWidth = `calc(${widths[column] ?? 0}ch + 13px)`;
      return cell;
    });
    mostLines = Math.max(mostLines, body.length + 1);
    box.style.setProperty("--lines", String(mostLines));
    table.replaceChildren(make("tr", "", ...titles), ...body);
    // The tables share their room, so each knows its height only once all are filled.
    queueMicrotask(() => {
      const [changed, across] = [[...table.querySelectorAll(".marked")].at(-1), box.scrollLeft];
      if (changed) scrollWithin(box, changed);
      box.scrollLeft = across;
    });
  });
  const panel = make("div", "", make("h3", "", heading), box);
  panel.id = id;
  return panel;
}

export function showTables() {
  const left = [tablePanel("instruction-status", "Instruction status", instructionStatus)];
  if (bufferSize) left.push(tablePanel("reorder-buffer", "Reorder buffer", reorderBuffer));
  const right = [
    about.hardware.units
      ? tablePanel("unit-status", "Functional unit status", unitStatus)
      : tablePanel("reservation-stations", "Reservation stations", reservationStations),
    tablePanel("register-status", "Register status", registerStatus),
  ];
  const sides = [left, right].map((panels) => make("div", "side", ...panels));
  const tables = make("div", "panels", ...sides);
  tables.id = "tables";
  tables.querySelector("h3")?.append(make("small", "", " at the end of the cycle, with what it changed marked"));
  byId("machine").append(tables);
}
