// The datapath of `mips`. The cycles here follow from the rules in docs/five-stage.md and docs/mips.md.

import assert from "node:assert/strict";
import { test } from "node:test";
import { SCREENS, goTo, visit, write } from "./support.js";

// With forwarding and five stages, instruction n is in EX in cycle n + 2, until the subtraction waits a cycle for its
// load. The branch then waits a cycle for the subtraction, and is in ID in cycles 10 and 11.
const CHAIN = write(
  "chain.s",
  `     LI    R1, 256
        DADDI R2, R1, 4
        SW    R2, 0(R1)
        LW    R3, 0(R1)
        SW    R3, 4(R1)
        LW    R4, 4(R1)
        DSUB  R5, R4, R2
        BEQZ  R5, end
        LI    R6, 1
   end: HLT`,
);
const FIVE_STAGE_FORWARDS = [
  "4: R1 = 256 from MEM to EX",
  "5: R1 = 256 from WB to EX",
  "5: R2 = 260 from MEM to EX",
  "8: R3 = 260 from WB to MEM",
  "10: R4 = 260 from WB to EX",
  "11: R5 = 0 from MEM to ID",
];
// The course's store waits in ID for what it stores, which makes the rest a cycle later.
const COURSE_FORWARDS = [
  "4: R1 = 256 from MEM to IU",
  "5: R1 = 256 from WB to IU",
  "5: R2 = 260 from MEM to IU",
  "8: R3 = 260 from WB to IU",
  "11: R4 = 260 from WB to IU",
  "12: R5 = 0 from MEM to ID",
];

const stage = (page, name) => page.locator(`[data-stage=${name}]`);

/** What a stage holds: for each place, an instruction's number and any mark, `bubble`, or `-` for nothing. */
const contents = (page, name) =>
  stage(page, name)
    .locator(".contents > *")
    .evaluateAll((places) =>
      places
        .map((place) => {
          if (place.matches(".chip")) return [place.firstChild.textContent, ...[...place.classList].slice(1)].join(" ");
          return place.matches(".bubble") ? "bubble" : "-";
        })
        .join(" "),
    );

/** Every forwarded value of the run. Each wire must join its two stages, and have its value written on it. */
async function allForwards(page, cycles) {
  const found = [];
  for (let cycle = 1; cycle <= cycles; cycle++) {
    await goTo(page, cycle);
    const wires = await page.locator(".forward").evaluateAll((wires) =>
      wires.map((wire) => {
        const line = wire.querySelector(".line");
        const touches = (length, name) => {
          const { x, y } = line.getPointAtLength(length).matrixTransform(line.getScreenCTM());
          const box = wire.ownerDocument.querySelector(`[data-stage=${name}]`).getBoundingClientRect();
          return box.left - 6 <= x && x <= box.right + 6 && box.top - 6 <= y && y <= box.bottom + 6;
        };
        const { from, to, value } = wire.dataset;
        return { from, to, value, joins: touches(0, from) && touches(line.getTotalLength(), to) };
      }),
    );
    const labels = (await page.locator(".forwarded:visible").allTextContents()).flatMap((text) => text.split(", "));
    assert.deepEqual(new Set(labels), new Set(wires.map(({ value }) => value)));
    for (const { from, to, value, joins } of wires) {
      assert.ok(joins, `${value} in cycle ${cycle}`);
      found.push(`${cycle}: ${value} from ${from} to ${to}`);
    }
  }
  return found;
}

