//! What the machines share that fetch one instruction at a time, in order, through caches that block.
//!
//! Such a machine is a [`Pipeline`], which says what happens in a cycle, with the `stages` that use the caches. `replay`
//! takes a trace through it. `lookahead` asks the caches and the predictor for the `outcomes` of each stretch of the
//! trace, and `fetches` gives those to the pipeline. The rest is for speed: `memo` skips the stepping when it has been
//! done before, and `recording` then repeats its events.

mod fetches;
mod lookahead;
mod memo;
mod outcomes;
mod pipeline;
mod recording;
mod replay;
mod stages;

pub(crate) use outcomes::CacheUse;
pub(crate) use pipeline::{Context, Pipeline, Shift};
pub(crate) use replay::Replay;
pub(crate) use stages::{Access, Fetch, Op, Path};
