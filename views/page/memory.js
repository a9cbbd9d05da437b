// The memory that the window touches, at the current time. Only the lines in view are made, since there may be many.

import { about, byId, changeMark, countWhile, hex, make } from "./common.js";
import { contentsAt, memoryCells, touches } from "./memory-history.js";
import { floatText, hexText, integerText } from "./numbers.js";
import { currentTime, watchTime } from "./player.js";

/** @typedef {import("./memory-history.js").Cell} Cell */

const MEMORY_LINE = 17;
/** @type {Record<number, string>} */
const SIZE_NAMES = { 1: "byte", 2: "half", 4: "word", 8: "dword" };
const SPACE_NAMES = ["", "scalar", "vector"];

/** @param {Cell} cell */
function kindName({ space, bytes, kind }) {
  if (kind === "text") return "input";
  if (kind === "float") return bytes === 8 ? "double" : "single";
  return SPACE_NAMES[space] || (SIZE_NAMES[bytes] ?? "");
}

/**
 * The program's name for `cell`, such as `buffer+16`, if it has one.
 * @param {Cell} cell
 */
function labelOf({ address }) {
  const label = about.labels[countWhile(about.labels, (label) => label.address <= address) - 1];
  if (!label || address >= label.address + label.bytes) return undefined;
  return address === label.address ? label.name : `${label.name}+${address - label.address}`;
}

/** @type {(byte: number | null) => string} */
const characterOf = (byte) => (byte === 10 ? "↵" : byte && byte >= 32 && byte < 127 ? String.fromCharCode(byte) : "·");

/** @type {(cell: Cell, parts: (number | null)[]) => {text: string, bits: string}} */
function cellValue({ kind, bytes }, parts) {
  if (parts.includes(null)) return { text: "?", bits: "not shown by the window" };
  if (kind === "text") return { text: parts.map(characterOf).join(""), bits: "" };
  const bits = parts.reduceRight((bits, part) => (bits << 8n) | BigInt(part ?? 0), 0n);
  const number = kind === "float" ? floatText(bits, bytes) : integerText(bits, bytes);
  const letter = bytes === 1 && characterOf(parts[0]) !== "·" ? `'${characterOf(parts[0])}' ` : "";
  return { text: letter + number, bits: hexText(bits, bytes) };
}

/** @type {(cell: Cell, time: number) => HTMLElement} */
function memoryLine(cell, time) {
  const contents = contentsAt(cell, time);
  const { text, bits } = cellValue(
    cell,
    contents.map(({ value }) => value),
  );
  // The vector course counts its words in decimal.
  const address = cell.space === 0 ? hex(cell.address) : String(cell.address);
  const mark = changeMark(Math.max(...contents.map(({ at }) => at)), time);
  const line = make(
    "div",
    mark,
    make("span", "", address),
    make("span", "faint", labelOf(cell) ?? kindName(cell)),
    make("span", "", text),
  );
  const isLoaded = cell.loads.some((at) => changeMark(at, time) === "marked");
  line.classList.toggle("loaded", isLoaded);
  line.dataset.address = address;
  line.title = [labelOf(cell), kindName(cell), bits].filter(Boolean).join(", ");
  return line;
}

export function showMemory() {
  if (memoryCells.length === 0) return byId("memory-pane").remove();
  const [pane, lines] = [byId("memory"), make("div", "lines")];
  const extent = make("div", "", lines);
  extent.style.height = `${memoryCells.length * MEMORY_LINE}px`;
  pane.append(extent);

  const draw = () => {
    const first = Math.floor(pane.scrollTop / MEMORY_LINE);
    const inView = memoryCells.slice(first, first + Math.ceil(pane.clientHeight / MEMORY_LINE) + 1);
    lines.style.top = `${first * MEMORY_LINE}px`;
    lines.replaceChildren(...inView.map((cell) => memoryLine(cell, currentTime())));
  };
  /** @type {(typeof touches)[0] | undefined} */
  let followed;
  watchTime((time) => {
    const latest = touches[countWhile(touches, ({ at }) => at <= time) - 1];
    if (latest && latest !== followed) {
      const { space, address } = latest;
      const top = MEMORY_LINE * countWhile(memoryCells, (cell) => (cell.space - space || cell.address - address) < 0);
      const isInView = pane.scrollTop <= top && top + MEMORY_LINE <= pane.scrollTop + pane.clientHeight;
      if (!isInView) pane.scrollTop = top - 2 * MEMORY_LINE;
    }
    followed = latest;
    draw();
  });
  pane.addEventListener("scroll", draw);
  new ResizeObserver(draw).observe(pane);
}
