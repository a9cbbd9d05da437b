//! Linux's system calls, as a process on 32-bit MIPS makes them.
//!
//! `$v0` has the number, and `$a0` to `$a3` and then the stack have the arguments. The result is left in `$v0`, with 0 in
//! `$a3`; an error leaves its number there, with 1. Nothing here depends on the host but what the sandbox answers.

mod call;
mod descriptors;
mod errno;
mod identity;
mod listing;
mod machine;
mod mappings;
mod missing;
mod paths;
mod signals;
mod status;
mod structure;
mod transfers;

pub(super) use self::call::Call;
use self::call::{Answer, Refusal};
use self::descriptors::Descriptors;
use self::errno::Errno;
pub(super) use self::machine::USER;
use self::machine::{Clock, PROCESS, Random, Seconds};
use self::mappings::Heap;
use self::paths::{AT_REMOVEDIR, Named, Paths, here};
use self::signals::Signals;
use self::status::Format::{Stat64, Statx};
use self::status::{AT_SYMLINK_NOFOLLOW, Status};
pub(super) use self::structure::Structure;
use self::transfers::{at_offset, each_part, read, write};
use super::fault::Fault;
use crate::isa::mips32::state::{A3, V0};
use crate::options::Options;

/// The numbers of the calls begin here.
const FIRST_CALL: u32 = 4000;
const CLONE_THREAD: u32 = 0x1_0000;
/// One call can take as long as millions of instructions. So that the step limit still ends a run, it also limits the
/// [work](Call::work) of all calls: to this much, and this much more for each instruction that it allows.
const FREE_WORK: u64 = 1 << 28;
const WORK_PER_STEP: u64 = 16;

/// All that Linux keeps of the process.
#[derive(Clone, Debug)]
pub(super) struct Kernel {
    descriptors: Descriptors,
    paths: Paths,
    heap: Heap,
    signals: Signals,
    clock: Clock,
    random: Random,
    work_left: u64,
}

impl Kernel {
    /// That of a program called `name`, whose heap begins at the address `heap`.
    pub(super) fn new(name: &str, heap: u32, options: &Options) -> Self {
        Self {
            descriptors: Descriptors::new(options.has_terminal),
            paths: Paths::new(name),
            heap: Heap::new(heap),
            signals: Signals::default(),
            clock: Clock::default(),
            random: Random::default(),
            work_left: options.max_steps.unwrap_or(u64::MAX).saturating_mul(WORK_PER_STEP).saturating_add(FREE_WORK),
        }
    }

    pub(super) fn random_bytes(&mut self, count: usize) -> Vec<u8> {
        self.random.bytes(count)
    }

    /// Whether the program's library may have output that it has not yet written.
    pub(super) fn may_hold_output_back(&self) -> bool {
        self.descriptors.knows_output_is_a_pipe
    }

    /// Serves `call`, and gives the program's status if that ends it.
    #[inline(never)]
    pub(super) fn serve(&mut self, mut call: Call<'_, '_>) -> Result<Option<i32>, Fault> {
        let number = call.registers.integer(V0) as u32;
        let (result, has_failed) = match self.answer(number, &mut call) {
            Ok(result) => (result, false),
            Err(Refusal::Error(errno)) => (errno as u32, true),
            Err(Refusal::Exit(status)) => return Ok(Some(status)),
            Err(Refusal::Fault(fault)) => return Err(fault),
        };
        self.work_left = self.work_left.checked_sub(call.work.get()).ok_or(Fault::TooMuchWork)?;
        call.registers.set_integer(V0, result as i32);
        call.registers.set_integer(A3, has_failed.into());
        Ok(None)
    }

