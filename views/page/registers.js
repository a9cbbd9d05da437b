// The registers at the current time.

import { about, byId, make, rows } from "./common.js";
import { watchTime } from "./player.js";

export function showRegisters() {
  const start = about.registers;
  if (!start) return byId("registers").append(make("p", "faint", "A lean trace holds no register values."));
  const values = start.map(() => make("span", ""));
  const cells = start.map(({ name }, position) => make("div", "", make("span", "faint", name), values[position]));
  const grid = make("div", "registers", ...cells);
  const columns = start.length > 8 ? 2 : 1;
  grid.style.gridTemplateRows = `repeat(${Math.ceil(start.length / columns)}, auto)`;
  byId("registers").append(grid);
  // A write-back stage writes in its instruction's last cycle; without one, a register changes as the instruction goes.
  const lead = about.hasWriteBack ? 1 : 0;
  watchTime((time) => {
    const current = start.map(({ value }) => value);
    /** @type {import("./types.js").Row | undefined} */
    let latest;
    for (const row of rows) {
      if (row.writes.length === 0 || row.end - lead > time) continue;
      for (const [position, value] of row.writes) current[position] = value;
      if (!latest || row.end > latest.end) latest = row;
    }
    const marked = latest?.writes.map(([position]) => position) ?? [];
    current.forEach((value, position) => {
      values[position].textContent = value;
      cells[position].classList.toggle("marked", marked.includes(position));
    });
  });
}
