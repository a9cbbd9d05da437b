//! Random programs, settings and windows. Every program ends, and none faults.

use std::ops::{Range, RangeInclusive};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use tandem_functional::{Options, StateFile};

pub use crate::random_mips32::{linux_program, mars_program};
pub use crate::random_mips64::mips64_program;
use crate::trace::Trace;

/// Tries so many `cases`, and the same ones on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1995), failure_persistence: None, ..Config::default() }
}

/// So many `cases` of `strategy`, for a test of them all together. They are the same on every run.
pub fn samples<T>(strategy: impl Strategy<Value = T>, cases: u32) -> impl Iterator<Item = T> {
    let mut runner = TestRunner::new(seeded(cases));
    (0..cases).map(move |_| strategy.new_tree(&mut runner).unwrap().current())
}

/// A value for each key, as `a=1 b=2`. Each of `choices` is a key, and its values with spaces between.
pub fn assignments(choices: &'static [(&str, &str)]) -> impl Strategy<Value = String> {
    let mut assignments = Vec::new();
    for &(key, values) in choices {
        let values: Vec<&str> = values.split(' ').collect();
        assignments.push(select(values).prop_map(move |value| format!("{key}={value}")));
    }
    assignments.prop_map(|all| all.join(" "))
}

/// The numbers of up to 30 instructions, early in a run.
pub fn window() -> impl Strategy<Value = RangeInclusive<u64>> {
    (1..120_u64, 0..30_u64).prop_map(|(first, more)| first..=first + more)
}

/// What chance gave one line of a loop. It has only registers 1 to 4, so that hazards are common.
#[derive(Clone, Copy, Debug)]
struct Line {
    /// Chooses the instruction.
    choice: usize,
    destination: u8,
    left: u8,
    right: u8,
    /// Chooses an immediate, an offset or a target.
    number: usize,
}

fn line(choices: usize, numbers: usize) -> impl Strategy<Value = Line> {
    (0..choices, 1..5_u8, 1..5_u8, 1..5_u8, 0..numbers).prop_map(|(choice, destination, left, right, number)| Line {
        choice,
        destination,
        left,
        right,
        number,
    })
}

/// The ways in which a MIPS program can end.
const MIPS_ENDINGS: [&str; 5] = ["HLT\nHLT", "HLT", "", "J end\nNOP\nend:", "DIV.D F1, F1, F1\nBEQZ R9, end\nend:"];

/// A loop of any MIPS instructions, with forward branches and calls.
pub fn mips_program() -> impl Strategy<Value = String> {
    mips_program_of(1..12)
}

/// The same with so many rounds that it runs some thousands of instructions.
pub fn long_mips_program() -> impl Strategy<Value = String> {
    mips_program_of(60..120)
}

fn mips_program_of(rounds: Range<u8>) -> impl Strategy<Value = String> {
    (vec(line(24, 40), 1..40), rounds, select(&MIPS_ENDINGS[..]))
        .prop_map(|(lines, rounds, ending)| mips_loop(&lines, rounds, ending))
}

fn mips_loop(lines: &[Line], rounds: u8, ending: &str) -> String {
    // R9 counts the rounds, R8 points at the data, and R7 is a divisor that is never zero.
    let mut text = format!("LI R9, {rounds}\nLI R8, 0x100\nLI R7, 3\nJ L0\nsub: DADD R1, R1, R9\nJR R31\n");
    for (index, line) in lines.iter().enumerate() {
        let target = lines.len().min(index + 1 + line.number % 4);
        text += &format!("L{index}: {}\n", mips_instruction(*line, target));
    }
    text + &format!("L{}: DSUBI R9, R9, 1\nBNEZ R9, L0\n{ending}\n", lines.len())
}

fn mips_instruction(line: Line, target: usize) -> String {
    let Line { choice, destination, left, right, number } = line;
    let offset = 4 * number;
    match choice {
        0 => format!("LW R{destination}, {offset}(R8)"),
        1 => format!("SW R{destination}, {offset}(R8)"),
        2 | 3 => format!("L.D F{destination}, {offset}(R8)"),
        4 => format!("S.D F{destination}, {offset}(R8)"),
        5..=7 => format!("ADD.D F{destination}, F{left}, F{right}"),
        8 | 9 => format!("MUL.D F{destination}, F{left}, F{right}"),
        10 => format!("DIV.D F{destination}, F{left}, F{right}"),
        // This one waits for no source, so that the units fill up.
        11 => format!("{}.D F{}, F0, F0", ["ADD", "MUL", "DIV"][usize::from(left) % 3], 5 + number % 20),
        12 => format!("DMUL R{destination}, R{left}, R{right}"),
        13 => format!("DDIV R{destination}, R{left}, R7"),
        14 => format!("DADDI R{destination}, R{left}, {}", number as i32 - 20),
        15 => format!("DSUB R{destination}, R{left}, R{right}"),
        16 => format!("ANDI R{destination}, R9, {}", number % 4),
        17 => format!("DADDI R8, R8, {}", 4 * (number % 5)),
        18 => format!("BEQ R{left}, R{right}, L{target}"),
        19 => format!("BNEZ R{left}, L{target}"),
        20 => format!("J L{target}"),
        21 => "JAL sub".to_owned(),
        22 => format!("SLTI R{destination}, R{left}, {number}"),
        _ => "NOP".to_owned(),
    }
}

