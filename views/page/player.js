// The current time, and the controls that move it.

import { byId, clamp, countWhile, endTime, firstTime, grouped, isRealTime, parts, rows } from "./common.js";

/** Cycles, or picoseconds, that pass in a second at normal speed. */
const NORMAL_SPEED = isRealTime ? 16000 : 4;

const slider = /** @type {HTMLInputElement} */ (byId("slider"));
const speed = /** @type {HTMLSelectElement} */ (byId("speed"));
const lastOfWindow = isRealTime ? endTime : endTime - 1;
/** The player cannot go on where the page no longer knows what the blocks did. */
const lastTime = Math.min(lastOfWindow, (parts.cutOff ?? Infinity) - 1);

/** Without cycles, a step goes to the next instant at which something changes. */
const instants = [
  ...new Set([
    lastTime,
    ...rows.flatMap((row) => row.stages.flatMap(([, start, end]) => [start, end])),
    ...parts.activities.flat().map(([time]) => time),
  ]),
].sort((a, b) => a - b);

/** @type {((time: number) => void)[]} */
const watchers = [];
let now = firstTime;
let animation = 0;

export const currentTime = () => now;

/** @param {(time: number) => void} watcher is called now, and whenever the time changes */
export function watchTime(watcher) {
  watchers.push(watcher);
  watcher(now);
}

/** @param {number} time */
export function goTo(time) {
  now = clamp(Math.floor(time), firstTime, lastTime);
  for (const watcher of watchers) watcher(now);
}

export function pause() {
  cancelAnimationFrame(animation);
  animation = 0;
  byId("play").textContent = "Play";
}

function togglePlay() {
  if (animation) return pause();
  let [exact, before] = [now === lastTime ? firstTime : now, performance.now()];
  const frame = () => {
    const clock = performance.now();
    exact += (Math.min(clock - before, 200) / 1000) * NORMAL_SPEED * Number(speed.value);
    before = clock;
    if (Math.floor(exact) !== now) goTo(exact);
    if (now === lastTime) pause();
    else animation = requestAnimationFrame(frame);
  };
  animation = requestAnimationFrame(frame);
  byId("play").textContent = "Pause";
}

/** @param {number} time */
function stopAt(time) {
  pause();
  goTo(time);
}

const stepOn = () => stopAt(isRealTime ? (instants[countWhile(instants, (time) => time <= now)] ?? now) : now + 1);
const stepBack = () => stopAt(isRealTime ? (instants[countWhile(instants, (time) => time < now) - 1] ?? now) : now - 1);

/**
 * Runs `action` for the button `id`, if there is one, and for each of `keys`.
 * @param {string | null} id
 * @param {string[]} keys
 * @param {() => void} action
 */
export function bind(id, keys, action) {
  if (id) byId(id).addEventListener("click", action);
  document.addEventListener("keydown", (event) => {
    const isForControl =
      event.target instanceof Element &&
      event.target.matches(event.key === " " ? "button, select, summary, [type=checkbox]" : "select");
    if (!keys.includes(event.key) || event.ctrlKey || event.metaKey || event.altKey || isForControl) return;
    event.preventDefault();
    action();
  });
}

export function startPlayer() {
  [slider.min, slider.max] = [String(firstTime), String(lastTime)];
  slider.addEventListener("input", () => stopAt(slider.valueAsNumber));
  bind("play", [" "], togglePlay);
  bind("forward", ["ArrowRight"], stepOn);
  bind("back", ["ArrowLeft"], stepBack);
  bind(null, ["Home"], () => stopAt(firstTime));
  bind(null, ["End"], () => stopAt(lastTime));
  watchTime((time) => {
    slider.value = String(time);
    const when = isRealTime ? `${grouped(time / 1000)} ns` : `cycle ${grouped(time)}`;
    byId("now").textContent = time === lastTime && time < lastOfWindow ? `${when}, the last recorded` : when;
  });
}
