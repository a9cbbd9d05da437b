//! The banked vector memory: when each request of a load or store can issue.

use tandem_shared::Address;
use tandem_shared::isa::ones;
use tandem_shared::isa::vmips::ELEMENTS;
use tandem_shared::state::VECTOR_WORDS;
use tandem_shared::trace::Access;

use super::config::Config;
use crate::Time;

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

/// Ends a chain of requests.
const NO_REQUEST: u8 = u8::MAX;

#[derive(Clone, Copy, Debug)]
struct Bank {
    free: Time,
    /// While chains are being linked, the oldest request so far for this bank.
    oldest: u8,
}

#[derive(Debug)]
pub(super) struct Banks {
    banks: Vec<Bank>,
    /// 2^64 over the number of banks, with which a remainder needs no division.
    reciprocal: u64,
    busy: u64,
    lanes: u64,
    first_ready: bool,
    /// Whether every bank is free again when an instruction completes.
    rests_between: bool,
    pub(super) requests: u64,
    pub(super) conflicted_instructions: u64,
    pub(super) conflict_cycles: u64,
}

impl Banks {
    pub(super) fn new(config: &Config) -> Self {
        let count = config.banks.min(VECTOR_WORDS as u64);
        Self {
            banks: vec![Bank { free: Time(0), oldest: NO_REQUEST }; count as usize],
            reciprocal: (u64::MAX / count).wrapping_add(1),
            busy: config.bank_busy,
            lanes: config.memory_lanes,
            first_ready: config.first_ready,
            rests_between: config.bank_busy <= config.depth(super::Unit::Memory),
            requests: 0,
            conflicted_instructions: 0,
            conflict_cycles: 0,
        }
    }

    #[inline]
    fn bank(&self, address: Address) -> usize {
        let fraction = self.reciprocal.wrapping_mul(address.0.into());
        ((u128::from(fraction) * self.banks.len() as u128) >> 64) as usize
    }

    /// Issues the requests of `access` from the cycle `start` on, and lists them in `log` if there is one.
    #[inline]
    pub(super) fn serve(&mut self, access: &Access<'_>, start: Time, log: Option<&mut Vec<Request>>) -> Served {
        let (count, (first, last)) = match *access {
            Access::Strided { stride, active, .. } if log.is_none() && self.has_closed_form(active) => {
                let count = active.count_ones();
                (count.into(), (start, start + self.strided_time(stride, count)))
            }
            Access::Listed(addresses) => (addresses.len() as u64, self.issue(addresses, start, log)),
            _ => {
                let mut buffer = [Address(0); ELEMENTS];
                let count = buffer.iter_mut().zip(access.addresses()).fold(0, |count, (slot, address)| {
                    *slot = address;
                    count + 1
                });
                (count as u64, self.issue(&buffer[..count], start, log))
            }
        };
        let conflict = last - (start + count.saturating_sub(1) / self.lanes);
        self.requests += count;
        self.conflicted_instructions += u64::from(conflict > 0);
        self.conflict_cycles += conflict;
        Served { first, last, conflict }
    }

    #[inline]
    fn has_closed_form(&self, active: u64) -> bool {
        self.rests_between && self.lanes == 1 && active != 0 && active & active.wrapping_add(1) == 0
    }

    /// A stride visits `period` banks in turn, and each round of them takes at least a bank's busy time.
    #[inline]
    fn strided_time(&self, stride: i32, count: u32) -> u64 {
        let (mut common, mut rest) = (self.banks.len() as u32, stride.unsigned_abs());
        while rest != 0 {
            (common, rest) = (rest, common % rest);
        }
        let (period, last) = (self.banks.len() as u32 / common, count - 1);
        u64::from(last / period) * self.busy.max(period.into()) + u64::from(last % period)
    }

    #[inline]
    fn issue(&mut self, addresses: &[Address], start: Time, log: Option<&mut Vec<Request>>) -> (Time, Time) {
        match (log, self.first_ready) {
            _ if addresses.is_empty() => (start, start),
            (None, false) => self.in_order(addresses, start, |_| {}),
            (None, true) => self.oldest_ready_first(addresses, start, |_| {}),
            (Some(log), false) => self.in_order(addresses, start, |request| log.push(request)),
            (Some(log), true) => self.oldest_ready_first(addresses, start, |request| log.push(request)),
        }
    }

    fn in_order(&mut self, addresses: &[Address], start: Time, mut log: impl FnMut(Request)) -> (Time, Time) {
        let first = start.max(self.banks[self.bank(addresses[0])].free);
        let (mut now, mut issued) = (first.0, 0);
        for &address in addresses {
            let bank = self.bank(address);
            let at = self.banks[bank].free.0.max(now + u64::from(issued == self.lanes));
            (now, issued) = (at, if at == now { issued + 1 } else { 1 });
            self.banks[bank].free = Time(at + self.busy);
            log(Request { at: Time(at), bank: bank as u32, address });
        }
        (first, Time(now))
    }

    /// Requests for one bank form a chain, and only the head of each chain competes.
    fn oldest_ready_first(&mut self, addresses: &[Address], start: Time, mut log: impl FnMut(Request)) -> (Time, Time) {
        let (mut banks, mut successors, mut heads) = ([0; ELEMENTS], [NO_REQUEST; ELEMENTS], 0_u64);
        for (request, &address) in addresses.iter().enumerate().rev() {
            banks[request] = self.bank(address);
            successors[request] = std::mem::replace(&mut self.banks[banks[request]].oldest, request as u8);
            heads = heads & !1_u64.unbounded_shl(successors[request].into()) | 1 << request;
        }
        ones(heads).for_each(|request| self.banks[banks[request]].oldest = NO_REQUEST);

        let (mut first, mut last, mut now) = (Time::NEVER, start, start);
        while heads != 0 {
            let (mut issued, mut soonest) = (0, Time::NEVER);
            for request in ones(heads) {
                let bank = &mut self.banks[banks[request]];
                if bank.free <= now {
                    bank.free = now + self.busy;
                    heads = heads & !(1 << request) | 1_u64.unbounded_shl(successors[request].into());
                    log(Request { at: now, bank: banks[request] as u32, address: addresses[request] });
                    (first, last, issued) = (first.min(now), now, issued + 1);
                    if issued == self.lanes {
                        break;
                    }
                }
                soonest = soonest.min(bank.free);
            }
            now = if issued > 0 { now + 1 } else { soonest };
        }
        (first, last)
    }
}
