// The pipeline chart. Only the part in view is drawn, so a long window costs nothing.

import {
  byId,
  clamp,
  colour,
  countWhile,
  duration,
  endTime,
  firstTime,
  grouped,
  isRealTime,
  penFor,
  roundStep,
  rows,
  stageHue,
  summary,
} from "./common.js";
import { bind, currentTime, goTo, pause, watchTime } from "./player.js";
import { hideTip, showTip } from "./tooltip.js";

/** @typedef {{row: number, stall: import("./types.js").Stall}} Pick */

const RULER = 22;
/** The width of the instructions' text, and of one of its characters. */
const [GUTTER, CHARACTER] = [innerWidth < 600 ? 150 : 236, 6.8];
/** A row has room for a second line of text, if any line stands for other instructions. */
const ROW = rows.some((row) => row.expansion) ? 28 : 20;
/** Browsers cannot scroll through much more than this. */
const WIDEST = 8e6;

const chart = byId("chart");
const canvas = /** @type {HTMLCanvasElement} */ (byId("canvas"));
const stalls = rows.flatMap((row, index) => row.stalls.map((stall) => ({ row: index, stall })));
stalls.sort((a, b) => a.stall.start - b.stall.start);

/** Pixels for each cycle or picosecond. */
let zoom = 0;
/** How far down the chart was when the script last looked. */
let knownTop = 0;
/** @type {Pick | undefined} */
let selected;
/** @type {Pick | undefined} */
let pointed;
/** Where on the screen the mouse last was. */
let pointer = { x: 0, y: 0 };

/** @type {Record<string, string>} those of the chart in text, for the names that begin alike */
const INITIALS = { IF: "F", ID: "D", EX: "X" };
/** What stands for a stage where its name does not fit. */
const initial = (/** @type {string} */ stage) => INITIALS[stage] ?? (stage.endsWith("queue") ? "Q" : stage[0]);

/** @type {(time: number) => number} */
const xOf = (time) => GUTTER + (time - firstTime) * zoom - chart.scrollLeft;
/** @type {(x: number) => number} */
const timeAt = (x) => firstTime + (x - GUTTER + chart.scrollLeft) / zoom;
/** @type {(row: number) => number} */
const yOf = (row) => RULER + row * ROW - chart.scrollTop;

/**
 * The row of the instruction that `pick` waited for, or -1.
 * @param {Pick | undefined} pick
 */
function culpritRow(pick) {
  if (!pick?.stall.culprit) return -1;
  const [number, flushed] = pick.stall.culprit;
  const row = countWhile(rows, (row) => row.number < number) + Number(flushed);
  return rows[row]?.number === number ? row : -1;
}

/**
 * Diagonal stripes, which mark a stall whatever its stage's colour.
 * @param {CanvasRenderingContext2D} pen
 */
function stripes(pen) {
  const tile = document.createElement("canvas");
  const brush = penFor(tile, 6 / devicePixelRatio, 6 / devicePixelRatio);
  brush.resetTransform();
  [brush.strokeStyle, brush.lineWidth] = ["rgb(0 0 0 / 50%)", 1.3];
  for (const shift of [-6, 0, 6]) brush.stroke(new Path2D(`M${shift - 1} 7 l8 -8`));
  return pen.createPattern(tile, "repeat") ?? "";
}

/**
 * The part of a row's span that is in view, as x, y, width and height.
 * @type {(row: number, start: number, end: number) => [number, number, number, number]}
 */
function box(row, start, end) {
  const [left, right] = [start, end].map((time) => clamp(xOf(time), GUTTER, chart.clientWidth + 4));
  return [left, yOf(row) + 2, right > left ? Math.max(0.5, right - left - 1) : 0, ROW - 4];
}

/** @type {(pen: CanvasRenderingContext2D, index: number, hatching: CanvasPattern | string) => void} */
function drawRow(pen, index, hatching) {
  const row = rows[index];
  pen.globalAlpha = row.flushed ? 0.45 : 1;
  for (const [stage, start, end] of row.stages) {
    pen.fillStyle = colour(stageHue(stage));
    pen.fillRect(...box(index, start, end));
  }
  pen.fillStyle = hatching;
  for (const stall of row.stalls) pen.fillRect(...box(index, stall.start, stall.end));
  for (const [stage, start, end] of row.stages) {
    const [x, y, width, height] = box(index, start, end);
    const label = [stage, initial(stage)].find((text) => pen.measureText(text).width + 2 <= width);
    if (!label) continue;
    pen.fillStyle = colour(stageHue(stage));
    pen.fillRect(x, y, Math.min(width, pen.measureText(label).width + 4), height);
    pen.fillStyle = "#111";
    pen.fillText(label, x + 2, y + height / 2 + 1);
  }
  pen.globalAlpha = 1;
}

