//! The four counts below a table's rows: each cache's requests and hits. Courses word them differently.

use std::fmt;

use super::figures::{Cache, Caption, Count, Figures};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Total {
    cache: Cache,
    count: Count,
}

impl Total {
    pub(super) const ALL: [Self; 4] = [
        Self { cache: Cache::Instruction, count: Count::Requests },
        Self { cache: Cache::Instruction, count: Count::Hits },
        Self { cache: Cache::Data, count: Count::Requests },
        Self { cache: Cache::Data, count: Count::Hits },
    ];
}

impl fmt::Display for Total {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cache = match self.cache {
            Cache::Instruction => "I-cache",
            Cache::Data => "D-cache",
        };
        let count = match self.count {
            Count::Requests => "requests",
            Count::Hits => "hits",
        };
        write!(f, "{cache} {count}")
    }
}

/// A total, as a line gives it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Found {
    total: Total,
    pub(super) value: u64,
    pub(super) line_number: u32,
}

/// The totals of the lines so far.
#[derive(Default)]
pub(super) struct Totals {
    found: Vec<Found>,
    /// A line with only a cache and a number gives its requests, unless another line says that it does.
    presumed: Vec<Found>,
    /// The one named last, as by a heading.
    cache: Option<Cache>,
    /// The captions of the last line that had no numbers.
    heading: Vec<Caption>,
}

impl Totals {
    pub(super) fn get(&self, total: Total) -> Option<Found> {
        self.found.iter().chain(&self.presumed).copied().find(|found| found.total == total)
    }

    pub(super) fn have_begun(&self) -> bool {
        !self.found.is_empty()
    }

    /// Keeps the totals among the `words` of one line. Says whether it knows what the line is about, or what is wrong.
    pub(super) fn read(&mut self, words: &[&str], line_number: u32) -> Result<bool, String> {
        let line = Figures::of(words);
        self.cache = line.first_cache.or(self.cache);
        if line.numbers.is_empty() {
            self.heading = words.iter().flat_map(|&word| Figures::of(&[word]).captions).collect();
            // "Access requests" is one caption.
            self.heading.dedup_by_key(|caption| caption.count);
            return Ok(line.has_measure);
        }

        let is_under_heading = line.captions.is_empty() && line.numbers.len() == self.heading.len();
        if !is_under_heading && let Some(value) = line.uncaptioned_number() {
            let total = Total { cache: self.cache.unwrap_or(Cache::Instruction), count: Count::Requests };
            self.presumed.push(Found { total, value, line_number });
            return Ok(true);
        }

        let captions = if is_under_heading { &self.heading } else { &line.captions };
        for (caption, value) in captions.iter().zip(line.values_for(captions)?) {
            let named_cache = caption.cache.or(line.first_cache);
            let usual_cache = line.mentions_a_cache.then_some(Cache::Instruction);
            let (Some(count), Some(cache)) = (caption.count, named_cache.or(self.cache).or(usual_cache)) else {
                continue;
            };
            let total = Total { cache, count };
            if !self.found.iter().any(|found| found.total == total) {
                self.found.push(Found { total, value, line_number });
            } else if named_cache.is_some() {
                return Err(format!("this is a second total of {total}"));
            }
        }
        Ok(!captions.is_empty() || line.has_measure)
    }
}
