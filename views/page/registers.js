// The integer or scalar registers at the current time.

import { about, byId, make, rows, summary } from "./common.js";
import { watchTime } from "./player.js";

export function showRegisters() {
  const start = about.registers;
  if (!start) return byId("registers").append(make("p", "faint", "A lean trace holds no register values."));
  const values = start.map(() => make("span", ""));
  const prefix = summary.machine === "vmips" ? "SR" : "R";
  const cells = values.map((value, number) => make("div", "", make("span", "faint", `${prefix}${number}`), value));
  byId("registers").append(make("div", start.length > 8 ? "registers" : "registers few", ...cells));
  // On `mips` a register is written in its instruction's last cycle; elsewhere, as the instruction goes.
  const lead = summary.machine === "mips" ? 1 : 0;
  watchTime((time) => {
    const current = [...start];
    let latest = { register: -1, time: -1 };
    for (const { writes, end } of rows) {
      if (!writes || end - lead > time) continue;
      current[writes[0]] = writes[1];
      if (end > latest.time) latest = { register: writes[0], time: end };
    }
    current.forEach((value, number) => {
      values[number].textContent = String(value);
      cells[number].classList.toggle("marked", number === latest.register);
    });
  });
}
