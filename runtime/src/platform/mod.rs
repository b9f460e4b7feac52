//! All that depends on the processor or the operating system.

#[cfg(not(all(target_arch = "x86_64", target_os = "linux")))]
compile_error!("Tancho runs on x86-64 Linux");

pub(crate) mod blocking;
pub mod budget;
#[path = "x86_64.rs"]
pub(crate) mod machine;
pub(crate) mod memory;
pub(crate) mod shared;

pub use blocking::Blocking;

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
    let others = [&raw const tancho_return_to_start, &raw const tancho_return_to_c, &raw const tancho_return_to_floats];
    [return_to_base(), others[0] as usize, others[1] as usize, others[2] as usize]
}
