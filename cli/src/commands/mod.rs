//! One module for each command, with its arguments.

pub(crate) mod course;
pub(crate) mod debug;
pub(crate) mod diff;
pub(crate) mod functional;
pub(crate) mod new;
pub(crate) mod run;
pub(crate) mod search;
pub(crate) mod settings;
pub(crate) mod sweep;
pub(crate) mod timing;
pub(crate) mod trace;
