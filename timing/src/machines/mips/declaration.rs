//! What `mips` says of itself under every model. Each pipeline adds its causes, stages and columns.

use super::config::{self, SCHEMA};
use crate::declaration::{Declaration, SettingsFile};
use crate::figures::Caches;
use crate::parts::bus;

pub(super) const COMMON: Declaration = Declaration {
    name: "mips",
    figures: &[&Caches::FIGURES],
    is_slow: false,
    settings_file: SettingsFile::Course("config.txt"),
    schema: &SCHEMA,
    check: |values, _| bus::check(values, config::BUS_USE),
    lacks: |_| None,
    recognises: config::recognises,
    changes: config::changes,
    ..Declaration::PLAIN
};
