// The animated block diagram of a pipeline, with each block's shares and the addition times.

import {
  byId,
  clamp,
  countWhile,
  grouped,
  inFlight,
  legendEntry,
  make,
  parts,
  percent,
  shape,
  stack,
  summary,
} from "./common.js";
import { watchTime } from "./player.js";

const BLOCK = { width: 132, height: 104, across: 176, down: 120 };
/** A dot takes this many picoseconds along a link, or half its stay in the block if that is less. */
const TRAVEL = 4000;
/** In the order of the data. */
const ACTIVITIES = [
  { name: "idle", label: "idle", hue: "wash" },
  { name: "busy", label: "busy", hue: "blue" },
  { name: "wasted", label: "wasted", hue: "grey" },
  { name: "hazard", label: "blocked: hazard", hue: "vermilion" },
  { name: "successor", label: "blocked: successor", hue: "yellow" },
];
/** @type {Record<string, {hue: string, letters: string}>} */
const CLASSES = {
  logic: { hue: "sky", letters: "Lg" },
  add: { hue: "teal", letters: "Ad" },
  long: { hue: "blue", letters: "Ln" },
  load: { hue: "orange", letters: "Ld" },
  store: { hue: "yellow", letters: "St" },
  branch: { hue: "pink", letters: "Br" },
  jump: { hue: "vermilion", letters: "Jp" },
  halt: { hue: "grey", letters: "Ht" },
};

/**
 * Stages are columns, and a stage's blocks are centred in theirs.
 * @param {import("./types.js").Block[]} blocks
 */
function layOut(blocks) {
  const columns = blocks.map((block) => blocks.filter((other) => other.stage === block.stage));
  const height = BLOCK.down * Math.max(...columns.map((column) => column.length));
  const places = blocks.map((block, index) => ({
    x: BLOCK.across * (block.stage + 0.5),
    y: height / 2 + BLOCK.down * (columns[index].indexOf(block) - (columns[index].length - 1) / 2),
  }));
  return { places, height, width: BLOCK.across * (blocks[blocks.length - 1].stage + 1) };
}

/** @type {(text: string, most: number) => string} */
const cut = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

/** @type {(block: import("./types.js").Block, place: {x: number, y: number}) => {group: Element, state: Element, text: Element}} */
function drawBlock(block, { x, y }) {
  const words = block.ops.length ? block.ops : [`buffer of ${block.slots}`];
  const half = words.join(" ").length > 22 ? Math.ceil(words.length / 2) : words.length;
  const [state, text] = [shape("tspan", { class: "detail" }), shape("text", { class: "detail", y: 44 })];
  const group = shape(
    "g",
    { transform: `translate(${x} ${y})` },
    shape("title", {}, `${block.name}: ${words.join(" ")}`),
    shape("rect", { x: -BLOCK.width / 2, y: -BLOCK.height / 2, width: BLOCK.width, height: BLOCK.height, rx: 8 }),
    shape("text", { y: -34 }, shape("tspan", { class: "name" }, `${cut(block.name, 9)} `), state),
    shape("text", { class: "detail", y: -21 }, cut(words.slice(0, half).join(" "), 24)),
    shape("text", { class: "detail", y: -10 }, cut(words.slice(half).join(" "), 24)),
    text,
  );
  return { group, state, text };
}

/**
 * What `block` is doing at `time`, and its five times up to then.
 * @type {(block: number, time: number) => {activity: number, times: number[]}}
 */
function blockAt(block, time) {
  const [changes, times] = [parts.activities[block] ?? [], [...(parts.history[block] ?? ACTIVITIES.map(() => 0))]];
  const past = countWhile(changes, ([at]) => at <= time);
  for (let index = 0; index < past; index++) {
    times[changes[index][1]] += (index + 1 < past ? changes[index + 1][0] : time) - changes[index][0];
  }
  return { activity: changes[past - 1]?.[1] ?? 0, times };
}

