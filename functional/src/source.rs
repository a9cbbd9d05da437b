//! Assembling a source whose instruction set and dialect may not be known.

use tandem_shared::{Diagnostic, Diagnostics, Program, Text};

use crate::assembled::Assembled;
use crate::dialect::{COURSE, Dialect};
use crate::isa::InstructionSet;
use crate::options::Options;
use crate::standard::outlines;

/// Assembles `source`, or gives all its errors. [`load`] gives its data and the warnings too.
pub fn assemble(source: Text, options: &Options) -> Result<Program, Diagnostics> {
    Ok(load(source, options)?.program)
}

/// Assembles `source` in the instruction set and the dialect that `options` name, or else that its text shows.
pub fn load(source: Text, options: &Options) -> Result<Assembled, Diagnostics> {
    if let Some(isa) = options.isa {
        let set = InstructionSet::of(isa).ok_or_else(|| {
            let message = format!("cannot assemble {}: Tandem does not have its instruction set", source.name());
            Diagnostic::new(message).help(InstructionSet::listing())
        })?;
        return set.assemble(source, options);
    }
    if let Some(set) = options.dialect.and_then(only_set_of) {
        return set.assemble(source, options);
    }

    let course = InstructionSet::likeliest(&source);
    if options.dialect == Some(&COURSE) || !is_standard(&source) {
        return course.assemble(source, options);
    }
    // A course's program may have a label that is spelt like a register of the others.
    course.assemble(source.clone(), options).or_else(|_| load_standard(&source, options))
}

/// Whether any of the first lines of `text` reads like an instruction of some course's set.
pub fn looks_like_assembly(text: &Text) -> bool {
    InstructionSet::all().iter().any(|set| set.likeness(text) > 0)
}

fn standard_sets() -> impl Iterator<Item = &'static InstructionSet> {
    InstructionSet::all().iter().copied().filter(|set| !set.dialects().contains(&&COURSE))
}

fn only_set_of(dialect: &Dialect) -> Option<&'static InstructionSet> {
    standard_sets().find(|set| set.dialects().contains(&dialect))
}

/// The courses' programs have no directive and no `$` register.
fn is_standard(source: &Text) -> bool {
    source.body().contains(['.', '$']) && outlines(source).any(|statement| statement.is_standard())
}

/// Takes the set whose marks `source` has. With none it takes the first, and with several the one that assembles it.
fn load_standard(source: &Text, options: &Options) -> Result<Assembled, Diagnostics> {
    let has_mark = |set: &&InstructionSet| outlines(source).any(|statement| set.is_marked_by(&statement));
    let mut sets: Vec<&InstructionSet> = standard_sets().filter(has_mark).collect();
    if sets.is_empty() {
        sets.extend(standard_sets().next());
    }
    if let [set] = sets[..] {
        return set.assemble(source.clone(), options);
    }

    let mut programs = Vec::new();
    let mut failures = Vec::new();
    for &set in &sets {
        match set.assemble(source.clone(), options) {
            Ok(assembled) => programs.push(assembled),
            Err(errors) => failures.push(Failure { set, errors }),
        }
    }
    match <[Assembled; 1]>::try_from(programs) {
        Ok([only]) => Ok(only),
        Err(_) => Err(undecided(source, &sets, failures)),
    }
}

struct Failure {
    set: &'static InstructionSet,
    errors: Diagnostics,
}

/// The errors for a `source` with marks of all `sets`. Those of the set that it comes nearest to are shown too.
fn undecided(source: &Text, sets: &[&InstructionSet], failures: Vec<Failure>) -> Diagnostics {
    let names: Vec<String> = sets.iter().map(ToString::to_string).collect();
    let dialects: Vec<&str> = sets.iter().flat_map(|set| set.dialects()).map(|dialect| dialect.name()).collect();
    let mut error = Diagnostic::new(format!("{} has marks of both {}", source.name(), names.join(" and ")))
        .help(format!("they differ even in the size of `.word`, so choose with `--dialect`: {}", dialects.join(", ")));

    let Some(nearest) = failures.into_iter().min_by_key(|failure| failure.errors.iter().count()) else {
        return error.into();
    };
    error = error.help(format!("it assembles as neither; what follows is wrong with it as {}", nearest.set));
    let mut errors = Diagnostics::from(error);
    for error in nearest.errors.iter() {
        errors.push(error.clone());
    }
    errors
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{lines_of, says};

    #[test]
    fn the_text_tells_the_dialect_whatever_its_comments_strings_and_labels_say() {
        for (code, dialect) in [
            ("DADDI R1, R1, 4 # .data $t0 | HLT", "course"),
            ("add $t0, $t1, $t2", "mars"),
            (".text | nop", "mars"),
            (r#".data | r1: .asciiz "halt r2" | .text | la $t0, r1 # dadd"#, "mars"),
            (".text | dadd $t0, $t1, $t2 | halt", "winmips64"),
            (".text | add: nop | b: j add ; syscall 0 | halt", "winmips64"),
            (".code | nop", "edumips64"),
            (".text | syscall 0", "edumips64"),
            (".text | add r1, r2, r3 | halt", "edumips64"),
            (".text | c.lt.d 0, f1, f2 | halt", "edumips64"),
            (".data | .word64 1 | .text | halt", "edumips64"),
            // It has a mark of each, and assembles as only one.
            (".macro halt | li $v0, 10 | syscall | .end_macro | halt", "mars"),
        ] {
            let program = assemble(lines_of(code), &Options::default()).unwrap_or_else(|errors| panic!("{errors}"));
            assert_eq!(program.dialect(), Some(dialect), "{code}");
        }
    }

    #[test]
    fn a_mixture_that_assembles_as_neither_is_refused_with_the_option_that_chooses() {
        let errors = assemble(lines_of(".text | li r1, 4 | halt"), &Options::default()).unwrap_err();
        says(errors, &["marks of both", "--dialect"]);
    }
}
