"""Random sequences of MIPS32 release 2's instructions leave the registers that they leave under QEMU."""

import os
import random
import re
import struct
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
TANDEM = Path(os.environ.get("TANDEM", ROOT / "target/release/tandem"))

PROGRAMS = int(os.environ.get("PROGRAMS", "12"))
SEQUENCES = 150
STATEMENTS = 25

# Each sequence has a record of this layout, from which it loads the registers and to which it stores them. $s7 points at it.
REGISTERS = range(8, 20)
FLOATS = range(0, 16, 2)
BUFFER_BYTES = 32
FIELDS = [
    *(f"buffer+{offset}" for offset in range(0, BUFFER_BYTES, 4)),
    *(f"$f{number}, word {half}" for number in FLOATS for half in (0, 1)),
    *(f"${number}" for number in REGISTERS),
    *["hi", "lo", "fcsr", "padding"],
]
FLOATS_AT, REGISTERS_AT, HI_AT = (4 * FIELDS.index(name) for name in ("$f0, word 0", "$8", "hi"))

WORDS = [0, 1, 2, 31, 32, 0x80, 0x7FFF, 0x8000, 0xFFFF, 2**24 + 1, 2**31 - 1, 2**31, 2**32 - 1]
# Zero, the ends of the subnormal and the normal numbers, halves, the ends of the integers, infinity, and both kinds of NaN.
SINGLES = [0, 1, 0x7FFFFF, 0x800000, 0x3F000000, 0x3F800000, 0x3FC00000, 0x40200000, 0x4EFFFFFF, 0x4F000000, 0x5F000000]
SINGLES += [0x7F7FFFFF, 0x7F800000, 0x7F800001, 0x7FBFFFFF, 0x7FC00000]
DOUBLES = [0, 1, 2**52 - 1, 2**52, 0x7FEFFFFFFFFFFFFF, 0x7FF0 << 48, 0x7FF7FFFFFFFFFFFF, 0x7FF8 << 48, 0x7FF1 << 48]
REALS = [0.5, 1, 1.5, 2.5, 2**31 - 0.5, 2**31, 2**31 + 0.5, 2**63, 2**-126, 2**-126 * (1 - 2**-25), 2**-149, 2**128]

CONDITIONS = "f un eq ueq olt ult ole ule sf ngle seq ngl lt nge le ngt"
# Mnemonics, and their operands. None can trap.
SIMPLE = {
    "addu subu and or xor nor slt sltu sllv srlv srav rotrv movz movn": "{d}, {r}, {r}",
    "addiu slti sltiu": "{d}, {r}, {signed}",
    "andi ori xori": "{d}, {r}, {unsigned}",
    "sll srl sra rotr": "{d}, {r}, {shift}",
    "lui": "{d}, {unsigned}",
    "clz clo seb seh wsbh": "{d}, {r}",
    "ext ins": "{d}, {r}, {field}",
    "mul": "{d}, {r}, {r}",
    "mult multu madd maddu msub msubu": "{r}, {r}",
    "div divu": "$0, {r}, {r}",
    "mfhi mflo": "{d}",
    "mthi mtlo": "{r}",
    "lb lbu lwl lwr": "{d}, {byte}($s7)",
    "sb swl swr": "{r}, {byte}($s7)",
    "lh lhu sh": "{d}, {half}($s7)",
    "lw sw": "{d}, {word}($s7)",
    "lwc1 swc1": "{s}, {word}($s7)",
    "ldc1 sdc1": "{f}, {double}($s7)",
    "lwxc1 swxc1": "{s}, $s6($s7)",
    "ldxc1 sdxc1": "{f}, $s6($s7)",
    "pref": "0, {byte}($s7)",
    "sync": "",
    "movf movt": "{d}, {r}, {flag}",
    "mfc1 mtc1": "{d}, {s}",
    "mfhc1 mthc1": "{d}, {f}",
    "cfc1": "{d}, {control}",
    "cvt.s.d cvt.w.d round.w.d trunc.w.d ceil.w.d floor.w.d": "{s}, {f}",
    "cvt.s.w cvt.w.s round.w.s trunc.w.s ceil.w.s floor.w.s": "{s}, {s}",
    "cvt.d.s cvt.d.w": "{f}, {s}",
}
for names, operands in {
    "add sub mul div": "{x}, {x}, {x}",
    "sqrt recip rsqrt abs neg mov": "{x}, {x}",
    "madd msub nmadd nmsub": "{x}, {x}, {x}, {x}",
    "movf movt": "{x}, {x}, {flag}",
    "movz movn": "{x}, {x}, {r}",
    " ".join(f"c.{condition}" for condition in CONDITIONS.split()): "{flag}, {x}, {x}",
}.items():
    for size, register in (("s", "{s}"), ("d", "{f}")):
        SIMPLE[" ".join(f"{name}.{size}" for name in names.split())] = operands.replace("{x}", register)