/** @param {import("./types.js").Block[]} blocks */
function diagramPanel(blocks) {
  const { places, width, height } = layOut(blocks);
  const links = blocks.flatMap((block, from) =>
    block.links.map((to) => {
      const [a, b, reach] = [places[from], places[to], BLOCK.width / 2];
      const d = `M${a.x + reach} ${a.y} C${b.x - reach} ${a.y} ${a.x + reach} ${b.y} ${b.x - reach} ${b.y}`;
      return { from, to, path: shape("path", { d }) };
    }),
  );
  const drawn = blocks.map((block, index) => drawBlock(block, places[index]));
  const dots = shape("g", { id: "dots" });
  const diagram = shape(
    "svg",
    { id: "diagram", viewBox: `0 0 ${width} ${height}` },
    ...links.map((link) => link.path),
    ...drawn.map((block) => block.group),
    dots,
  );
  diagram.style.cssText = `min-width: ${0.6 * width}px; max-width: ${1.3 * width}px`;
  const indices = new Map(blocks.map((block, index) => [block.name, index]));

  watchTime((time) => {
    const tokens = inFlight(time).map((row) => {
      const visit = row.stages.findIndex(([, , end]) => time < end);
      const [name, start, end] = row.stages[visit];
      const progress = clamp((time - start) / Math.min(TRAVEL, (end - start) / 2), 0, 1);
      return { row, start, progress, to: indices.get(name) ?? 0, from: indices.get(row.stages[visit - 1]?.[0]) };
    });
    tokens.sort((a, b) => a.start - b.start);
    const inside = blocks.map((_, block) => tokens.filter((token) => token.to === block));
    const dot = (/** @type {typeof tokens[0]} */ token) => {
      const [to, queue] = [places[token.to], inside[token.to]];
      const from = token.from === undefined ? { x: to.x - BLOCK.across / 2 + 12, y: to.y } : places[token.from];
      // A buffer's head is at its right.
      const shift = ((queue.length - 1) / 2 - queue.indexOf(token)) * Math.min(26, 100 / queue.length);
      const [x, y] = [from.x + (to.x + shift - from.x) * token.progress, from.y + (to.y - from.y) * token.progress];
      const look = CLASSES[token.row.class ?? ""];
      const circle = shape("circle", look ? { r: 12, style: `fill: var(--${look.hue})` } : { r: 12 });
      const lift = 14 * Math.abs(2 * token.progress - 1);
      return shape(
        "g",
        { class: look ? "dot" : "ghost", transform: `translate(${x} ${y + lift})` },
        circle,
        shape("text", { y: 4 }, look?.letters ?? ""),
      );
    };
    dots.replaceChildren(...tokens.map(dot));
    for (const { from, to, path } of links) {
      const isPassing = tokens.some((token) => token.from === from && token.to === to && token.progress < 1);
      path.setAttribute("class", isPassing ? "link passing" : "link");
    }
    drawn.forEach(({ group, state, text }, block) => {
      const { name } = ACTIVITIES[blockAt(block, time).activity];
      group.setAttribute("class", name);
      state.textContent = name === "successor" ? "blocked" : name;
      text.textContent = cut(inside[block][0]?.row.text ?? "", 22);
    });
  });
  const classes = Object.entries(CLASSES).map(([name, { hue, letters }]) =>
    legendEntry(hue, make("b", "", letters), ` ${name}`),
  );
  const key = make("span", "faint", "A hollow dot is a ghost. Borders: thin idle, solid busy, dashed blocked.");
  const panel = make("div", "grows", make("div", "scrolls", diagram), make("div", "legend", ...classes, key));
  // A long pipeline takes a whole row, and what would be beside it goes below.
  panel.style.flex = `1000 1 ${0.8 * width}px`;
  return panel;
}

/** @param {number[]} times */
const sharesOf = (times) =>
  stack(
    [1, 2, 3, 4, 0].map((index) => ({ ...ACTIVITIES[index], amount: times[index] })),
    true,
  );

function sharesPanel() {
  const lines = summary.blocks.map((block, index) => {
    const [soFar, busy] = [make("td", ""), make("td", "", percent(block.busy_ns, summary.time_ns))];
    busy.dataset.busy = block.name;
    watchTime((time) => soFar.replaceChildren(sharesOf(blockAt(index, time).times)));
    const final = sharesOf([block.idle_ns, block.busy_ns, block.wasted_ns, block.hazard_ns, block.successor_ns]);
    return make(
      "tr",
      "",
      make(
        "td",
        "left",
        summary.has_bottleneck && block.name === summary.bottleneck ? make("b", "", block.name) : block.name,
      ),
      soFar,
      make("td", "", final),
      busy,
      make("td", "", percent(block.critical_ns, summary.time_ns)),
    );
  });
  const titles = ["block", "so far", "whole run", "busy", "critical"];
  const header = make("tr", "", ...titles.map((title) => make("th", "left", title)));
  const legend = make(
    "div",
    "legend",
    ...[1, 2, 3, 4, 0].map((index) => legendEntry(ACTIVITIES[index].hue, ACTIVITIES[index].label)),
  );
  return make("div", "", make("table", "", header, ...lines), legend);
}

function additionsPanel() {
  const times = summary.addition_times;
  if (!times.length) return "";
  const [least, most, bins] = [times[0].ns, times[times.length - 1].ns, 33];
  const width = Math.max(1, Math.ceil((most + 1) / bins));
  const counts = Array.from({ length: Math.max(10, Math.floor(most / width) + 1) }, () => 0);
  for (const { ns, count } of times) counts[Math.floor(ns / width)] += count;
  const bars = counts.map((count, bin) => {
    const bar = make("div", "");
    bar.style.height = count ? `max(1px, ${percent(count, Math.max(...counts))})` : "0";
    bar.title = `${bin * width} to under ${(bin + 1) * width} ns: ${grouped(count)} additions`;
    return bar;
  });
  const ends = make("div", "ends faint", make("span", "", "0"), make("span", "", `${counts.length * width} ns`));
  const range = least === most ? `always ${least} ns` : `${least} to ${most} ns`;
  return make(
    "div",
    "",
    make("h3", "", "Addition times ", make("small", "", `${summary.settings.adder}, ${range}`)),
    make("div", "histogram", ...bars),
    ends,
  );
}

/** @param {import("./types.js").Block[]} blocks */
export function showBlocks(blocks) {
  byId("machine").append(
    make("div", "panels", diagramPanel(blocks), make("div", "beside", sharesPanel(), additionsPanel())),
  );
}
