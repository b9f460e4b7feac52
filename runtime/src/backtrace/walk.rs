//! Finding the callers.
//!
//! Direct code has its callers on the native stack. CPS code runs directly above a base, and has them on the heap: first
//! in its continuation, a chain of heap frames, and then in the continuation of each handler that has this base.
//!
//! ```text
//! native   direct, direct, CPS                                      | base | direct, ..
//! heap                     frame, frame, handler, frame, handler
//! ```
//!
//! No table says which slot or field holds a continuation. It is the one whose object starts with the code of a frame.

use std::iter::successors;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Site, site};
use crate::control::handlers::Node;
use crate::current::Part;
use crate::heap::Heap;
use crate::heap::stack::{Frame, frames};
use crate::platform;
use crate::value::{Value, WORD};

/// So many frames in a row do not look linked by chance.
const CONVINCING_FRAMES: usize = 32;

/// Addresses in the code, innermost first, each with how often it occurs. From its third time on, an address only adds to
/// the count of its first, so a deep recursion takes little room.
pub(crate) type Callers = Vec<(usize, usize)>;

#[derive(Default)]
struct Walk {
    callers: Callers,
    /// Where each address first stands, and whether it stands there a second time.
    seen: FxHashMap<usize, (usize, bool)>,
    /// The part of the handler stack that is not yet passed.
    handlers: Option<Node>,
}

/// The address with which an object starts, if that is such a site.
fn code_of(object: Value, wanted: Site) -> Option<usize> {
    object.plain_fields().first().map(|code| code.word()).filter(|code| site(*code) == Some(wanted))
}

fn heap_frame_among(values: &[Value]) -> Option<(Value, usize)> {
    values.iter().find_map(|value| Some((*value, code_of(*value, Site::Frame)?)))
}

impl Walk {
    fn add(&mut self, address: usize) {
        match self.seen.get_mut(&address) {
            Some((first, true)) => return self.callers[*first].1 += 1,
            Some((_, is_repeated)) => *is_repeated = true,
            None => _ = self.seen.insert(address, (self.callers.len(), false)),
        }
        self.callers.push((address, 1));
    }

    fn continuation_among(&mut self, values: &[Value]) {
        let chain = successors(heap_frame_among(values), |(frame, _)| heap_frame_among(frame.plain_fields()));
        chain.for_each(|(_, code)| self.add(code));
    }

    /// Adds what lies between a base and the frame above it, which has these values.
    fn base(&mut self, base: usize, values: &[Value]) {
        self.continuation_among(values);
        // A clause that runs in place hides the nodes above its handler, but the frames beneath it still have them.
        let stacks = values.iter().filter_map(|value| Node::recognize(*value)).chain(self.handlers);
        let nodes = stacks.map(|stack| stack.with_base(base).collect::<Vec<Node>>()).max_by_key(Vec::len);
        for node in nodes.unwrap_or_default() {
            node.clauses()
                .and_then(|clauses| code_of(clauses, Site::Handler))
                .into_iter()
                .for_each(|code| self.add(code));
            self.continuation_among(&[node.continuation()]);
            self.handlers = Some(node);
        }
    }

    /// `values` gives what a frame keeps, given how many came before it.
    fn run(mut self, frames: impl Iterator<Item = Frame>, values: impl Fn(usize, Frame) -> Vec<Value>) -> Callers {
        let mut callee = None;
        for (depth, frame) in frames.enumerate() {
            if frame.return_address == platform::return_to_base() {
                self.base(frame.pointer, &callee.map(|callee| values(depth, callee)).unwrap_or_default());
            } else {
                self.add(frame.return_address);
            }
            callee = Some(frame);
        }
        self.callers
    }
}

/// # Safety
/// `frame` is that of the generated function that called the runtime, and `handlers` is its handler stack.
pub(crate) unsafe fn callers(handlers: Node, frame: usize) -> Callers {
    // SAFETY: the caller's promise. All older frames wait at calls that have stack maps.
    unsafe {
        let values = |_, frame| Heap::with(|heap| heap.stack_maps.values_in(frame));
        Walk { handlers: Some(handlers), ..Walk::default() }.run(frames(frame), values)
    }
}

/// The fault may have come in Rust or C, which link no frames. So this searches the stack, from its full end, for the first
/// word that starts a chain of generated frames.
///
/// # Safety
/// `stack` is the readable part of this thread's stack, and the program never goes on.
pub(crate) unsafe fn callers_after_overflow(stack: Range<usize>) -> Callers {
    // The collector may have stopped halfway, and then only return addresses can be trusted.
    let is_heap_whole = !Heap::is_borrowed();
    // SAFETY: the caller's promises. A walk reads a frame only if that lies between the start and the oldest frame. The
    // first few may be left over from calls that have returned, so their values are not read.
    unsafe {
        let Some(maps) = Heap::at_exit().map(|heap| &heap.stack_maps) else { return Callers::new() };
        let is_chain = |start: &usize| {
            frames(*start).take(CONVINCING_FRAMES).take_while(|frame| maps.has(*frame)).count() == CONVINCING_FRAMES
        };
        let Some(start) = stack.step_by(2 * WORD).find(is_chain) else { return Callers::new() };
        let values =
            |depth, frame| if is_heap_whole && depth > CONVINCING_FRAMES { maps.values_in(frame) } else { Vec::new() };
        Walk::default().run(frames(start), values)
    }
}
