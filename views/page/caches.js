// Two caches and their bus.

import { byId, grouped, hex, make, parts, scrollWithin, summary } from "./common.js";
import { watchTime } from "./player.js";

const CACHES = ["I-cache", "D-cache"];

/**
 * @param {import("./types.js").CacheShape} shape
 * @param {number} cache its place in `CACHES`
 */
function cachePanel({ sets, ways, bytes, shown }, cache) {
  const cells = Array.from({ length: shown }, () => make("td", "code"));
  const table = make("table", "");
  for (let set = 0; set * ways < cells.length; set++) {
    table.append(make("tr", "", make("th", "", `set ${set}`), ...cells.slice(set * ways, (set + 1) * ways)));
  }
  const box = make("div", "cache", table);
  const [tally, status] = [make("small", ""), make("p", "status")];
  const accesses = parts.accesses.filter((access) => access.cache === cache);
  watchTime((time) => {
    const begun = accesses.filter((access) => access.start <= time);
    const underWay = begun.filter((access) => time < access.end);
    const current = underWay.at(0);
    // A line that misses has its new block once the miss is over.
    const filled = begun.flatMap(({ line, hit, end }) => (line && (hit || end - 1 <= time) ? [line] : []));
    const lines = new Map(
      [...parts.resident.filter(([own]) => own === cache), ...filled].map((line) => [line[1], line]),
    );
    cells.forEach((cell, index) => {
      const line = lines.get(index);
      cell.textContent = line ? `${hex(line[2])}–${hex(line[2] + bytes - 1)}${line[3] ? " dirty" : ""}` : "empty";
      cell.className = `code ${line ? "" : "faint"} ${current?.line?.[1] === index ? (current.hit ? "hit" : "miss") : ""}`;
    });
    const inUse = cells[current?.line?.[1] ?? -1];
    if (inUse) scrollWithin(box, inUse);
    const hits = begun.filter((access) => access.hit).length;
    tally.textContent = ` hits ${grouped(hits)}, misses ${grouped(begun.length - hits)} so far`;
    const progress = current?.bus ? `, cycle ${time - current.start + 1} of ${current.end - current.start}` : "";
    const others = underWay.length > 1 ? `, and ${underWay.length - 1} more` : "";
    status.textContent = current
      ? `${current.hit ? "Hit" : "Miss"} at ${hex(current.address)}${progress}${others}`
      : "Idle";
  });
  if (shown < sets * ways)
    table.append(make("caption", "faint left", `The first ${shown} of ${grouped(sets * ways)} lines`));
  return make("div", "", make("h3", "", CACHES[cache], tally), box, status);
}

function busPanel() {
  const ends = [...CACHES, summary.l2 ? "L2 cache" : "main memory"].map((name) => make("div", "", name));
  const status = make("p", "status");
  status.id = "bus";
  watchTime((time) => {
    const holder = parts.accesses.find((access) => access.start <= time && time < (access.bus ?? 0))?.cache;
    ends.forEach((end, index) =>
      end.classList.toggle("holds", holder !== undefined && (index === holder || index === 2)),
    );
    status.textContent = holder === undefined ? "The bus is free" : `The ${CACHES[holder]} holds the bus`;
  });
  return make("div", "", make("h3", "", "Bus"), make("div", "bus", ...ends), status);
}

/** @param {import("./types.js").CacheShape[]} shapes */
export function showCaches(shapes) {
  byId("machine").append(make("div", "panels caches", ...shapes.map(cachePanel), busPanel()));
}
