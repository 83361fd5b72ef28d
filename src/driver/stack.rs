//! The stack that the stages run on. They recurse as deep as the source nests.

#![expect(unsafe_code, reason = "signal handlers and malloc's settings have no safe interface")]

use std::thread;

use crate::jobs::{STACK_BYTES, address_space};

/// A thread with less than this is no better than the main one.
const MIN_STACK_BYTES: usize = 8 << 20;

/// Calls `work` with enough stack for the deepest source that is allowed. If a limit on memory rules that out, it gets
/// what can be had, and running out of that is an error.
pub fn run_on_large_stack(work: impl Fn() + Copy + Send) {
    // Under `ulimit -v`, most of the address space is left for the heap.
    let mut bytes = STACK_BYTES.min(address_space() / 3);
    thread::scope(|scope| {
        loop {
            if bytes < STACK_BYTES {
                report_overflow();
                share_malloc_arena();
            }
            if bytes < MIN_STACK_BYTES {
                return work();
            }
            match thread::Builder::new().stack_size(bytes).spawn_scoped(scope, work) {
                Ok(thread) => return drop(thread.join()),
                Err(_) => bytes /= 2,
            }
        }
    });
}

/// glibc would reserve 64 MB of address space for the few blocks that a new thread gets from `malloc`.
fn share_malloc_arena() {
    #[cfg(target_env = "gnu")]
    // SAFETY: `mallopt` takes no pointers, and no other thread has started.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}

/// Makes a memory fault, which in safe code means a full stack, end the process as running out of heap does.
fn report_overflow() {
    extern "C" fn report(_: libc::c_int) {
        const MESSAGE: &str = "ccomp: error: out of memory: the source nests too deeply for the stack that is left \
            under this process's limits [E0998]\n";
        // SAFETY: both calls are allowed in a handler, and the pointer and length are those of a constant string.
        unsafe {
            libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
            libc::_exit(1)
        }
    }
    // SAFETY: zero is valid for every field of the action. The handler runs on the alternate stack that Rust's runtime
    // gives each thread, and never returns.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = report as extern "C" fn(libc::c_int) as libc::sighandler_t;
        action.sa_flags = libc::SA_ONSTACK;
        libc::sigaction(libc::SIGSEGV, &action, std::ptr::null_mut());
    }
}
