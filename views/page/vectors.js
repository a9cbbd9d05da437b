// The vector registers and the mask at the current time, an element to a column.

import { about, byId, changeMark, make } from "./common.js";
import { bitsOf } from "./numbers.js";
import { watchTime } from "./player.js";
import { registerVersions, versionAt } from "./register-history.js";

/** @param {string} wanted */
const registersOf = (wanted) =>
  about.registers.flatMap(({ file, words }, id) => (file === wanted && words ? [id] : []));

export function showVectors() {
  const [vectors, [mask], [length]] = ["vector", "mask", "length"].map(registersOf);
  if (vectors.length === 0) return byId("vector-file").remove();
  const elements = [...(about.registers[vectors[0]].words ?? []).keys()];
  /** @type {(id: number, words: number[]) => number[]} */
  const elementsOf = (id, words) =>
    id === mask ? elements.map((element) => Number((bitsOf(words) >> BigInt(element)) & 1n)) : words;

  const lines = [mask, ...vectors].map((id) => {
    const { name, isUsed } = about.registers[id];
    const [title, cells] = [make("th", "left", name), elements.map(() => make("td", ""))];
    const line = make("tr", "", title, ...cells);
    line.dataset.register = name;
    line.toggleAttribute("data-unused", !isUsed && id !== mask);
    watchTime((time) => {
      const version = versionAt(id, time);
      const earlier = registerVersions[id][registerVersions[id].indexOf(version) - 1] ?? version;
      const [now, before] = [elementsOf(id, version.words), elementsOf(id, earlier.words)];
      const [mark, inUse] = [changeMark(version.at, time), versionAt(length, time).words[0]];
      title.className = `left ${mark}`;
      cells.forEach((cell, element) => {
        cell.textContent = String(now[element] ?? "");
        cell.className = now[element] === before[element] ? "" : mark;
        cell.classList.toggle("beyond", element >= inUse);
      });
    });
    return line;
  });
  const header = make("tr", "", make("th", "left"), ...elements.map((element) => make("th", "", String(element))));
  byId("vectors").append(header, ...lines);
  watchTime((time) => (byId("vector-length").textContent = `length ${versionAt(length, time).words[0]}`));
}
