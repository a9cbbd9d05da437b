// What holds for the whole run: its figures, its breakdown, its functions, the annotated source and the settings.

import {
  about,
  byId,
  grouped,
  inFlight,
  isRealTime,
  legendEntry,
  make,
  percent,
  sourceLines,
  stack,
  summary,
} from "./common.js";
import { watchTime } from "./player.js";

/** @type {Record<string, string>} */
const CAUSE_HUES = {
  issue: "teal",
  raw: "orange",
  waw: "yellow",
  war: "pink",
  busy_unit: "sky",
  full_queue: "sky",
  write_back_port: "sand",
  memory_stage: "sand",
  order: "olive",
  icache_miss: "pink",
  dcache_miss: "vermilion",
  write_through: "olive",
  fetch: "rose",
  bank_conflict: "vermilion",
  bus_wait: "indigo",
  branch: "blue",
  unresolved_branch: "rose",
  execution: "yellow",
  full_stations: "sand",
  full_reorder_buffer: "olive",
  full_miss_buffers: "rose",
  result_bus: "indigo",
  memory_order: "olive",
  handshake: "sky",
  decode: "teal",
  clock: "sand",
};
const MOST_FUNCTIONS = 200;

/** @type {(cause: string) => string} */
const hueOf = (cause) => CAUSE_HUES[cause] ?? "grey";

/**
 * @param {string} term
 * @param {string} value
 * @param {string} [key] its key in the JSON
 */
function definition(term, value, key) {
  const figure = make("dd", "", value);
  if (key) figure.dataset.key = key;
  return make("div", "", make("dt", "", term), figure);
}

function showFigures() {
  const figures = isRealTime
    ? [
        definition("time in ns", grouped(summary.time_ns), "time_ns"),
        definition("MIPS", summary.mips.toFixed(2), "mips"),
      ]
    : [definition("cycles", grouped(summary.cycles), "cycles"), definition("CPI", summary.cpi.toFixed(2), "cpi")];
  figures.push(definition("instructions", grouped(summary.instructions), "instructions"));
  if (summary.has_bottleneck) figures.push(definition("bottleneck", summary.bottleneck));
  const caches = { "I-cache": summary.icache, "D-cache": summary.dcache, L2: summary.l2 };
  for (const [name, counts] of Object.entries(caches)) {
    if (counts?.requests) figures.push(definition(`${name} hits`, percent(counts.hits, counts.requests)));
  }
  for (const [label, value] of about.counts) figures.push(definition(label, grouped(value)));
  byId("figures").append(...figures);
}

function showBreakdown() {
  if (isRealTime) byId("breakdown-title").textContent = "Critical path, in ns";
  const whole = isRealTime ? summary.time_ns : summary.cycles;
  const causes = about.breakdown.filter(([, , time]) => time > 0);
  const shares = causes.map(([name, label, amount]) => ({ name, label, amount, hue: hueOf(name) }));
  const entries = shares.map(({ name, label, amount, hue }) => {
    const cycles = make("b", "", grouped(amount));
    cycles.dataset.cause = name;
    return legendEntry(hue, `${label} `, cycles, make("span", "faint", ` ${percent(amount, whole)}`));
  });
  byId("breakdown").append(stack(shares, false), make("div", "legend", ...entries));
}

/**
 * The functions of a compiled program. Each bar is as long as its cost, and is split by cause.
 * @param {import("./types.js").FunctionFigures[]} functions
 */
function showFunctions(functions) {
  const costs = functions.map(({ cycles, lost_ns }) => cycles ?? lost_ns ?? 0);
  const whole = costs.reduce((sum, cost) => sum + cost, 0);
  const lines = functions.slice(0, MOST_FUNCTIONS).map(({ name, instructions, breakdown, breakdown_ns }, index) => {
    const times = breakdown ?? breakdown_ns ?? {};
    const shares = about.breakdown.map(([cause, label]) => ({ label, amount: times[cause] ?? 0, hue: hueOf(cause) }));
    const bar = stack(shares, true);
    bar.style.width = percent(costs[index], costs[0]);
    const title = make("td", "code", name);
    title.title = name;
    const figures = [grouped(costs[index]), percent(costs[index], whole), grouped(instructions)];
    return make("tr", "", title, ...figures.map((figure) => make("td", "", figure)), make("td", "causes", bar));
  });
  const titles = ["function", isRealTime ? "critical ns" : "cycles", "share", "instructions", ""];
  const header = titles.map((title) => make("th", title === "function" ? "left" : "", title));
  byId("functions").append(make("tr", "", ...header), ...lines);
}

/**
 * What stands beneath a line. A compiled line has many instructions, so those are folded away.
 * @param {string[]} expansion
 */
function beneath(expansion) {
  const reals = expansion.map((real) => make("div", "expansion faint", real));
  if (!summary.functions || reals.length === 0) return reals;
  return [make("details", "", make("summary", "faint", "instructions"), ...reals)];
}

function showSource() {
  const most = sourceLines.reduce((most, line) => Math.max(most, line.lost), 0);
  const titles = ["line", "source", "executions", isRealTime ? "critical ns" : "cycles lost", "", "why"];
  const lines = sourceLines.map(({ place, text, executions, lost, why, function: within, expansion = [] }) => {
    const heat = make("div", "");
    heat.style.width = percent(lost, most);
    const source = make("div", "text", text, make("span", "function faint", within ? `  in ${within}` : ""));
    return make(
      "tr",
      "",
      make("td", "faint", place),
      make("td", "code", source, ...beneath(expansion)),
      make("td", "", executions === null ? "" : grouped(executions)),
      make("td", "", lost ? grouped(isRealTime ? lost / 1000 : lost) : ""),
      make("td", "", make("div", "heat", heat)),
      make("td", "why", why.join("\n")),
    );
  });
  const header = titles.map((title) => make("th", title === "source" || title === "why" ? "left" : "", title));
  byId("source").append(make("tr", "", ...header), ...lines);
  watchTime((time) => {
    const current = new Set(inFlight(time).flatMap((row) => (row.flushed ? [] : [row.place])));
    sourceLines.forEach((line, index) => lines[index].children[0].classList.toggle("marked", current.has(line.place)));
  });
}

export function showSummary() {
  byId("title").textContent = document.title = `${about.file} on ${about.machine}`;
  if (!summary.partial) byId("partial").remove();
  else byId("partial").append(make("b", "", "This is only a part of the run: "), `${summary.ending}.`);
  showFigures();
  showBreakdown();
  if (summary.functions) showFunctions(summary.functions);
  else byId("by-function").remove();
  showSource();
  if (summary.partial || summary.skipped !== undefined || summary.settings["warm-up"]) {
    for (const scope of document.querySelectorAll(".scope")) scope.textContent = "over the part that is counted";
  }
  byId("settings").append(...Object.entries(summary.settings).map(([key, value]) => definition(key, String(value))));
}
