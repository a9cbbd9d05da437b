//! The numbers of a line of totals, and the words that say what each counts.

/// Words that have one of these name some other count.
const OTHER_COUNTS: [&str; 9] = ["MISS", "EVICT", "SIZE", "CYCLE", "STALL", "HAZARD", "BRANCH", "LATENC", "PENALT"];
/// These name a figure that need not be a whole number.
const MEASURES: [&str; 8] = ["RATE", "RATIO", "PERCENT", "PERCENTAGE", "%", "TIME", "CPI", "IPC"];
/// Words that have one of these count a cache's hits, and those with one of the next its requests.
const HITS: [&str; 1] = ["HIT"];
const REQUESTS: [&str; 2] = ["REQ", "ACCESS"];
const INSTRUCTION_CACHE: [&str; 8] = ["I", "IC", "I$", "IL1", "L1I", "INST", "INSTR", "CODE"];
const DATA_CACHE: [&str; 6] = ["D", "DC", "D$", "DL1", "L1D", "DATA"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cache {
    Instruction,
    Data,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Count {
    Requests,
    Hits,
}

/// Words that say what a whole number counts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Caption {
    /// The one that its line has named last, if any.
    pub(super) cache: Option<Cache>,
    /// `None` if it is none of the totals.
    pub(super) count: Option<Count>,
    /// How many numbers its line has before it.
    numbers_before: usize,
    /// Whether it ends its clause just after a number, as in `6 hits, `.
    trails_a_number: bool,
}

impl Caption {
    pub(super) fn of_cache(self, cache: Cache) -> Self {
        Self { cache: Some(cache), ..self }
    }
}

/// The captions and the whole numbers of one line, each in their order.
#[derive(Default)]
pub(super) struct Figures {
    pub(super) captions: Vec<Caption>,
    pub(super) numbers: Vec<u64>,
    /// The one that it names first.
    pub(super) first_cache: Option<Cache>,
    last_cache: Option<Cache>,
    pub(super) mentions_a_cache: bool,
    pub(super) has_measure: bool,
}

impl Figures {
    pub(super) fn of(words: &[&str]) -> Self {
        let mut line = Self::default();
        for clause in words.split(|word| word.is_empty()) {
            line.add_clause(&runs(clause));
        }
        line
    }

    fn add_clause(&mut self, runs: &[Vec<&str>]) {
        let earlier_captions = self.captions.len();
        let earlier_numbers = self.numbers.len();
        let mut has_measure = false;
        for (position, run) in runs.iter().enumerate() {
            if is_numeric(run[0]) {
                self.numbers.extend(run.iter().filter_map(|word| word.trim_end_matches('.').parse::<u64>().ok()));
                continue;
            }
            let phrase = Phrase::of(run);
            self.last_cache = phrase.cache().or(self.last_cache);
            self.first_cache = self.first_cache.or(self.last_cache);
            self.mentions_a_cache |= phrase.holds("CACHE");
            if phrase.has_any(&MEASURES) {
                has_measure = true;
            } else if phrase.count().is_some() || phrase.is_another_count() {
                let ends_the_clause = position + 1 == runs.len();
                let follows_a_number = position > 0 && is_numeric(runs[position - 1][0]);
                self.captions.push(Caption {
                    cache: self.last_cache,
                    count: phrase.count(),
                    numbers_before: self.numbers.len(),
                    trails_a_number: ends_the_clause && follows_a_number,
                });
            }
        }

        // The number of `hit rate 75` or `75 %` counts nothing.
        if has_measure && self.captions.len() == earlier_captions {
            self.numbers.truncate(earlier_numbers);
        }
        self.has_measure |= has_measure;
    }

    /// Its number, if it has only that and a cache, as in `Data cache: 8`.
    pub(super) fn uncaptioned_number(&self) -> Option<u64> {
        match self.numbers[..] {
            [number] if self.mentions_a_cache && self.captions.is_empty() && !self.has_measure => Some(number),
            _ => None,
        }
    }

    /// The number of each of `captions`.
    pub(super) fn values_for(&self, captions: &[Caption]) -> Result<Vec<u64>, String> {
        if captions.len() == self.numbers.len() || captions.iter().all(|caption| caption.count.is_none()) {
            return Ok(self.numbers.clone());
        }
        // Some number is of nothing, as in `1. Hits: 6`. Then each caption must come before its own.
        let following = |caption: &Caption| match self.numbers.get(caption.numbers_before) {
            Some(&number) if !caption.trails_a_number => Ok(number),
            _ => Err("cannot tell which number is which total".to_owned()),
        };
        captions.iter().map(following).collect()
    }
}

/// Whether `text` speaks of hits or of requests.
pub(super) fn names_a_count(text: &str) -> bool {
    let text = text.to_uppercase();
    HITS.iter().chain(&REQUESTS).any(|name| text.contains(name))
}

/// Whether `text`, which is in brackets after a count, only explains it: `hits + misses`, but not `data cache`.
pub(super) fn is_an_aside(text: &str) -> bool {
    let text = text.to_uppercase();
    let words: Vec<&str> = text.split_whitespace().collect();
    let phrase = Phrase::of(&words);
    words.len() > 1 && phrase.cache().is_none() && !phrase.has_any(&MEASURES)
}

/// `words` in runs that are all numbers, or all not. The slash of `hits/requests: 6/8` ends a run too.
fn runs<'a>(words: &[&'a str]) -> Vec<Vec<&'a str>> {
    let mut runs = Vec::new();
    let mut run: Vec<&str> = Vec::new();
    for word in words {
        for (slashes_before, piece) in word.split('/').enumerate() {
            let changes_kind = run.last().is_some_and(|last| is_numeric(last) != is_numeric(piece));
            if piece.is_empty() || slashes_before > 0 || changes_kind {
                runs.push(std::mem::take(&mut run));
            }
            if !piece.is_empty() {
                run.push(piece);
            }
        }
    }
    runs.push(run);
    runs.retain(|run| !run.is_empty());
    runs
}

pub(super) fn has_number(text: &str) -> bool {
    text.contains(char::is_numeric)
}

pub(super) fn is_numeric(word: &str) -> bool {
    word.starts_with(|letter: char| letter.is_ascii_digit())
}

/// The words between two numbers.
struct Phrase<'a> {
    words: Vec<&'a str>,
}

impl<'a> Phrase<'a> {
    fn of(words: &[&'a str]) -> Self {
        Self { words: words.iter().flat_map(|word| word.split(['-', '_', '.'])).collect() }
    }

    fn has_any(&self, wanted: &[&str]) -> bool {
        self.words.iter().any(|word| wanted.contains(word))
    }

    /// Whether `text` is anywhere in it. A program's names have no spaces: `dCacheHits`.
    fn holds(&self, text: &str) -> bool {
        self.words.iter().any(|word| word.contains(text))
    }

    fn holds_any(&self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.holds(text))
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
        } else if self.holds_any(&HITS) {
            Some(Count::Hits)
        } else if self.holds_any(&REQUESTS) {
            Some(Count::Requests)
        } else {
            None
        }
    }

    fn is_another_count(&self) -> bool {
        let counts_instructions = self.has_any(&["INSTRUCTIONS"]) && !self.holds("CACHE");
        counts_instructions || self.holds_any(&OTHER_COUNTS)
    }
}
