//! Threads for a command that has many runs to do.

use std::num::NonZeroUsize;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::failure::{Failure, Result};

const MOST_JOBS: usize = 1024;

/// One thread for each core, unless `--jobs` says otherwise.
pub(crate) fn pool(jobs: Option<NonZeroUsize>) -> Result<ThreadPool> {
    let mut builder = ThreadPoolBuilder::new();
    if let Some(jobs) = jobs {
        builder = builder.num_threads(jobs.get().min(MOST_JOBS));
    }
    builder.build().map_err(Failure::no_thread)
}
