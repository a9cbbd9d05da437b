"""The search of the manual's study, in full. It has no time budget, so the host's speed changes nothing."""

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


class SevenBlocks(unittest.TestCase):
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
