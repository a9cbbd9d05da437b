// Builds the page.

import { showBanks } from "./banks.js";
import { showBlocks } from "./blocks.js";
import { showCaches } from "./caches.js";
import { showChart } from "./chart.js";
import { about, byId } from "./common.js";
import { showDatapath } from "./datapath.js";
import { showMemory } from "./memory.js";
import { showOutput } from "./output.js";
import { currentTime, goTo, startPlayer } from "./player.js";
import { showRegisters } from "./registers.js";
import { showSummary } from "./summary.js";
import { showTables } from "./tables.js";
import { showVectors } from "./vectors.js";

startPlayer();
showSummary();
// Each part that the machine has gets its picture.
const { datapath, caches, memory, blocks, units, stations } = about.hardware;
const hasTables = Boolean(units ?? stations);
byId("screen").classList.toggle("wide", hasTables || Boolean(blocks));
if (datapath) showDatapath();
if (hasTables) showTables();
// Perfect caches have nothing to show.
if (caches && !about.summary.settings["perfect-caches"]) showCaches(caches);
if (memory) showBanks(memory);
if (blocks) showBlocks(blocks);
if (!byId("machine").hasChildNodes()) byId("machine").remove();
showRegisters();
showVectors();
showMemory();
showOutput();
showChart();

// A canvas keeps its old size and colours until it is drawn again.
const redraw = () => goTo(currentTime());
addEventListener("resize", redraw);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
