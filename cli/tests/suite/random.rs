//! Random programs, settings and pipelines. Every program ends, and none faults.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1995), failure_persistence: None, ..Config::default() }
}

/// A value for each key, as `a=1 b=2`.
pub(crate) fn assignments(choices: &'static [(&str, &str)]) -> impl Strategy<Value = String> {
    let one = |&(key, values): &(&'static str, &'static str)| {
        select(values.split(' ').collect::<Vec<_>>()).prop_map(move |value| format!("{key}={value}"))
    };
    choices.iter().map(one).collect::<Vec<_>>().prop_map(|all| all.join(" "))
}

pub(crate) fn window() -> impl Strategy<Value = std::ops::RangeInclusive<u64>> {
    (1..120_u64, 0..30_u64).prop_map(|(first, more)| first..=first + more)
}

/// A loop of anything, with forward branches and calls, that ends in one of the ways that a program can.
pub(crate) fn mips_program() -> impl Strategy<Value = String> {
    let line = (0..24_usize, 1..5_u8, 1..5_u8, 1..5_u8, 0..40_i32);
    (prop::collection::vec(line, 1..40), 1..12_u8, 0..5_usize).prop_map(|(lines, rounds, ending)| {
        let mut text = format!("LI R9, {rounds}\nLI R8, 0x100\nLI R7, 3\nJ L0\nsub: DADD R1, R1, R9\nJR R31\n");
        for (index, &(kind, d, a, b, n)) in lines.iter().enumerate() {
            let (offset, target) = (4 * n, lines.len().min(index + 1 + n as usize % 4));
            let instruction = match kind {
                0 => format!("LW R{d}, {offset}(R8)"),
                1 => format!("SW R{d}, {offset}(R8)"),
                2 | 3 => format!("L.D F{d}, {offset}(R8)"),
                4 => format!("S.D F{d}, {offset}(R8)"),
                5..=7 => format!("ADD.D F{d}, F{a}, F{b}"),
                8 | 9 => format!("MUL.D F{d}, F{a}, F{b}"),
                10 => format!("DIV.D F{d}, F{a}, F{b}"),
                11 => format!("{}.D F{}, F0, F0", ["ADD", "MUL", "DIV"][usize::from(a) % 3], 5 + n % 20),
                12 => format!("DMUL R{d}, R{a}, R{b}"),
                13 => format!("DDIV R{d}, R{a}, R7"),
                14 => format!("DADDI R{d}, R{a}, {}", n - 20),
                15 => format!("DSUB R{d}, R{a}, R{b}"),
                16 => format!("ANDI R{d}, R9, {}", n % 4),
                17 => format!("DADDI R8, R8, {}", 4 * (n % 5)),
                18 => format!("BEQ R{a}, R{b}, L{target}"),
                19 => format!("BNEZ R{a}, L{target}"),
                20 => format!("J L{target}"),
                21 => "JAL sub".to_owned(),
                22 => format!("SLTI R{d}, R{a}, {n}"),
                _ => "NOP".to_owned(),
            };
            text += &format!("L{index}: {instruction}\n");
        }
        let ending = ["HLT\nHLT", "HLT", "", "J end\nNOP\nend:", "DIV.D F1, F1, F1\nBEQZ R9, end\nend:"][ending];
        text + &format!("L{}: DSUBI R9, R9, 1\nBNEZ R9, L0\n{ending}\n", lines.len())
    })
}

/// The scalar and vector memories that [`vmips_program`] expects.
pub(crate) fn vmips_memories() -> [String; 2] {
    // 1, a base, five lengths, then five strides.
    let indices: String = (0..64).map(|i| format!("{}\n", i * i * 7 % 97)).collect();
    ["1\n2000\n64\n63\n5\n1\n0\n0\n1\n-3\n8\n16\n".to_owned(), indices]
}

