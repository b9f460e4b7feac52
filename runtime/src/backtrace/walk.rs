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
//! Likewise, the handler stack is the value that leads to nodes with this base. So every object is read as a guess.

use std::iter::successors;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Site, site};
use crate::control::handlers::{BASE, CONTINUATION, NodeKind, PARENT, PAYLOAD, WEIGHT};
use crate::current::{Part, shared};
use crate::heap::Heap;
use crate::heap::stack::{Frame, frames};
use crate::platform::sampling::Interrupted;
use crate::platform::{self, machine};
use crate::value::{Value, WORD};

/// A sample follows no chain further, and looks at no more words of the running function's frame.
const LONGEST_SAMPLED_CHAIN: usize = 10_000;
const MOST_SAMPLED_SLOTS: usize = 64;
/// So many frames in a row do not look linked by chance.
const CONVINCING_FRAMES: usize = 32;

/// Addresses in the code, innermost first, each with how often it occurs. From its third time on, an address only adds to
/// the count of its first, so a deep recursion takes little room.
pub(crate) type Callers = Vec<(usize, usize)>;

struct Walk<'heap> {
    heap: &'heap Heap,
    /// How far it follows each chain of frames or nodes.
    longest: usize,
    callers: Callers,
    /// Where each address first stands, and whether it stands there a second time.
    seen: FxHashMap<usize, (usize, bool)>,
    /// The part of the handler stack that is not yet passed.
    handlers: Option<Value>,
}

impl<'heap> Walk<'heap> {
    fn new(heap: &'heap Heap, longest: usize) -> Self {
        Walk { heap, longest, callers: Callers::new(), seen: FxHashMap::default(), handlers: None }
    }

    /// The address with which an object starts, if that is such a site.
    fn code_of(&self, object: Value, wanted: Site) -> Option<usize> {
        self.heap.guessed_fields(object).first().map(|code| code.word()).filter(|code| site(*code) == Some(wanted))
    }

    /// The code of each heap frame, from the first that is among the values.
    fn continuation(&self, values: &[Value]) -> impl Iterator<Item = usize> {
        let among =
            |values: &[Value]| values.iter().find_map(|value| Some((*value, self.code_of(*value, Site::Frame)?)));
        let chain = successors(among(values), move |(frame, _)| among(self.heap.guessed_fields(*frame)));
        chain.take(self.longest).map(|(_, code)| code)
    }

    /// The nodes from `top` down that have this base, innermost first.
    fn nodes(&self, top: Value, base: usize) -> Vec<Value> {
        let (fields, size) = (|node: Value| self.heap.guessed_fields(node), self.heap.guessed_fields(top).len());
        let parent = |node: &Value| fields(*node).get(PARENT).copied().filter(|parent| parent != node);
        // The stack grows downwards, and a node that control cannot pass to has a zero.
        let is_above =
            |node: &Value| size > WEIGHT && fields(*node).len() == size && fields(*node)[BASE].word() <= base;
        // Other objects may form a circle, but none has this base.
        let (mut nodes, mut seen) = (Vec::new(), FxHashSet::default());
        for node in successors(Some(top), parent).take(self.longest).take_while(is_above) {
            match fields(node)[BASE].word() == base {
                true => nodes.push(node),
                false if seen.insert(node.word()) => {}
                false => break,
            }
        }
        nodes
    }

    fn add(&mut self, address: usize) {
        match self.seen.get_mut(&address) {
            Some((first, true)) => return self.callers[*first].1 += 1,
            Some((_, is_repeated)) => *is_repeated = true,
            None => _ = self.seen.insert(address, (self.callers.len(), false)),
        }
        self.callers.push((address, 1));
    }

    fn continuation_among(&mut self, values: &[Value]) {
        self.continuation(values).collect::<Vec<usize>>().into_iter().for_each(|code| self.add(code));
    }

