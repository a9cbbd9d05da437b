"""scripts/trace_example.py was written from the manual's trace.md alone, so these tests hold Tandem to that page."""

import csv
import json
import os
import re
import struct
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
TANDEM = Path(os.environ.get("TANDEM", ROOT / "target/release/tandem"))
SCRIPT = ROOT / "scripts/trace_example.py"
TESTCASES = ROOT / "testcases"

# The example runs these in each turn of its loop, and then one `ecall`.
TURN = [
    "ld lo, (ptr)",  # at 0x80001000
    "call fn",  # at 0x80001002
    "mul hi:lo, key",  # at 0x80030000
    "ret",  # at 0x80030004
    "addi ptr, 8",  # at 0x80001004
    "sd lo, (ptr)",  # at 0x80001008
    "addi left, -1",  # at 0x8000100a
    "bnez left, loop",  # at 0x8000100c
]
DATA = 0x9000_0000
KEY = 0x5851_F42D_4C95_7F2D
COUNT = 25
INSTRUCTIONS = 8 * COUNT + 1

BLOCK_TAG, CODE_TAG, CONTINUES = 4, 7, 0x80


def frame_tags(trace):
    """The tag of each frame. The file's head has 12 bytes, and a frame's 13."""
    data = trace.read_bytes()
    tags, offset = [], 12
    while offset < len(data):
        tag, length = struct.unpack_from("<BI", data, offset)
        tags.append(tag)
        offset += 13 + length
    return tags


def plain(listing):
    """The lines of a listing without their padding, or the notes on branches that only Tandem prints."""
    return [" ".join(re.sub(r"\(taken, to 0x\w+\)", "", line).split()) for line in listing.splitlines()]


def signed(value):
    return int.from_bytes((value % 2**64).to_bytes(8, "little"), "little", signed=True)


