//! The views show what a machine did, and agree with each other.

mod chart;
mod damage;
mod expansion;
mod foreign;
mod kanata;
mod page;
mod perfetto;
mod report;
mod rows;
mod support;
mod vcd;
mod width;
