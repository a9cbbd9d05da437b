//! Reads what a [`Summary`] and [`Settings`] hold beyond their documented items, in the tests' own terms.

use crate::summary::Figures;
use crate::{Activity, Settings, Summary};

/// The value of every key, as a user would write it.
pub(crate) struct Values(Vec<(&'static str, String)>);

impl Values {
    pub(crate) fn of(settings: &Settings) -> Self {
        Self(settings.values().into_iter().map(|(key, value)| (key, value.to_string())).collect())
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = &'static str> {
        self.0.iter().map(|&(key, _)| key)
    }

    pub(crate) fn word(&self, key: &str) -> &str {
        let (_, value) = self.0.iter().find(|(name, _)| *name == key).unwrap_or_else(|| panic!("no key `{key}`"));
        value
    }

    pub(crate) fn is_on(&self, key: &str) -> bool {
        self.word(key) == "yes"
    }

    pub(crate) fn count(&self, key: &str) -> u64 {
        self.word(key).parse().unwrap()
    }

    pub(crate) fn picoseconds(&self, key: &str) -> u64 {
        let nanoseconds: f64 = self.word(key).parse().unwrap();
        (1000.0 * nanoseconds).round() as u64
    }
}

/// A block of an `aras` pipeline, in the words of its file.
pub(crate) struct PipelineBlock {
    pub(crate) stage: usize,
    pub(crate) ops: Vec<&'static str>,
    pub(crate) accepts: Vec<&'static str>,
    /// The blocks that it leads to, in the order in which they are tried.
    pub(crate) links: Vec<usize>,
    pub(crate) slots: usize,
}

pub(crate) fn pipeline(settings: &Settings) -> Vec<PipelineBlock> {
    let blocks = settings.design().unwrap().blocks.iter().map(|block| PipelineBlock {
        stage: block.stage,
        ops: block.op_names(),
        accepts: block.accepts.iter().map(|class| class.name()).collect(),
        links: block.links.clone(),
        slots: block.slots,
    });
    blocks.collect()
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct CacheCounts {
    pub(crate) requests: u64,
    pub(crate) hits: u64,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Caches {
    pub(crate) instruction: CacheCounts,
    pub(crate) data: CacheCounts,
}

/// How the caches of `mips` did.
pub(crate) fn caches(summary: &Summary) -> Caches {
    let Figures::Mips(figures) = &summary.figures else { panic!("not mips") };
    Caches {
        instruction: CacheCounts { requests: figures.icache.requests, hits: figures.icache.hits },
        data: CacheCounts { requests: figures.dcache.requests, hits: figures.dcache.hits },
    }
}

/// How often each instruction of the program ran.
pub(crate) fn executions(summary: &Summary) -> &[u64] {
    &summary.profile.executions
}

/// How many requests the banks of `vmips` served.
pub(crate) fn bank_requests(summary: &Summary) -> u64 {
    let Figures::Vmips(figures) = &summary.figures else { panic!("not vmips") };
    figures.bank_requests
}

/// The picoseconds that an `aras` block spent in each activity.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct BlockTimes {
    pub(crate) idle: u64,
    pub(crate) busy: u64,
    pub(crate) wasted: u64,
    pub(crate) hazard: u64,
    pub(crate) successor: u64,
}

pub(crate) fn block_times(summary: &Summary) -> Vec<BlockTimes> {
    let Figures::Aras(figures) = &summary.figures else { panic!("not aras") };
    let times = figures.blocks.iter().map(|block| BlockTimes {
        idle: block.times[Activity::Idle as usize],
        busy: block.times[Activity::Busy as usize],
        wasted: block.times[Activity::Wasted as usize],
        hazard: block.times[Activity::Hazard as usize],
        successor: block.times[Activity::Successor as usize],
    });
    times.collect()
}

/// How many additions on `aras` had a longest carry chain of 0 bits, of 1 bit, and so on to 32.
pub(crate) fn carry_chains(summary: &Summary) -> &[u64] {
    let Figures::Aras(figures) = &summary.figures else { panic!("not aras") };
    &figures.carry_chains
}
