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
    HANDLERS.call_once(install_handlers);
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes a file, or a folder if it is empty.
pub(crate) fn remove(path: &Path) {
    if fs::remove_file(path).is_err() {
        let _ = fs::remove_dir(path);
    }
}

fn install_handlers() {
    // This fails where Ctrl-C is being ignored, as in a background job, and it should then stay ignored.
    let _ = ctrlc::try_set_handler(|| clean_up_and_exit());
    #[cfg(unix)]
    let _ = catch_termination();
}

#[allow(clippy::exit, reason = "the other threads cannot be unwound")]
fn clean_up_and_exit() -> ! {
    let paths = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
    for path in paths.iter().rev() {
        remove(path);
    }
    std::process::exit(INTERRUPTED)
}

/// Schedulers stop a job with SIGTERM. Catching SIGXFSZ turns a limit on file size into an ordinary failure to write.
#[cfg(unix)]
fn catch_termination() -> std::io::Result<()> {
    use signal_hook::consts::{SIGTERM, SIGXFSZ};

    let mut signals = signal_hook::iterator::Signals::new([SIGTERM, SIGXFSZ])?;
    std::thread::Builder::new().spawn(move || {
        for signal in signals.forever() {
            if signal == SIGTERM {
                clean_up_and_exit();
            }
        }
    })?;
    Ok(())
}
