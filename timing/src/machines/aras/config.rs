//! The settings of `aras`.

use tandem_shared::{Diagnostic, Header};

use super::adder::Adder;
use super::work::MicroOp;
use crate::Settings;
use crate::cache::Shape;
use crate::settings::Key;
use crate::settings::Kind::{Delay, PowerOfTwo, Switch, Word};

const fn delay(name: &'static str, default: &'static str, meaning: &'static str) -> Key {
    Key::new(name, Delay { least: 1 }, default, meaning)
}

pub(crate) const KEYS: &[Key] = &[
    Key::new("adder", Word(&["RCA", "SEL2", "SEL4", "SEL8", "SEL16", "CSA"]), "CSA", "The design of every adder"),
    Key::new("handshake", Delay { least: 0 }, "5", "Entering a block"),
    Key::new("clocked", Switch, "no", "Whether to run the pipeline's clocked twin instead"),
    Key::new("perfect-caches", Switch, "no", "Whether every access hits"),
    delay("pc", "4", "Working out the next address to fetch"),
    delay("itag", "6", "Checking the instruction cache's tags"),
    delay("idata", "10", "Reading the instruction cache's data"),
    delay("dec1", "6", "The first half of decoding"),
    delay("dec2", "6", "The second half of decoding"),
    delay("read", "3", "Reading registers"),
    delay("write", "3", "Writing a register"),
    delay("logic", "4", "An operation with no carries"),
    delay("resolve", "4", "Deciding a branch or jump"),
    delay("mem", "16", "A hit in the data cache"),
    delay("long-add", "30", "Floating-point addition and subtraction"),
    delay("long-multiply", "40", "Multiplication"),
    delay("long-divide", "150", "Division"),
    delay("main-memory", "80", "Filling a line of either cache"),
    delay("latch", "3", "What the clocked twin's period has beyond its slowest block"),
    delay("adder-base", "2", "Any addition, before its carries"),
    delay("adder-bit", "1", "A carry passing one bit"),
    delay("adder-mux", "0.4", "One level of selection in an adder"),
    Key::new("icache-sets", PowerOfTwo, "128", "Sets in the instruction cache"),
    Key::count("icache-ways", "2", "Lines in each of its sets"),
    Key::new("icache-block-words", PowerOfTwo, "4", "Words in each of its lines"),
    Key::new("dcache-sets", PowerOfTwo, "128", "Sets in the data cache"),
    Key::count("dcache-ways", "2", "Lines in each of its sets"),
    Key::new("dcache-block-words", PowerOfTwo, "4", "Words in each of its lines"),
];

pub(crate) fn check(settings: &Settings, header: &Header) -> Result<(), Diagnostic> {
    // The twin's clock allows for the slowest addition, whatever the operands are.
    if header.is_lean() && !settings.is("adder", "CSA") && !settings.is_on("clocked") {
        let error = Diagnostic::new("this adder's time depends on its operands, which a lean trace does not hold");
        return Err(error.help("record the trace without `--lean`, or use `--set adder=CSA`"));
    }
    Shape::check(settings)
}

/// Times are picoseconds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Config {
    pub(super) adder: Adder,
    pub(super) handshake: u64,
    pub(super) is_clocked: bool,
    pub(super) latch: u64,
    pub(super) long_add: u64,
    pub(super) long_multiply: u64,
    pub(super) long_divide: u64,
    fixed: [u64; MicroOp::ALL.len()],
}

impl Config {
    pub(super) fn new(settings: &Settings) -> Self {
        let fields = [Some(1), Some(2), Some(4), Some(8), Some(16), None][settings.get("adder") as usize];
        let [base, bit, mux] = ["adder-base", "adder-bit", "adder-mux"].map(|key| settings.get(key));
        let varies = |op: MicroOp| matches!(op, MicroOp::Target | MicroOp::Add | MicroOp::Long);
        Self {
            adder: Adder { fields, base, bit, mux },
            handshake: settings.get("handshake"),
            is_clocked: settings.is_on("clocked"),
            latch: settings.get("latch"),
            long_add: settings.get("long-add"),
            long_multiply: settings.get("long-multiply"),
            long_divide: settings.get("long-divide"),
            fixed: MicroOp::ALL.map(|op| if varies(op) { 0 } else { settings.get(op.name()) }),
        }
    }

    /// The part of the delay of `op` that is the same for every instruction.
    pub(super) fn fixed(&self, op: MicroOp) -> u64 {
        self.fixed[op as usize]
    }
}
