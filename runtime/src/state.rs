//! The state of a running program: one structure, so that several programs can run in a process.
//!
//! A thread gets a state when it first prepares a program, and keeps it for the later ones, as the entries of a REPL
//! need. A state is never freed.
//!
//! What the operating system has only once stays outside: the signal handlers, the buffer of standard input and the
//! loaded C libraries. And a program that fails ends the process.

use std::cell::{Cell, OnceCell, RefCell};
use std::mem::offset_of;

use crate::backtrace::LoadedMaps;
use crate::c::calls::Calls;
use crate::c::table::Table;
use crate::c::views::Views;
use crate::control::handlers::CapturedNodes;
use crate::control::interrupt::Interrupt;
use crate::current::{self, Part, REGION_SIZE, Shared};
use crate::events::LazyLoop;
use crate::heap::kept::Kept;
use crate::heap::{Heap, NURSERY_BIT};
use crate::io::exit::granted;
use crate::io::files::Streams;
use crate::io::output::Output;
use crate::platform::memory::{LARGEST_PAGE, Region};
use crate::primitives::{Descriptors, Generator, Measurement, Patterns, StringBuffer, Surroundings, Zones};
use crate::tasks::Tasks;

#[repr(C)]
pub(crate) struct State {
    pub shared: Shared,
    /// The addresses between this structure and the nursery. No object may lie there, but a small stack may.
    pub spare: Cell<Region>,
    /// The stack of the program's thread, with the guard below it.
    pub stack: OnceCell<Region>,
    heap: RefCell<Heap>,
    output: RefCell<Output>,
    kept: RefCell<Kept>,
    captured_nodes: RefCell<CapturedNodes>,
    interrupt: RefCell<Interrupt>,
    source_maps: RefCell<LoadedMaps>,
    events: RefCell<LazyLoop>,
    calls: RefCell<Calls>,
    handles: RefCell<Table>,
    views: RefCell<Views>,
    tasks: RefCell<Tasks>,
    descriptors: RefCell<Descriptors>,
    generator: RefCell<Generator>,
    measurement: RefCell<Measurement>,
    patterns: RefCell<Patterns>,
    streams: RefCell<Streams>,
    string_buffer: RefCell<StringBuffer>,
    surroundings: RefCell<Surroundings>,
    zones: RefCell<Zones>,
}

macro_rules! parts {
    ($($field:ident: $part:ty),*) => {$(
        // SAFETY: the offset is the field's, and the constant below checks the field's type.
        unsafe impl Part for $part {
            const OFFSET: usize = offset_of!(State, $field);
        }
        const _: fn(&State) -> &RefCell<$part> = |state| &state.$field;
    )*};
}

parts!(heap: Heap, output: Output, kept: Kept, captured_nodes: CapturedNodes, events: LazyLoop);
parts!(interrupt: Interrupt, source_maps: LoadedMaps, streams: Streams);
parts!(calls: Calls, handles: Table, views: Views, tasks: Tasks);
parts!(descriptors: Descriptors, generator: Generator, measurement: Measurement, patterns: Patterns);
parts!(string_buffer: StringBuffer, surroundings: Surroundings, zones: Zones);

impl State {
    /// This thread's state, which is made if there is none.
    pub fn get() -> &'static State {
        if current::attached().is_null() {
            State::create();
        }
        // SAFETY: what is attached is a whole state.
        unsafe { &*current::attached().cast::<State>() }
    }

    fn create() {
        let (lower, nursery) = granted(Region::reserve_aligned(REGION_SIZE)).split(NURSERY_BIT);
        let (mut own, spare) = lower.split(size_of::<State>().next_multiple_of(LARGEST_PAGE));
        granted(own.commit_to(own.end()));
        let shared = Shared::default();
        shared.slow_functions.set(crate::primitives::slow_functions().as_ptr());
        let mut heap = Heap::new(nursery, &shared);
        let state = State {
            shared,
            spare: Cell::new(spare),
            stack: OnceCell::new(),
            calls: RefCell::new(Calls::new(heap.new_root())),
            interrupt: RefCell::default(),
            source_maps: RefCell::default(),
            streams: RefCell::default(),
            heap: RefCell::new(heap),
            output: RefCell::default(),
            kept: RefCell::default(),
            captured_nodes: RefCell::default(),
            events: RefCell::default(),
            handles: RefCell::default(),
            views: RefCell::default(),
            tasks: RefCell::default(),
            descriptors: RefCell::default(),
            generator: RefCell::default(),
            measurement: RefCell::default(),
            patterns: RefCell::default(),
            string_buffer: RefCell::default(),
            surroundings: RefCell::default(),
            zones: RefCell::default(),
        };
        let place = own.start() as *mut State;
        // SAFETY: the memory is committed, never freed, and known to this thread alone.
        unsafe {
            place.write(state);
            current::attach(place.cast());
            Heap::with(|heap| heap.add_root((*place).shared.noted_stack.as_ptr().cast()));
        }
    }
}
