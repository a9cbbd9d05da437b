// Registers, memory and output keep step with the player.

import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { SCREENS, folder, goTo, tandem, visit, visitPageOf, write } from "./support.js";

const PRINTS = ["--stdout", join(folder, "printed")];

/** The last part of a line, with a star if it is marked as having just changed. */
const valueIn = (line) =>
  line.evaluate((line) => line.lastChild.textContent + (line.classList.contains("marked") ? "*" : ""));
const register = (page, name) => valueIn(page.locator(`.registers [data-register="${name}"]:visible`));
const cell = (page, address) => valueIn(page.locator(`#memory [data-address="${address}"]`).first());
const elements = async (page, name, count) =>
  (await page.locator(`#vectors [data-register=${name}] td`).allTextContents()).slice(0, count).join(" ");

async function assertOverTime(page, read, expectations) {
  for (const [cycle, expected] of Object.entries(expectations)) {
    await goTo(page, cycle);
    assert.equal(await read(), expected, `cycle ${cycle}`);
  }
}

// The load is in MEM in cycle 4 and in WB in 5. The addition takes its unit from 5 to 8, and is in WB in 10. The store
// follows it through MEM, in 10.
const DOUBLING = write(
  "doubling.s",
  `     .data
     x: .double 1.25
     y: .double -7
   big: .word 9007199254740993
        .text
        l.d   f1, x(r0)
        add.d f2, f1, f1
        s.d   f2, y(r0)
        ld    r1, big(r0)
        dsub  r2, r0, r1
        halt`,
);
const TEXTBOOK = ["--dialect", "winmips64", "--preset", "textbook"];

const PAIRS = write(
  "pairs.s",
  `     .data
     d: .double 0.1
     s: .float 0.1
     w: .word 0x11223344
        .text
        l.d   $f2, d
        add.d $f4, $f2, $f2
        l.s   $f6, s
        la    $t0, w
        lw    $t1, 0($t0)
        sb    $zero, 0($t0)`,
);

const HOSTILE = "</script><img src=x onerror=console.log(1)>é";
const ECHO = write(
  "echo.s",
  `     .data
   buf: .space 64
        .text
        la $a0, buf
        li $a1, 64
        li $v0, 8
        syscall
        li $v0, 4
        syscall
        li $a0, 42
        li $v0, 1
        syscall`,
);
const TYPES = ["--stdin", write("typed", `${HOSTILE}\n`), ...PRINTS];

