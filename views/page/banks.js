// The queues, units and memory banks of a vector machine.

import {
  byId,
  colour,
  grouped,
  inFlight,
  legendEntry,
  make,
  parts,
  penFor,
  percent,
  roundStep,
  summary,
} from "./common.js";
import { watchTime } from "./player.js";

const QUEUES = ["data queue", "compute queue", "scalar queue"];
const UNITS = ["MEM", "ADD", "MUL", "DIV", "SHUFFLE", "SCALAR"];
/** The map covers this many cycles. */
const MAP_CYCLES = 200;
const [MAP_LEFT, MAP_TOP] = [48, 16];

function unitsPanel() {
  const places = [...QUEUES, ...UNITS].map((name) => ({ name, cell: make("td", "code") }));
  const lines = places.map(({ name, cell }) => {
    const use = summary.units[name.toLowerCase()];
    return make(
      "tr",
      "",
      make("th", "left", name),
      cell,
      make("th", "", use ? `${percent(use.utilisation, 1)} used` : ""),
    );
  });
  watchTime((time) => {
    const current = inFlight(time);
    for (const { name, cell } of places) {
      const inside = current.filter((row) =>
        row.stages.some(([stage, start, end]) => stage === name && start <= time && time < end),
      );
      cell.textContent = cell.title =
        (inside.length > 1 ? `${inside.length}: ` : "") + inside.map((row) => row.text).join(" | ");
      cell.classList.toggle("marked", inside.length > 0);
    }
  });
  return make("div", "", make("h3", "", "Queues and units"), make("table", "units", ...lines));
}

/** The requests, each marked if it could not issue in the cycle after the one before it. */
const requests = parts.requests.map(([number, bank, cycle], index) => {
  const before = parts.requests[index - 1];
  return { bank, cycle, waited: before?.[0] === number ? Math.max(0, cycle - before[2] - 1) : 0 };
});

/** @type {(map: HTMLCanvasElement, memory: import("./types.js").Memory, time: number) => void} */
function drawBanks(map, memory, time) {
  const { clientWidth: width, clientHeight: height } = map;
  const { busy } = memory;
  const banks = Math.min(memory.banks, 1 << 17);
  const pen = penFor(map, width, height);
  const from = Math.max(0, 50 * Math.floor(time / 50) - 100);
  const [across, down] = [(width - MAP_LEFT) / MAP_CYCLES, (height - MAP_TOP) / banks];
  /** @type {(hue: string, bank: number, start: number, cycles: number) => void} */
  const paint = (hue, bank, start, cycles) => {
    const [left, right] = [Math.max(0, start - from), Math.min(MAP_CYCLES, start + cycles - from)];
    pen.fillStyle = colour(hue);
    if (right > left)
      pen.fillRect(MAP_LEFT + left * across, MAP_TOP + bank * down, (right - left) * across, Math.max(1, down - 1));
  };
  for (let bank = 0; bank < banks; bank += Math.ceil(1 / down)) paint("wash", bank, from, MAP_CYCLES);
  const shown = requests.filter(({ cycle, waited }) => cycle + busy > from && cycle - waited < from + MAP_CYCLES);
  for (const { bank, cycle } of shown) paint("sky", bank, cycle, busy);
  for (const { bank, cycle, waited } of shown) paint("vermilion", bank, cycle - waited, waited);
  for (const { bank, cycle } of shown) paint("ink", bank, cycle, 1);

  pen.fillStyle = colour("faint");
  for (let cycle = from; cycle < from + MAP_CYCLES; cycle += 50)
    pen.fillText(grouped(cycle), MAP_LEFT + (cycle - from) * across, 7);
  pen.fillText("bank", 0, 7);
  for (let bank = 0; bank < banks; bank += roundStep(14 / down))
    pen.fillText(String(bank), 0, MAP_TOP + bank * down + Math.max(5, down / 2));
  pen.fillStyle = colour("accent");
  pen.fillRect(MAP_LEFT + (time - from) * across, MAP_TOP - 3, 2, height);
}

/** @param {import("./types.js").Memory} memory */
export function showBanks(memory) {
  const map = document.createElement("canvas");
  map.id = "banks";
  const legend = [
    legendEntry("ink", "request"),
    legendEntry("sky", "bank busy"),
    legendEntry("vermilion", "conflict: the next request waits for this bank"),
  ];
  const title = make(
    "h3",
    "",
    "Memory banks by cycle ",
    make("small", "", `${grouped(summary.banks?.conflict_cycles ?? 0)} cycles of conflict in the run`),
  );
  byId("machine").append(
    make("div", "panels", unitsPanel(), make("div", "grows", title, map, make("div", "legend", ...legend))),
  );
  watchTime((time) => drawBanks(map, memory, time));
}