    /// Adds what lies between a base and the frame above it, which has these values.
    fn base(&mut self, base: usize, values: &[Value]) {
        self.continuation_among(values);
        // A clause that runs in place hides the nodes above its handler, but the frames beneath it still have them.
        let stacks = values.iter().copied().chain(self.handlers);
        for node in stacks.map(|top| self.nodes(top, base)).max_by_key(Vec::len).unwrap_or_default() {
            let fields = self.heap.guessed_fields(node);
            let is_handler = node.shape().is_some_and(|shape| NodeKind::of_tag(shape.tag()) == NodeKind::Handler);
            self.code_of(fields[PAYLOAD], Site::Handler)
                .filter(|_| is_handler)
                .into_iter()
                .for_each(|code| self.add(code));
            self.continuation_among(&[fields[CONTINUATION]]);
            self.handlers = Some(node);
        }
    }

    /// `values` gives what a frame keeps, given how many came before it.
    fn run(mut self, frames: impl Iterator<Item = Frame>, values: impl Fn(usize, Frame) -> Vec<Value>) -> Callers {
        let mut callee = None;
        for (depth, frame) in frames.take(self.longest).enumerate() {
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
pub(crate) unsafe fn callers(handlers: Value, frame: usize) -> Callers {
    // SAFETY: the caller's promise. All older frames wait at calls that have stack maps.
    Heap::with(|heap| unsafe {
        let walk = Walk { handlers: Some(handlers), ..Walk::new(heap, usize::MAX) };
        walk.run(frames(frame), |_, frame| heap.stack_maps.values_in(frame))
    })
}

/// The callers of a slow call that has a stack map, for a profile.
///
/// # Safety
/// That call is running.
pub(crate) unsafe fn callers_of_slow_call() -> Callers {
    // SAFETY: the caller's promise. The slow call has noted its frame.
    Heap::with(|heap| unsafe {
        let frames = frames(shared().newest_frame.get());
        Walk::new(heap, LONGEST_SAMPLED_CHAIN).run(frames, |_, frame| heap.stack_maps.values_in(frame))
    })
}

/// The same for any instruction. The first address is one past its start, as a return address is past its call.
///
/// No map says where the running function has its continuation, so this takes the longest that a register or its frame points
/// to. That may be one that is no longer in use.
///
/// # Safety
/// A signal has interrupted this thread there.
pub(crate) unsafe fn callers_of_interrupted(top: &Interrupted) -> Callers {
    // SAFETY: the caller's promise. The stack can be read from the stack pointer on, and ends in a watermark.
    Heap::with(|heap| unsafe {
        let (walk, watermark) = (Walk::new(heap, LONGEST_SAMPLED_CHAIN), machine::watermark as *const () as usize);
        let own_end = if top.return_address.is_some() { top.stack } else { top.frame };
        let slots = (top.stack..own_end).step_by(WORD).take(MOST_SAMPLED_SLOTS).map(|slot| *(slot as *const usize));
        let real = |address| if address == watermark { (*shared().watermark.get()).return_address } else { address };
        let newest = [top.code + 1].into_iter().chain(top.return_address.map(real));
        let newest = newest.map(|return_address| Frame { pointer: top.frame, return_address });
        let guesser = Walk::new(heap, LONGEST_SAMPLED_CHAIN);
        let values = |depth, frame| {
            if depth > 1 {
                return heap.stack_maps.values_in(frame);
            }
            let mut words: Vec<Value> =
                top.registers.iter().copied().chain(slots.clone()).map(|word| Value::from_word(word)).collect();
            words.sort_by_cached_key(|word| std::cmp::Reverse(guesser.continuation(&[*word]).count()));
            words
        };
        walk.run(newest.chain(frames(top.frame)), values)
    })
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
        let Some(heap) = Heap::at_exit() else { return Callers::new() };
        let maps = &heap.stack_maps;
        let is_chain = |start: &usize| {
            frames(*start).take(CONVINCING_FRAMES).take_while(|frame| maps.has(*frame)).count() == CONVINCING_FRAMES
        };
        let Some(start) = stack.step_by(2 * WORD).find(is_chain) else { return Callers::new() };
        let values =
            |depth, frame| if is_heap_whole && depth > CONVINCING_FRAMES { maps.values_in(frame) } else { Vec::new() };
        Walk::new(heap, usize::MAX).run(frames(start), values)
    }
}
