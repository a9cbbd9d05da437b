// Every value that each register has in the window.

import { about, countWhile, doneAt, rows } from "./common.js";
import { bitsOf, floatText, hexText, integerText } from "./numbers.js";

/**
 * @typedef {object} Version
 * @property {number} writer the number of its instruction; 0 if it is from before the window
 * @property {number} at when it was written
 * @property {number[]} words two, if it is a double that goes on into the next register
 * @property {boolean} isHighHalf whether it is the rest of such a double
 */

function gatherVersions() {
  /** @type {Version[][]} */
  const versions = about.registers.map(({ words, isPair }, id) => {
    if (!words) return [];
    const high = isPair ? (about.registers[id + 1].words ?? []) : [];
    const isHighHalf = about.registers[id - 1]?.isPair ?? false;
    return [{ writer: 0, at: -Infinity, words: [...words, ...high], isHighHalf }];
  });
  for (const row of rows) {
    for (const [id, words] of row.writes ?? []) {
      const width = about.registers[id]?.words?.length;
      if (!width) continue;
      const version = { writer: row.number, at: doneAt(row), words, isHighHalf: false };
      versions[id].push(version);
      if (words.length > width) versions[id + 1]?.push({ ...version, words: words.slice(width), isHighHalf: true });
    }
  }
  return versions;
}

/** For each register, in program order. One whose value the trace does not have has none. */
export const registerVersions = gatherVersions();

/**
 * What the register `id` holds at `time`. Writes may end out of order, and the later in the program wins.
 * @type {(id: number, time: number) => Version}
 */
export function versionAt(id, time) {
  const versions = registerVersions[id];
  let index = versions.length - 1;
  while (versions[index].at > time) index--;
  return versions[index];
}

/** @type {(id: number, words: number[]) => string} */
export function registerText(id, words) {
  const [bits, bytes] = [bitsOf(words), 4 * words.length];
  const { file } = about.registers[id];
  if (file === "float") return floatText(bits, bytes);
  return file === "mask" ? hexText(bits, bytes) : integerText(bits, bytes);
}

/**
 * The register `id` as the instruction `number` left it, such as `R1 = 8`; or its name, if its value is not known.
 * @type {(id: number, number: number) => string}
 */
export function assignment(id, number) {
  const versions = registerVersions[id];
  const version = versions[countWhile(versions, ({ writer }) => writer <= number) - 1];
  const { name } = about.registers[id];
  return version ? `${name} = ${registerText(id, version.words)}` : name;
}
