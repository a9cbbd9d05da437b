//! The columns of the course's two tables: the pipeline's and the scoreboard's.

pub(super) struct Column {
    pub(super) title: &'static str,
    /// Every title that it goes by, in upper case.
    titles: &'static [&'static str],
}

pub(super) struct Form {
    /// Whose table it is.
    pub(super) name: &'static str,
    /// First those with the cycle in which a stage was left, and then those that say whether there was a hazard.
    pub(super) columns: &'static [Column],
    pub(super) stages: usize,
}

const FETCH: &[&str] = &["FT", "IF", "FETCH"];
const EXECUTE: &[&str] = &["EX", "EXE", "EXEC", "EXECUTE", "EXECUTION"];
const WRITE: &[&str] = &["WB", "WRITE", "WRITEBACK", "WRITE-BACK", "WRITE_BACK"];
const RAW: Column = Column { title: "RAW", titles: &["RAW"] };
const WAR: Column = Column { title: "WAR", titles: &["WAR"] };
const WAW: Column = Column { title: "WAW", titles: &["WAW"] };
const STRUCTURAL: Column = Column { title: "Struct", titles: &["STRUCT", "STRUCTURAL"] };

pub(super) static PIPELINE: Form = Form {
    name: "the pipeline",
    columns: &[
        Column { title: "FT", titles: FETCH },
        Column { title: "ID", titles: &["ID", "DECODE"] },
        Column { title: "EX", titles: EXECUTE },
        Column { title: "WB", titles: WRITE },
        RAW,
        WAR,
        WAW,
        STRUCTURAL,
    ],
    stages: 4,
};

const FETCHED: Column = Column { title: "Fetch", titles: FETCH };
const ISSUED: Column = Column { title: "Issue", titles: &["IS", "ISS", "ISSUE", "ID", "DECODE"] };
const READ: Column = Column { title: "Read", titles: &["RD", "RO", "READ"] };
const EXECUTED: Column = Column { title: "Exec", titles: EXECUTE };
const WRITTEN: Column =
    Column { title: "Write", titles: &["WR", "WB", "WRITE", "WRITEBACK", "WRITE-BACK", "WRITE_BACK"] };

pub(super) static SCOREBOARD: Form = Form {
    name: "the scoreboard",
    columns: &[FETCHED, ISSUED, READ, EXECUTED, WRITTEN, RAW, WAW, STRUCTURAL],
    stages: 5,
};
/// The textbook has no Fetch, and no flags.
static TEXTBOOK: Form = Form { columns: &[ISSUED, READ, EXECUTED, WRITTEN], stages: 4, ..SCOREBOARD };
static SCOREBOARD_WITH_WAR: Form =
    Form { columns: &[FETCHED, ISSUED, READ, EXECUTED, WRITTEN, RAW, WAR, WAW, STRUCTURAL], ..SCOREBOARD };

impl Form {
    /// The form whose stages after fetch are all among the titles in `words`.
    pub(super) fn named_by(words: &[impl AsRef<str>]) -> Option<&'static Self> {
        let has = |column: &Column| words.iter().any(|word| column.titles.contains(&word.as_ref()));
        if ![ISSUED, READ, EXECUTED, WRITTEN].iter().all(has) {
            return PIPELINE.columns[1..PIPELINE.stages].iter().all(has).then_some(&PIPELINE);
        }
        Some(match (has(&FETCHED), has(&WAR)) {
            (true, true) => &SCOREBOARD_WITH_WAR,
            (true, false) => &SCOREBOARD,
            (false, _) => &TEXTBOOK,
        })
    }

    pub(super) fn flags(&self) -> usize {
        self.columns.len() - self.stages
    }

    /// The position of the column that has the title `word`.
    pub(super) fn column_named(&self, word: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.titles.contains(&word))
    }

    /// Whether the titles among `words` are in the order of its columns.
    pub(super) fn are_titles_in_order(&self, words: &[impl AsRef<str>]) -> bool {
        words.iter().filter_map(|word| self.column_named(word.as_ref())).is_sorted()
    }

    /// What a row has after its instruction, in words.
    pub(super) fn cells_in_words(&self) -> String {
        let in_words = |count: usize| ["three", "four", "five"][count - 3];
        match self.flags() {
            0 => format!("and up to {} cycles", in_words(self.stages)),
            flags => format!("up to {} cycles, and then {} flags or none", in_words(self.stages), in_words(flags)),
        }
    }
}

/// Whether `word` is the title of a column in either table.
pub(super) fn is_title(word: &str) -> bool {
    [&PIPELINE, &SCOREBOARD].iter().any(|form| form.column_named(word).is_some())
}