for (const [device, screen] of SCREENS) {
  const check = (name, words, body) => test(`${device}: ${name}`, () => visit(words, body, screen));

  check("a double changes in its register in WB, and in memory in MEM", [DOUBLING, ...TEXTBOOK], async (page) => {
    await assertOverTime(page, () => register(page, "F1"), { 4: "0.0", 5: "1.25*", 6: "1.25" });
    await assertOverTime(page, () => register(page, "F2"), { 9: "0.0", 10: "2.5*" });
    await assertOverTime(page, () => cell(page, "0x8"), { 1: "-7.0", 9: "-7.0", 10: "2.5*", 11: "2.5" });
    await assertOverTime(page, () => page.locator("#memory .loaded").count(), { 3: 0, 4: 1, 5: 0 });
    await assertOverTime(page, () => page.textContent(".forwarded"), { 5: "F1 = 1.25", 9: "F2 = 2.5" });
  });

  check("memory goes by the program's labels", [ECHO, ...TYPES], async (page) => {
    // The line has 46 bytes with its end, which are shown 16 at a time.
    assert.deepEqual(await page.locator("#memory .faint").allTextContents(), ["buf", "buf+16", "buf+32"]);
  });

  check("an integer of 64 bits keeps its last digit", [DOUBLING, ...TEXTBOOK], async (page) => {
    await page.keyboard.press("End");
    const odd = 2n ** 53n + 1n;
    assert.deepEqual([await cell(page, "0x10"), await register(page, "R2")], [`${odd}`, `${-odd}`]);
  });

  check("the registers that the window leaves alone are shown on request", [DOUBLING, ...TEXTBOOK], async (page) => {
    const shown = () => page.locator(".registers div:visible :first-child").allTextContents();
    assert.deepEqual(await shown(), ["R1", "R2", "F1", "F2"]);
    await page.check("#all-registers");
    assert.ok((await shown()).includes("F31"));
  });

  check(
    "a window in mid-run opens with the values so far",
    [DOUBLING, ...TEXTBOOK, "--window", "3..3"],
    async (page) => {
      assert.deepEqual([await register(page, "F2"), await cell(page, "0x8")], ["2.5", "-7.0"]);
      assert.equal(await page.locator("#memory [data-address]").count(), 1);
    },
  );

  check("narrow registers hold a double in a pair, and a byte changes its word", [PAIRS], async (page) => {
    assert.equal(await cell(page, "0x1001000c"), String(0x11223344));
    // The load is the second real instruction, so it is in WB in cycle 6. Its two registers are one value.
    await assertOverTime(page, () => page.textContent(".forwarded"), { 6: "$f2 = 0.1" });
    await page.keyboard.press("End");
    assert.ok(await page.isHidden('[data-register="$f3"]'));
    await page.check("#all-registers");
    const shown = await Promise.all(["$f4", "$f5", "$f6"].map((name) => register(page, name)));
    assert.deepEqual(shown, ["0.2", "high half", "0.1"]);
    // The low end of a word comes first.
    assert.equal(await cell(page, "0x1001000c"), String(0x11223300));
  });

  check("input and output appear with their calls, and stay text", [ECHO, ...TYPES], async (page, json) => {
    const [reads, echoes, counts] = json.rows.filter((row) => row.text === "syscall").map((row) => row.wb);
    const typed = `${HOSTILE.slice(0, 16)}*`;
    await assertOverTime(page, () => cell(page, "0x10010000"), { [reads - 1]: "?", [reads]: typed });
    await assertOverTime(page, () => page.textContent("#output"), {
      [echoes - 1]: "",
      [echoes]: `${HOSTILE}\n`,
      [counts]: `${HOSTILE}\n42`,
    });
    assert.equal(await page.textContent("#output .marked"), "42");
    assert.equal(await page.textContent("#output-scope"), "");
  });

  check("output says when earlier output is missing", [ECHO, ...TYPES, "--window", "8..10"], async (page) => {
    await page.keyboard.press("End");
    assert.deepEqual(await page.locator("#output, #output-scope").allTextContents(), ["since the window opened", "42"]);
  });

  test(`${device}: a vector shows the elements that its length and mask let change`, () => {
    const code = ["LS SR1 SR0 0", "MTCL SR1", "LV VR1 SR0", "SGTVS VR1 SR1", "ADDVV VR2 VR1 VR1", "CVM", "SV VR2 SR1"];
    write("SDMEM.txt", "4\n");
    write("VDMEM.txt", "9\n1\n7\n2\n8\n8\n8\n8\n");
    write("Code.asm", `${code.join("\n")}\nHALT\n`);
    return visit(
      [folder, "--machine", "vmips"],
      async (page, json) => {
        assert.equal(await page.textContent("#vector-length"), "length 64");
        assert.equal(await cell(page, "4"), "8");
        // Of the first four words, 9 and 7 are greater than 4.
        for (let cycle = 0; (await elements(page, "VR2", 1)) === "0"; cycle++) {
          assert.ok(cycle < json.cycles);
          await page.keyboard.press("ArrowRight");
        }
        assert.deepEqual(await page.locator("#vectors [data-register=VR2] td.marked").allTextContents(), ["18", "14"]);
        await page.keyboard.press("End");
        assert.equal(await page.textContent("#vector-length"), "length 4");
        assert.deepEqual(
          [await elements(page, "VR1", 5), await elements(page, "VR2", 5)],
          ["9 1 7 2 0", "18 0 14 0 0"],
        );
        assert.equal(await page.locator("#vectors [data-register=VR2] .beyond").count(), 64 - 4);
        assert.match(await cell(page, "4"), /^18\*?$/);
      },
      screen,
    );
  });

  test(`${device}: a saved trace has the values only if it was made with them, and the page says so`, async () => {
    const trace = join(folder, "trace");
    for (const [options, integers, floats] of [
      [["--values"], 1, 1],
      [[], 1, 0],
      [["--lean"], 0, 0],
    ]) {
      tandem("functional", DOUBLING, "--dialect", "winmips64", "--trace", trace, ...options);
      const check = async (page) => {
        const count = (selector) => page.locator(`${selector}:visible`).count();
        const parts = ["[data-register=R1]", "[data-register=F1]", "#memory", "#no-values:has-text('--values')"];
        assert.deepEqual(await Promise.all(parts.map(count)), [integers, floats, floats, 1 - floats]);
      };
      await visitPageOf(["timing", trace], check, screen);
    }
  });
}

test("a program that prints without end gives a shorter window, and not a larger page", () => {
  const flood = write(
    "flood.s",
    `     .data
    text: .asciiz "${"<".repeat(5000)}"
          .text
          li $t0, 2000
          la $a0, text
    more: li $v0, 4
          syscall
          addi $t0, $t0, -1
          bnez $t0, more`,
  );
  return visit([flood, ...PRINTS, "--window", "1..8000"], async (page) => {
    // Keeping 4,096 bytes of each of the 2,000 calls would take six times 8 MB.
    assert.ok(statSync(join(folder, "page.html")).size < 7e6);
    assert.match(await page.textContent("#window"), /instructions 1 to \d{3} of/);
    await goTo(page, 15);
    assert.equal(await page.textContent("#output"), `${"<".repeat(4096)}[… and 904 more bytes]`);
  });
});
