// Builds the page.

import { showBanks } from "./banks.js";
import { showBlocks } from "./blocks.js";
import { showCaches } from "./caches.js";
import { showChart } from "./chart.js";
import { about, byId } from "./common.js";
import { currentTime, goTo, startPlayer } from "./player.js";
import { showRegisters } from "./registers.js";
import { showSummary } from "./summary.js";
import { showTables } from "./tables.js";

startPlayer();
showSummary();
// Each part that the machine has gets its picture.
const { caches, memory, blocks, units, stations } = about.hardware;
const hasTables = Boolean(units ?? stations);
if (hasTables) showTables();
// Perfect caches have little to show, and would part the tables from the chart.
if (caches && !(hasTables && about.summary.settings["perfect-caches"])) showCaches(caches);
if (memory) showBanks(memory);
if (blocks) showBlocks(blocks);
for (const section of [byId("tables"), byId("machine")]) if (!section.hasChildNodes()) section.remove();
showChart();
showRegisters();

// A canvas keeps its old size and colours until it is drawn again.
const redraw = () => goTo(currentTime());
addEventListener("resize", redraw);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
