//! Files for other people's viewers, written as the run goes.

mod agenda;
mod callgrind;
mod kanata;
mod perfetto;
mod vcd;

pub use kanata::Kanata;
pub use perfetto::Perfetto;
pub use vcd::Vcd;
