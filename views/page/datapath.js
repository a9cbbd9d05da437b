// The live picture of an in-order pipeline: a box for each stage and unit, with what it holds.

import { commentary } from "./commentary.js";
import { about, byId, hex, make, parts, stageHue, summary } from "./common.js";
import { currentTime, watchTime } from "./player.js";
import { assignment } from "./register-history.js";
import { bubbleIn, causeLabel, residentsOf, shortText, stages } from "./stages.js";
import { TRACK, drawWires, measure, trackColumns } from "./wires.js";

/**
 * @typedef {import("./stages.js").Stage} Stage
 * @typedef {import("./stages.js").Resident} Resident
 */

/** A unit with more cycles than this is drawn without a place for each. */
const MOST_PLACES = 12;

/** @param {Resident} resident */
function chip({ row, stall }) {
  const look = row.flushed ? "squashed" : stall ? "stalled" : "";
  const number = make("b", "", row.flushed ? "×" : String(row.number));
  const element = make("div", `chip ${look}`, number, make("span", "", shortText(row)));
  element.title = stall ? `${row.text}: ${stall.reason}` : row.text;
  return element;
}

/**
 * The places of a pipelined unit, from its first to its last.
 * @type {(stage: Stage, residents: Resident[]) => HTMLElement[]}
 */
function unitPlaces(stage, residents) {
  if (stage.cycles <= MOST_PLACES) {
    return Array.from({ length: stage.cycles }, (_, place) => {
      const resident = residents.find(({ step }) => step === place);
      return resident ? chip(resident) : make("div", "vacant", `${stage.name[0]}${place + 1}`);
    });
  }
  const shown = residents.slice(0, MOST_PLACES).reverse().map(chip);
  return residents.length > MOST_PLACES
    ? [make("div", "vacant", `+${residents.length - MOST_PLACES}`), ...shown]
    : shown;
}

/**
 * What the oldest instruction in `stage` is doing, in a few words.
 * @type {(stage: Stage, resident: Resident, time: number) => string}
 */
function activityOf(stage, { row, stall, step, stays }, time) {
  const access = parts.accesses.find(({ cache, start, end }) => cache === stage.cache && start <= time && time < end);
  if (row.flushed) return "squashed";
  if (access && !access.hit) return `miss, cycle ${time - access.start + 1} of ${access.end - access.start}`;
  if (stall) return `stall: ${causeLabel(stall)}`;
  if (stage.cycles > 1) return `cycle ${step + 1} of ${stage.cycles}`;
  if (access) return `${summary.settings["perfect-caches"] ? "address" : "hit at"} ${hex(access.address)}`;
  if (stage.next.length === 0) return (row.writes ?? []).map(([id]) => assignment(id, row.number)).join(", ");
  return stays ? "waits" : "";
}

/** @param {import("./stages.js").Bubble} bubble */
function bubbleReason({ origin, cause }) {
  if (cause.row.flushed) return "squashed fetch";
  return cause.stall ? `from ${causeLabel(cause.stall)}` : `${origin.name} was busy`;
}

/** @param {Stage} stage */
function stageBox(stage) {
  const timing = stage.lane === 0 ? "" : `, ${stage.cycles} cycle${stage.cycles === 1 ? "" : "s"}`;
  const job = make("small", "", stage.job, timing, stage.isPipelined ? "" : ", unpipelined");
  job.title = job.textContent ?? "";
  const [contents, activity] = [make("div", "contents"), make("div", "activity")];
  const box = make("div", "stage", make("div", "title", make("b", "", stage.name), job), contents, activity);
  box.dataset.stage = stage.name;
  box.classList.toggle("unit", stage.lane > 0);
  box.classList.toggle("alone", !isBesideUnits(stage.column));
  box.style.cssText = `--column: ${stage.column + 1}; --span: ${stage.span}; --lane: ${stage.lane + 1};
    --hue: var(--${stageHue(stage.name)})`;

  watchTime((time) => {
    const [residents, bubble] = [residentsOf(stage, time), bubbleIn(stage, time)];
    if (bubble) contents.replaceChildren(make("div", "bubble", "bubble"));
    else if (stage.isPipelined && stage.cycles > 1) contents.replaceChildren(...unitPlaces(stage, residents));
    else contents.replaceChildren(...residents.map(chip));
    const [oldest] = residents;
    activity.textContent = activity.title = bubble
      ? bubbleReason(bubble)
      : oldest
        ? activityOf(stage, oldest, time)
        : "";
    activity.classList.toggle("alarm", Boolean(oldest?.stall));
    box.classList.toggle("busy", residents.length > 0);
  });
  return box;
}

/** @param {number} wanted a column */
const isBesideUnits = (wanted) =>
  stages.some(({ lane, column, span }) => lane > 0 && column <= wanted && wanted < column + span);

function datapathKey() {
  const forwarding =
    trackColumns.length > 0
      ? "The wires outside the stages are forwarding paths."
      : "No forwarding: results go through the registers.";
  const scope = about.beginsMidRun ? " Only the window's instructions are drawn." : "";
  return make("p", "key faint", forwarding, scope);
}

export function showDatapath() {
  const columns = [...Array(stages[stages.length - 1].column + 1).keys()];
  const unitColumns = columns.filter(isBesideUnits);
  const [boxes, wires, remarks] = [stages.map(stageBox), make("div", "wires"), make("ul", "commentary")];
  const frame = make("div", "", ...boxes, remarks, datapathKey(), wires);
  frame.id = "datapath";
  const widths = columns.map((column) => `minmax(0, ${isBesideUnits(column) ? 2.3 / unitColumns.length : 1}fr)`);
  frame.style.cssText = `--widths: ${widths.join(" ")}; --lanes: ${Math.max(...stages.map(({ lane }) => lane)) + 1};
    --units-from: ${unitColumns[0] + 1}; --units-to: ${unitColumns[unitColumns.length - 1] + 2};
    --tracks: ${trackColumns.length > 0 ? TRACK * trackColumns.length + 4 : 0}px`;
  byId("machine").append(frame);

  const rewire = () => wires.replaceChildren(...drawWires(measure(frame, boxes), currentTime()));
  watchTime((time) => {
    remarks.replaceChildren(...commentary(time));
    rewire();
  });
  new ResizeObserver(rewire).observe(frame);
}
