//! The machines, a folder each.

pub(crate) mod aras;
pub(crate) mod mips;
pub(crate) mod vmips;

#[cfg(test)]
mod tests;
