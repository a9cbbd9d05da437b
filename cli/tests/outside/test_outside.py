"""Checks against other people's tools: vcdvcd, pycachesim and GNU parallel. They need a release build."""

import json
import os
import re
import subprocess
import tempfile
import unittest
from itertools import pairwise
from pathlib import Path

from cachesim import Cache, CacheSimulator, MainMemory
from vcdvcd import VCDVCD

ROOT = Path(__file__).resolve().parents[3]
TANDEM = Path(os.environ.get("TANDEM", ROOT / "target/release/tandem"))
QUICKSORT = ROOT / "testcases/quicksort"


class Outside(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (self.folder / "testcases").symlink_to(ROOT / "testcases")

    def run_in_folder(self, *words, **variables):
        path = f"{TANDEM.parent}{os.pathsep}{os.environ['PATH']}"
        environment = {**os.environ, "PATH": path, **variables}
        return subprocess.check_output(words, cwd=self.folder, env=environment, text=True)

    def tandem(self, *words):
        return self.run_in_folder(TANDEM, *words)

    def test_vcdvcd_reads_the_same_block_times_as_the_report_gives(self):
        for pipeline in ["4SP", "4PF", "testcases/pipelines/buffered.toml"]:
            options = ["--machine", "aras", "--set", f"pipeline={pipeline}", "--vcd", "run.vcd", "--json"]
            report = json.loads(self.tandem("run", QUICKSORT, *options))
            dump = VCDVCD(str(self.folder / "run.vcd"))
            self.assertEqual(dump.endtime, round(1000 * report["time_ns"]))
            for block in report["blocks"]:
                signal = f"aras.{block['name']}."
                parts = {"idle": ["idle"], "busy": ["busy", "wasted"], "blocked": ["hazard", "successor"]}
                for name, keys in parts.items():
                    changes = [*dump[signal + name].tv, (dump.endtime, "0")]
                    high = sum(end - start for (start, value), (end, _) in pairwise(changes) if value == "1")
                    self.assertEqual(high, round(1000 * sum(block[f"{key}_ns"] for key in keys)), signal + name)
                self.assertEqual(len(dump[signal + "req"].tv), len(dump[signal + "ack"].tv))
                self.assertGreater(len(dump[signal + "req"].tv), block["instructions"])

    def test_pycachesim_counts_the_same_misses(self):
        self.tandem("functional", QUICKSORT, "--trace", "trace")
        accesses = re.findall(r"\b([LS])W .*\((0x[0-9a-f]+)\)", self.tandem("trace", "trace", "--show"))
        for sets, ways, words, policy in [(2, 2, 4, "LRU"), (8, 1, 2, "LRU"), (1, 6, 8, "LRU"), (4, 3, 4, "FIFO")]:
            cache, memory = Cache("L1", sets, ways, 4 * words, policy), MainMemory()
            memory.load_to(cache)
            memory.store_from(cache)
            simulator = CacheSimulator(cache, memory)
            for kind, address in accesses:
                # There a store that hits does not count as a use, so each is a load as well.
                simulator.load(int(address, 16), length=4)
                if kind == "S":
                    simulator.store(int(address, 16), length=4)
            shape = [f"dcache-sets={sets}", f"dcache-ways={ways}", f"dcache-block-words={words}"]
            options = [f"--set={setting}" for setting in [*shape, f"replacement={policy}"]]
            counts = json.loads(self.tandem("timing", "trace", "--json", *options))["dcache"]
            self.assertEqual(counts, {"requests": len(accesses), "hits": len(accesses) - cache.stats()["MISS_count"]})

    def test_the_manuals_parallel_line_and_the_slurm_script_give_the_whole_sweep(self):
        block = re.search(r"```sh\n(parallel .*?)```", (ROOT / "docs/sweeps.md").read_text(), re.DOTALL)[1]
        sweep = re.search(r"tandem sweep (.*?) \\", block)[1].split()
        whole = self.tandem("sweep", *sweep, "--csv")
        self.assertEqual(self.run_in_folder("bash", "-ec", block), whole)
        for task in "12":
            script = ROOT / "scripts/sweep.slurm"
            self.run_in_folder("bash", script, "results", *sweep, SLURM_ARRAY_TASK_ID=task, SLURM_ARRAY_TASK_COUNT="2")
        self.assertEqual(self.tandem("merge", "results/1.journal", "results/2.journal", "--csv"), whole)