/// Scalar memory: 1, a base, five vector lengths, then five strides.
const SCALARS: [i32; 12] = [1, 2000, 64, 63, 5, 1, 0, 0, 1, -3, 8, 16];
const FIRST_LENGTH: usize = 2;
const FIRST_STRIDE: usize = 7;
/// The words that hold 1, 5 and 8, which serve as numbers of rounds.
const ROUNDS_AT: [usize; 3] = [0, 4, 10];

/// The files of the memories that [`vmips_program`] expects. Scalar memory begins with 1, and vector memory with 64
/// scattered indices.
pub fn vmips_memories() -> [String; 2] {
    let scalars = SCALARS.iter().map(|word| format!("{word}\n")).collect();
    let indices = (0..64).map(|element| format!("{}\n", element * element * 7 % 97)).collect();
    [scalars, indices]
}

/// Runs `source` with the [`vmips_memories`].
pub fn vmips_trace(source: &str) -> Trace {
    let [scalars, indices] = vmips_memories();
    let files = [(StateFile::ScalarMemory, scalars.as_str()), (StateFile::VectorMemory, indices.as_str())];
    Trace::with(source, &files, &Options::default())
}

/// A loop of any VMIPS instructions, with forward branches. Run it with [`vmips_trace`].
pub fn vmips_program() -> impl Strategy<Value = String> {
    (vec(line(20, 5), 1..30), select(&ROUNDS_AT[..]), select(&["", "HALT"][..]))
        .prop_map(|(lines, rounds_at, ending)| vmips_loop(&lines, rounds_at, ending))
}

fn vmips_loop(lines: &[Line], rounds_at: usize, ending: &str) -> String {
    // SR1 is 1, SR2 is a base, VR7 holds indices, and SR7 counts the rounds.
    let mut text = format!("LS SR1 SR0 0\nLS SR2 SR0 1\nLV VR7 SR0\nADDVS VR1 VR7 SR1\nLS SR7 SR0 {rounds_at}\n");
    for (index, line) in lines.iter().enumerate() {
        let target = lines.len().min(index + 1 + line.number);
        text += &format!("L{index}: {}\n", vmips_instructions(*line, target));
    }
    text + &format!("L{}: SUB SR7 SR7 SR1\nBGT SR7 SR0 L0\n{ending}", lines.len())
}

fn vmips_instructions(line: Line, target: usize) -> String {
    let Line { choice, destination, left, right, number } = line;
    match choice {
        0 | 1 => format!("ADDVV VR{destination} VR{left} VR{right}"),
        2 => format!("MULVV VR{destination} VR{left} VR{right}"),
        3 => format!("DIVVS VR{destination} VR{left} SR1"),
        4 => format!("PACKLO VR{destination} VR{left} VR{right}"),
        5 => format!("SGTVV VR{left} VR7"),
        6 => "CVM".to_owned(),
        7 => format!("LS SR3 SR0 {}\nMTCL SR3", FIRST_LENGTH + number),
        8 => format!("LV VR{destination} SR2"),
        9 => format!("SV VR{destination} SR2"),
        10 => format!("LS SR4 SR0 {}\nLVWS VR{destination} SR2 SR4", FIRST_STRIDE + number),
        11 => format!("SVWS VR{destination} SR2 SR4"),
        12 => format!("LVI VR{destination} SR2 VR7"),
        // One register is both the data and the indices.
        13 if number == 0 => "SVI VR7 SR2 VR7".to_owned(),
        13 => format!("SVI VR{destination} SR2 VR7"),
        14 => format!("{} SR5", ["POP", "MFCL"][number % 2]),
        15 => "ADD SR2 SR2 SR1".to_owned(),
        16 => format!("MULVS VR{destination} VR{left} SR5"),
        17 => format!("BGT SR5 SR3 L{target}"),
        18 => "LV VR7 SR0".to_owned(),
        _ => "SS SR5 SR1 100".to_owned(),
    }
}
