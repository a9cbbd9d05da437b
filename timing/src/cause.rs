//! Why time passes.

/// What a cycle was spent on, or what an instruction waited for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// Nothing was lost: an instruction issued.
    Issue,
    /// A source was still to be written.
    Raw,
    /// The destination was still to be written by an earlier instruction.
    Waw,
    /// The destination was still to be read by an earlier instruction.
    War,
    /// A unit was occupied.
    BusyUnit,
    /// Another instruction had the write-back port.
    WriteBackPort,
    /// A fetch that hit was under way.
    Fetch,
    /// The instruction cache missed.
    IcacheMiss,
    /// The data cache missed.
    DcacheMiss,
    /// A store was being written through to memory.
    WriteThrough,
    /// The other cache had the bus.
    BusWait,
    /// Fetch had gone down the wrong path.
    Branch,
    /// A dispatch queue had no room.
    FullQueue,
    /// A memory bank was still busy with an earlier request.
    BankConflict,
    /// Everything had issued, and the last instructions were completing.
    Drain,
    /// An older instruction had to go first.
    Order,
    /// The next block had no room.
    Successor,
}

impl Cause {
    /// Its key in JSON and CSV.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// What reports call it.
    #[doc(hidden)]
    pub fn label(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Issue => ("issue", "useful issue"),
            Self::Raw => ("raw", "RAW"),
            Self::Waw => ("waw", "WAW"),
            Self::War => ("war", "WAR"),
            Self::BusyUnit => ("busy_unit", "busy unit"),
            Self::WriteBackPort => ("write_back_port", "write-back port"),
            Self::Fetch => ("fetch", "fetch"),
            Self::IcacheMiss => ("icache_miss", "I-cache miss"),
            Self::DcacheMiss => ("dcache_miss", "D-cache miss"),
            Self::WriteThrough => ("write_through", "write-through"),
            Self::BusWait => ("bus_wait", "bus wait"),
            Self::Branch => ("branch", "branch"),
            Self::FullQueue => ("full_queue", "full queue"),
            Self::BankConflict => ("bank_conflict", "bank conflict"),
            Self::Drain => ("drain", "drain"),
            Self::Order => ("order", "program order"),
            Self::Successor => ("successor", "next block full"),
        }
    }
}
