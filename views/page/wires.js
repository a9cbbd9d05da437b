// The wires of a datapath, drawn between its boxes wherever the browser has put them.
//
// The pipeline runs to the right, or on a narrow screen downwards. So a place is given by how far it is `along` the
// pipeline, and how far `across`.

import { about, make, shape } from "./common.js";
import { assignment } from "./register-history.js";
import { forwards, stages } from "./stages.js";

/**
 * @typedef {import("./stages.js").Stage} Stage
 * @typedef {{entry: number, exit: number, near: number, far: number}} Extent along, and then across
 * @typedef {{extents: Map<string, Extent>, isUpright: boolean}} Plan
 * @typedef {[along: number, across: number]} Point
 */

/** Forwarding paths run in tracks beside the stages, so many pixels apart. */
export const TRACK = 17;
const LATCH = { gap: 7, thickness: 6 };

const declaredPaths = about.hardware.datapath?.paths ?? [];
/** @type {(name: string) => Stage} */
const stageCalled = (name) => stages.find((stage) => stage.name === name) ?? stages[0];

/** Each column that values come from has a track. The later column's is further out, so that they do not cross. */
export const trackColumns = [
  ...new Set([...declaredPaths, ...forwards].map(({ from }) => stageCalled(from).column)),
].sort((a, b) => a - b);
/** @type {(from: string) => number} */
const trackOf = (from) => trackColumns.indexOf(stageCalled(from).column);
/** @type {(from: string) => string} the class that gives its colour to a value from there */
export const trackClass = (from) => `track${trackColumns.length - 1 - trackOf(from)}`;

/** @type {(frame: HTMLElement, boxes: HTMLElement[]) => Plan} */
export function measure(frame, boxes) {
  const origin = frame.getBoundingClientRect();
  const rectangles = boxes.map((box) => box.getBoundingClientRect());
  const isUpright = rectangles[1].top >= rectangles[0].bottom;
  const extents = new Map();
  rectangles.forEach(({ left, right, top, bottom }, index) => {
    const [xs, ys] = [[left, right].map((x) => x - origin.left), [top, bottom].map((y) => y - origin.top)];
    const [[entry, exit], [near, far]] = isUpright ? [ys, xs] : [xs, ys];
    extents.set(stages[index].name, { entry, exit, near, far });
  });
  return { extents, isUpright };
}

/** @type {(plan: Plan, name: string) => Extent} */
const extentOf = (plan, name) => /** @type {Extent} */ (plan.extents.get(name));
/** @type {(plan: Plan, points: Point[]) => string} */
const outline = (plan, points) =>
  `M${points.map(([along, across]) => (plan.isUpright ? `${across} ${along}` : `${along} ${across}`)).join("L")}`;

/**
 * A line through `points` that ends in an arrow along the pipeline.
 * @type {(plan: Plan, className: string, points: Point[]) => SVGElement}
 */
function arrow(plan, className, points) {
  const [along, across] = points[points.length - 1];
  /** @type {Point[]} */
  const head = [
    [along - 6, across - 3.5],
    [along, across],
    [along - 6, across + 3.5],
  ];
  return shape(
    "g",
    { class: className },
    shape("path", { class: "line", d: outline(plan, [...points.slice(0, -1), [along - 5, across]]) }),
    shape("path", { class: "head", d: `${outline(plan, head)}Z` }),
  );
}

/**
 * The pipeline register in front of `column`, with the wires into it and out of it.
 * @type {(plan: Plan, column: number) => SVGElement[]}
 */
function latchBefore(plan, column) {
  const before = stages.filter((stage) => stage.column + stage.span === column).map(({ name }) => extentOf(plan, name));
  const after = stages.filter((stage) => stage.column === column).map(({ name }) => extentOf(plan, name));
  const along = before[0].exit + LATCH.gap + LATCH.thickness / 2;
  /** @type {(extent: Extent, from: number, to: number) => Point[]} */
  const wire = ({ near, far }, from, to) => [from, to].map((end) => [end, (near + far) / 2]);
  const ends = [...before, ...after].flatMap(({ near, far }) => [near + 4, far - 4]);
  const bar = outline(plan, [
    [along, Math.min(...ends)],
    [along, Math.max(...ends)],
  ]);
  return [
    ...before.map((extent) => shape("path", { class: "line", d: outline(plan, wire(extent, extent.exit, along)) })),
    ...after.map((extent) => arrow(plan, "", wire(extent, along, extent.entry))),
    shape("path", { class: "latch", d: bar, "stroke-width": LATCH.thickness }),
  ];
}

/**
 * Out to the track of `from`, back along that, and into `to` at its front.
 * @type {(plan: Plan, from: string, to: string) => Point[]}
 */
function route(plan, from, to) {
  const [source, target, track] = [extentOf(plan, from), extentOf(plan, to), trackOf(from)];
  const across = extentOf(plan, stages[0].name).near - TRACK * (track + 0.7);
  const turn = target.entry - 10 - 4 * track;
  const inlet = [target.near + 8, target.far - 8, target.far - 15][track % 3];
  /** @type {Point[]} */
  const outOfSide = [
    [source.exit, source.near + 8],
    [source.exit + 4, source.near + 8],
  ];
  /** @type {Point[]} */
  const start = stageCalled(from).lane === 0 ? [[(source.entry + source.exit) / 2, source.near]] : outOfSide;
  return [...start, [start[start.length - 1][0], across], [turn, across], [turn, inlet], [target.entry, inlet]];
}

/**
 * All the wires, and a label for each track that is in use at `time`.
 * @type {(plan: Plan, time: number) => Element[]}
 */
export function drawWires(plan, time) {
  const columns = [...new Set(stages.map(({ column }) => column))].filter((column) => column > 0);
  const current = forwards.filter(({ at }) => at === time);
  const live = current.map(({ from, to, register, writer }) => {
    const wire = arrow(plan, `forward ${trackClass(from)}`, route(plan, from, to));
    Object.assign(wire.dataset, { from, to, value: assignment(register, writer) });
    return wire;
  });
  const labels = trackColumns.flatMap((_, track) => {
    const own = current.filter(({ from }) => trackOf(from) === track);
    if (own.length === 0) return [];
    const texts = new Set(own.map(({ register, writer }) => assignment(register, writer)));
    const label = make("span", `forwarded ${trackClass(own[0].from)}`, [...texts].join(", "));
    const [[from, across], [to]] = route(plan, own[0].from, own[0].to).slice(-4);
    const [left, top] = plan.isUpright ? [across, (from + to) / 2] : [(from + to) / 2, across];
    label.style.cssText = `left: ${left}px; top: ${top}px`;
    return [label];
  });
  const idle = declaredPaths.map(({ from, to }) => arrow(plan, "bypass", route(plan, from, to)));
  return [shape("svg", {}, ...idle, ...columns.flatMap((column) => latchBefore(plan, column)), ...live), ...labels];
}
