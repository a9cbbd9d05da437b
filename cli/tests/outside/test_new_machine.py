"""Adds the machine of docs/extending.md to a copy of the tree, builds that, and uses every view of it."""

import csv
import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
# The copy is kept with its build, so that the next run compiles only what has changed.
TREE = ROOT / "target/new-machine/tree"
BUILD = ROOT / "target/new-machine/build"
DAXPY = ROOT / "testcases/daxpy"
# daxpy has a load before its loop, four turns of eight instructions with two loads and a store, and a halt.
INSTRUCTIONS = 1 + 4 * 8 + 1
ACCESSES = 1 + 4 * 3


def add_machine():
    source, registration = re.findall(r"```rust\n(.*?)```", (ROOT / "docs/extending.md").read_text(), re.DOTALL)
    path, source = source.removeprefix("// ").split("\n", 1)
    (TREE / path).parent.mkdir()
    (TREE / path).write_text(source)

    module, entry = registration.split("\n", 1)
    registry = TREE / "timing/src/machines/mod.rs"
    text = registry.read_text().replace("mod vmips;\n", f"{module}\nmod vmips;\n")
    registry.write_text(text.replace(",\n}\n", f",\n{entry}}}\n"))


class NewMachine(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        shutil.rmtree(TREE, ignore_errors=True)
        shutil.copytree(ROOT, TREE, ignore=shutil.ignore_patterns("target", "node_modules", ".*"))
        add_machine()
        build = ["cargo", "build", "--quiet", "--locked", "--package", "tandem-sim", "--target-dir", BUILD]
        subprocess.run(build, cwd=TREE, check=True, env={**os.environ, "CARGO_PROFILE_DEV_OPT_LEVEL": "0"})

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def tandem(self, *words):
        return subprocess.check_output([BUILD / "debug/tandem", *words], cwd=self.folder, text=True)

    def run_daxpy(self, *options):
        return self.tandem("run", DAXPY, "--machine", "single", *options)

    def test_the_report_has_its_time_its_own_figure_and_its_rows(self):
        report = self.run_daxpy()
        self.assertIn(f"single: {INSTRUCTIONS} cycles, {INSTRUCTIONS} instructions, CPI 1.00", report)
        self.assertRegex(report, rf"loads and stores +{ACCESSES}\n")
        self.assertRegex(report, r"Instruction +Cycle\n +L\.D F0, -8\(R1\) +1\n")

    def test_json_has_its_key_its_causes_and_its_column(self):
        run = json.loads(self.run_daxpy("--set", "memory-wait=2", "--json", "--rows"))
        self.assertEqual(run["settings"], {"memory-wait": 2})
        self.assertEqual(run["breakdown"], {"issue": INSTRUCTIONS, "busy_unit": 2 * ACCESSES})
        self.assertEqual(run["counts"], {"accesses": ACCESSES})
        # Three loads of three cycles, and then a multiplication of one.
        self.assertEqual([row["cycle"] for row in run["rows"][:4]], [3, 6, 9, 10])

    def test_a_sweep_has_its_figure_and_a_plot(self):
        table = self.tandem("sweep", DAXPY, "--machine", "single", "--vary", "memory-wait=0,5", "--csv", "--plot", "p")
        runs = [(int(run["cycles"]), int(run["accesses"])) for run in csv.DictReader(table.splitlines())]
        self.assertEqual(runs, [(INSTRUCTIONS, ACCESSES), (INSTRUCTIONS + 5 * ACCESSES, ACCESSES)])
        self.assertIn("memory-wait", (self.folder / "p").read_text())

    def test_the_chart_the_exports_and_the_page_show_its_stage(self):
        chart = self.run_daxpy("--chart", "--kanata", "kanata", "--perfetto", "perfetto", "--html", "page")
        self.assertIn("X EX", chart)
        starts = re.findall(r"^S\t\d+\t0\tEX$", (self.folder / "kanata").read_text(), re.MULTILINE)
        self.assertEqual(len(starts), INSTRUCTIONS)
        slices = [event for event in json.loads((self.folder / "perfetto").read_text()) if event["ph"] == "X"]
        self.assertEqual([event["ts"] for event in slices], list(range(1, INSTRUCTIONS + 1)))
        self.assertEqual((self.folder / "page").read_text().count('"stages":[["EX",'), INSTRUCTIONS)

    def test_its_starter_folder_runs_as_new_says(self):
        command = self.tandem("new", "single", "demo").splitlines()[-1].split()
        self.assertTrue(self.tandem(*command[1:]).startswith("single: "))
