// The run's data, and what every part of the page uses.

/** @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

/** @type {import("./types.js").Data} */
const data = JSON.parse(byId("data").textContent ?? "");
export const [about, sourceLines, rows, parts, occupants] = data;
export const summary = about.summary;
/** Whether times are picoseconds, which are shown as nanoseconds, and not cycles. */
export const isRealTime = !about.hasCycles;

/** The time that the window covers. */
export const firstTime = rows[0]?.start ?? 0;
/** @type {number[]} For each row, when it and all before it have left the machine. */
const allGoneAt = [];
for (const row of rows) allGoneAt.push(Math.max(allGoneAt.at(-1) ?? 0, row.end));
export const endTime = Math.max(allGoneAt.at(-1) ?? 0, firstTime + 1);

/**
 * A new element. Strings among its children become text, never markup.
 * @param {string} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

/**
 * A new element of a drawing.
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
export function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @param {number} number */
export const grouped = (number) => number.toLocaleString("en-US", { maximumFractionDigits: 3 });
/** @type {(part: number, whole: number) => string} */
export const percent = (part, whole) => `${(whole ? (100 * part) / whole : 0).toFixed(1)}%`;
/** @type {(value: number, least: number, most: number) => number} */
export const clamp = (value, least, most) => Math.max(least, Math.min(most, value));
/** @type {(time: number) => string} */
export const duration = (time) =>
  isRealTime ? `${grouped(time / 1000)} ns` : `${grouped(time)} cycle${time === 1 ? "" : "s"}`;
/** @type {(address: number) => string} */
export const hex = (address) => `0x${address.toString(16)}`;
/** @type {(name: string) => string} */
export const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

/**
 * How many of `items` pass `test`, given that those which do come first.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => boolean} test
 */
export function countWhile(items, test) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * The rows that are in the machine at `time`.
 * @param {number} time
 */
export function inFlight(time) {
  const [gone, fetched] = [countWhile(allGoneAt, (end) => end <= time), countWhile(rows, (row) => row.start <= time)];
  return rows.slice(gone, fetched).filter((row) => time < row.end);
}

/**
 * When `row` has its effects: in its last cycle, or without cycles as it leaves.
 * @param {import("./types.js").Row} row
 */
export const doneAt = (row) => (isRealTime ? row.end : row.end - 1);

/** A change is new for one unit of time and recent for a few. Without cycles, the unit is about one stage's time. */
const [MARK_UNIT, RECENT_UNITS] = [isRealTime ? 10000 : 1, 4];

/**
 * The class that at `time` marks a value which changed `at` an earlier one.
 * @type {(at: number, time: number) => string}
 */
export function changeMark(at, time) {
  const age = (time - at) / MARK_UNIT;
  if (age < 0 || age >= RECENT_UNITS) return "";
  return age < 1 ? "marked" : "recent";
}

/**
 * @param {string} hue
 * @param {...(Node | string)} label
 */
export function legendEntry(hue, ...label) {
  const swatch = make("span", "swatch");
  swatch.style.background = `var(--${hue})`;
  return make("span", "", swatch, ...label);
}

/**
 * A bar of shares. A part that is wide enough carries its label.
 * @param {{label: string, hue: string, amount: number}[]} shares
 * @param {boolean} isThin
 */
export function stack(shares, isThin) {
  const whole = shares.reduce((sum, share) => sum + share.amount, 0);
  const pieces = shares.map(({ label, hue, amount }) => {
    const piece = make("span", "", !isThin && amount > 0.008 * label.length * whole ? label : "");
    piece.style.cssText = `width: ${percent(amount, whole)}; background: var(--${hue})`;
    piece.title = `${label}: ${percent(amount, whole)}`;
    return piece;
  });
  return make("div", isThin ? "stack thin" : "stack", ...pieces);
}

/**
 * Scrolls `box`, and nothing around it, as little as brings `inner` into view.
 * @type {(box: HTMLElement, inner: Element) => void}
 */
export function scrollWithin(box, inner) {
  const [outer, { left, right, top, bottom }] = [box.getBoundingClientRect(), inner.getBoundingClientRect()];
  box.scrollLeft += Math.min(left - outer.left, Math.max(0, right - outer.left - box.clientWidth));
  box.scrollTop += Math.min(top - outer.top, Math.max(0, bottom - outer.top - box.clientHeight));
}

/**
 * Sizes `canvas` for the screen's pixels, and gives a cleared pen that works in the page's.
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {number} height
 */
export function penFor(canvas, width, height) {
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.textBaseline = "middle";
  pen.font = `11px ${colour("mono")}`;
  return pen;
}

/**
 * The smallest of 1, 2, 5, 10, 20 and so on that is at least `least`.
 * @param {number} least
 */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, least)));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}

const STAGE_HUES = ["sky", "yellow", "teal", "pink", "orange", "blue", "vermilion"];
/** @type {Record<string, string>} */
const NAMED_HUES = {
  IF: "sky",
  ID: "yellow",
  IU: "teal",
  EX: "teal",
  SCALAR: "teal",
  MEM: "pink",
  WB: "blue",
  Fetch: "sky",
  Issue: "yellow",
  Read: "sand",
  INT: "teal",
  ADDR: "teal",
  BR: "teal",
  Write: "blue",
  Commit: "indigo",
};

/** @param {string} stage */
export function stageHue(stage) {
  const { blocks } = about.hardware;
  if (blocks) return STAGE_HUES[blocks.findIndex((block) => block.name === stage) % STAGE_HUES.length];
  return NAMED_HUES[stage] ?? (about.queues.includes(stage) ? "grey" : "orange");
}