/** @type {(pen: CanvasRenderingContext2D, width: number, height: number) => void} */
function drawRuler(pen, width, height) {
  const step = roundStep((isRealTime ? 30 : 22) / zoom + (7 * String(endTime / (isRealTime ? 1000 : 1)).length) / zoom);
  pen.clearRect(0, 0, width, RULER);
  for (let time = Math.ceil(timeAt(GUTTER) / step) * step; xOf(time) < width; time += step) {
    pen.fillStyle = colour("faint");
    pen.fillText(grouped(isRealTime ? time / 1000 : time), xOf(time) + 3, RULER / 2);
    pen.globalCompositeOperation = "destination-over";
    pen.fillStyle = colour("rule");
    pen.fillRect(Math.round(xOf(time)) - 1, 4, 1, height);
    pen.globalCompositeOperation = "source-over";
  }
  pen.fillStyle = colour("faint");
  pen.fillText(isRealTime ? "ns" : "cycle", GUTTER - 44, RULER / 2);
}

/** @type {(pen: CanvasRenderingContext2D, text: string, y: number) => void} */
function writeInGutter(pen, text, y) {
  const most = Math.floor(GUTTER / CHARACTER);
  pen.fillText(text.length > most ? `${text.slice(0, most - 1)}…` : text, 3, y);
}

function drawChart() {
  const [width, height, pick] = [chart.clientWidth, chart.clientHeight, pointed ?? selected];
  canvas.style.cssText = `width: ${width}px; height: ${height}px`;
  const pen = penFor(canvas, width, height);
  const [hatching, culprit, first] = [stripes(pen), culpritRow(pick), Math.floor(chart.scrollTop / ROW)];
  const digits = String(rows.at(-1)?.number).length;
  for (let index = first; index < rows.length && yOf(index) < height; index++) {
    const [row, y] = [rows[index], yOf(index)];
    pen.fillStyle = colour("marked");
    if (index === culprit) pen.fillRect(0, y, width, ROW);
    drawRow(pen, index, hatching);
    if (index === pick?.row) {
      [pen.strokeStyle, pen.lineWidth] = [colour("ink"), 2];
      pen.strokeRect(...box(index, pick.stall.start, pick.stall.end));
    }
    pen.fillStyle = colour(index === culprit ? "marked" : index === pick?.row ? "wash" : "card");
    pen.fillRect(0, y, GUTTER, ROW);
    pen.fillStyle = colour(row.flushed ? "faint" : "ink");
    const label = `${index === culprit ? "▶" : " "}${(row.flushed ? "×" : String(row.number)).padStart(digits)} ${row.text}`;
    writeInGutter(pen, label, y + ROW / 2 + (row.expansion ? -5 : 1));
    pen.fillStyle = colour("faint");
    if (row.expansion) writeInGutter(pen, " ".repeat(digits + 4) + row.expansion, y + ROW / 2 + 7);
  }
  drawRuler(pen, width, height);
  const x = xOf(currentTime());
  [pen.strokeStyle, pen.lineWidth] = [colour("accent"), 1.5];
  if (x >= GUTTER) pen.strokeRect(x - 0.5, -2, isRealTime ? 0.5 : Math.max(1, zoom), height + 4);
  describe(pick, culprit);
}

/**
 * Where on the screen the stall of `pick` is, unless that part of the chart is scrolled out of view.
 * @param {Pick} pick
 */
function placeOnScreen({ row, stall }) {
  const [x, y, width, height] = box(row, stall.start, stall.end);
  const frame = canvas.getBoundingClientRect();
  const middle = y + height / 2;
  const isInChart = width > 0 && x < chart.clientWidth && RULER <= middle && middle <= chart.clientHeight;
  const isOnScreen = 0 <= frame.top + middle && frame.top + middle <= innerHeight;
  return isInChart && isOnScreen ? { x: frame.left + x + Math.min(width / 2, 12), y: frame.top + middle } : undefined;
}

/** @type {(pick: Pick | undefined, culprit: number) => void} */
function describe(pick, culprit) {
  const point = pick && (pick === pointed ? pointer : placeOnScreen(pick));
  if (!pick || !point) return hideTip();
  const { stall } = pick;
  const whom = culprit >= 0 ? ` (▶ ${rows[culprit].text})` : stall.culprit ? " (outside the window)" : "";
  showTip(`${rows[pick.row].text} was held for ${duration(stall.end - stall.start)}: ${stall.reason}${whom}`, point);
}

