"""Runs GCC's self-checking tests under Tandem, in both byte orders. Each that passes under QEMU must pass here.

It needs Debian's gcc-12-source, gcc-mipsel-linux-gnu, gcc-mips-linux-gnu, their C libraries, and qemu-user.
"""

import argparse
import os
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

TARGETS = ["mipsel", "mips"]
SECONDS = 300

# These take the address of a nested function, for which GCC writes code onto the stack. Tandem must say so.
EXCEPTIONS = {"20000822-1", "nestfunc-3", "nestfunc-5", "nestfunc-6"}
REFUSAL = "code that is written at run time"
# This prints addresses on the stack, which is elsewhere under QEMU.
PRINTS_ADDRESSES = "return-addr"


class Verdict(Enum):
    PASSED = "pass"
    REFUSED = "are refused as expected"
    FAILED = "FAIL"
    NO_REFERENCE = "do not compile, or fail under QEMU"


@dataclass(frozen=True)
class Test:
    source: Path
    name: str
    target: str


def unpack(work: Path) -> Path:
    """The folder of the tests. A few include files of the suite beside it."""
    suite = work / "testsuite"
    if not suite.exists():
        work.mkdir(parents=True, exist_ok=True)
        tarball = next(Path("/usr/src/gcc-12").glob("gcc-12*.tar.xz"))
        folders = ["*/gcc/testsuite/gcc.c-torture/execute", "*/gcc/testsuite/gcc.dg"]
        subprocess.run(["tar", "xf", tarball, "-C", work, "--strip-components=2", "--wildcards", *folders], check=True)
    return suite / "gcc.c-torture/execute"


def run(command: list[str | Path], folder: Path) -> subprocess.CompletedProcess[bytes]:
    try:
        return subprocess.run(
            command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=SECONDS, check=False
        )
    except subprocess.TimeoutExpired:
        return subprocess.CompletedProcess(command, 1, b"", b"it took too long")


def judge(test: Test, tandem: Path, work: Path) -> Verdict:
    binary = work / f"{test.name.replace('/', '-')}.{test.target}"
    compiler: list[str | Path] = [f"{test.target}-linux-gnu-gcc", "-O2", "-w", "-static", test.source, "-lm"]
    if not binary.exists() and run([*compiler, "-o", binary], work).returncode != 0:
        return Verdict.NO_REFERENCE
    reference = run([f"qemu-{test.target}", binary], work)
    if reference.returncode != 0:
        return Verdict.NO_REFERENCE

    # Some make temporary files, and the C library puts those in /tmp.
    ours = run([tandem, "run", binary, "--pass-status", "--dir", "/tmp"], work)
    message = ours.stderr.decode(errors="replace")
    if test.name in EXCEPTIONS:
        if ours.returncode == 3 and REFUSAL in message:
            return Verdict.REFUSED
    elif ours.returncode == 0 and (ours.stdout == reference.stdout or test.name == PRINTS_ADDRESSES):
        return Verdict.PASSED
    print(f"{test.name} for {test.target} exits with {ours.returncode}:\n{message[:600]}", flush=True)
    return Verdict.FAILED


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tandem", type=Path, help="the `tandem` to test")
    parser.add_argument("work", type=Path, help="a folder for the tests and their binaries, which a later run reuses")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="run only each Nth test, and the exceptions")
    arguments = parser.parse_args()
    tandem, work = arguments.tandem.resolve(), arguments.work.resolve()

    folder = unpack(work)
    tests = []
    for number, source in enumerate(sorted([*folder.glob("*.c"), *folder.glob("ieee/*.c")])):
        name = str(source.relative_to(folder).with_suffix(""))
        if number % arguments.every == 0 or name in EXCEPTIONS:
            tests += [Test(source, name, target) for target in TARGETS]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        verdicts = list(pool.map(lambda test: judge(test, tandem, work), tests))

    is_sound = True
    for target in TARGETS:
        counts = Counter(verdict for test, verdict in zip(tests, verdicts, strict=True) if test.target == target)
        print(f"{target}: " + ", ".join(f"{counts[verdict]} {verdict.value}" for verdict in Verdict))
        # A compiler or a QEMU that is broken would leave nothing to fail.
        is_sound &= counts[Verdict.FAILED] == 0 and counts[Verdict.PASSED] > counts[Verdict.NO_REFERENCE]
    return 0 if is_sound else 1


if __name__ == "__main__":
    sys.exit(main())
