"""Compiled programs against QEMU, and their profiles in `callgrind_annotate`. They need a release build."""

import json
import os
import pty
import random
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
TANDEM = Path(os.environ.get("TANDEM", ROOT / "target/release/tandem"))
PROGRAMS = Path(__file__).with_name("programs")
EXAMPLES = ROOT / "testcases/compiled"
TARGETS = ["mipsel", "mips"]
BARE = ["-ffreestanding", "-nostdlib", "-fno-pic", "-mno-abicalls", "-G0"]

APPLETS = [
    ["gzip", "-9"],
    ["bzip2"],
    ["sed", "s/1/x/g"],
    ["awk", "{s+=$1}END{print(s/NR)}"],
    ["sha256sum"],
    ["wc"],
    ["sort", "-n"],
    ["grep", "-E", "(12|7)+3$"],
]


def fetch_busybox():
    subprocess.run([ROOT / "scripts/busybox.sh", ROOT / "target/busybox"], check=True)
    return ROOT / "target/busybox/busybox"


def read_until(terminal, pattern):
    """It is an error if all that write to `terminal` end before it has shown `pattern`."""
    seen = b""
    while not re.search(pattern, seen):
        seen += os.read(terminal, 1000)
    return seen


class Compiled(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def attempt(self, *words, given=b""):
        return subprocess.run(words, cwd=self.folder, input=given, capture_output=True, timeout=120, check=False)

    def output(self, *words, given=b""):
        done = self.attempt(*words, given=given)
        self.assertEqual(done.returncode, 0, done.stderr.decode(errors="replace"))
        return done.stdout

    def compile(self, source, *options, target="mipsel"):
        compiler = f"{target}-linux-gnu-{'g++' if source.suffix == '.cpp' else 'gcc'}"
        libraries = [] if "-nostdlib" in options else ["-lm"]
        self.output(compiler, "-O2", "-g", "-w", "-static", *options, source, *libraries, "-o", "a.out")

    def test_the_debugger_follows_an_exception_and_a_longjmp_out_of_their_calls(self):
        script = b"break 22\nbreak 27\nc\nnext\nbt 1\nc\nnext\nbt 1\nc\nbt 2\nprint map\nprint ratio * 2\n"
        script += b"print name\nprint sizes[1]\nprint big >> 38\n"
        for target in TARGETS:
            with self.subTest(target):
                self.compile(PROGRAMS / "leaving.cpp", "-O0", target=target)
                answers = self.output(TANDEM, "debug", "a.out", given=script).decode().split("(tandem) ")
                self.assertRegex(answers[5], r"#0  main at leaving.cpp:2[3-5]")
                self.assertRegex(answers[8], r"#0  main at leaving.cpp:26")
                self.assertRegex(answers[10], r"#0  main at leaving.cpp:28.*\n#1  __libc_start")
                self.assertEqual([answer.split()[-1] for answer in answers[11:]], ["15", "3.0", '"Ann"', "65535", "4"])

    def test_the_c_library_does_what_it_does_under_qemu(self):
        for target in TARGETS:
            with self.subTest(target):
                # QEMU cannot list some of a 64-bit host's folders for a program with 32-bit offsets.
                self.compile(PROGRAMS / "library.c", "-frounding-math", "-D_FILE_OFFSET_BITS=64", target=target)
                theirs = self.attempt(f"qemu-{target}", "-E", "WORD=tandem", "a.out", ".", given=b"6 7")
                options = ["--env", "WORD=tandem", "--dir", ".", "--pass-status"]
                ours = self.attempt(TANDEM, "run", "a.out", *options, "--", ".", given=b"6 7")
                self.assertEqual((ours.returncode, theirs.returncode), (42, 42))
                self.assertEqual(ours.stdout.decode(), theirs.stdout.decode())
                self.assertNotIn(b"warning", ours.stderr)

    def test_exceptions_unwind_as_under_qemu_and_end_the_call_that_is_traced(self):
        for target in TARGETS:
            with self.subTest(target):
                self.compile(PROGRAMS / "exceptions.cpp", target=target)
                self.assertEqual(self.output(TANDEM, "run", "a.out"), self.output(f"qemu-{target}", "a.out"))
                report = json.loads(self.output(TANDEM, "run", "a.out", "--function", "deep::descend", "--json"))
                names = [function["name"] for function in report["functions"]]
                self.assertIn("deep::descend(int, double)", names)
                self.assertNotIn("main", names)

    def test_a_function_is_found_by_its_plain_name_and_is_told_from_its_namesakes(self):
        (self.folder / "first.cpp").write_text(
            "[[gnu::noipa]] static int helper() { return 1; }\n[[gnu::noipa]] int first() { return helper() + 1; }"
        )
        (self.folder / "second.cpp").write_text("""
            [[gnu::noipa]] static int helper() { return 2; }
            int first();
            volatile int work;
            void caller(int);
            namespace deep { template <class T> [[gnu::noipa]] T thrower(T it) { caller(0); throw it; } }
            [[gnu::noipa]] void caller(int turns) {
                try { if (turns) deep::thrower(1); } catch (int) {}
                while (turns--) work++;
            }
            int main() { caller(1000); return first() + helper(); }""")
        self.compile(self.folder / "second.cpp", "first.cpp", "-fno-toplevel-reorder")

        def instructions(*options):
            report = json.loads(self.output(TANDEM, "run", "a.out", "--json", *options))
            return {function["name"]: function["instructions"] for function in report["functions"]}

        self.assertLessEqual({"helper() (first.cpp)", "helper() (second.cpp)"}, set(instructions()))
        for name in ["thrower", "deep::thrower", "deep::thrower<int>(int)"]:
            # The call ends where it is caught, though it has been through its caller once more.
            self.assertLess(instructions("--function", name)["caller(int)"], 1000)

    def test_neighbours_of_one_long_name_in_files_of_one_name_are_told_apart(self):
        name = "a_helper_with_a_name_that_is_too_long_for_the_report"
        for folder, turns in [("one", 10_000), ("two", 30_000)]:
            (self.folder / folder).mkdir()
            (self.folder / folder / "part.c").write_text(
                f"static void {name}(void) {{ for (volatile int turn = {turns}; turn--;); }}\n"
                f"void (*{folder})(void) = {name};"
            )
        (self.folder / "main.c").write_text("extern void (*one)(void), (*two)(void); int main() { one(); two(); }")
        self.compile(self.folder / "main.c", "one/part.c", "two/part.c")

        starts = re.findall(rf"0*(\w+) t {name}", self.output("mipsel-linux-gnu-nm", "-n", "a.out").decode())
        longer, shorter = json.loads(self.output(TANDEM, "run", "a.out", "--json"))["functions"][:2]
        self.assertEqual([shorter["name"], longer["name"]], [f"{name} (0x{start})" for start in starts])
        self.assertAlmostEqual(longer["instructions"] / shorter["instructions"], 3, places=2)
        self.assertIn(f"the_report (0x{starts[0]})", self.attempt(TANDEM, "run", "a.out").stderr.decode())

    def test_a_traced_call_ends_where_it_is_caught_even_if_that_place_has_run_within_it(self):
        for name, text in [
            ("throws.cpp", "#define LEAVE throw 1\n#define TRY(call) try { call; } catch (int) {}"),
            ("jumps.c", "#define LEAVE longjmp(places[depth], 1)\n#define TRY(call) if (!setjmp(places[depth])) call"),
        ]:
            (self.folder / name).write_text(f"""{text}
                #include <setjmp.h>
                jmp_buf places[2];
                volatile int work;
                void walk(int);
                __attribute__((noipa)) void leave(int depth) {{ if (depth) walk(0); LEAVE; }}
                __attribute__((noipa)) void walk(int depth) {{
                    TRY(leave(depth));
                    for (int turn = 0; turn <= 1000 * depth; turn++) work++;
                }}
                int main() {{ walk(1); }}""")
            self.compile(self.folder / name)
            report = json.loads(self.output(TANDEM, "run", "a.out", "--function", "leave", "--json"))
            walk = next(function for function in report["functions"] if function["name"].startswith("walk"))
            self.assertLess(walk["instructions"], 1000, name)

    def test_code_that_was_hot_before_a_traced_call_has_the_right_callers_after_it(self):
        # It has no lines, so a fault in it is explained by its caller's.
        (self.folder / "work.c").write_text("""
            extern volatile int sum;
            void leaf(int);
            void work(int **places) {
                for (int turn = 0; turn < 2000; turn++) if (turn & 8) { leaf(turn); sum += *places[turn]; }
                sum++;
            }""")
        (self.folder / "late.c").write_text("""
            volatile int sum;
            int one, *places[2000];
            void leaf(int turn) { sum += turn; sum ^= 3; sum += 5; }
            __attribute__((noipa)) void traced(void) { sum = 1; }
            int main() {
                for (int turn = 0; turn < 2000; turn++) places[turn] = &one;
                work(places); traced(); places[30] = 0; work(places);
                return 0;
            }""")
        self.output("mipsel-linux-gnu-gcc", "-O2", "-c", "work.c")
        self.compile(self.folder / "late.c", "work.o")
        command = [TANDEM, "run", "a.out", "--function", "traced"]
        message = self.attempt(*command).stderr
        self.assertRegex(message, rb"the call at \w+ in `main`")
        self.assertEqual(message, self.attempt(*command, "--interpret").stderr)

    def test_busybox_prints_what_it_prints_under_qemu(self):
        busybox = fetch_busybox()
        numbers = "".join(f"{number}\n" for number in random.Random(1).sample(range(20_000), 20_000)).encode()
        for applet in APPLETS:
            with self.subTest(applet[0]):
                theirs = self.output("qemu-mipsel", busybox, *applet, given=numbers)
                self.assertTrue(theirs)
                self.assertEqual(self.output(TANDEM, "run", busybox, "--", *applet, given=numbers), theirs)

    def test_a_link_is_seen_as_one_so_removing_a_tree_spares_what_it_leads_to(self):
        for folder in ["data", "out"]:
            (self.folder / folder).mkdir()
        (self.folder / "data/kept").write_text("kept")
        (self.folder / "out/input").symlink_to("../data")
        tandem = [TANDEM, "functional", fetch_busybox(), "--dir", ".", "--"]
        self.assertEqual(self.output(*tandem, "find", ".", "-type", "l"), b"./out/input\n")
        self.assertEqual(self.output(*tandem, "readlink", "out/input"), b"../data\n")
        self.assertEqual(self.output(*tandem, "cat", "out/input/kept"), b"kept")
        self.output(*tandem, "rm", "-r", "out")
        self.assertEqual(sorted(path.name for path in self.folder.rglob("*")), ["data", "kept"])

    def test_a_listing_goes_on_from_a_saved_place_even_after_a_return_to_its_start(self):
        (self.folder / "list.c").write_text(
            "#include <dirent.h>\n#include <stdio.h>\n"
            'int main(void) { DIR *folder = opendir("."); readdir(folder); readdir(folder);'
            "long place = telldir(folder); seekdir(folder, 0); seekdir(folder, place); puts(readdir(folder)->d_name); }"
        )
        self.compile(self.folder / "list.c")
        self.assertEqual(self.output(TANDEM, "functional", "a.out", "--read-dir", "."), b"a.out\n")

    def test_with_no_library_the_sequence_of_addresses_is_qemus(self):
        for name in ["quicksort", "sieve", "events"]:
            for target, options in [("mipsel", "-O2"), ("mips", "-O0"), ("mips", "-mbranch-likely")]:
                with self.subTest(f"{name} {target} {options}"):
                    self.compile(EXAMPLES / f"{name}.c", *BARE, options, target=target)
                    theirs = self.addresses_under_qemu(target)
                    self.output(TANDEM, "functional", "a.out", "--trace", "trace")
                    shown = self.output(TANDEM, "trace", "trace", "--show").decode()
                    ours = [int(address, 16) for address in re.findall(r"^0x\w+", shown, flags=re.MULTILINE)]
                    self.assertGreater(len(theirs), 10_000)
                    self.assertTrue(ours == theirs, f"{len(ours)} addresses against {len(theirs)}")

    def addresses_under_qemu(self, target):
        """Its log also has the slot that a branch-likely annuls, which does not run. That is left out here."""
        self.output(f"qemu-{target}", "-singlestep", "-d", "exec,nochain", "-D", "log", "a.out")
        log = [int(address, 16) for address in re.findall(r"\[\w+/(\w+)/", (self.folder / "log").read_text())]
        code = self.output(f"{target}-linux-gnu-objdump", "-d", "a.out").decode()
        slots = {int(address, 16) + 4 for address in re.findall(r"(\w+):\t\w+ \tb(?:eq|ne|[lg][et])z?l\t", code)}
        return [address for address, then in zip(log, [*log[1:], 0]) if not (address in slots and then == address + 4)]

    def test_each_example_prints_what_it_prints_when_built_for_this_computer(self):
        sources = sorted(EXAMPLES.glob("*.c"))
        self.assertGreaterEqual(len(sources), 4)
        for source in sources:
            self.output("cc", source, "-o", "native")
            self.assertEqual(self.output(TANDEM, "run", source.with_suffix(".elf")), self.output("./native"))

    def test_a_mistake_is_named_with_its_function_and_its_line(self):
        self.compile(PROGRAMS / "mistakes.c")
        lines = (PROGRAMS / "mistakes.c").read_text().splitlines()
        for mistake, text, cause in [
            ("null", "return *nothing;", "is a pointer null?"),
            ("library", "return strlen(nothing) + 1;", "in `strlen`"),
            ("division", "return count / zero;", "divides by 0"),
            ("assertion", "assert(count == 0);", "aborts"),
            ("thread", "return pthread_create(", "one thread"),
            ("signal", "return raise(SIGUSR1) + 1;", "delivers no signal"),
        ]:
            with self.subTest(mistake):
                done = self.attempt(TANDEM, "run", "a.out", "--source-dir", PROGRAMS, "--", mistake)
                number = next(number for number, line in enumerate(lines, 1) if text in line)
                self.assertEqual(done.returncode, 3)
                self.assertRegex(done.stderr.decode(), rf"0x\w+ in `main` \(mistakes.c:{number}\)")
                self.assertIn(text, done.stderr.decode())
                self.assertIn(cause, done.stderr.decode())

    def test_malloc_fails_at_the_limit_on_memory(self):
        self.compile(PROGRAMS / "mistakes.c")
        mebibytes = self.attempt(TANDEM, "run", "a.out", "--pass-status", "--", "memory").returncode
        # The stack has 8 of the 256, and the program and the library's own records a little more.
        self.assertIn(mebibytes, range(244, 248))

    def test_what_gcc_makes_for_another_processor_is_refused_with_what_to_do(self):
        (self.folder / "bare.c").write_text("void __start(void) { for (;;); }")
        for option, advice in [
            ("-mips16", "without `-mips16`"),
            ("-march=mips32r6", "`-march=mips32r2`"),
            ("-mabi=64", "64-bit"),
            ("-mabi=n32", "`-mabi=32`"),
        ]:
            self.compile(self.folder / "bare.c", *BARE, option)
            self.assert_refused(advice)
        self.output("mipsel-linux-gnu-gcc", EXAMPLES / "sieve.c")
        self.assert_refused("`-static`")
        self.output("cc", EXAMPLES / "sieve.c")
        self.assert_refused("mipsel-linux-gnu-gcc")

    def assert_refused(self, advice):
        done = self.attempt(TANDEM, "run", "a.out")
        self.assertEqual(done.returncode, 2)
        self.assertIn(advice, done.stderr.decode())

    def test_callgrind_annotate_finds_the_reports_totals(self):
        self.compile(PROGRAMS / "exceptions.cpp")
        report = json.loads(self.output(TANDEM, "run", "a.out", "--callgrind", "profile", "--json"))
        done = self.attempt("callgrind_annotate", "--threshold=100", "--show-percs=no", "--auto=no", "profile")
        self.assertEqual((done.returncode, done.stderr), (0, b""))
        text = done.stdout.decode().replace(",", "")

        totals = [int(number) for number in re.search(r"^(.*) PROGRAM TOTALS", text, flags=re.MULTILINE)[1].split()]
        lost = [cycles for cause, cycles in report["breakdown"].items() if cause != "issue" and cycles > 0]
        self.assertEqual(totals[:2], [report["cycles"], report["instructions"]])
        self.assertEqual(sorted(totals[2:]), sorted(lost))

        # It lists a function once for each file that the function has lines of.
        rows = re.findall(r"^ *(\d+) [ \d.]+ \S+:(.*?)(?: \[a.out\])?$", text, flags=re.MULTILINE)
        self.assertEqual(sum(int(cycles) for cycles, _ in rows), report["cycles"])
        main = next(function for function in report["functions"] if function["name"] == "main")
        self.assertEqual(sum(int(cycles) for cycles, name in rows if name == "main"), main["cycles"])

    def test_a_fault_says_that_output_may_be_missing_only_if_the_library_holds_some_back(self):
        (self.folder / "crash.c").write_text(
            '#include <stdio.h>\nint main(int count) { if (count > 1) puts("here"); return *(volatile int *)0; }'
        )
        self.compile(self.folder / "crash.c")
        for options, printed, is_advised in [
            ([], b"", False),
            (["--", "print"], b"", True),
            (["--tty", "--", "print"], b"here\n", False),
        ]:
            done = self.attempt(TANDEM, "run", "a.out", *options)
            self.assertEqual((done.returncode, done.stdout, b"--tty" in done.stderr), (3, printed, is_advised))

    def test_the_step_limit_says_that_output_may_be_missing_even_if_the_trace_is_whole(self):
        (self.folder / "spin.c").write_text('#include <stdio.h>\nint main(void) { puts("here"); for (;;); }')
        self.compile(self.folder / "spin.c")
        for options, status in [([], 4), (["--length", "10"], 0)]:
            done = self.attempt(TANDEM, "run", "a.out", "--max-steps", "1e5", *options)
            self.assertEqual((done.returncode, done.stdout, b"--tty" in done.stderr), (status, b"", True))

    def test_who_types_the_input_sees_a_prompt_or_is_told_why_not(self):
        (self.folder / "ask.c").write_text(
            '#include <stdio.h>\nint main(void) { printf("Name: "); return getchar() + getchar() + getchar(); }'
        )
        self.compile(self.folder / "ask.c")
        for options, first_words in [([], b"appear at once"), (["--tty"], b"Name: ")]:
            terminal, its_end = pty.openpty()
            command = ["timeout", "60", TANDEM, "run", "a.out", *options]
            with subprocess.Popen(command, cwd=self.folder, stdin=its_end, stdout=its_end, stderr=its_end):
                os.close(its_end)
                seen = read_until(terminal, first_words)
                os.write(terminal, b"a\nb\n")
                seen += read_until(terminal, b"Costliest lines")
            os.close(terminal)
            self.assertEqual(seen.count(b"waits for you to type"), 0 if options else 1)
        self.assertNotIn(b"warning", self.attempt(TANDEM, "run", "a.out", given=b"a\nb\n").stderr)

    def test_a_long_run_shows_its_progress_only_on_a_terminal(self):
        (self.folder / "endless.c").write_text("int main(void) { for (;;); }")
        self.compile(self.folder / "endless.c")
        command = [TANDEM, "run", "a.out", "--max-steps", "0"]
        terminal, its_end = pty.openpty()
        environment = os.environ | {"TERM": "xterm"}
        with (
            subprocess.Popen(command, cwd=self.folder, stderr=subprocess.PIPE, env=environment) as piped,
            subprocess.Popen(["timeout", "60", *command], cwd=self.folder, stderr=its_end, env=environment) as shown,
        ):
            os.close(its_end)
            try:
                read_until(terminal, rb"\d,\d{3} instructions after 3s")
            finally:
                shown.terminate()
                piped.terminate()
                os.close(terminal)
            self.assertEqual(piped.stderr.read(), b"")