/** @type {(wanted: number, anchor: number) => void} */
function setZoom(wanted, anchor) {
  const time = zoom ? timeAt(anchor) : firstTime;
  const span = endTime - firstTime;
  zoom = clamp(wanted, Math.min(300 / span, 0.001), Math.min(WIDEST / span, isRealTime ? 0.2 : 80));
  byId("extent").style.cssText =
    `width: ${GUTTER + span * zoom + 20}px; height: ${RULER + rows.length * ROW + 4}px; min-height: 100%; min-width: 100%`;
  chart.scrollLeft = (time - firstTime) * zoom - (anchor - GUTTER);
  drawChart();
}

/** Rows run down a diagonal, so when the user scrolls up or down, the chart moves along too. */
function keepRowsInView() {
  const row = rows[Math.floor(chart.scrollTop / ROW) + 3];
  const room = chart.clientWidth - GUTTER;
  if (chart.scrollTop !== knownTop && row && (xOf(row.end) < GUTTER || xOf(row.start) > GUTTER + 0.65 * room)) {
    chart.scrollLeft = (row.start - firstTime) * zoom - 0.15 * room;
  }
  knownTop = chart.scrollTop;
  drawChart();
}

/** @param {number} time */
function follow(time) {
  if (selected && (time < selected.stall.start || time >= selected.stall.end)) selected = undefined;
  if (xOf(time) < GUTTER || xOf(time) > chart.clientWidth - 40) {
    chart.scrollLeft = (time - firstTime) * zoom - 0.3 * (chart.clientWidth - GUTTER);
  }
  const row =
    selected?.stall.start === time ? selected.row : Math.max(0, countWhile(rows, (row) => row.start <= time) - 1);
  if (yOf(row) < RULER || yOf(row) > chart.clientHeight - ROW) {
    // The rows above it are those that are still in the machine.
    chart.scrollTop = (row - Math.floor((0.7 * (chart.clientHeight - RULER)) / ROW)) * ROW;
  }
  knownTop = chart.scrollTop;
  drawChart();
}

/** @param {number} direction 1 or -1 */
function visitStall(direction) {
  const time = currentTime();
  const fromHere = selected?.stall.start === time ? stalls.indexOf(selected) + direction : undefined;
  const pick = stalls[fromHere ?? countWhile(stalls, ({ stall }) => stall.start < time) + Math.min(0, direction)];
  if (!pick) return;
  [selected, pointed] = [pick, undefined];
  pause();
  chart.scrollIntoView({ block: "nearest" });
  goTo(pick.stall.start);
}

/** @param {MouseEvent} event */
function stallUnder(event) {
  const [row, time] = [Math.floor((event.offsetY - RULER + chart.scrollTop) / ROW), timeAt(event.offsetX)];
  if (event.offsetX < GUTTER || event.offsetY < RULER) return undefined;
  return stalls.find((pick) => pick.row === row && pick.stall.start <= time && time < pick.stall.end);
}

export function showChart() {
  const [first, last] = [rows[0]?.number, rows.at(-1)?.number];
  byId("window").textContent = last
    ? `instructions ${grouped(first)} to ${grouped(last)} of ${grouped(summary.instructions)}`
    : "no instruction is in the window";
  const lives = rows.map((row) => row.end - row.start).sort((a, b) => a - b);
  setZoom(Math.min(isRealTime ? 0.0024 : 24, 400 / lives[Math.floor(0.97 * lives.length)] || 1), GUTTER);

  const middle = () => clamp(xOf(currentTime()), GUTTER, chart.clientWidth);
  bind("zoom-in", ["+", "="], () => setZoom(zoom * 1.5, middle()));
  bind("zoom-out", ["-"], () => setZoom(zoom / 1.5, middle()));
  bind("next-stall", ["n", "N"], () => visitStall(1));
  bind("previous-stall", ["p", "P"], () => visitStall(-1));
  canvas.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    setZoom(zoom * (event.deltaY < 0 ? 1.2 : 1 / 1.2), Math.max(GUTTER, event.offsetX));
  });
  canvas.addEventListener("pointermove", (event) => {
    // A finger that moves is scrolling.
    if (event.pointerType === "touch") return;
    pointer = { x: event.clientX, y: event.clientY };
    pointed = stallUnder(event);
    drawChart();
  });
  bind(null, ["Escape"], () => {
    [selected, pointed] = [undefined, undefined];
    drawChart();
  });
  canvas.addEventListener("pointerleave", () => {
    pointed = undefined;
    drawChart();
  });
  canvas.addEventListener("click", (event) => {
    selected = stallUnder(event);
    pause();
    const [left, top] = [chart.scrollLeft, chart.scrollTop];
    if (event.offsetX >= GUTTER) goTo(timeAt(event.offsetX));
    chart.scrollLeft = left;
    knownTop = chart.scrollTop = top;
    drawChart();
  });
  chart.addEventListener("scroll", keepRowsInView);
  addEventListener("scroll", drawChart);
  new ResizeObserver(drawChart).observe(chart);
  watchTime(follow);
}