WIDE_ONLY = {
    " ".join(f"{name}.l.{size}" for name in ("cvt", "round", "trunc", "ceil", "floor") for size in "sd"): "{f}, {f}",
    "cvt.s.l cvt.d.l": "{f}, {f}",
}
# These take a few instructions. `@` is any simple one, so some are in a delay slot.
COMPOUND = {
    "add sub": "sra $a2, {r}, 2\nsra $a3, {r}, 2\n* {d}, $a2, $a3",
    "addi": "sra $a2, {r}, 1\n* {d}, $a2, {signed}",
    "sc": "ll $a2, 8($s7)\n* {d}, 8($s7)",
    "ctc1": "li $a2, {fcsr}\n* $a2, $31",
    "beq bne beql bnel": "* {r}, {r}, 1f\n@\n@\n1:",
    "blez bgtz bltz bgez blezl bgtzl bltzl bgezl": "* {r}, 1f\n@\n@\n1:",
    "bltzal bgezal bltzall bgezall": "* {r}, 1f\n@\n@\n1: move {d}, $ra",
    "bc1f bc1t bc1fl bc1tl": "* {flag}, 1f\n@\n@\n1:",
    "j jal": "* 1f\n@\n@\n1: move {d}, $ra",
    "jr jalr": "la $a2, 1f\n* $a2\n@\n@\n1: move {d}, $ra",
}


def forms(table):
    return [(mnemonic, operands) for mnemonics, operands in table.items() for mnemonic in mnemonics.split()]


