//! What the machines share that fetch one instruction at a time, in order, through caches that block.
//!
//! Such a machine is a [`Pipeline`], which says what happens in a cycle, with the `stages` that use the caches. `replay`
//! takes a trace through it. `lookahead` asks the caches and the predictor about each visit to a segment of the
//! program, and their answers make a `passage`. A `follower` gives those to the pipeline as `fetches`. The rest is for
//! speed: `memo` skips the stepping when it has been done before, and `recording` then repeats its events. In a
//! `shared_replay` several followers have one lookahead.

mod fetches;
mod follower;
mod lookahead;
mod memo;
mod passage;
mod pipeline;
mod recording;
mod replay;
mod shared_replay;
mod stages;

pub(crate) use lookahead::CacheUse;
pub(crate) use pipeline::{Context, Pipeline, Shift};
pub(crate) use replay::Replay;
pub(crate) use shared_replay::SharedReplay;
pub(crate) use stages::{Access, Fetch, Op, Path};
