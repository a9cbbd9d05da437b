//! The built-in pipelines. They are ordinary files, and nothing else knows them.

use std::sync::{Arc, OnceLock};

use tandem_shared::Text;
use tandem_shared::text::same_name;

use super::Design;
use crate::{Machine, Settings};

const DEFAULT: &str = "4SP";
const FILES: [(&str, &str); 7] = [
    ("3SP", include_str!("3SP.toml")),
    ("4SP", include_str!("4SP.toml")),
    ("5SP", include_str!("5SP.toml")),
    ("6SP", include_str!("6SP.toml")),
    ("7SP", include_str!("7SP.toml")),
    ("8SP", include_str!("8SP.toml")),
    ("4PF", include_str!("4PF.toml")),
];

pub(crate) fn preset_names() -> impl Iterator<Item = &'static str> {
    FILES.iter().map(|&(name, _)| name)
}

pub(crate) fn preset(typed: &str) -> Option<Arc<Design>> {
    static DESIGNS: [OnceLock<Option<Arc<Design>>>; FILES.len()] = [const { OnceLock::new() }; FILES.len()];
    let ((name, file), design) = FILES.iter().zip(&DESIGNS).find(|((name, _), _)| same_name(name, typed))?;
    design.get_or_init(|| Settings::bare(Machine::Aras).read_pipeline(&Text::new(*name, file), name).ok()).clone()
}

pub(crate) fn default_design() -> Arc<Design> {
    preset(DEFAULT).expect("the default preset keeps the design rules")
}
