//! The settings of `vmips`.

use tandem_shared::Diagnostic;

use super::{Queue, Unit};
use crate::Settings;
use crate::settings::Key;
use crate::settings::Kind::{CountOr, Switch, Word};

pub(crate) const KEYS: &[Key] = &[
    Key::count("dataQueueDepth", "4", "Entries in the queue for vector loads and stores"),
    Key::count("computeQueueDepth", "4", "Entries in the queue for vector arithmetic"),
    Key::count("scalarQueueDepth", "4", "Entries in the queue for everything else"),
    Key::count("vdmNumBanks", "16", "Banks of vector memory; an address is in the bank that is its remainder"),
    Key::count("vlsPipelineDepth", "11", "Cycles from a request to its data"),
    Key::count("numLanes", "4", "Elements that a compute unit starts in a cycle"),
    Key::count("pipelineDepthMul", "12", "Stages of the multiplier"),
    Key::count("pipelineDepthAdd", "2", "Stages of the adder, which also subtracts and compares"),
    Key::count("pipelineDepthDiv", "8", "Stages of the divider"),
    Key::count("pipelineDepthShuffle", "5", "Stages of the shuffle unit"),
    Key::new("vdmBankBusyTime", CountOr("vlsPipelineDepth"), "vlsPipelineDepth", "Cycles between a bank's requests")
        .also(&["bankBusyTime", "vdmBankWait"]),
    Key::count("vlsLanes", "1", "Memory requests issued in a cycle"),
    Key::new("bankScheduling", Word(&["inOrder", "firstReady"]), "inOrder", "Which waiting request goes next"),
    Key::new("warHazards", Switch, "no", "Whether a writer also waits for earlier readers to complete"),
    Key::new("chaining", Switch, "no", "Whether a consumer may start on its producer's first elements"),
    Key::new("model", Word(&["decoupled", "published"]), "decoupled", "The study's machine, or its printed figures"),
];

pub(crate) fn check(settings: &Settings) -> Result<(), Diagnostic> {
    let fixed =
        [("vdmBankBusyTime", settings.get("vlsPipelineDepth")), ("vlsLanes", 1), ("warHazards", 0), ("chaining", 0)];
    match fixed.into_iter().find(|&(key, default)| settings.get(key) != default) {
        Some((key, _)) if settings.is("model", "published") => {
            let error = settings
                .error(&[key, "model"], format!("the published model has no `{key}`: it must keep its default"));
            Err(error.help("`model=decoupled` takes every setting"))
        }
        _ => Ok(()),
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Config {
    queue_depths: [u64; 3],
    depths: [u64; 6],
    pub(super) lanes: u64,
    pub(super) banks: u64,
    pub(super) bank_busy: u64,
    pub(super) memory_lanes: u64,
    pub(super) first_ready: bool,
    pub(super) war_hazards: bool,
    pub(super) chaining: bool,
}

impl Config {
    pub(super) fn new(settings: &Settings) -> Self {
        let depth = |unit: Unit| match unit {
            Unit::Multiplier => settings.get("pipelineDepthMul"),
            Unit::Divider => settings.get("pipelineDepthDiv"),
            Unit::Adder => settings.get("pipelineDepthAdd"),
            Unit::Shuffle => settings.get("pipelineDepthShuffle"),
            Unit::Scalar => 1,
            Unit::Memory => settings.get("vlsPipelineDepth"),
        };
        Self {
            queue_depths: ["dataQueueDepth", "computeQueueDepth", "scalarQueueDepth"].map(|key| settings.get(key)),
            depths: Unit::ALL.map(depth),
            lanes: settings.get("numLanes"),
            banks: settings.get("vdmNumBanks"),
            bank_busy: settings.get("vdmBankBusyTime"),
            memory_lanes: settings.get("vlsLanes"),
            first_ready: settings.is("bankScheduling", "firstReady"),
            war_hazards: settings.is_on("warHazards"),
            chaining: settings.is_on("chaining"),
        }
    }

    #[inline]
    pub(super) fn queue_depth(&self, queue: Queue) -> usize {
        self.queue_depths[queue as usize] as usize
    }

    #[inline]
    pub(super) fn depth(&self, unit: Unit) -> u64 {
        self.depths[unit as usize]
    }
}
