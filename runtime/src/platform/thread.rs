//! Running on a stack that the runtime has mapped itself, so that it knows where the guard is.

use std::ffi::c_void;
use std::io;
use std::ops::Range;

/// Runs `action` on a new thread, and waits for it.
///
/// # Safety
/// `stack` is writable, aligned to pages and has no other user. `action` can run on another thread while this one waits.
pub(crate) unsafe fn run_on_stack<F: FnOnce()>(stack: Range<usize>, action: F) -> io::Result<()> {
    extern "C" fn entry<F: FnOnce()>(action: *mut c_void) -> *mut c_void {
        // SAFETY: it points to the local below, whose owner waits.
        unsafe { &mut *action.cast::<Option<F>>() }.take().into_iter().for_each(|action| action());
        std::ptr::null_mut()
    }
    let succeeded = |error: libc::c_int| if error == 0 { Ok(()) } else { Err(io::Error::from_raw_os_error(error)) };
    let mut action = Some(action);
    // SAFETY: the caller's promises. The first call fills the attributes, and the thread is joined before they go.
    unsafe {
        let (mut attributes, mut thread) = std::mem::zeroed();
        succeeded(libc::pthread_attr_init(&mut attributes))?;
        succeeded(libc::pthread_attr_setstack(&mut attributes, stack.start as *mut c_void, stack.len()))?;
        succeeded(libc::pthread_create(&mut thread, &attributes, entry::<F>, (&raw mut action).cast()))?;
        libc::pthread_join(thread, std::ptr::null_mut());
        libc::pthread_attr_destroy(&mut attributes);
    }
    Ok(())
}
