// Every value that each address has in the window. Cells of different sizes may overlap, so it is kept by address.

import { about, doneAt, rows } from "./common.js";

/**
 * @typedef {object} Cell a place that some instruction loads or stores, or that the system fills
 * @property {number} space 0 for a memory of bytes; the others' addresses count words
 * @property {number} address
 * @property {number} bytes
 * @property {"integer" | "float" | "text"} kind
 * @property {number[]} loads when it is loaded
 * @typedef {{at: number, value: number | null}} Content null if it is not known
 */

/** The system's text is cut into cells of so many bytes. */
const TEXT_BYTES = 16;

/** @type {Map<number, Content[]>} for each address, in program order */
const contentsByAddress = new Map();
/** @type {Map<string, Cell>} */
const cellsByPlace = new Map();

/** @type {(space: number, address: number) => number} */
const addressKey = (space, address) => space * 2 ** 32 + address;

/**
 * The addresses of `cell`, from its least significant part to its most.
 * @param {Cell} cell
 */
function keysOf({ space, address, bytes, kind }) {
  const keys = Array.from({ length: space === 0 ? bytes : 1 }, (_, index) => addressKey(space, address + index));
  return about.isBigEndian && kind !== "text" ? keys.reverse() : keys;
}

/** @type {(space: number, address: number, bytes: number, kind: Cell["kind"]) => Cell} */
function cellAt(space, address, bytes, kind) {
  const place = `${space} ${address} ${bytes}`;
  const cell = cellsByPlace.get(place) ?? { space, address, bytes, kind, loads: [] };
  // How the program itself uses a cell says more than that the system filled it.
  if (kind === "float" || cell.kind === "text") cell.kind = kind;
  cellsByPlace.set(place, cell);
  return cell;
}

/** @type {(cell: Cell, digits: string) => number[]} */
function partsOf({ space, bytes }, digits) {
  const bits = BigInt(`0x${digits}`);
  if (space !== 0) return [Number(bits)];
  return Array.from({ length: bytes }, (_, index) => Number((bits >> BigInt(8 * index)) & 0xffn));
}

/** @type {(key: number, content: Content) => void} */
function addContent(key, content) {
  if (!contentsByAddress.has(key)) contentsByAddress.set(key, [{ at: -Infinity, value: null }]);
  contentsByAddress.get(key)?.push(content);
}

/** @param {import("./types.js").MemoryUse} memory */
function noteAccesses({ at, isFloat, cells }) {
  for (const [space, address, bytes, before, after] of cells) {
    const cell = cellAt(space, address, bytes, isFloat ? "float" : "integer");
    const [found, stored] = [partsOf(cell, before), after === null ? null : partsOf(cell, after)];
    keysOf(cell).forEach((key, part) => {
      // The first access tells what was there all along. A later one can show a change that the trace did not keep.
      const known = contentsByAddress.get(key)?.at(-1);
      if (!known) contentsByAddress.set(key, [{ at: -Infinity, value: found[part] }]);
      else if (known.value !== found[part]) addContent(key, { at, value: found[part] });
      if (stored) addContent(key, { at, value: stored[part] });
    });
    if (!stored) cell.loads.push(at);
  }
}

/** @type {(filled: import("./types.js").Filled, at: number) => void} */
function noteFilling({ address, bytes: { kept } }, at) {
  for (let offset = 0; offset < kept.length; offset++) {
    if (offset % TEXT_BYTES === 0) cellAt(0, address + offset, Math.min(TEXT_BYTES, kept.length - offset), "text");
    addContent(addressKey(0, address + offset), { at, value: kept.charCodeAt(offset) });
  }
}

for (const row of rows) {
  if (row.memory) noteAccesses(row.memory);
  for (const filled of row.filled ?? []) noteFilling(filled, doneAt(row));
}

/** By rising address. */
export const memoryCells = [...cellsByPlace.values()].sort(
  (a, b) => a.space - b.space || a.address - b.address || b.bytes - a.bytes,
);

/**
 * What each address of `cell` holds at `time`.
 * @type {(cell: Cell, time: number) => Content[]}
 */
export function contentsAt(cell, time) {
  return keysOf(cell).map((key) => {
    const contents = contentsByAddress.get(key) ?? [];
    let index = contents.length - 1;
    while (contents[index].at > time) index--;
    return contents[index];
  });
}

/** The first cell that each instruction touches, in the order of time. */
export const touches = rows
  .flatMap((row) => {
    const [filled, access] = [row.filled?.[0], row.memory?.cells[0]];
    if (row.memory && access) return [{ at: row.memory.at, space: access[0], address: access[1] }];
    return filled ? [{ at: doneAt(row), space: 0, address: filled.address }] : [];
  })
  .sort((a, b) => a.at - b.at);
