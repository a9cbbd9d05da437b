"""Searches that are too long for `cargo test`."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
TANDEM = Path(os.environ.get("TANDEM", ROOT / "target/release/tandem"))
PROGRAMS = [ROOT / "testcases" / name for name in ("quicksort", "sieve", "events")]


def tandem(*arguments):
    return json.loads(subprocess.run([TANDEM, *arguments, "--json"], capture_output=True, check=True).stdout)


def mean_mips(pipeline):
    runs = tandem("sweep", *PROGRAMS, "--machine", "aras", "--vary", f"pipeline={pipeline}")["runs"]
    return len(runs) / sum(1 / run["mips"] for run in runs)


class LongSearches(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def test_a_log_gets_a_line_of_progress_before_the_time_runs_out(self):
        effort = ["--tries", "1e12", "--finalists", "1", "--time", "14", "--jobs", "1"]
        command = [TANDEM, "search", *PROGRAMS, "--blocks", "20", *effort, "--out", self.folder]
        said = subprocess.run(command, capture_output=True, text=True, check=True).stderr
        self.assertRegex(said, r"^Trying pipelines: 0%, best about \d+\.\d MIPS\nwarning: the time budget of 14 s")

    def test_a_program_too_long_for_the_whole_front_gets_a_warning(self):
        # Of 2 x 10^7 instructions, there is work for 6 finalists. The 7 presets and a single block make 8.
        (self.folder / "long.s").write_text("LI R1, 9999990\nagain: DSUBI R1, R1, 1\nBNEZ R1, again\nHLT")
        command = [TANDEM, "search", "long.s", "--blocks", "1", "--time", "0.001", "--out", "found"]
        said = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=True).stderr
        self.assertIn("only 6 of the 8 best pipelines and presets", said)


class SevenBlocks(unittest.TestCase):
    """The search of the manual's study. It has no time budget, so the host's speed changes nothing."""

    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.front = tandem("search", *PROGRAMS, "--blocks", "7", "--time", "0", "--out", cls.folder)["front"]

    def best_speedup(self, pipelines):
        best = max(pipelines, key=lambda pipeline: pipeline["mips"])
        return mean_mips(self.folder / best["file"]) / mean_mips("4PF")

    def test_the_fastest_is_at_least_39_percent_faster_than_4pf(self):
        self.assertGreaterEqual(self.best_speedup(self.front), 1.39)

    def test_within_the_hardware_of_4pf_one_is_at_least_7_percent_faster(self):
        self.assertGreaterEqual(self.best_speedup(found for found in self.front if found["hardware"] <= 19), 1.07)

    def test_the_manual_has_the_plot_and_the_pipelines_that_it_finds(self):
        pipelines = list((ROOT / "testcases/pipelines").glob("b*-h*.toml"))
        self.assertEqual(len(pipelines), 3)
        for kept in [ROOT / "docs/images/front.svg", *pipelines]:
            self.assertEqual(kept.read_text(), (self.folder / kept.name).read_text(), kept.name)
