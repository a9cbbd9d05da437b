"""An output is on the disk before it gets its name. A library in C, loaded first, watches the calls that do each."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
TANDEM = Path(os.environ.get("TANDEM", ROOT / "target/release/tandem"))
WATCHER = r"""
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

int fsync(int descriptor) {
    struct stat file;
    fstat(descriptor, &file);
    fprintf(stderr, "sync %lu %ld\n", file.st_ino, file.st_size);
    errno = atoi(getenv("SYNC_ERROR"));
    return errno ? -1 : 0;
}

int rename(const char *from, const char *to) {
    struct stat file;
    stat(from, &file);
    fprintf(stderr, "rename %lu %ld\n", file.st_ino, file.st_size);
    return renameat(AT_FDCWD, from, AT_FDCWD, to);
}
"""
EIO, EINVAL = 5, 22


class Sync(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        compile_it = ["cc", "-shared", "-fPIC", "-x", "c", "-", "-o", self.folder / "watcher.so"]
        subprocess.run(compile_it, input=WATCHER, text=True, check=True)
        (self.folder / "page").write_text("earlier")

    def run_with_sync_error(self, error):
        command = [TANDEM, "run", ROOT / "testcases/daxpy", "--html", "page", "--trace", "trace", "--out", "dumps"]
        environment = {**os.environ, "LD_PRELOAD": str(self.folder / "watcher.so"), "SYNC_ERROR": str(error)}
        return subprocess.run(command, cwd=self.folder, env=environment, capture_output=True, text=True, check=False)

    def test_every_file_is_synced_whole_before_any_is_renamed(self):
        calls = [line.split(" ", 1) for line in self.run_with_sync_error(0).stderr.splitlines()]
        # The page, the trace and the three dumps of MIPS.
        self.assertEqual([call for call, _ in calls], ["sync"] * 5 + ["rename"] * 5)
        self.assertCountEqual([file for _, file in calls[:5]], [file for _, file in calls[5:]])

    def test_a_failure_to_sync_leaves_earlier_outputs(self):
        done = self.run_with_sync_error(EIO)
        self.assertEqual(done.returncode, 2)
        self.assertIn("cannot write", done.stderr)
        self.assertCountEqual(os.listdir(self.folder), ["page", "watcher.so"])
        self.assertEqual((self.folder / "page").read_text(), "earlier")

    def test_a_file_system_that_cannot_sync_is_written_to_all_the_same(self):
        self.assertEqual(self.run_with_sync_error(EINVAL).returncode, 0)
        self.assertIn("<html", (self.folder / "page").read_text())
