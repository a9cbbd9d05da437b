//! The plausible changes to a machine.

use tandem_shared::Header;

use crate::declaration::changes::{Idea, Ideas};
use crate::parts;
use crate::setup::Settings;

/// A change that a designer might make. Only a replay can tell what it gains.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Change {
    /// What it changes, such as "D-cache". Changes to one part are rivals.
    pub part: &'static str,
    /// How, such as "twice the sets".
    pub description: &'static str,
    /// Each as `--set` takes it, such as "dcache-sets=4".
    pub assignments: Vec<String>,
    /// The settings with those made.
    pub settings: Settings,
}

/// The changes that the machine of `settings` declares, as far as they suit the trace that begins with `header`.
pub fn changes(header: &Header, settings: &Settings) -> Vec<Change> {
    let mut ideas = Ideas::new(settings.stored());
    (settings.declaration().changes)(&mut ideas);
    parts::changes::add(&mut ideas);
    ideas.all.iter().filter_map(|idea| carry_out(idea, header, settings)).collect()
}

/// The values go in as a user's would, so that what is measured is what the user is told to type.
fn carry_out(idea: &Idea, header: &Header, base: &Settings) -> Option<Change> {
    if idea.assignments.is_empty() {
        return None;
    }
    let mut settings = base.clone();
    let mut assignments = Vec::new();
    for assignment in &idea.assignments {
        settings.set(assignment.key, &assignment.value).ok()?;
        assignments.push(format!("{}={}", assignment.key, assignment.value));
    }
    if idea.assignments.iter().any(|assignment| base.can_name_a_file(assignment.key)) {
        // The file that is replaced may have set other keys, and to drop those is no part of the idea.
        for (key, value) in base.values() {
            if !base.can_name_a_file(key) && settings.value(key).as_ref() != Some(&value) {
                settings.set(key, &value.to_string()).ok()?;
                assignments.push(format!("{key}={value}"));
            }
        }
    }
    settings.check(header).ok()?;
    Some(Change { part: idea.part, description: idea.description, assignments, settings })
}
