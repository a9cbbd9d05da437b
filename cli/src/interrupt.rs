//! Cleaning up when the process is told to stop.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

/// What a shell reports for a process that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The temporary files and new folders of the process, oldest first. An interrupt waits while they are held.
pub(crate) fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    static HANDLERS: Once = Once::new();
    HANDLERS.call_once(|| {
        // This fails where Ctrl-C is being ignored, as in a background job, and it should then stay ignored.
        let _ = ctrlc::try_set_handler(|| abandon());
        #[cfg(unix)]
        let _ = catch_termination();
    });
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A folder goes only if it is empty.
pub(crate) fn remove(path: &Path) {
    let _ = fs::remove_file(path).or_else(|_| fs::remove_dir(path));
}

#[allow(clippy::exit, reason = "the other threads cannot be unwound")]
fn abandon() -> ! {
    let paths = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
    paths.iter().rev().for_each(|path| remove(path));
    std::process::exit(INTERRUPTED)
}

/// Schedulers stop a job with SIGTERM. Catching SIGXFSZ turns a limit on file size into an ordinary failure to write.
#[cfg(unix)]
fn catch_termination() -> std::io::Result<()> {
    use signal_hook::consts::{SIGTERM, SIGXFSZ};
    let mut signals = signal_hook::iterator::Signals::new([SIGTERM, SIGXFSZ])?;
    let wait = move || {
        if signals.forever().any(|signal| signal == SIGTERM) {
            abandon();
        }
    };
    std::thread::Builder::new().spawn(wait).map(drop)
}
