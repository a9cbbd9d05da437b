// The scalar registers at the current time.

import { about, byId, changeMark, make, rows } from "./common.js";
import { bitsOf, floatText, hexText } from "./numbers.js";
import { watchTime } from "./player.js";
import { registerText, registerVersions, versionAt } from "./register-history.js";

const HIGH_HALF = "high half";

/**
 * A pair holds a double until either half is written alone.
 * @type {(id: number, time: number) => string}
 */
function shownValue(id, time) {
  const { words, writer, isHighHalf } = versionAt(id, time);
  if (isHighHalf && versionAt(id - 1, time).writer === writer) return HIGH_HALF;
  const width = about.registers[id].words?.length ?? 0;
  const isWhole = words.length <= width || versionAt(id + 1, time).writer === writer;
  return registerText(id, isWhole ? words : words.slice(0, width));
}

/**
 * Its bits; and since a program may build a double a half at a time, what it makes with the next register.
 * @type {(id: number, time: number) => string}
 */
function otherReadings(id, time) {
  const [register, next] = [about.registers[id], about.registers[id + 1]];
  const words = versionAt(id, time).words.slice(0, register.words?.length);
  const bits = hexText(bitsOf(words), 4 * words.length);
  if (register.file !== "float" || next?.file !== "float" || words.length > 1) return bits;
  return `${bits}; with ${next.name}, the double ${floatText(bitsOf([...words, versionAt(id + 1, time).words[0]]), 8)}`;
}

/**
 * Whether the window uses the register `id` for more than the high halves of doubles.
 * @param {number} id
 */
function isOfInterest(id) {
  const [start, ...written] = registerVersions[id];
  const isOnlyHalf = written.length > 0 ? written.every(({ isHighHalf }) => isHighHalf) : start.isHighHalf;
  return about.registers[id].isUsed && !isOnlyHalf;
}

/** @param {number[]} ids */
function registerGrid(ids) {
  const values = ids.map(() => make("span", ""));
  const cells = ids.map((id, index) => {
    const { name } = about.registers[id];
    const cell = make("div", "", make("span", "faint", name), values[index]);
    cell.dataset.register = name;
    cell.toggleAttribute("data-unused", !isOfInterest(id));
    return cell;
  });
  // The columns are as wide as the longest value of the window needs, so that they stay still.
  let width = 0;
  for (const id of ids.filter(isOfInterest)) {
    for (const { words, isHighHalf } of registerVersions[id]) {
      width = Math.max(
        width,
        about.registers[id].name.length + (isHighHalf ? HIGH_HALF : registerText(id, words)).length,
      );
    }
  }
  const grid = make("div", "registers", ...cells);
  grid.style.setProperty("--width", `${Math.max(width, 8) + 2}ch`);
  watchTime((time) => {
    ids.forEach((id, index) => {
      const text = shownValue(id, time);
      values[index].textContent = text;
      values[index].className = text === HIGH_HALF ? "faint" : "";
      cells[index].title = otherReadings(id, time);
      cells[index].className = changeMark(versionAt(id, time).at, time);
    });
  });
  return grid;
}

export function showRegisters() {
  const known = [...about.registers.keys()].filter((id) => about.registers[id].words);
  const groups = [["integer", "length"], ["float"], ["flag"]].map((files) =>
    known.filter((id) => files.includes(about.registers[id].file)),
  );
  byId("registers").append(...groups.filter((ids) => ids.length > 0).map(registerGrid));
  if (about.hasValues || rows.length === 0) return;
  // With no memory or output beside them, there is room for them all.
  byId("all-registers").toggleAttribute("checked", true);
  const lack = known.length > 0 ? "This trace has only the integer registers." : "A lean trace has no values.";
  const note = make("p", "faint", `${lack} For the rest, make it with `, make("code", "", "--values"), ".");
  note.id = "no-values";
  byId("registers").append(note);
}
