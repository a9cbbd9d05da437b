//! The system calls that Tandem does not have.

use super::FIRST_CALL;
use super::call::{Answer, Call};
use super::errno::Errno;
use crate::isa::mips32::linux::fault::UnknownCall;

/// Those that programs ask for most. The rest go by their numbers alone.
#[rustfmt::skip]
const NAMES: &[(u32, &str)] = &[
    (2, " (fork)"), (7, " (waitpid)"), (9, " (link)"), (11, " (execve)"), (14, " (mknod)"), (21, " (mount)"),
    (26, " (ptrace)"), (27, " (alarm)"), (42, " (pipe)"), (83, " (symlink)"), (97, " (setpriority)"), (99, " (statfs)"),
    (102, " (socketcall)"), (104, " (setitimer)"), (114, " (wait4)"), (117, " (ipc)"), (120, " (clone)"),
    (142, " (select)"), (144, " (msync)"), (154, " (mlock)"), (156, " (mlockall)"), (170, " (connect)"),
    (183, " (socket)"), (184, " (socketpair)"), (255, " (statfs64)"), (257, " (timer_create)"), (296, " (linkat)"),
    (297, " (symlinkat)"), (301, " (pselect6)"), (302, " (ppoll)"), (312, " (getcpu)"), (320, " (fallocate)"),
    (326, " (epoll_create1)"), (328, " (pipe2)"), (333, " (perf_event_open)"), (354, " (memfd_create)"),
];

/// Fails as a kernel without the call `number` would, and warns of that once.
pub(super) fn refuse(call: &mut Call<'_, '_>, number: u32) -> Answer {
    let name = NAMES.iter().find(|(known, _)| FIRST_CALL + known == number).map_or("", |&(_, name)| name);
    call.environment.slip_once(call.pc, &UnknownCall { number, name });
    Err(Errno::NoSuchCall.into())
}
