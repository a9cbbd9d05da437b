// Drives the machines' pages in a headless Chromium. It needs a release build, and `chromium` on the PATH.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const TANDEM = process.env.TANDEM ?? resolve("target/release/tandem");
export const folder = mkdtempSync(join(tmpdir(), "tandem-"));
const browser = await chromium.launch({
  executablePath:
    process.env.CHROMIUM ??
    process.env.PATH.split(delimiter)
      .map((path) => join(path, "chromium"))
      .find(existsSync),
  args: ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"],
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

const STEP_LIMIT_STATUS = 4;

/** The JSON of a command, which must succeed, or else keep a run that reached its step limit. */
export function tandem(...words) {
  const { status, stdout, stderr } = spawnSync(TANDEM, [...words, "--json"], { maxBuffer: 1 << 28 });
  assert.ok(status === 0 || (status === STEP_LIMIT_STATUS && words.includes("--partial")), `${status}: ${stderr}`);
  return JSON.parse(stdout);
}

export const number = (text) => Number(text.replace(/[^\d.]/g, ""));

export const LAPTOP = { viewport: { width: 1366, height: 768 } };
export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true };
export const SCREENS = Object.entries({ laptop: LAPTOP, phone: PHONE });

/** Writes a file into the tests' folder, and gives its path. */
export function write(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

/** Opens the page of `tandem run ...words`. */
export const visit = (words, check, screen = LAPTOP) => visitPageOf(["run", ...words], check, screen);

/** Opens the page that `command` writes, and checks afterwards that nothing went wrong or left the page. */
export async function visitPageOf(command, check, screen) {
  const file = join(folder, "page.html");
  const json = tandem(...command, "--rows", "--html", file);
  const page = await browser.newPage(screen);
  const problems = [];
  page.on("console", (message) => problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => request.url() === pathToFileURL(file).href || problems.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  await check(page, json);
  assert.deepEqual(problems, []);
  await page.close();
}

export const time = async (page) => number(await page.textContent("#now"));
export const goTo = (page, time) => page.locator("#slider").fill(String(time));
