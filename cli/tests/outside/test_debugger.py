"""Drives `tandem debug` in a real terminal, which tmux provides."""

import os
import shlex
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
TANDEM = Path(os.environ.get("TANDEM", ROOT / "target/release/tandem"))
PATIENCE_SECONDS = 30

# It asks for a number, and then counts up from that for ever.
PROGRAM = """
        .data
prompt: .asciiz "From: "
        .text
main:   la    $a0, prompt
        li    $v0, 4
        syscall
        li    $v0, 5
        syscall
        move  $s0, $v0
again:  addiu $s1, $s1, 1
        j     again
"""


class DebuggerInATerminal(unittest.TestCase):
    def setUp(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (folder / "count.s").write_text(PROGRAM)
        self.socket = folder / "socket"
        command = f"{shlex.quote(str(TANDEM))} debug count.s --max-steps 0; echo exit code $?; cat"
        self.tmux(
            "new-session",
            "-d",
            "-x",
            "60",
            "-y",
            "100",
            "-c",
            str(folder),
            f"sh -c {shlex.quote('trap : INT; ' + command)}",
        )
        self.addCleanup(self.tmux, "kill-server")
        self.wait_for("(tandem)")

    def tmux(self, *words):
        command = ["tmux", "-S", str(self.socket), "-f", "/dev/null", *words]
        return subprocess.run(command, check=True, capture_output=True, text=True).stdout

    def screen(self):
        return self.tmux("capture-pane", "-p").rstrip()

    def wait_for(self, ending):
        """Waits until the screen ends with this, and gives the screen."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not (screen := self.screen()).endswith(ending):
            self.assertLess(time.monotonic(), deadline, f"expected {ending!r} at the end of\n{screen}")
            time.sleep(0.02)
        return screen

    def press(self, *keys):
        self.tmux("send-keys", *keys)

    def test_lines_are_edited_recalled_and_repeated(self):
        self.press("rint 6 * 8", "BSpace", "7", "Home", "p", "Enter")
        self.wait_for("6 * 7 = 42\n(tandem)")
        self.press("Up", "0", "Enter")
        self.wait_for("6 * 70 = 420\n(tandem)")
        self.press("step", "Enter")
        self.wait_for("li $v0, 4\n(tandem)")
        self.press("Enter")
        self.wait_for("syscall\n(tandem)")
        self.press("C-d")
        self.wait_for("exit code 0")

    def test_ctrl_c_stops_a_read_a_loop_or_a_line_but_not_the_debugger(self):
        self.press("continue", "Enter")
        self.wait_for("From:\n(input)")
        self.press("C-c")
        self.assertIn("Interrupted.", self.wait_for("syscall\n(tandem)"))

        self.press("continue", "Enter")
        self.wait_for("(input)")
        self.press("41", "Enter")
        self.wait_for("(input) 41")
        time.sleep(0.3)
        self.press("C-c")
        self.assertEqual(self.wait_for("(tandem)").count("Interrupted."), 2)

        self.press("half a li", "C-c")
        self.wait_for("\n(tandem)")
        self.press("goto 1", "Enter", "goto 20", "Enter", "print $s0", "Enter")
        screen = self.wait_for("$s0 = 41\n(tandem)")
        self.assertEqual([line for line in screen.splitlines() if line.startswith("From")], ["From:"])

    def test_help_fits_the_terminal(self):
        self.press("help", "Enter")
        self.wait_for("program.\n(tandem)")
        # With -J, a line that the terminal has had to break is whole again.
        lines = self.tmux("capture-pane", "-p", "-J").splitlines()
        self.assertLessEqual(max(len(line.rstrip()) for line in lines), 60)
