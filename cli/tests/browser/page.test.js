// What the page has on every machine, and the pictures of caches, blocks and the textbook's tables.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { folder, goTo, number, tandem, time, visit } from "./support.js";

for (const [machine, program] of [
  ["mips", "daxpy"],
  ["vmips", "dot-product"],
  ["aras", "daxpy"],
  ["scoreboard", "daxpy"],
  ["tomasulo", "daxpy"],
]) {
  const words = [`testcases/${program}`, "--machine", machine];

  test(`${machine}: the page's numbers equal the JSON's`, () =>
    visit(words, async (page, json) => {
      for (const key of ["instructions", machine === "aras" ? "time_ns" : "cycles"]) {
        assert.equal(number(await page.textContent(`[data-key=${key}]`)), json[key]);
      }
      for (const [cause, cycles] of Object.entries(json.breakdown ?? {}).filter(([, cycles]) => cycles)) {
        assert.equal(number(await page.textContent(`[data-cause=${cause}]`)), cycles);
      }
      for (const block of json.blocks ?? []) {
        assert.equal(
          await page.textContent(`[data-busy=${block.name}]`),
          `${((100 * block.busy_ns) / json.time_ns).toFixed(1)}%`,
        );
      }
      const [costliest] = json.lines;
      const cells = await page.locator("#source tr").nth(costliest.line).locator("td").allTextContents();
      assert.deepEqual(cells.slice(2, 4).map(number), [costliest.executions, costliest.lost ?? costliest.lost_ns]);

      await page.keyboard.press("End");
      assert.equal(await time(page), json.time_ns ?? json.cycles - Number(machine === "vmips"));
      const shown = await page.locator(".registers:first-child span:last-child").allTextContents();
      const { registers } = tandem("functional", words[0]);
      assert.deepEqual(shown.slice(0, registers.length).map(Number), registers);
    }));

  test(`${machine}: it steps both ways and plays, by button and by key`, () =>
    visit(words, async (page) => {
      const start = await time(page);
      await page.keyboard.press("ArrowRight");
      const next = await time(page);
      assert.ok(next > start);
      await page.click("#forward");
      await page.click("#back");
      assert.equal(await time(page), next);
      await page.keyboard.press("ArrowLeft");
      assert.equal(await time(page), start);

      await page.click("#play");
      while ((await time(page)) <= next) await page.waitForTimeout(50);
      await page.keyboard.press("Space");
      const paused = await time(page);
      await page.waitForTimeout(400);
      assert.equal(await time(page), paused);
    }));

  test(`${machine}: a selected stall gives its cause and marks what it waited for`, () =>
    visit(words, async (page) => {
      for (let tries = 0; !(await page.textContent("#stall")).includes("RAW"); tries++) {
        assert.ok(tries < 100);
        await page.keyboard.press("n");
      }
      assert.match(await page.textContent("#stall"), /was held for .*: RAW, waiting for \w+ from line \d+ \(▶ .+\)/);
      const width = () => page.locator("#chart").evaluate((chart) => chart.scrollWidth);
      const before = await width();
      await page.keyboard.press("+");
      assert.ok((await width()) > before);
    }));
}

test("a compiled program's page has the JSON's functions, and its costliest line first", () =>
  visit(
    ["testcases/compiled/events.elf", "--stdout", join(folder, "printed"), "--window", "1..50"],
    async (page, json) => {
      const cells = (table, row) => page.locator(`#${table} tr`).nth(row).locator("td").allTextContents();
      assert.equal(await page.locator("#functions tr").count(), json.functions.length + 1);
      for (const [index, { name, cycles, instructions }] of json.functions.entries()) {
        const shown = await cells("functions", index + 1);
        assert.deepEqual([shown[0], number(shown[1]), number(shown[3])], [name, cycles, instructions]);
      }
      const [{ file, line, text }] = json.source_lines;
      const [place, source] = await cells("source", 1);
      assert.equal(place, `${file}:${line}`);
      assert.ok(text && source.startsWith(text));
    },
  ));

