//! The banked vector memory: when each request of a load or store can issue.

use tandem_shared::Address;
use tandem_shared::trace::Access;
use tandem_shared::vector::{ELEMENTS, VECTOR_WORDS, ones};

use super::config::{Config, Scheduling};
use super::needs::Unit;
use crate::figures::Banks;
use crate::parts::strides::banks_visited;
use crate::time::Time;

/// One request, for observers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Request {
    pub(super) at: Time,
    pub(super) bank: u32,
    pub(super) address: Address,
}

/// The cycles of an instruction's first and last requests; its first cycle, if it makes none.
#[derive(Clone, Copy, Debug)]
pub(super) struct Served {
    pub(super) first: Time,
    pub(super) last: Time,
    /// How much later `last` is than if no bank had been busy.
    pub(super) conflict: u64,
}

/// How many requests were issued, from the cycle `first` to the cycle `last`.
#[derive(Clone, Copy, Debug)]
struct Issued {
    count: usize,
    first: Time,
    last: Time,
}

/// Ends a chain of requests.
const NO_REQUEST: u8 = u8::MAX;

#[derive(Clone, Copy, Debug)]
struct Bank {
    free: Time,
    /// While chains are being linked, the oldest request so far for this bank.
    oldest: u8,
}

/// The requests of one instruction, linked into a chain for each bank.
struct Chains {
    /// By request.
    banks: [usize; ELEMENTS],
    /// The next request for the same bank.
    successors: [u8; ELEMENTS],
    /// A bit for the first request of each chain.
    heads: u64,
}

/// The bit of `request` in [`Chains::heads`]; none for [`NO_REQUEST`].
#[inline]
fn bit(request: u8) -> u64 {
    1_u64.unbounded_shl(request.into())
}

#[derive(Debug)]
pub(super) struct BankedMemory {
    banks: Vec<Bank>,
    /// 2^64 over the number of banks, with which a remainder needs no division.
    reciprocal: u64,
    /// The cycles for which a request keeps its bank busy.
    busy: u64,
    /// The most requests in a cycle.
    lanes: u64,
    scheduling: Scheduling,
    /// Whether every bank is free again when an instruction completes.
    rests_between: bool,
    pub(super) counts: Banks,
}

impl BankedMemory {
    pub(super) fn new(config: &Config) -> Self {
        let count = config.banks.min(VECTOR_WORDS as u64);
        Self {
            banks: vec![Bank { free: Time(0), oldest: NO_REQUEST }; count as usize],
            reciprocal: (u64::MAX / count).wrapping_add(1),
            busy: config.bank_busy,
            lanes: config.memory_lanes,
            scheduling: config.scheduling,
            rests_between: config.bank_busy <= config.depth(Unit::Memory),
            counts: Banks::default(),
        }
    }

    /// The remainder of `address` by the number of banks (Lemire, Kaser and Kurz 2019).
    #[inline]
    fn bank(&self, address: Address) -> usize {
        let fraction = self.reciprocal.wrapping_mul(address.0.into());
        ((u128::from(fraction) * self.banks.len() as u128) >> 64) as usize
    }

    /// Issues the requests of `access` from the cycle `start` on, and lists them in `log` if there is one.
    #[inline]
    pub(super) fn serve(&mut self, access: &Access<'_>, start: Time, log: Option<&mut Vec<Request>>) -> Served {
        let Issued { count, first, last } = match *access {
            Access::Strided { stride, active, .. } if log.is_none() && self.has_closed_form(active) => {
                let count = active.count_ones();
                Issued { count: count as usize, first: start, last: start + self.strided_time(stride, count) }
            }
            Access::Listed(addresses) => self.issue(addresses, start, log),
            _ => {
                let mut addresses = [Address(0); ELEMENTS];
                let mut count = 0;
                for (slot, address) in addresses.iter_mut().zip(access.addresses()) {
                    *slot = address;
                    count += 1;
                }
                self.issue(&addresses[..count], start, log)
            }
        };
        let last_without_conflicts = start + count.saturating_sub(1) as u64 / self.lanes;
        let conflict = last - last_without_conflicts;
        self.counts.requests += count as u64;
        self.counts.conflicted_instructions += u64::from(conflict > 0);
        self.counts.conflict_cycles += conflict;
        Served { first, last, conflict }
    }

