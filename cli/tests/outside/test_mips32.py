"""MIPS32 against other people's tools: results against SPIM, and encodings against GNU as. They need a release build."""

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

PROGRAMS = 200
STATEMENTS = 150
BUFFER_BYTES = 64
# $s7 points at the buffer, and $s6 holds a divisor. No statement writes those, and `ld` writes two registers.
REGISTERS = range(8, 22)
EDGES = [0, 1, -1, 2, 31, 32, 0x7FFF, 0x8000, 0xFFFF, 0x10000, -0x8000, -0x8001, 2**31 - 1, -(2**31)]

# Mnemonics, and their operands. None can trap, and each means the same to MARS and to SPIM 8.0.
RESULTS = {
    "addu subu and or xor nor slt sltu sllv srlv srav mul movz movn": "{d}, {r}, {r}",
    "sgt sgtu sge sgeu sle sleu seq sne": "{d}, {r}, {r}",
    "addiu slti sltiu": "{d}, {r}, {signed}",
    "andi ori xori": "{d}, {r}, {unsigned}",
    "addu subu and or xor sgt sge sle seq sne": "{d}, {r}, {word}",
    "sll srl sra rol ror": "{d}, {r}, {shift}",
    "rol ror": "{d}, {r}, {r}",
    "lui": "{d}, {unsigned}",
    "li": "{d}, {word}",
    "move negu not clz clo": "{d}, {r}",
    "mult multu madd maddu msub msubu": "{r}, {r}",
    "div divu": "{r}, $s6",
    "div divu rem remu": "{d}, {r}, $s6",
    "mfhi mflo": "{d}",
    "mthi mtlo": "{r}",
    "lb lbu lwl lwr ulh ulhu ulw": "{d}, {byte}($s7)",
    "sb swl swr usw": "{r}, {byte}($s7)",
    "lh lhu": "{d}, {half}($s7)",
    "sh": "{r}, {half}($s7)",
    "lw ll ld": "{d}, buffer+{aligned}",
    "sw": "{r}, {aligned}($s7)",
    "sd": "{d}, {aligned}($s7)",
    "add.s sub.s mul.s": "{s}, {s}, {s}",
    "add.d sub.d mul.d": "{f}, {f}, {f}",
    "div.s": "{s}, {s}, $f28",
    "div.d": "{f}, {f}, $f30",
    "abs.s neg.s mov.s": "{s}, {s}",
    "abs.d neg.d mov.d": "{f}, {f}",
    "cvt.s.d": "{s}, {f}",
    "cvt.d.s": "{f}, {s}",
    "c.eq.s c.lt.s c.le.s": "{s}, {s}",
    "c.eq.d c.lt.d c.le.d": "{f}, {f}",
    "movt movf": "{d}, {r}, 0",
    "movz.s movn.s": "{s}, {s}, {r}",
    "movz.d movn.d": "{f}, {f}, {r}",
    "s.s": "{s}, {aligned}($s7)",
    "s.d": "{f}, {double}($s7)",
    "mfc1": "{d}, {s}",
    # These take a few instructions, so that nothing overflows and no root is of a negative number.
    "add sub": "sra $a2, {r}, 2\nsra $a3, {r}, 2\n* {d}, $a2, $a3",
    "addi": "sra $a2, {r}, 1\n* {d}, $a2, {signed}",
    "abs neg": "sra $a2, {r}, 1\n* {d}, $a2",
    "cvt.s.w": "sra $a2, {r}, 24\nmtc1 $a2, $f26\n* {s}, $f26",
    "cvt.d.w": "sra $a2, {r}, 24\nmtc1 $a2, $f26\n* {f}, $f26",
    "sqrt.s": "abs.s $f26, {s}\n* {s}, $f26",
    "sqrt.d": "abs.d $f26, {f}\n* {f}, $f26",
    "cvt.w.d trunc.w.d ceil.w.d floor.w.d": "li.d $f26, {real}\n* $f26, $f26\nmfc1 {d}, $f26",
    "cvt.w.s trunc.w.s ceil.w.s floor.w.s": "li.s $f26, {real}\n* $f26, $f26\nmfc1 {d}, $f26",
}