test("the caches and the bus keep step with the chart, from the middle of a run too", async () => {
  await visit(["testcases/bus-contention"], async (page) => {
    for (const [cycle, holder] of [
      [8, "free"],
      [9, "D-cache"],
      [14, "D-cache"],
      [15, "I-cache"],
      [21, "free"],
    ]) {
      await goTo(page, cycle);
      assert.match(await page.textContent("#bus"), new RegExp(holder));
      assert.equal((await page.textContent("#machine")).includes("0x100–0x10f"), cycle >= 14);
    }
  });
  await visit(["testcases/dirty-eviction", "--window", "3..4"], async (page) => {
    assert.match(await page.textContent("#machine"), /0x100–0x10f dirty/);
    assert.equal(await page.textContent("#window"), "instructions 3 to 4 of 4");
  });
});

test("the diagram's dots, links and borders follow the instructions", () =>
  visit(
    ["testcases/daxpy", "--machine", "aras", "--set", "pipeline=testcases/pipelines/buffered.toml"],
    async (page, json) => {
      await goTo(page, Math.round(1000 * json.rows[0].blocks[1].enter_ns) + 1000);
      assert.ok((await page.locator("#diagram .passing").count()) >= 1);
      assert.equal(await page.locator("#diagram .dot").count(), 3);
      assert.deepEqual(await page.locator("#diagram .idle .name").allTextContents(), [
        "BR ",
        "OF ",
        "ALU ",
        "LSQ ",
        "MEM ",
      ]);
    },
  ));

test("source text and names stay text, and an empty window is no error", async () => {
  const hostile = "</script><img src=x onerror=console.log(1)>";
  const program = join(folder, "<b>.s");
  writeFileSync(program, `HLT # ${hostile}`);
  for (const words of [[], ["--window", "5..9"], ["--window", "5..9", "--machine", "aras", "--lean"]]) {
    await visit([program, ...words], async (page) => {
      assert.ok((await page.textContent("#source")).includes(hostile));
      assert.match(await page.textContent("h1"), /<b>\.s on/);
    });
  }
});

test("a long source line wraps, and leaves room for why it lost cycles", () => {
  const program = join(folder, "long.s");
  writeFileSync(program, `HLT # ${"a long remark ".repeat(14)}`);
  return visit([program], async (page) => {
    const why = await page.locator("#source .why").first().boundingBox();
    assert.ok(why.width > 300 && why.x + why.width <= page.viewportSize().width, JSON.stringify(why));
  });
});

test("the player ends, and says so, where a slow instruction has let the blocks change too often", async () => {
  const [program, pipeline] = [join(folder, "slow.s"), join(folder, "slow.toml")];
  writeFileSync(program, "LI R1, 40000\nDIV.D F1, F2, F3\nL: DSUBI R1, R1, 1\nBNEZ R1, L\nHLT");
  const quick = ["handshake", "pc", "itag", "idata", "dec1", "dec2", "read", "write", "resolve"];
  const stages = `[[stage]]\nops = "pc itag idata"\n[[stage]]\nops = "dec1 dec2 target read resolve"\n[[stage]]
    [[stage.block]]\nops = "logic add mem write"\naccepts = "logic add load store jump"
    [[stage.block]]\nops = "long write"\naccepts = "long"`;
  writeFileSync(pipeline, quick.map((key) => `${key} = 0.01\n`).join("") + stages);
  for (const [division, isCut] of [
    [1000, false],
    [1000000, true],
  ]) {
    const words = [program, "--machine", "aras", "--config", pipeline, "--set", `long-divide=${division}`];
    await visit([...words, "--window", "1..5"], async (page, json) => {
      await page.keyboard.press("End");
      assert.equal((await page.textContent("#now")).endsWith("the last recorded"), isCut);
      assert.equal((await time(page)) < json.rows[1].retire_ns - 1, isCut);
    });
  }
});

/** The lines of one of the textbook's tables, each with a space between its filled cells. */
const lines = (page, id) =>
  page.locator(`#${id} tr:has(td)`).evaluateAll((rows) =>
    rows.map((row) =>
      [...row.cells]
        .map((cell) => cell.textContent)
        .filter(Boolean)
        .join(" "),
    ),
  );

const SIX = "testcases/six-instructions";