class Writer:
    """Writes a program for floating-point registers of so many `bits`."""

    def __init__(self, chance, bits):
        self.chance, self.bits = chance, bits
        self.simple = forms(SIMPLE | WIDE_ONLY if bits == 64 else SIMPLE)

    def word(self):
        return self.chance.choice([self.chance.choice(WORDS), self.chance.getrandbits(32)])

    def real(self):
        """The bits of a double, or of two singles."""
        chance = self.chance
        singles = [chance.choice(SINGLES) | chance.getrandbits(1) << 31 for _ in range(2)]
        ordinary = struct.pack("<ff", chance.uniform(-9, 9), chance.uniform(-9, 9))
        choices = [
            chance.choice(DOUBLES),
            singles[0] << 32 | singles[1],
            chance.getrandbits(64),
            int.from_bytes(ordinary, "little"),
            *(int.from_bytes(struct.pack("<d", real), "little") for real in (chance.choice(REALS), chance.random())),
        ]
        return chance.choice(choices) ^ chance.getrandbits(1) << 63

    def fcsr(self):
        """Any compare flags, sticky flags and rounding mode. No exception is enabled."""
        return self.chance.getrandbits(32) & 0xFE80007F

    def operand(self, kind):
        chance = self.chance
        lowest = chance.randrange(32)
        return {
            "d": f"${chance.choice(REGISTERS)}",
            "r": f"${chance.choice([0, *REGISTERS])}",
            "s": f"$f{chance.choice(FLOATS) + (chance.getrandbits(1) if self.bits == 32 else 0)}",
            "f": f"$f{chance.choice(FLOATS)}",
            "flag": f"$fcc{chance.randrange(8)}",
            "control": f"${chance.choice([25, 26, 28, 31])}",
            "fcsr": self.fcsr(),
            "signed": (self.word() + 0x8000) % 0x10000 - 0x8000,
            "unsigned": self.word() % 0x10000,
            "shift": lowest,
            "field": f"{lowest}, {chance.randint(1, 32 - lowest)}",
            "byte": chance.randrange(BUFFER_BYTES),
            "half": chance.randrange(0, BUFFER_BYTES, 2),
            "word": chance.randrange(0, BUFFER_BYTES, 4),
            "double": chance.randrange(0, BUFFER_BYTES, 8),
        }[kind]

    def statement(self, choices):
        mnemonic, operands = self.chance.choice(choices)
        template = operands.replace("*", mnemonic) if "*" in operands else f"{mnemonic} {operands}"
        template = re.sub("@", lambda _: self.statement(self.simple), template)
        return re.sub(r"{(\w+)}", lambda kind: str(self.operand(kind[1])), template)

    def record(self):
        reals = [f".quad {self.real()}" for _ in range(BUFFER_BYTES // 8 + len(FLOATS))]
        return [*reals, *(f".word {self.word()}" for _ in range(len(REGISTERS) + 2)), f".word {self.fcsr()}, 0"]

    def program(self, sequences):
        def moves(word, double):
            lines = [f"{double} $f{number}, {FLOATS_AT + 4 * number}($s7)" for number in FLOATS]
            return lines + [f"{word} ${it}, {REGISTERS_AT + 4 * index}($s7)" for index, it in enumerate(REGISTERS)]

        specials = [(HI_AT, "mthi $a2", "mfhi $a2"), (HI_AT + 4, "mtlo $a2", "mflo $a2")]
        specials.append((HI_AT + 8, "ctc1 $a2, $31", "cfc1 $a2, $31"))
        load = moves("lw", "ldc1") + [f"lw $a2, {at}($s7)\n{put}" for at, put, _ in specials]
        store = moves("sw", "sdc1") + [f"{get}\nsw $a2, {at}($s7)" for at, _, get in specials]

        lines = [".data", ".align 3", "records:", *(line for _ in sequences for line in self.record())]
        lines += [".text", ".set noreorder", ".globl __start", "__start: la $s7, records", "li $s6, 16", "li $ra, 0"]
        for sequence in sequences:
            lines += [*load, sequence, *store, f"addiu $s7, $s7, {4 * len(FIELDS)}"]
        lines += ["li $a0, 1", "la $a1, records", "subu $a2, $s7, $a1", "li $v0, 4004", "syscall"]
        return "\n".join([*lines, "li $a0, 0", "li $v0, 4001", "syscall", ""])

    def sequence(self):
        choices = self.simple + forms(COMPOUND)
        return "\n".join(self.statement(choices) for _ in range(self.chance.randint(1, STATEMENTS)))


class Release2(unittest.TestCase):
    maxDiff = None

    def output(self, *words):
        done = subprocess.run(words, cwd=self.folder, capture_output=True, timeout=60, check=False)
        self.assertEqual(done.returncode, 0, done.stderr.decode())
        return done.stdout

    def test_random_sequences_leave_qemus_registers(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for target, order in (("mipsel", "<"), ("mips", ">")):
            for bits in (32, 64):
                for seed in range(PROGRAMS):
                    self.compare(Writer(random.Random(f"{target} {bits} {seed}"), bits), target, order)

    def compare(self, writer, target, order):
        sequences = [writer.sequence() for _ in range(SEQUENCES)]
        (self.folder / "random.s").write_text(writer.program(sequences))
        options = ["-mips32r2", f"-mfp{writer.bits}", "-modd-spreg", "-mno-fix-loongson3-llsc"]
        self.output(f"{target}-linux-gnu-as", *options, "random.s", "-o", "random.o")
        self.output(f"{target}-linux-gnu-ld", "random.o", "-o", "random")

        def records(*command):
            unpacked = struct.iter_unpack(f"{order}{len(FIELDS)}I", self.output(*command, "random"))
            return [dict(zip(FIELDS, map(hex, record), strict=True)) for record in unpacked]

        # `run` also checks that the trace agrees with itself.
        for sequence, ours, theirs in zip(sequences, records(TANDEM, "run"), records(f"qemu-{target}"), strict=True):
            self.assertEqual(ours, theirs, f"for {target} with -mfp{writer.bits}:\n{sequence}")
