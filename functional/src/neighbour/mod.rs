//! Instructions that an instruction set lacks, but that neighbouring dialects have.
//!
//! Whoever writes one has not misspelt anything, and the nearest spelling would do something else: `MULT` is near `SLT`.

#[cfg(test)]
mod tests;

/// Some foreign mnemonics, and what to write in their place.
#[derive(Debug)]
pub(crate) struct Neighbour {
    /// Parted by spaces. One that begins or ends with `*` stands for a family.
    spellings: &'static str,
    pub(crate) advice: Advice,
    /// What else the writer must know, if anything.
    pub(crate) caveat: Option<&'static str>,
}

/// What to do about a foreign instruction.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Advice {
    /// It is one of these mnemonics under another name. Its operands tell which.
    Rename(&'static [&'static str]),
    /// These instructions do its work. They may overwrite `Rt`, or whichever register ends in `t`.
    Expand(&'static [&'static str]),
    /// Nothing does just the same, and this says why or what comes nearest.
    Explain(&'static str),
}

impl Neighbour {
    pub(crate) const fn rename(spellings: &'static str, mnemonics: &'static [&'static str]) -> Self {
        Self { spellings, advice: Advice::Rename(mnemonics), caveat: None }
    }

    pub(crate) const fn expand(spellings: &'static str, instructions: &'static [&'static str]) -> Self {
        Self { spellings, advice: Advice::Expand(instructions), caveat: None }
    }

    pub(crate) const fn explain(spellings: &'static str, explanation: &'static str) -> Self {
        Self { spellings, advice: Advice::Explain(explanation), caveat: None }
    }

    pub(crate) const fn but(self, caveat: &'static str) -> Self {
        Self { caveat: Some(caveat), ..self }
    }

    pub(crate) fn spellings(&self) -> impl Iterator<Item = &'static str> {
        self.spellings.split_ascii_whitespace()
    }

    /// The first of `neighbours` that `word` names, in any letter case.
    pub(crate) fn find(neighbours: &'static [Self], word: &str) -> Option<&'static Self> {
        let word = word.to_ascii_uppercase();
        neighbours.iter().find(|neighbour| neighbour.spellings().any(|spelling| is_spelt(&word, spelling)))
    }
}

fn is_spelt(word: &str, spelling: &str) -> bool {
    if let Some(start) = spelling.strip_suffix('*') {
        word.starts_with(start)
    } else if let Some(end) = spelling.strip_prefix('*') {
        word.ends_with(end)
    } else {
        word == spelling
    }
}
