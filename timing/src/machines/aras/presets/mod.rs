//! The built-in pipelines. They are ordinary files, and nothing else knows them.

use crate::settings::Preset;

/// The key that chooses one.
pub(super) const KEY: &str = "pipeline";

pub(super) static ALL: [Preset; 7] = [
    Preset::new("3SP", include_str!("3SP.toml")),
    Preset::new("4SP", include_str!("4SP.toml")),
    Preset::new("5SP", include_str!("5SP.toml")),
    Preset::new("6SP", include_str!("6SP.toml")),
    Preset::new("7SP", include_str!("7SP.toml")),
    Preset::new("8SP", include_str!("8SP.toml")),
    Preset::new("4PF", include_str!("4PF.toml")),
];

/// 4SP.
pub(super) static DEFAULT: &Preset = &ALL[1];
