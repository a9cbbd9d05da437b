//! The numbers of a line of totals, and the words that say what each counts.

/// Words that have one of these name some other count.
const OTHER_COUNTS: [&str; 9] = ["MISS", "EVICT", "SIZE", "CYCLE", "STALL", "HAZARD", "BRANCH", "LATENC", "PENALT"];
/// These name a figure that need not be a whole number.
const MEASURES: [&str; 8] = ["RATE", "RATIO", "PERCENT", "PERCENTAGE", "%", "TIME", "CPI", "IPC"];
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
}

/// The captions and the whole numbers of one line, each in their order.
#[derive(Default)]
pub(super) struct Figures {
    pub(super) captions: Vec<Caption>,
    pub(super) numbers: Vec<u64>,
    pub(super) first_cache: Option<Cache>,
    pub(super) mentions_a_cache: bool,
    pub(super) has_measure: bool,
}

impl Figures {
    pub(super) fn of(words: &[&str]) -> Self {
        let mut line = Self::default();
        let mut cache = None;
        for run in runs(words) {
            if is_numeric(run[0]) {
                line.numbers.extend(run.iter().filter_map(|word| word.trim_end_matches('.').parse::<u64>().ok()));
                continue;
            }
            let phrase = Phrase::of(&run);
            cache = phrase.cache().or(cache);
            line.first_cache = line.first_cache.or(cache);
            line.mentions_a_cache |= phrase.holds("CACHE");
            if phrase.has_any(&MEASURES) {
                line.has_measure = true;
            } else if phrase.count().is_some() || phrase.is_another_count() {
                line.captions.push(Caption { cache, count: phrase.count(), numbers_before: line.numbers.len() });
            }
        }
        line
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
        let following = captions.iter().map(|caption| self.numbers.get(caption.numbers_before).copied());
        following.collect::<Option<_>>().ok_or_else(|| "cannot tell which number is which total".to_owned())
    }
}

/// `words` in runs that are all numbers, or all not. An empty word ends a run, and so does the slash of `hits/requests: 6/8`.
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

fn is_numeric(word: &str) -> bool {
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

/// The parts of `code` between its commas. That of `1,024` parts nothing, and is dropped.
pub(super) fn clauses(code: &str) -> Vec<String> {
    let mut clauses: Vec<String> = Vec::new();
    for piece in code.split(',') {
        let digits = piece.bytes().take_while(u8::is_ascii_digit).count();
        match clauses.last_mut() {
            Some(last) if digits == 3 && last.ends_with(|letter: char| letter.is_ascii_digit()) => *last += piece,
            _ => clauses.push(piece.to_owned()),
        }
    }
    clauses
}