test("scoreboard: the tables are the textbook's, before and after the second load writes", () =>
  visit([SIX, "--machine", "scoreboard", "--preset", "textbook"], async (page) => {
    await goTo(page, 7);
    assert.deepEqual((await lines(page, "unit-status")).slice(1), [
      "0 Load/store Yes L.D F2 R3 No",
      "Mult1 Yes MUL.D F0 F2 F4 Load/store No Yes",
      "Mult2 No",
      "Add Yes SUB.D F8 F6 F2 Load/store Yes No",
      "Divide No",
    ]);
    await goTo(page, 19);
    assert.deepEqual((await lines(page, "unit-status")).slice(2), [
      "0 Mult1 Yes MUL.D F0 F2 F4 No No",
      "Mult2 No",
      "Add Yes ADD.D F6 F8 F2 No No",
      "Divide Yes DIV.D F10 F0 F6 Mult1 No Yes",
    ]);
    assert.deepEqual(await lines(page, "register-status"), ["FU Mult1 Add Divide"]);
    assert.equal((await lines(page, "instruction-status"))[5], "6 ADD.D F6, F8, F2 8 13 14 16");
  }));

test("tomasulo: the stations are the textbook's, and F6 is renamed", () =>
  visit([SIX, "--machine", "tomasulo"], async (page) => {
    await goTo(page, 4);
    assert.deepEqual(
      (await lines(page, "reservation-stations")).filter((line) => line.includes("Yes")),
      ["0 Load2 Yes L.D Regs[R3] 0x108", "Add1 Yes SUB.D Mem[0x100] Load2", "Mult1 Yes MUL.D Regs[F4] Load2"],
    );
    await goTo(page, 6);
    assert.deepEqual(await lines(page, "register-status"), ["Qi Mult1 Add2 Add1 Mult2"]);
    assert.equal((await lines(page, "reservation-stations")).at(-1), "Mult2 Yes DIV.D Mem[0x100] Mult1");
  }));

test("tomasulo: the reorder buffer is the textbook's when the product is ready to commit", () =>
  visit([SIX, "--machine", "tomasulo", "--set", "reorder-buffer=6"], async (page) => {
    await goTo(page, 16);
    assert.deepEqual((await lines(page, "reorder-buffer")).slice(1, 5), [
      "2 No L.D F2, 264(R3) Commit F2 Mem[0x108]",
      "3 Yes MUL.D F0, F2, F4 Write result F0 MUL.D(Mem[0x108], Regs[F4])",
      "4 Yes SUB.D F8, F6, F2 Write result F8 SUB.D(Mem[0x100], Mem[0x108])",
      "5 Yes DIV.D F10, F0, F6 Issue F10",
    ]);
    assert.deepEqual(await lines(page, "register-status"), ["Reorder # #3 #6 #4 #5", "Busy Yes No Yes Yes Yes"]);
  }));

for (const [options, table] of [
  [["--machine", "scoreboard"], "unit-status"],
  [["--machine", "tomasulo"], "reservation-stations"],
  [["--machine", "tomasulo", "--set", "reorder-buffer=16", "--set", "issue-width=2"], "reservation-stations"],
]) {
  test(`${options.join(" ")}: a window in mid-run shows what the whole run does, in each of its cycles`, async () => {
    // Stations are numbered from where the window opens, so only their kinds and operations are compared.
    const inUse = async (page, cycle) => {
      await goTo(page, cycle);
      const busy = (await lines(page, table)).flatMap(
        (line) => line.match(/[A-Z][a-z/]+(?=\d* Yes )|(?<= Yes )[A-Z.]{2,}/g) ?? [],
      );
      return [busy.sort(), (await lines(page, "register-status"))[0].split(" ").length];
    };
    const seen = new Map();
    await visit(["testcases/daxpy", ...options, "--window", "13..15"], async (page) => {
      const [first, last] = await page.locator("#slider").evaluate((slider) => [+slider.min, +slider.max]);
      for (let cycle = first; cycle <= last; cycle++) seen.set(cycle, await inUse(page, cycle));
    });
    assert.ok([...seen.values()].some(([busy]) => busy.length > 2));
    await visit(["testcases/daxpy", ...options], async (page) => {
      for (const [cycle, inWindow] of seen) assert.deepEqual(inWindow, await inUse(page, cycle), `cycle ${cycle}`);
    });
  });
}