    /// Each arm ends with the calls' names. `a` to `d` are the first four arguments.
    #[rustfmt::skip]
    fn answer(&mut self, number: u32, call: &mut Call<'_, '_>) -> Answer {
        let Self { descriptors: files, paths, heap, signals, clock, random, .. } = self;
        let [a, b, c, d] = call.arguments();
        let b_in_a = Named { folder: a, address: b };
        match number.wrapping_sub(FIRST_CALL) {
            // Reading and writing
            3 => read(call, files, random, a, b, c),                                // read
            4 => write(call, files, a, b, c),                                       // write
            145 => each_part(call, b, c, |call, at, count| read(call, files, random, a, at, count)), // readv
            146 => each_part(call, b, c, |call, at, count| write(call, files, a, at, count)), // writev
            200 => at_offset(call, files, a, |call| read(call, files, random, a, b, c)), // pread64
            201 => at_offset(call, files, a, |call| write(call, files, a, b, c)),   // pwrite64
            19 => transfers::seek(call, files, a, b, c),                            // lseek
            140 => transfers::seek_far(call, files, a, [b, c], d),                  // _llseek
            93 => transfers::resize(call, files, a, b.into()),                      // ftruncate
            212 => transfers::resize(call, files, a, call.long([c, d])),            // ftruncate64
            188 => transfers::poll(call, a, b),                                     // poll

            // Descriptors
            6 => files.close(call, a),                                              // close
            41 => files.duplicate(a, 0),                                            // dup
            63 | 327 => files.duplicate_onto(call, a, b),                           // dup2, dup3
            55 | 220 => files.control(call, a, b, c),                               // fcntl, fcntl64
            54 => files.control_device(call, a, b, c),                              // ioctl
            215 => Status::of_descriptor(call, files, a)?.give(call, Stat64, b),    // fstat64
            219 => listing::list(call, files, a, b, c),                             // getdents64

            // Paths
            5 => paths.open(call, files, here(a), b),                               // open
            8 => paths.open(call, files, here(a), descriptors::CREATING),           // creat
            288 => paths.open(call, files, b_in_a, c),                              // openat
            92 => paths.resize(call, files, here(a), b.into()),                     // truncate
            211 => paths.resize(call, files, here(a), call.long([c, d])),           // truncate64
            10 => paths.remove(call, files, here(a), 0),                            // unlink
            40 => paths.remove(call, files, here(a), AT_REMOVEDIR),                 // rmdir
            294 => paths.remove(call, files, b_in_a, c),                            // unlinkat
            39 => paths.make_folder(call, files, here(a)),                          // mkdir
            289 => paths.make_folder(call, files, b_in_a),                          // mkdirat
            38 => paths.rename(call, files, here(a), here(b)),                      // rename
            295 => paths.rename(call, files, b_in_a, Named { folder: c, address: d }), // renameat
            33 => status::access(call, paths, files, here(a)),                      // access
            300 | 439 => status::access(call, paths, files, b_in_a),                // faccessat, faccessat2
            213 => Status::of_path(call, paths, files, here(a), 0)?.give(call, Stat64, b), // stat64
            214 => Status::of_path(call, paths, files, here(a), AT_SYMLINK_NOFOLLOW)?.give(call, Stat64, b), // lstat64
            293 => Status::of_path(call, paths, files, b_in_a, d)?.give(call, Stat64, c), // fstatat64
            366 => Status::of_path(call, paths, files, b_in_a, c)?.give(call, Statx, call.further_argument(0)?), // statx
            85 => paths.read_link(call, files, here(a), b, c),                      // readlink
            298 => paths.read_link(call, files, b_in_a, c, d),                      // readlinkat
            12 => paths.change_folder(call, files, here(a)),                        // chdir
            133 => Ok(paths.enter(files.folder(a)?)),                               // fchdir
            203 => paths.working_folder(call, a, b),                                // getcwd
            // A file has no owner, mode or times of its own, so a change to those succeeds if the file is there.
            15 | 16 | 30 | 202 | 267 => status::access(call, paths, files, here(a)), // chmod, lchown, utime, chown, utimes
            291 | 299 | 316 | 412 if b != 0 => status::access(call, paths, files, b_in_a), // fchownat, fchmodat, utimensat
            94 | 95 | 316 | 412 => files.get(a).map(|_| 0),                         // fchmod, fchown, futimens
            118 | 143 | 152 | 254 => files.get(a).map(|_| 0),                       // fsync, flock, fdatasync, fadvise64
            60 => Ok(0o022),                                                        // umask

            // Memory
            45 => Ok(heap.move_end(call, a)),                                       // brk
            90 => mappings::map(call, files, 1),                                    // mmap
            210 => mappings::map(call, files, 4096),                                // mmap2
            91 => mappings::unmap(call, a, b),                                      // munmap
            167 => mappings::remap(call, a, b, c, d),                               // mremap
            125 => mappings::protect(call, a, b, c),                                // mprotect
            218 => mappings::advise(call, a, b, c),                                 // madvise
            147 => Ok(0),                                                           // cacheflush

            // The process. It has one thread, and cannot start another process.
            1 | 246 => Err(Refusal::Exit((a & 0xff) as i32)),                       // exit, exit_group
            120 if a & CLONE_THREAD != 0 => Err(Fault::Thread.into()),              // clone
            238 => signals::futex(call, clock, Seconds::Word),                      // futex
            422 => signals::futex(call, clock, Seconds::Long),                      // futex_time64
            283 => Ok(call.set_thread_pointer(a)),                                  // set_thread_area
            20 | 65 | 222 | 252 => Ok(PROCESS),                                     // getpid, getpgrp, gettid, set_tid_address
            64 => Ok(1),                                                            // getppid
            24 | 47 | 49 | 50 => Ok(USER),                                          // getuid, getgid, geteuid, getegid
            23 | 46 if a == USER => Ok(0),                                          // setuid, setgid
            23 | 46 => Err(Errno::NotPermitted.into()),
            80 | 162 | 309 => Ok(0),                                                // getgroups, sched_yield, set_robust_list
            192 => machine::control_process(call, &paths.program_name, a, b),       // prctl
            76 => machine::limit(call, a, b),                                       // getrlimit
            338 => machine::long_limit(call, b, d),                                 // prlimit64
            75 => Ok(0),                                                            // setrlimit

            // Signals
            194 => signals.set_action(call, a, b, c),                               // rt_sigaction
            195 => signals.set_mask(call, a, b, c),                                 // rt_sigprocmask
            206 => Ok(0),                                                           // sigaltstack
            37 | 236 => signals.send(a, b),                                         // kill, tkill
            266 => signals.send(b, c),                                              // tgkill
            29 | 199 => Err(Fault::Deadlock.into()),                                // pause, rt_sigsuspend

            // The machine
            13 => clock.seconds(call, a),                                           // time
            78 => clock.time_of_day(call, a),                                       // gettimeofday
            263 => clock.time(call, a, b, Seconds::Word),                           // clock_gettime
            403 => clock.time(call, a, b, Seconds::Long),                           // clock_gettime64
            264 => machine::resolution(call, b, Seconds::Word),                     // clock_getres
            406 => machine::resolution(call, b, Seconds::Long),                     // clock_getres_time64
            166 => clock.sleep(call, 0, a, Seconds::Word),                          // nanosleep
            265 => clock.sleep(call, b, c, Seconds::Word),                          // clock_nanosleep
            407 => clock.sleep(call, b, c, Seconds::Long),                          // clock_nanosleep_time64
            43 => machine::ticks(call, a),                                          // times
            77 => machine::usage(call, b),                                          // getrusage
            353 => random.fill(call, a, b),                                         // getrandom
            116 => machine::memory(call, a),                                        // sysinfo
            122 => machine::names(call, a),                                         // uname
            239 => Ok(0),                                                           // sched_setaffinity
            240 => machine::processors(call, b, c),                                 // sched_getaffinity

            // Programs try these first, and do well without.
            207 | 237 | 351 | 360 | 367 | 435 => Err(Errno::NoSuchCall.into()), // sendfile, renameat2, rseq, clone3, ...
            _ => missing::refuse(call, number),
        }
    }
}