    /// It has if all banks are free at the start, one request goes in a cycle, and no element is masked out.
    #[inline]
    fn has_closed_form(&self, active: u64) -> bool {
        let has_no_gaps = active != 0 && active & active.wrapping_add(1) == 0;
        self.rests_between && self.lanes == 1 && has_no_gaps
    }

    /// A stride visits `period` banks in turn, and each round of them takes at least a bank's busy time.
    #[inline]
    fn strided_time(&self, stride: i32, count: u32) -> u64 {
        let period = banks_visited(self.banks.len() as u32, stride);
        let last = count - 1;
        u64::from(last / period) * self.busy.max(period.into()) + u64::from(last % period)
    }

    #[inline]
    fn issue(&mut self, addresses: &[Address], start: Time, log: Option<&mut Vec<Request>>) -> Issued {
        if addresses.is_empty() {
            return Issued { count: 0, first: start, last: start };
        }
        match (self.scheduling, log) {
            (Scheduling::InOrder, None) => self.in_order(addresses, start, |_| {}),
            (Scheduling::InOrder, Some(log)) => self.in_order(addresses, start, |request| log.push(request)),
            (Scheduling::FirstReady, None) => self.first_ready(addresses, start, |_| {}),
            (Scheduling::FirstReady, Some(log)) => self.first_ready(addresses, start, |request| log.push(request)),
        }
    }

    fn in_order(&mut self, addresses: &[Address], start: Time, mut log: impl FnMut(Request)) -> Issued {
        let first = start.max(self.banks[self.bank(addresses[0])].free);
        let mut now = first.0;
        let mut issued_now = 0;
        for &address in addresses {
            let bank = self.bank(address);
            let earliest = now + u64::from(issued_now == self.lanes);
            let at = self.banks[bank].free.0.max(earliest);
            issued_now = if at == now { issued_now + 1 } else { 1 };
            now = at;
            self.banks[bank].free = Time(at + self.busy);
            log(Request { at: Time(at), bank: bank as u32, address });
        }
        Issued { count: addresses.len(), first, last: Time(now) }
    }

    /// Only the oldest request for each bank competes.
    fn first_ready(&mut self, addresses: &[Address], start: Time, mut log: impl FnMut(Request)) -> Issued {
        let Chains { banks, successors, mut heads } = self.link(addresses);
        let mut issued = Issued { count: addresses.len(), first: Time::NEVER, last: start };
        let mut now = start;
        while heads != 0 {
            let mut issued_now = 0;
            let mut soonest_free = Time::NEVER;
            for request in ones(heads) {
                let bank = &mut self.banks[banks[request]];
                if bank.free <= now {
                    bank.free = now + self.busy;
                    heads = heads & !(1 << request) | bit(successors[request]);
                    log(Request { at: now, bank: banks[request] as u32, address: addresses[request] });
                    issued.first = issued.first.min(now);
                    issued.last = now;
                    issued_now += 1;
                    if issued_now == self.lanes {
                        break;
                    }
                }
                soonest_free = soonest_free.min(bank.free);
            }
            now = if issued_now > 0 { now + 1 } else { soonest_free };
        }
        issued
    }

    #[inline(always)]
    fn link(&mut self, addresses: &[Address]) -> Chains {
        let mut chains = Chains { banks: [0; ELEMENTS], successors: [NO_REQUEST; ELEMENTS], heads: 0 };
        for (request, &address) in addresses.iter().enumerate().rev() {
            let bank = self.bank(address);
            let successor = std::mem::replace(&mut self.banks[bank].oldest, request as u8);
            chains.banks[request] = bank;
            chains.successors[request] = successor;
            chains.heads = chains.heads & !bit(successor) | 1 << request;
        }
        for request in ones(chains.heads) {
            self.banks[chains.banks[request]].oldest = NO_REQUEST;
        }
        chains
    }
}
