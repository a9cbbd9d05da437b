// A note that stands beside a point of the screen, and never leaves the screen.

import { byId, clamp } from "./common.js";

/** Pixels between the note and its point, and between the note and the screen's edge. */
const [TIP_GAP, TIP_MARGIN] = [14, 6];

const tip = byId("stall");

/**
 * Below the point if there is room, and otherwise above.
 * @param {string} text
 * @param {{x: number, y: number}} point
 */
export function showTip(text, { x, y }) {
  if (tip.textContent !== text) tip.textContent = text;
  const { clientWidth, clientHeight } = document.documentElement;
  const { width, height } = tip.getBoundingClientRect();
  const top = y + TIP_GAP + height + TIP_MARGIN <= clientHeight ? y + TIP_GAP : y - TIP_GAP - height;
  tip.style.left = `${clamp(x - TIP_GAP, TIP_MARGIN, clientWidth - width - TIP_MARGIN)}px`;
  tip.style.top = `${clamp(top, TIP_MARGIN, clientHeight - height - TIP_MARGIN)}px`;
}

export const hideTip = () => tip.replaceChildren();
