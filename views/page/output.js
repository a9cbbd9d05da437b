// What the program has printed by the current time.

import { about, byId, changeMark, doneAt, grouped, make, rows } from "./common.js";
import { watchTime } from "./player.js";

/** The text that each instruction prints. A character that is printed a byte at a time comes with its last. */
function printedPieces() {
  const decoder = new TextDecoder();
  return rows.flatMap((row) => {
    if (!row.printed) return [];
    const { kept, length } = row.printed;
    const bytes = Uint8Array.from(kept, (character) => character.charCodeAt(0));
    const rest = length > kept.length ? `[… and ${grouped(length - kept.length)} more bytes]` : "";
    return [{ at: doneAt(row), text: decoder.decode(bytes, { stream: !rest }) + rest }];
  });
}

export function showOutput() {
  const pieces = printedPieces();
  if (pieces.length === 0) return byId("output-pane").remove();
  if (about.beginsMidRun) byId("output-scope").textContent = "since the window opened";
  const output = byId("output");
  watchTime((time) => {
    const past = pieces.filter(({ at }) => at <= time);
    const latest = past.pop();
    const earlier = past.map(({ text }) => text).join("");
    output.replaceChildren(earlier, latest ? make("span", changeMark(latest.at, time), latest.text) : "");
    output.scrollTop = output.scrollHeight;
  });
}
