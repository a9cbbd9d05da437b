//! Cleaning up when the process is told to stop.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

/// What a shell reports for a process that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

static IS_DIVERTED: AtomicBool = AtomicBool::new(false);
static WAS_PRESSED: AtomicBool = AtomicBool::new(false);

/// While one is held, Ctrl-C does not end the process, but is only noted for [`was_pressed`].
pub(crate) struct Diversion(());

impl Diversion {
    pub(crate) fn begin() -> Self {
        // That installs the handler.
        drop(unfinished());
        WAS_PRESSED.store(false, Ordering::Relaxed);
        IS_DIVERTED.store(true, Ordering::Relaxed);
        Self(())
    }
}

impl Drop for Diversion {
    fn drop(&mut self) {
        IS_DIVERTED.store(false, Ordering::Relaxed);
    }
}

/// Whether Ctrl-C has been pressed since the latest [`Diversion`] began.
pub(crate) fn was_pressed() -> bool {
    WAS_PRESSED.load(Ordering::Relaxed)
}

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
    let _ = ctrlc::try_set_handler(|| {
        if !IS_DIVERTED.load(Ordering::Relaxed) {
            clean_up_and_exit();
        }
        WAS_PRESSED.store(true, Ordering::Relaxed);
    });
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

/// Catches the other signals by which a closed terminal, Ctrl-\, a scheduler or a limit ends a process.
///
/// Catching SIGXFSZ turns a limit on file size into an ordinary failure to write.
#[cfg(unix)]
fn catch_termination() -> std::io::Result<()> {
    use signal_hook::consts::{SIGALRM, SIGHUP, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};

    let ending = [SIGHUP, SIGQUIT, SIGTERM, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU];
    let ignored = ignored_signals();
    let caught = ending.into_iter().filter(|signal| !ignored.contains(signal)).chain([SIGXFSZ]);
    let mut signals = signal_hook::iterator::Signals::new(caught)?;
    std::thread::Builder::new().spawn(move || {
        if signals.forever().any(|signal| signal != SIGXFSZ) {
            clean_up_and_exit();
        }
    })?;
    Ok(())
}

/// The signals that the process was started to ignore, as `nohup` does with a hang-up. They must stay ignored.
#[cfg(unix)]
fn ignored_signals() -> Vec<i32> {
    use std::io::IsTerminal;

    // Linux lists them in hexadecimal, with signal 1 in the lowest bit.
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    match mask {
        Some(mask) => (1..=64).filter(|signal| mask >> (signal - 1) & 1 == 1).collect(),
        // Elsewhere only unsafe code could ask. But `nohup` never leaves standard error on a terminal.
        None if std::io::stderr().is_terminal() => Vec::new(),
        None => vec![signal_hook::consts::SIGHUP],
    }
}
