//! All that depends on the processor or the operating system.
//!
//! The processor's part is one file for each. The rest is POSIX, with Linux's own calls where a comment says so. Other
//! modules use only Rust's standard library, `mio`, and the ISO C functions and error numbers of `libc`.

#[cfg(not(all(any(target_arch = "x86_64", target_arch = "aarch64"), target_os = "linux", target_endian = "little")))]
compile_error!("Tancho runs on Linux, on x86-64 and 64-bit Arm");

pub(crate) mod blocking;
pub mod budget;
pub(crate) mod code;
pub(crate) mod loader;
#[cfg_attr(target_arch = "x86_64", path = "x86_64.rs")]
#[cfg_attr(target_arch = "aarch64", path = "aarch64.rs")]
pub(crate) mod machine;
pub(crate) mod memory;
pub(crate) mod processes;
pub(crate) mod sampling;
pub(crate) mod sharing;
pub(crate) mod signals;
pub mod system;
pub(crate) mod termination;
pub(crate) mod thread;

use std::io;

pub use blocking::Blocking;
pub use machine::C_FLAGS;
pub use processes::{Child, Stream};
pub use sharing::cores;

/// The result of a system call that gives a negative number when it fails.
fn checked(result: libc::c_int) -> io::Result<libc::c_int> {
    if result < 0 { Err(io::Error::last_os_error()) } else { Ok(result) }
}

// Labels in the assembly routines.
unsafe extern "C" {
    static tancho_return_to_start: u8;
    static tancho_return_to_c: u8;
    static tancho_return_to_floats: u8;
    static tancho_return_to_base: u8;
}

/// The return address by which the `enter` routine knows a frame directly above a base.
pub(crate) fn return_to_base() -> usize {
    &raw const tancho_return_to_base as usize
}

/// The return addresses in the assembly routines that a walk of the stack can meet. Their frames hold no values.
pub(crate) fn routine_return_addresses() -> [usize; 4] {
    // The compiler leaves out a routine that nothing names, and its label with it.
    std::hint::black_box([
        machine::start as *const (),
        machine::call_back as *const (),
        machine::slow_call_with_floats as *const (),
        machine::enter as *const (),
    ]);
    let others = [&raw const tancho_return_to_start, &raw const tancho_return_to_c, &raw const tancho_return_to_floats];
    [return_to_base(), others[0] as usize, others[1] as usize, others[2] as usize]
}