CONDITIONS = "f un eq ueq olt ult ole ule sf ngle seq ngl lt nge le ngt"
ENCODINGS = {
    "nop syscall eret": "",
    "add addu sub subu slt sltu and or xor nor sllv srlv srav movz movn mul": "{any}, {any}, {any}",
    "addi addiu slti sltiu": "{any}, {any}, {signed}",
    "andi ori xori": "{any}, {any}, {unsigned}",
    "lui": "{any}, {unsigned}",
    "sll srl sra": "{any}, {any}, {shift}",
    "clz clo mult multu madd maddu msub msubu div divu tge tgeu tlt tltu teq tne mfc0 mtc0": "{any}, {any}",
    "movf movt": "{any}, {any}, {flag}",
    "mfhi mflo mthi mtlo jr": "{any}",
    "jalr": "{d}, $31",
    "lb lbu lh lhu lw ll lwl lwr sb sh sw swl swr sc": "{any}, {signed}({any})",
    "lwc1 swc1 ldc1 sdc1": "{even}, {signed}({any})",
    "beq bne": "{any}, {any}, {label}",
    "blez bgtz bltz bgez bltzal bgezal": "{r}, {label}",
    "bc1f bc1t": "{flag}, {label}",
    "j jal": "{label}",
    "break": "{shift}",
    "tgei tgeiu tlti tltiu teqi tnei": "{any}, {signed}",
    "mfc1 mtc1": "{any}, {even}",
    "cvt.s.d cvt.s.w cvt.d.s cvt.d.w": "{even}, {even}",
}
for names, operands in {
    "add sub mul div": "{even}, {even}, {even}",
    "sqrt abs mov neg round.w trunc.w ceil.w floor.w cvt.w": "{even}, {even}",
    "movf movt": "{even}, {even}, {flag}",
    "movz movn": "{even}, {even}, {any}",
    " ".join(f"c.{condition}" for condition in CONDITIONS.split()): "{flag}, {even}, {even}",
}.items():
    ENCODINGS[" ".join(f"{name}.{size}" for name in names.split() for size in "sd")] = operands


def operand(chance, kind):
    """A random operand of `kind`. Floats are in $f0 to $f7, and doubles in $f8 to $f15."""
    word = chance.choice([chance.choice(EDGES), chance.randrange(-(2**31), 2**31)])
    return {
        "d": f"${chance.choice(REGISTERS[:-1])}",
        "r": f"${chance.choice([0, *REGISTERS])}",
        "any": f"${chance.randrange(32)}",
        "s": f"$f{chance.randrange(8)}",
        "f": f"$f{chance.randrange(8, 16, 2)}",
        "even": f"$f{chance.randrange(0, 32, 2)}",
        "flag": f"$fcc{chance.randrange(8)}",
        "word": word,
        "signed": (word + 0x8000) % 0x10000 - 0x8000,
        "unsigned": word % 0x10000,
        "shift": word % 32,
        "real": f"{chance.uniform(-4, 4):.3f}",
        "byte": chance.randrange(BUFFER_BYTES - 4),
        "half": chance.randrange(0, BUFFER_BYTES, 2),
        "aligned": chance.randrange(0, BUFFER_BYTES - 4, 4),
        "double": chance.randrange(0, BUFFER_BYTES, 8),
        "label": chance.choice(["first", "last"]),
    }[kind]


def statement(chance, mnemonic, operands):
    template = operands.replace("*", mnemonic) if "*" in operands else f"{mnemonic} {operands}"
    return re.sub(r"{(\w+)}", lambda kind: str(operand(chance, kind[1])), template)


def forms(table):
    return [(mnemonic, operands) for mnemonics, operands in table.items() for mnemonic in mnemonics.split()]


def printed(service, *moves):
    return [line for move in moves for line in [move, f"li $v0, {service}", "syscall", "jal newline"]]


