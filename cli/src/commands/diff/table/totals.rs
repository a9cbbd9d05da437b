//! The four counts below a table's rows: each cache's requests and hits. Courses word them differently.

use std::fmt;

/// Words that have one of these name some other count.
const OTHER_COUNTS: [&str; 9] = ["MISS", "EVICT", "SIZE", "CYCLE", "STALL", "HAZARD", "BRANCH", "LATENC", "PENALT"];
/// These name a figure that need not be a whole number.
const MEASURES: [&str; 8] = ["RATE", "RATIO", "PERCENT", "PERCENTAGE", "%", "TIME", "CPI", "IPC"];
const INSTRUCTION_CACHE: [&str; 8] = ["I", "IC", "I$", "IL1", "L1I", "INST", "INSTR", "CODE"];
const DATA_CACHE: [&str; 6] = ["D", "DC", "D$", "DL1", "L1D", "DATA"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cache {
    Instruction,
    Data,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Count {
    Requests,
    Hits,
}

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
        let captions = if is_under_heading { self.heading.clone() } else { line.captions.clone() };
        if let ([], true, [value]) = (&captions[..], line.mentions_a_cache, &line.numbers[..]) {
            let total = Total { cache: self.cache.unwrap_or(Cache::Instruction), count: Count::Requests };
            self.presumed.push(Found { total, value: *value, line_number });
            return Ok(true);
        }

        for (caption, value) in captions.iter().zip(line.values_for(&captions)?) {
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

/// Words that say what a whole number counts.
#[derive(Clone, Copy, Debug)]
struct Caption {
    /// The one that its line has named last, if any.
    cache: Option<Cache>,
    /// `None` if it is none of the totals.
    count: Option<Count>,
    /// How many numbers its line has before it.
    numbers_before: usize,
}

/// The captions and the whole numbers of one line, each in their order.
#[derive(Default)]
struct Figures {
    captions: Vec<Caption>,
    numbers: Vec<u64>,
    first_cache: Option<Cache>,
    mentions_a_cache: bool,
    has_measure: bool,
}

impl Figures {
    fn of(words: &[&str]) -> Self {
        let is_numeric = |word: &str| word.starts_with(|letter: char| letter.is_ascii_digit());
        // A slash parts two figures, as in `hits/requests: 6/8`.
        let pieces = words.iter().flat_map(|word| word.split_inclusive('/')).filter(|piece| !piece.is_empty());
        let pieces: Vec<&str> = pieces.collect();

        let mut line = Self::default();
        let mut cache = None;
        for run in pieces.chunk_by(|piece, next| is_numeric(piece) == is_numeric(next) && !piece.ends_with('/')) {
            if is_numeric(run[0]) {
                line.numbers
                    .extend(run.iter().filter_map(|word| word.trim_end_matches(['.', '/']).parse::<u64>().ok()));
                continue;
            }
            let phrase = Phrase::of(run);
            cache = phrase.cache().or(cache);
            line.first_cache = line.first_cache.or(cache);
            line.mentions_a_cache |= phrase.holds("CACHE");
            if phrase.has_any(&MEASURES) {
                line.has_measure = true;
            } else if phrase.count().is_some() || phrase.is_another_count() {
                line.captions.push(Caption { cache, count: phrase.count(), numbers_before: line.numbers.len() });
            }
        }
        // With no caption, a number beside a measure is that measure.
        line.mentions_a_cache &= !(line.has_measure && line.captions.is_empty());
        line
    }

    /// The number of each of `captions`.
    fn values_for(&self, captions: &[Caption]) -> Result<Vec<u64>, String> {
        if captions.len() == self.numbers.len() || captions.iter().all(|caption| caption.count.is_none()) {
            return Ok(self.numbers.clone());
        }
        // Some number is of nothing, as in `1. Hits: 6`. Then each caption must come before its own.
        let following = captions.iter().map(|caption| self.numbers.get(caption.numbers_before).copied());
        following.collect::<Option<_>>().ok_or_else(|| "cannot tell which number is which total".to_owned())
    }
}

/// The words between two numbers.
struct Phrase<'a> {
    words: Vec<&'a str>,
}

impl<'a> Phrase<'a> {
    fn of(words: &[&'a str]) -> Self {
        Self { words: words.iter().flat_map(|word| word.split(['-', '_', '/', '.'])).collect() }
    }

    fn has_any(&self, wanted: &[&str]) -> bool {
        self.words.iter().any(|word| wanted.contains(word))
    }

    /// Whether `text` is anywhere in it. A program's names have no spaces: `dCacheHits`.
    fn holds(&self, text: &str) -> bool {
        self.words.iter().any(|word| word.contains(text))
    }

    fn cache(&self) -> Option<Cache> {
        if self.has_any(&DATA_CACHE) || self.holds("DCACHE") || self.holds("DATA") {
            Some(Cache::Data)
        } else if self.has_any(&INSTRUCTION_CACHE) || self.holds("ICACHE") || self.holds("INSTRUCTION") {
            Some(Cache::Instruction)
        } else {
            None
        }
    }

    fn count(&self) -> Option<Count> {
        if self.is_another_count() {
            None
        } else if self.holds("HIT") {
            Some(Count::Hits)
        } else if self.holds("REQ") || self.holds("ACCESS") {
            Some(Count::Requests)
        } else {
            None
        }
    }

    fn is_another_count(&self) -> bool {
        let counts_instructions = self.has_any(&["INSTRUCTIONS"]) && !self.holds("CACHE");
        counts_instructions || OTHER_COUNTS.iter().any(|name| self.holds(name))
    }
}

/// `code` with `1,024` as `1024`, so that the comma parts nothing.
pub(super) fn without_thousands_commas(code: &str) -> String {
    let mut joined = String::new();
    for (position, piece) in code.split(',').enumerate() {
        let digits = piece.bytes().take_while(u8::is_ascii_digit).count();
        let is_within_number = digits == 3 && joined.ends_with(|letter: char| letter.is_ascii_digit());
        if position > 0 && !is_within_number {
            joined.push(',');
        }
        joined += piece;
    }
    joined
}
