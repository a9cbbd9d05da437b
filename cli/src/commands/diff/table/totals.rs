//! The four counts below a table's rows: each cache's requests and hits. Courses word them differently.

use std::fmt;

use super::figures::{Cache, Caption, Count, Figures, is_numeric};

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
    /// These hold unless another line gives the same total. A line with only a cache and a number gives its requests.
    presumed: Vec<Found>,
    /// The one named last, as by a heading.
    cache: Option<Cache>,
    /// The last line that had no numbers.
    heading: Heading,
}

/// What a line with no numbers says of the numbers below it, from left to right.
#[derive(Default)]
struct Heading {
    captions: Vec<Caption>,
    caches: Vec<Cache>,
}

impl Heading {
    fn of(words: &[&str]) -> Self {
        let mut heading = Self::default();
        for word in words {
            let figures = Figures::of(&[word]);
            heading.caches.extend(figures.first_cache);
            for mut caption in figures.captions {
                caption.cache = heading.caches.last().copied();
                heading.captions.push(caption);
            }
        }
        // "Access requests" is one caption.
        heading.captions.dedup_by_key(|caption| (caption.cache, caption.count));
        heading
    }

    /// A caption for each number of `line`, if that stands under this.
    fn captions_of(&self, line: &Figures) -> Option<Vec<Caption>> {
        let captions = match line.captions[..] {
            [] => match line.first_cache {
                Some(cache) => self.captions.iter().map(|caption| caption.of_cache(cache)).collect(),
                None => self.captions.clone(),
            },
            // `Hits 21 6`, under `I-cache D-cache`.
            [caption] if caption.cache.is_none() && self.caches.len() > 1 => {
                self.caches.iter().map(|&cache| caption.of_cache(cache)).collect()
            }
            _ => return None,
        };
        (captions.len() == line.numbers.len()).then_some(captions)
    }
}

impl Totals {
    pub(super) fn get(&self, total: Total) -> Option<Found> {
        self.found.iter().chain(&self.presumed).copied().find(|found| found.total == total)
    }

    /// What is kept of a title's totals. A title may repeat the settings, so only named counts are, and a later line wins.
    pub(super) fn into_presumed(self) -> Self {
        Self { presumed: self.found, ..Self::default() }
    }

    pub(super) fn have_begun(&self) -> bool {
        !self.found.is_empty()
    }

    /// Keeps the totals among the `words` of one line. Says whether it knows what the line is about, or what is wrong.
    pub(super) fn read(&mut self, words: &[&str], line_number: u32) -> Result<bool, String> {
        let line = Figures::of(words);
        self.cache = line.first_cache.or(self.cache);
        if line.numbers.is_empty() {
            let has_digits = words.iter().any(|word| is_numeric(word));
            self.heading = if has_digits { Heading::default() } else { Heading::of(words) };
            return Ok(line.has_measure);
        }

        let from_heading = self.heading.captions_of(&line);
        if from_heading.is_none()
            && let Some(value) = line.uncaptioned_number()
        {
            let total = Total { cache: self.cache.unwrap_or(Cache::Instruction), count: Count::Requests };
            self.presumed.push(Found { total, value, line_number });
            return Ok(true);
        }

        let captions = from_heading.as_ref().unwrap_or(&line.captions);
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
