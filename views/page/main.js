// Builds the page.

import { showAras } from "./aras.js";
import { showChart } from "./chart.js";
import { summary } from "./common.js";
import { showMips } from "./mips.js";
import { currentTime, goTo, startPlayer } from "./player.js";
import { showRegisters } from "./registers.js";
import { showSummary } from "./summary.js";
import { showVmips } from "./vmips.js";

startPlayer();
showSummary();
({ mips: showMips, vmips: showVmips, aras: showAras })[summary.machine]();
showChart();
showRegisters();

// A canvas keeps its old size and colours until it is drawn again.
const redraw = () => goTo(currentTime());
addEventListener("resize", redraw);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
