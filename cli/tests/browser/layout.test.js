// The page fits a laptop's screen and a phone's, and gives a stall's cause where the user is looking.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { LAPTOP, PHONE, SCREENS, folder, goTo, time, visit } from "./support.js";

const DAXPY = "testcases/daxpy";
const PRINTS = ["--stdout", join(folder, "printed")];
const RUNS = [
  [DAXPY],
  [DAXPY, "--set", "forwarding=yes"],
  ["testcases/mars-hanoi", ...PRINTS],
  ["testcases/edumips64-gcd", ...PRINTS],
  ["testcases/winmips64-horner", ...PRINTS],
  ["testcases/compiled/events.elf", ...PRINTS, "--window", "5000..5200"],
  [DAXPY, "--machine", "scoreboard"],
  [DAXPY, "--machine", "tomasulo"],
  ["testcases/mars-hanoi", ...PRINTS, "--machine", "tomasulo", "--preset", "modern"],
  ["testcases/dot-product", "--machine", "vmips"],
  [DAXPY, "--machine", "aras", "--set", "pipeline=8SP"],
  [DAXPY, "--machine", "aras", "--set", "pipeline=testcases/pipelines/buffered.toml"],
];

async function assertOnScreen(page, selector) {
  const [box, { width, height }] = [await page.locator(selector).boundingBox(), page.viewportSize()];
  const isInside = box.x >= 0 && box.y >= 0 && box.x + box.width <= width && box.y + box.height <= height;
  assert.ok(isInside, `${selector} is at ${JSON.stringify(box)}`);
  return box;
}

/** How far the contents of an element reach past its right and its bottom. */
const overflow = (page, selector) =>
  page.locator(selector).evaluate((it) => [it.scrollWidth - it.clientWidth, it.scrollHeight - it.clientHeight]);

/** Checks the page at five times from its first to its last, since tables grow as it plays. */
async function throughout(page, check) {
  const [first, last] = await page.locator("#slider").evaluate((slider) => [+slider.min, +slider.max]);
  for (const quarters of [0, 1, 2, 3, 4]) {
    await goTo(page, first + Math.floor((quarters * (last - first)) / 4));
    await check();
  }
}

for (const words of RUNS) {
  const name = words.filter((word) => !PRINTS.includes(word)).join(" ");

  test(`${name}: a laptop shows the player, the whole machine, the chart and the registers at once`, () =>
    visit(words, (page) =>
      throughout(page, async () => {
        for (const part of ["#player", "#machine", "#state"]) await assertOnScreen(page, part);
        // The ruler and six rows.
        assert.ok((await assertOnScreen(page, "#chart")).height >= 22 + 6 * 20);
        assert.deepEqual(await overflow(page, "#machine"), [0, 0]);
        assert.equal((await overflow(page, "html"))[0], 0);
      }),
    ));

  test(`${name}: nothing sticks out of a phone's screen`, () =>
    visit(
      words,
      async (page) => {
        await page.click("body > details summary");
        await throughout(page, async () => {
          for (const part of ["html", "#machine", "#player"]) assert.equal((await overflow(page, part))[0], 0, part);
        });
      },
      PHONE,
    ));
}

test("the fullest datapath still fits when the browser takes its part of the laptop's screen", () =>
  visit(
    [DAXPY, "--set", "forwarding=yes"],
    async (page) => {
      await assertOnScreen(page, "#chart");
      assert.deepEqual(await overflow(page, "#machine"), [0, 0]);
    },
    { viewport: { width: 1366, height: 650 } },
  ));

// The multiplication is in its unit from cycle 3 to 8, so the addition in the second row stalls in just those cycles.
const RAW = ["testcases/hazard-raw"];
const EXPLANATION = "ADD.D F4, F1, F2 was held for 6 cycles: RAW, waiting for F1 from line 2 (▶ MUL.D F1, F2, F3)";

/** The middle of the second row in cycle 5. Cycles are 24 pixels wide and rows 20 high, after the text and the ruler. */
async function stallPoint(page, screen) {
  await page.locator("#chart").scrollIntoViewIfNeeded();
  const { x, y } = await page.locator("#canvas").boundingBox();
  return { x: x + (screen === PHONE ? 150 : 236) + 4.5 * 24, y: y + 22 + 1.5 * 20 };
}

async function assertExplainedNear(page, { x, y }) {
  assert.equal(await page.textContent("#stall"), EXPLANATION);
  const box = await assertOnScreen(page, "#stall");
  const gap = Math.max(box.y - y, y - box.y - box.height);
  assert.ok(box.x <= x && x <= box.x + box.width && gap > 0 && gap < 20, JSON.stringify({ box, x, y }));
}

test("pointing at a stall explains it at the pointer, and clicking keeps that", () =>
  visit(RAW, async (page) => {
    const point = await stallPoint(page, LAPTOP);
    await page.mouse.move(point.x, point.y);
    await assertExplainedNear(page, point);
    await page.hover("h1");
    assert.ok(await page.isHidden("#stall"));

    await page.mouse.click(point.x, point.y);
    await page.hover("h1");
    await assertExplainedNear(page, point);
    assert.equal(await time(page), 5);
    await page.keyboard.press("Escape");
    assert.ok(await page.isHidden("#stall"));
  }));

test("touching a stall explains it, until the player leaves it", () =>
  visit(
    RAW,
    async (page) => {
      const point = await stallPoint(page, PHONE);
      await page.touchscreen.tap(point.x, point.y);
      await assertExplainedNear(page, point);
      await goTo(page, 8);
      assert.ok(await page.isVisible("#stall"));
      await goTo(page, 9);
      assert.ok(await page.isHidden("#stall"));
    },
    PHONE,
  ));

for (const [device, screen] of SCREENS) {
  test(`${device}: a run that was cut short says so at the top, and a whole one does not`, async () => {
    const cut = async (page) => {
      assert.match(await page.textContent("#partial"), /only a part of the run: the program reached the step limit/);
      await assertOnScreen(page, "#partial");
    };
    await visit([DAXPY, "--max-steps", "10", "--partial"], cut, screen);
    await visit([DAXPY, "--partial"], async (page) => assert.equal(await page.locator("#partial").count(), 0), screen);
  });

  test(`${device}: the keyboard reaches each stall, and its cause stays on the screen`, () =>
    visit(
      [DAXPY],
      async (page) => {
        for (let stall = 0; stall < 30; stall++) {
          await page.keyboard.press("n");
          assert.match(await page.textContent("#stall"), /was held for/);
          await assertOnScreen(page, "#stall");
        }
      },
      screen,
    ));
}