class Case(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def command(self, *words, code):
        done = subprocess.run(
            [str(word) for word in words], cwd=self.folder, capture_output=True, encoding="utf-8", check=False
        )
        self.assertEqual(done.returncode, code, done.stderr)
        return done

    def tandem(self, *words, code=0):
        return self.command(TANDEM, *words, code=code).stdout

    def example(self, *words, code=0):
        return self.command(sys.executable, SCRIPT, *words, code=code)

    def assert_readers_agree(self, trace):
        ours = plain(self.example("read", trace).stdout)
        theirs = plain(self.tandem("trace", trace, "--show"))
        for number, (our_line, their_line) in enumerate(zip(ours, theirs, strict=True), 1):
            self.assertEqual(our_line, their_line, f"instruction {number}")
        self.assertTrue(ours)
        return ours


class Reading(Case):
    def record(self, program, *options):
        trace = self.folder / "recorded.trace"
        self.tandem("functional", program, "--trace", trace, *options)
        return trace

    def record_source(self, source, *options):
        program = self.folder / "inst.txt"
        program.write_text(source)
        return self.record(program, *options)

    def assert_refused(self, trace, reason):
        message = self.example("read", trace, code=1).stderr
        self.assertIn(reason, message)
        self.assertNotIn("Traceback", message)

    def test_the_reader_agrees_with_tandem_on_full_traces(self):
        for name in ["daxpy", "mips-tour", "quicksort"]:
            with self.subTest(name):
                lines = self.assert_readers_agree(self.record(TESTCASES / name))
                self.assertTrue(any(" = " in line for line in lines))

    def test_the_reader_agrees_with_tandem_on_lean_traces(self):
        for name in ["daxpy", "mips-tour", "quicksort"]:
            with self.subTest(name):
                lines = self.assert_readers_agree(self.record(TESTCASES / name, "--lean"))
                self.assertFalse(any(" = " in line for line in lines))

    def test_differences_carry_over_from_block_to_block(self):
        source = "LI R1, 0x100\nLI R2, 20000\nL: SW R2, 0(R1)\nDADDI R1, R1, 4\nDSUBI R2, R2, 1\nBNEZ R2, L\nHLT\n"
        for options in [[], ["--lean"]]:
            with self.subTest(options):
                trace = self.record_source(source, *options)
                # Two instructions, 20,000 turns of four, and the halt: more than a block's 65,536.
                self.assertEqual(len(self.assert_readers_agree(trace)), 2 + 4 * 20_000 + 1)
                self.assertGreater(frame_tags(trace).count(BLOCK_TAG), 1)

    def test_the_reader_joins_a_record_of_several_padded_frames(self):
        # The header holds these 1.6 MB of source: over a frame's 1 MiB, and so regular that it needs padding.
        trace = self.record_source("LI R1, 7\nHLT\n" + (" " * 79 + "\n") * 20_000)
        self.assertTrue(frame_tags(trace)[0] & CONTINUES)
        self.assertEqual(self.assert_readers_agree(trace), ["LI R1, 7 R1 = 7", "HLT"])

    def test_the_reader_says_that_it_does_not_read_vmips(self):
        self.assert_refused(self.record(TESTCASES / "dot-product"), "not vmips")

    def test_the_reader_says_that_it_does_not_read_other_versions(self):
        trace = self.record(TESTCASES / "daxpy")
        data = trace.read_bytes()
        for version in [1, 3]:
            trace.write_bytes(data[:8] + version.to_bytes(4, "little") + data[12:])
            self.assert_refused(trace, f"not format {version}")

    def test_the_reader_refuses_a_flipped_bit(self):
        trace = self.record(TESTCASES / "daxpy")
        data = trace.read_bytes()
        for offset in [12, len(data) // 2, len(data) - 1]:
            damaged = bytearray(data)
            damaged[offset] ^= 1
            trace.write_bytes(damaged)
            self.assert_refused(trace, "checksum")

    def test_the_reader_refuses_a_cut(self):
        trace = self.record(TESTCASES / "daxpy")
        data = trace.read_bytes()
        for length in [12, 15, len(data) // 2, len(data) - 1]:
            trace.write_bytes(data[:length])
            self.assert_refused(trace, "cut short")


class Writing(Case):
    def setUp(self):
        super().setUp()
        self.trace = self.write("toy.trace", COUNT)

    def write(self, name, count):
        self.example("write", name, count)
        return self.folder / name

    def timing(self, *options):
        return json.loads(self.tandem("timing", self.trace, "--json", *options))

    def test_tandem_reads_the_instruction_set_and_size_that_were_written(self):
        facts = json.loads(self.tandem("trace", self.trace, "--json"))
        self.assertEqual(facts["isa"], "toy64")
        self.assertEqual(facts["program_instructions"], 100_000)
        self.assertEqual(facts["instructions"], INSTRUCTIONS)
        self.assertEqual(facts["ending"], "halted")

    def test_code_is_described_between_small_blocks(self):
        tags = [tag for tag in frame_tags(self.trace) if tag in (CODE_TAG, BLOCK_TAG)]
        # 201 instructions make 34 blocks of up to six. The first runs six new ones, the second two, and the last one.
        expected = [CODE_TAG] * 6 + [BLOCK_TAG] + [CODE_TAG] * 2 + [BLOCK_TAG] * 32 + [CODE_TAG, BLOCK_TAG]
        self.assertEqual(tags, expected)

    def test_both_readers_show_the_powers_of_the_key(self):
        expected = []
        for turn in range(COUNT):
            power = pow(KEY, turn, 2**64)
            expected += [
                f"ld lo, (ptr) ({DATA + 8 * turn:#x}) lo = {signed(power)}",
                f"call fn ra = {0x8000_1002 + 2}",
                f"mul hi:lo, key lo = {signed(power * KEY)}, hi = {signed(power * KEY >> 64)}",
                "ret",
                f"addi ptr, 8 ptr = {DATA + 8 * (turn + 1)}",
                f"sd lo, (ptr) ({DATA + 8 * (turn + 1):#x})",
                f"addi left, -1 left = {COUNT - turn - 1}",
                "bnez left, loop",
            ]
        self.assertEqual(self.assert_readers_agree(self.trace), [*expected, "ecall"])

    def test_mips_counts_what_the_program_does(self):
        report = self.timing()
        self.assertEqual(report["machine"], "mips")
        self.assertEqual(report["instructions"], INSTRUCTIONS)
        # Each turn has a call, a return and a branch. All but the last branch are taken, against the prediction.
        taken = 3 * COUNT - 1
        self.assertEqual(report["branches"], {"executed": 3 * COUNT, "mispredicted": taken})
        # Each of those wastes a fetch.
        self.assertEqual(report["icache"]["requests"], INSTRUCTIONS + taken)
        # A load and a store of two words each. They walk over COUNT + 1 values, two to a block, and never go back.
        self.assertEqual(report["dcache"], {"requests": 4 * COUNT, "hits": 4 * COUNT - (COUNT // 2 + 1)})

    def test_mips_takes_18_cycles_a_turn_with_perfect_caches(self):
        # The last cycle in each stage, counted from the turn's start, with a multiplier of latency 6:
        #
        #               IF  ID  EX  WB
        #   ld           1   2   5   6   IU, and then two words in MEM
        #   call         2   3           the fetch in 3 is wasted
        #   mul          4   6  12  13   passes ID when the load writes lo
        #   ret          6   7           a jump's ra is not waited for; the fetch in 7 is wasted
        #   addi ptr     8   9  11  12
        #   sd           9  13  16  17   passes ID when the multiply writes lo
        #   addi left   13  14  17  18   waits in IU until the store leaves MEM
        #   bnez        14  18           passes ID when left is written; the next turn's fetch is in 19
        #   ecall       18  19  21  22   after the last turn only
        #
        # So a turn takes 12 cycles and the latency, and the ecall ends 4 cycles after the last turn.
        for latency in [6, 10]:
            with self.subTest(latency=latency):
                report = self.timing("--set", "perfect-caches=yes", "--set", f"fp-multiplier-cycles={latency}")
                self.assertEqual(report["cycles"], (12 + latency) * COUNT + 4)

    def test_rows_give_the_cycles_of_the_first_turn(self):
        rows = plain(self.tandem("timing", self.trace, "--set", "perfect-caches=yes", "--rows", "--window", "1..8"))
        # From the table in the test above.
        cells = ["1 2 5 6", "2 3", "4 6 12 13", "6 7", "8 9 11 12", "9 13 16 17", "13 14 17 18", "14 18"]
        executed = [match[1] for row in rows if (match := re.fullmatch(r"(.*)( [YN]){4}", row))]
        self.assertEqual(executed, [f"{text} {cycles}" for text, cycles in zip(TURN, cells, strict=True)])

    def test_aras_counts_what_the_program_does(self):
        report = self.timing("--machine", "aras", "--set", "adder=RCA")
        self.assertEqual(report["instructions"], INSTRUCTIONS)
        # The system call goes by its work, which is 0, so it is logic and no halt.
        each_turn = {"add": 2, "long": 1, "load": 1, "store": 1, "branch": 1, "jump": 2}
        mix = {name: times * COUNT for name, times in each_turn.items()} | {"logic": 1, "halt": 0}
        self.assertEqual(report["mix"], mix)
        # Ghosts use no cache. The code lies in three blocks of 16 bytes: the loop's, the ecall's and the routine's.
        self.assertEqual(report["icache"], {"requests": INSTRUCTIONS, "hits": INSTRUCTIONS - 3})
        # Eight bytes are one access. COUNT + 1 values are touched, two to a block.
        self.assertEqual(report["dcache"], {"requests": 2 * COUNT, "hits": 2 * COUNT - (COUNT // 2 + 1)})

    def test_aras_times_additions_from_the_recorded_registers(self):
        # A carry chain is the longest run of ones in the XOR of the operands' low 32 bits.
        chains = [0] * 33
        for turn in range(COUNT):
            pointer = DATA + 8 * turn
            for left, right in [(pointer, 0), (pointer, 8), (pointer + 8, 0), (COUNT - turn, -1)]:
                chains[max(map(len, f"{(left ^ right) % 2**32:b}".split("0")))] += 1
        chains[32] += COUNT  # The branch needs the adder but gives no addition, so it takes the slowest.
        report = self.timing("--machine", "aras", "--set", "adder=RCA")
        self.assertEqual(report["carry_chains"], chains)
        # Ripple carry takes 2 ns, and 1 ns for each bit of the chain.
        times = {entry["ns"]: entry["count"] for entry in report["addition_times"]}
        self.assertEqual(times, {2 + length: count for length, count in enumerate(chains) if count})

    def test_reports_name_the_traces_own_registers_and_addresses(self):
        listing = self.tandem("timing", self.trace, "--set", "perfect-caches=yes", "--listing")
        # By the table above, each of these could have left ID three cycles sooner in every turn.
        self.assertIn(f"waited {3 * COUNT} cycles for lo from address 0x80030000", listing)
        self.assertIn(f"waited {3 * COUNT} cycles for left from address 0x8000100a", listing)
        # In 7SP the store reaches `read` while the addition before it has yet to finish `write`.
        listing = self.tandem("timing", self.trace, "--machine", "aras", "--set", "pipeline=7SP", "--listing")
        self.assertIn("for ptr from address 0x80001004", listing)

    def test_the_exports_and_the_page_show_every_instruction(self):
        for machine in ["mips", "aras"]:
            for view in ["kanata", "perfetto", "html"]:
                with self.subTest(machine=machine, view=view):
                    output = self.folder / f"{machine}.{view}"
                    self.tandem("timing", self.trace, "--machine", machine, f"--{view}", output)
                    content = output.read_text(encoding="utf-8")
                    self.assertEqual([text for text in [*TURN, "ecall"] if text not in content], [])
                    if view == "perfetto":
                        json.loads(content)
                    if view == "kanata":
                        # An R line of type 0 retires an instruction; type 1 would flush it.
                        self.assertEqual(len(re.findall(r"(?m)^R\t\d+\t\d+\t0$", content)), INSTRUCTIONS)

    def test_the_waveform_lasts_as_long_as_the_run(self):
        report = self.timing("--machine", "aras", "--vcd", "toy.vcd")
        instants = re.findall(r"(?m)^#(\d+)$", (self.folder / "toy.vcd").read_text())
        self.assertEqual(int(instants[-1]), round(1000 * report["time_ns"]))  # It counts picoseconds.

    def test_a_sweep_replays_the_trace_under_each_setting(self):
        options = ["--set", "perfect-caches=yes", "--vary", "fp-multiplier-cycles=6..9", "--csv"]
        rows = csv.DictReader(self.tandem("sweep", self.trace, *options).splitlines())
        cycles = {int(row["fp-multiplier-cycles"]): int(row["cycles"]) for row in rows}
        self.assertEqual(cycles, {latency: (12 + latency) * COUNT + 4 for latency in range(6, 10)})  # As above

    def test_diff_finds_two_traces_of_one_count_the_same(self):
        self.assertIn("They are the same", self.tandem("diff", self.trace, self.write("again.trace", COUNT)))

    def test_diff_finds_where_traces_of_two_counts_part(self):
        report = self.tandem("diff", self.trace, self.write("longer.trace", COUNT + 1), code=1)
        # The count first shows when the seventh instruction takes one from it.
        self.assertIn("diverge at instruction 7 ", report)
        self.assertIn(f"left = {COUNT - 1}", report)
        self.assertIn(f"left = {COUNT}", report)


if __name__ == "__main__":
    unittest.main()