for (const [device, screen] of SCREENS) {
  const check = (name, words, body) => test(`${device}: ${name}`, () => visit(words, body, screen));

  for (const preset of ["course", "textbook", "edumips64", "winmips64"]) {
    const words = [CHAIN, "--preset", preset, "--set", "perfect-caches=yes", "--set"];

    check(
      `${preset} forwards each value on its path, in its cycle`,
      [...words, "forwarding=yes"],
      async (page, json) => {
        assert.deepEqual(
          await allForwards(page, json.cycles),
          preset === "course" ? COURSE_FORWARDS : FIVE_STAGE_FORWARDS,
        );
        assert.ok((await page.locator(".bypass").count()) > 0);
      },
    );

    check(`${preset} without forwarding has no path and no value`, [...words, "forwarding=no"], async (page, json) => {
      assert.deepEqual(await allForwards(page, json.cycles), []);
      assert.equal(await page.locator(".bypass").count(), 0);
      assert.match(await page.textContent("#datapath"), /No forwarding/);
    });
  }

  check(
    "a stall and a squashed fetch each leave a bubble, which moves on",
    [CHAIN, "--preset", "textbook"],
    async (page) => {
      for (const [cycle, expected] of [
        [2, ["2", "1", "", "", ""]],
        [8, ["8", "7 stalled", "6", "5", "4"]],
        [9, ["8 stalled", "7", "bubble", "6", "5"]],
        [10, ["× squashed", "8 stalled", "7", "bubble", "6"]],
        [11, ["× squashed", "8", "bubble", "7", "bubble"]],
        [12, ["9", "bubble", "8", "bubble", "7"]],
      ]) {
        await goTo(page, cycle);
        const held = await Promise.all(["IF", "ID", "EX", "MEM", "WB"].map((name) => contents(page, name)));
        assert.deepEqual(held, expected, `cycle ${cycle}`);
      }
      assert.match(await stage(page, "ID").textContent(), /squashed fetch/);
      assert.match(await stage(page, "MEM").textContent(), /from RAW/);
    },
  );

  const behindMiss = write("behind.s", "LW R1, 256(R0)\nLI R2, 3\nDMUL R3, R2, R2\nHLT");
  check(
    "the course forwards from IU while a miss holds it up",
    [behindMiss, "--set", "forwarding=yes"],
    async (page, json) => {
      // The first fetch takes 6 cycles, so instruction n enters its unit in cycle n + 7.
      assert.deepEqual(await allForwards(page, json.cycles), ["10: R2 = 3 from IU to MUL"]);
    },
  );

  const clash = write("clash.s", "MUL.D F1, F0, F0\nNOP\nADD.D F2, F0, F0\nDIV.D F3, F2, F2\nHLT");
  const perfect = ["--set", "forwarding=yes", "--set", "perfect-caches=yes"];
  check("the course forwards from a unit that loses write-back", [clash, ...perfect], async (page) => {
    // The product and the sum are both done in cycle 8, and the longer latency writes first.
    assert.deepEqual(await allForwards(page, 12), ["9: F2 = 0.0 from ADD to DIV"]);
  });

  const units = write("units.s", "MUL.D F1, F0, F0\nMUL.D F2, F0, F0\nDIV.D F3, F0, F0\nADD.D F4, F2, F2\nHLT");
  const shaped = ["--set", "fp-multiplier-cycles=5", "--set", "fp-divider-cycles=9", "--set", "fp-adder-pipelined=no"];

  check("the units are as the settings say", [units, "--preset", "textbook", ...shaped], async (page) => {
    // Instruction n enters its unit in cycle n + 2.
    await goTo(page, 6);
    assert.equal(await contents(page, "MUL"), "- - 2 1 -");
    assert.match(await stage(page, "DIV").textContent(), /9 cycles, unpipelined.*DIV\.D F3.*cycle 2 of 9/);
    assert.match(await page.textContent(".commentary"), /ADD\.D stalls in ID: RAW, waiting for F2 from line 2/);
    // The second product leaves its unit after cycle 8.
    await goTo(page, 9);
    assert.equal(await contents(page, "ADD"), "4");
    assert.match(await page.textContent(".commentary"), /F2 = 0\.0 is forwarded from MUL\.D in MEM to ADD\.D in ADD/);
  });

  check("under winmips64 a reader waits in its unit's first place", [units, "--preset", "winmips64"], async (page) => {
    // The second product is in its seven places from cycle 4 to 10.
    for (const [cycle, expected] of [
      [10, "4 stalled - - -"],
      [11, "4 - - -"],
      [12, "- 4 - -"],
    ]) {
      await goTo(page, cycle);
      assert.equal(await contents(page, "ADD"), expected);
      assert.equal(await page.locator(".forward[data-to=ADD]").count(), Number(cycle === 11));
    }
  });

  check("a miss is counted off in its stage", [CHAIN], async (page) => {
    // A block of 4 words comes 2 at a time, in 2 + 1 cycles each.
    await goTo(page, 4);
    assert.match(await stage(page, "IF").textContent(), /LI R1, 256.*miss, cycle 4 of 6/);
    assert.equal(await contents(page, "ID"), "bubble");
  });

  check("a stage that may hold an earlier instruction is no bubble", [CHAIN, "--window", "5..6"], async (page) => {
    // Instruction 5 begins a block, so its fetch misses, while those before it are still running.
    await page.keyboard.press("ArrowRight");
    assert.equal(await contents(page, "IF"), "5 stalled");
    assert.equal(await page.locator(".bubble").count(), 0);
  });
}
