//! The four counts below a table's rows: each cache's requests and hits. Courses word them differently.

use std::fmt;

use super::cells::whole_number;

/// A phrase with one of these, or a word that begins so, is about some other figure.
const OTHER_FIGURES: [&str; 10] = ["MISS", "RATE", "RATIO", "PERCENT", "%", "CYCLE", "CPI", "IPC", "STALL", "TIME"];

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

/// Why a line cannot be one of totals.
pub(super) enum Unread {
    NoTotal,
    Repeated(Total),
}

/// The totals of the lines so far.
#[derive(Default)]
pub(super) struct Totals {
    found: Vec<(Total, u64)>,
    /// The one named last, which a heading or an earlier figure may have named.
    cache: Option<Cache>,
}

/// A number, and the words that say what it is.
struct Figure<'a> {
    phrase: Vec<&'a str>,
    /// `None` for a heading, or a number that is not whole.
    value: Option<u64>,
}

impl Totals {
    pub(super) fn get(&self, wanted: Total) -> Option<u64> {
        self.found.iter().find(|(total, _)| *total == wanted).map(|(_, value)| *value)
    }

    /// Keeps the totals among the `words` of one line, and passes over its other figures.
    pub(super) fn read(&mut self, words: &[&str]) -> Result<(), Unread> {
        let mut outcome = Err(Unread::NoTotal);
        for figure in figures(words) {
            self.cache = figure.cache().or(self.cache);
            if figure.is_of_something_else() {
                outcome = Ok(());
            } else if let (Some(cache), Some(count), Some(value)) = (self.cache, figure.count(), figure.value) {
                let total = Total { cache, count };
                if self.get(total).is_some() {
                    return Err(Unread::Repeated(total));
                }
                self.found.push((total, value));
                outcome = Ok(());
            }
        }
        outcome
    }
}

impl Figure<'_> {
    fn has(&self, start: &str) -> bool {
        self.phrase.iter().flat_map(|word| word.split(['-', '_'])).any(|part| part.starts_with(start))
    }

    fn names(&self, name: &str) -> bool {
        self.phrase.concat().replace(['-', '_'], "").contains(name)
    }

    fn cache(&self) -> Option<Cache> {
        if self.has("DATA") || self.has("D$") || self.names("DCACHE") {
            Some(Cache::Data)
        } else if self.has("INST") || self.has("I$") || self.names("ICACHE") {
            Some(Cache::Instruction)
        } else {
            None
        }
    }

    fn count(&self) -> Option<Count> {
        if self.names("HIT") {
            Some(Count::Hits)
        } else if self.names("REQ") || self.names("ACCESS") || self.names("CACHE") {
            Some(Count::Requests)
        } else {
            None
        }
    }

    fn is_of_something_else(&self) -> bool {
        let counts_instructions = self.has("INSTRUCTION") && self.count().is_none();
        counts_instructions || OTHER_FIGURES.iter().any(|start| self.has(start) || self.names(&format!("CACHE{start}")))
    }
}

/// Each number of a line with the words before it; or its only number with all its words.
fn figures<'a>(words: &[&'a str]) -> Vec<Figure<'a>> {
    let is_numeric = |word: &str| word.starts_with(|letter: char| letter.is_ascii_digit());
    let words: Vec<&str> = words.iter().copied().filter(|word| !word.is_empty()).collect();
    let runs: Vec<&[&str]> = words.chunk_by(|word, next| is_numeric(word) == is_numeric(next)).collect();
    let (numbers, phrases): (Vec<&[&str]>, Vec<&[&str]>) = runs.iter().partition(|run| is_numeric(run[0]));
    if numbers.len() <= 1 {
        return vec![Figure { phrase: phrases.concat(), value: numbers.first().and_then(|digits| value(digits)) }];
    }

    let pairs = runs.windows(2).filter(|pair| is_numeric(pair[1][0]));
    pairs.map(|pair| Figure { phrase: pair[0].to_vec(), value: value(pair[1]) }).collect()
}

/// The commas of `1,024` have cut it into words. Any other number that follows the first is not part of it.
fn value(numbers: &[&str]) -> Option<u64> {
    let is_thousands = |word: &&&str| word.len() == 3 && word.bytes().all(|byte| byte.is_ascii_digit());
    let groups = 1 + numbers[1..].iter().take_while(is_thousands).count();
    whole_number(numbers[..groups].concat().trim_end_matches('.'))
}