def straight_line_program(chance):
    """Random statements on random values, and then the printing of all that they can have changed."""
    words = ", ".join(str(operand(chance, "word")) for _ in range(BUFFER_BYTES // 4))
    lines = [".data", ".align 3", f"buffer: .word {words}", ".text", "main: la $s7, buffer"]
    lines += [f"li $s6, {chance.choice([-7, 3, 10, 65537])}", "li.s $f28, -1.7", "li.d $f30, 2.3"]
    lines += [f"li ${number}, {operand(chance, 'word')}" for number in REGISTERS]
    lines += [f"li.s $f{number}, {operand(chance, 'real')}" for number in range(8)]
    lines += [f"li.d $f{number}, {operand(chance, 'real')}" for number in range(8, 16, 2)]
    lines += [statement(chance, *chance.choice(forms(RESULTS))) for _ in range(STATEMENTS)]

    lines += printed(1, "mfhi $a0", "mflo $a0", *(f"move $a0, ${number}" for number in REGISTERS))
    lines += printed(1, *(f"mfc1 $a0, $f{number}" for number in range(16)))
    lines += printed(1, *(f"lw $a0, {offset}($s7)" for offset in range(0, BUFFER_BYTES, 4)))
    lines += printed(3, *(f"mov.d $f12, $f{number}" for number in [12, 8, 10, 14]))
    lines += printed(2, *(f"mov.s $f12, $f{number}" for number in range(8)))
    lines += ["li $v0, 10", "syscall", "newline: li $a0, 10", "li $v0, 11", "syscall", "jr $ra"]
    return "\n".join(lines) + "\n"


class Mips32(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def output(self, *words):
        done = subprocess.run(words, cwd=self.folder, capture_output=True, text=True, timeout=60, check=False)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def test_random_straight_line_programs_print_what_spim_prints(self):
        for seed in range(PROGRAMS):
            (self.folder / "random.s").write_text(straight_line_program(random.Random(seed)))
            _, theirs = re.split(r"Loaded: .*\n", self.output("spim", "-file", "random.s"))
            ours = self.output(TANDEM, "functional", "random.s", "--dialect", "spim")
            self.assertEqual(ours, theirs, f"seed {seed}")

    def test_every_real_instruction_is_encoded_as_gnu_as_encodes_it(self):
        table = (ROOT / "functional/src/isa/mips32/table/mod.rs").read_text()
        self.assertEqual({mnemonic for mnemonic, _ in forms(ENCODINGS)}, set(re.findall(r'row\("(.*?)"', table)))

        chance = random.Random(1)
        statements = [statement(chance, *form) for form in forms(ENCODINGS) for _ in range(20)]
        for line, ours, theirs in zip(statements, self.our_words(statements), self.gnu_words(statements), strict=True):
            self.assertEqual(f"{ours:08x}", f"{theirs:08x}", line)

    def our_words(self, statements):
        """A program prints its own code."""
        code = "\n".join(statements).replace("$fcc", "")
        printer = "la $t0, first\nla $t1, last\nnext: lw $a0, ($t0)\nli $v0, 34\nsyscall\naddiu $t0, $t0, 4"
        (self.folder / "ours.s").write_text(f"first:\n{code}\nlast:\nmain: {printer}\nbne $t0, $t1, next\n")
        return [int(word, 16) for word in self.output(TANDEM, "functional", "ours.s").split("0x")[1:]]

    def gnu_words(self, statements):
        # There a division is the bare instruction only with `$0` for a destination.
        code = re.sub(r"^(divu?) ", r"\1 $0, ", "\n".join(statements), flags=re.MULTILINE)
        (self.folder / "gnu.s").write_text(f".set noreorder\n.set noat\n.set nomacro\nfirst:\n{code}\nlast: nop\n")
        # Debian's build would put a `sync` before each `ll`, for the sake of one processor.
        options = ["-mips32", "-mfp32", "-mno-fix-loongson3-llsc"]
        self.output("mipsel-linux-gnu-as", *options, "gnu.s", "-o", "gnu.o")
        (self.folder / "script").write_text("SECTIONS { .text 0x400000 : { *(.text) } /DISCARD/ : { *(*) } }")
        self.output("mipsel-linux-gnu-ld", "-T", "script", "gnu.o", "-o", "gnu")
        self.output("mipsel-linux-gnu-objcopy", "-O", "binary", "gnu", "words")
        return struct.unpack_from(f"<{len(statements)}I", (self.folder / "words").read_bytes())