pub(crate) fn vmips_program() -> impl Strategy<Value = String> {
    let line = (0..20_usize, 1..5_u8, 1..5_u8, 1..5_u8, 0..5_u8);
    (prop::collection::vec(line, 1..30), 0..3_usize, any::<bool>()).prop_map(|(lines, rounds, halts)| {
        let mut text =
            format!("LS SR1 SR0 0\nLS SR2 SR0 1\nLV VR7 SR0\nADDVS VR1 VR7 SR1\nLS SR7 SR0 {}\n", [0, 4, 10][rounds]);
        for (index, &(kind, d, a, b, n)) in lines.iter().enumerate() {
            let instructions = match kind {
                0 | 1 => format!("ADDVV VR{d} VR{a} VR{b}"),
                2 => format!("MULVV VR{d} VR{a} VR{b}"),
                3 => format!("DIVVS VR{d} VR{a} SR1"),
                4 => format!("PACKLO VR{d} VR{a} VR{b}"),
                5 => format!("SGTVV VR{a} VR7"),
                6 => "CVM".to_owned(),
                7 => format!("LS SR3 SR0 {}\nMTCL SR3", 2 + n),
                8 => format!("LV VR{d} SR2"),
                9 => format!("SV VR{d} SR2"),
                10 => format!("LS SR4 SR0 {}\nLVWS VR{d} SR2 SR4", 7 + n),
                11 => format!("SVWS VR{d} SR2 SR4"),
                12 => format!("LVI VR{d} SR2 VR7"),
                13 => format!("SVI VR{} SR2 VR7", if n == 0 { 7 } else { d }),
                14 => format!("{} SR5", ["POP", "MFCL"][usize::from(n % 2)]),
                15 => "ADD SR2 SR2 SR1".to_owned(),
                16 => format!("MULVS VR{d} VR{a} SR5"),
                17 => format!("BGT SR5 SR3 L{}", lines.len().min(index + 1 + usize::from(n))),
                18 => "LV VR7 SR0".to_owned(),
                _ => "SS SR5 SR1 100".to_owned(),
            };
            text += &format!("L{index}: {instructions}\n");
        }
        text + &format!("L{}: SUB SR7 SR7 SR1\nBGT SR7 SR0 L0\n{}", lines.len(), if halts { "HALT" } else { "" })
    })
}

/// A pipeline's file: the micro-operations in an allowed order, cut into stages, some doubled or split by class, with
/// buffers between. A few break the control rule.
pub(crate) fn pipeline() -> impl Strategy<Value = String> {
    let orders = select(vec![
        "pc itag idata dec1 dec2 target read resolve logic add long mem write",
        "itag idata pc dec1 dec2 read target resolve add mem long logic write",
        "itag pc idata dec1 dec2 read logic add target long resolve mem write",
    ]);
    (orders, prop::collection::vec((0..5_u8, 0..12_u8), 13), 0..3_u8).prop_map(|(order, choices, plainness)| {
        let (mut text, mut ops, mut is_decoded) = (String::new(), Vec::new(), false);
        for (op, (cut, shape)) in order.split(' ').zip(choices) {
            ops.push(op);
            if cut > 1 && op != "write" {
                continue;
            }
            let block = |accepts: &str| format!("[[stage.block]]\nops = {ops:?}\n{accepts}");
            let buffer = |slots: u8| format!("[[stage.block]]\nslots = {slots}\n");
            let blocks = match if plainness == 0 { 11 } else { shape } {
                0 | 1 => block("") + &block(""),
                2 | 3 if is_decoded => {
                    block("accepts = 'load store branch'\n") + &block("accepts = 'logic add long jump load'\n")
                }
                4 | 5 => buffer(shape - 2) + "[[stage]]\n" + &block(""),
                6 => buffer(2) + &buffer(1) + "[[stage]]\n" + &block("") + &block(""),
                _ => block(""),
            };
            text += &format!("[[stage]]\n{blocks}");
            is_decoded |= ops.contains(&"dec2");
            ops.clear();
        }
        text
    })
}
