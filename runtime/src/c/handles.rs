//! Handles: what C has in the place of a Koka value.
//!
//! An immediate value is its own handle. Any other has one [`Block`], which never moves. Its count is that of the
//! references that C owns. While that is positive, the value is a root. At zero the block is weak: it lives for as long
//! as Koka keeps the value. So C may use a borrowed value, or a field of one, exactly as long as under reference
//! counting, and a string is copied once however often it is passed.
//!
//! What C makes has no Koka value until it first reaches Koka, and until then it is freed by its count alone. A string
//! is then copied to the heap. Bytes, pointers and functions stay in C, and Koka gets a *proxy*: an object that names
//! the block.

use std::collections::VecDeque;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::views::{self, View};
use crate::state::Global;
use crate::value::{POINTER_TAG, Value, raw_header};
use crate::{heap, process};

const PROXY_HEADER: usize = raw_header(u16::MAX, 1);
/// So many freed blocks wait to be used again, which lets a use after the last drop be noticed.
const QUARANTINE: usize = 256;
/// The collector cannot see memory in C. So much more of it asks for a minor collection.
const WEIGHT_BETWEEN_COLLECTIONS: usize = 4 << 20;
const FIRST_MAJOR_WEIGHT: usize = 8 << 20;

pub(crate) type Finalizer = unsafe extern "C" fn(*mut u8, *mut Block, *mut usize);

/// `kk_context_t`, which has only the number of the thread.
pub(crate) static CONTEXT: Global<usize> = Global::new(1);

#[derive(Clone, Copy, PartialEq)]
#[repr(usize)]
#[allow(dead_code, reason = "C chooses the kind of what it makes")]
pub(crate) enum Kind {
    Freed,
    /// Any object of the heap. For a string, `data` is a copy of its text once C has asked for that.
    Object,
    String,
    Bytes,
    Pointer,
    /// A pointer whose finalizer may do more than free memory.
    Resource,
    Function,
}

/// `kklib.h` declares the fields up to `value`.
#[repr(C)]
pub(crate) struct Block {
    pub count: isize,
    pub kind: Kind,
    /// From `malloc`, unless there is a finalizer or the block is a pointer.
    pub data: *mut u8,
    pub length: usize,
    /// The buffer of its view, while that is open.
    pub viewed: *mut u8,
    /// An immediate until what C has made reaches Koka.
    pub value: Value,
    pub finalizer: Option<Finalizer>,
    pub view: Option<Box<View>>,
    /// An estimate of the bytes that it keeps outside the heap.
    weight: usize,
    /// Newer blocks are finalized first, since they may depend on older ones.
    serial: u64,
}

/// An immediate value, or the address of a block plus one.
#[derive(Clone, Copy, PartialEq)]
#[repr(transparent)]
pub(crate) struct Handle(pub usize);

struct Table {
    /// By their values: the blocks of objects in the nursery, and the others.
    young: FxHashMap<usize, *mut Block>,
    old: FxHashMap<usize, *mut Block>,
    freed: VecDeque<*mut Block>,
    /// Those that the collector has found dead, and whose finalizers have yet to run.
    dead: Vec<*mut Block>,
    /// How many live blocks are of that kind.
    resources: usize,
    made: u64,
    weight: usize,
    recent_weight: usize,
    major_weight: usize,
}

static TABLE: Global<Table> = Global::new(Table {
    young: FxHashMap::with_hasher(FxBuildHasher),
    old: FxHashMap::with_hasher(FxBuildHasher),
    freed: VecDeque::new(),
    dead: Vec::new(),
    resources: 0,
    made: 0,
    weight: 0,
    recent_weight: 0,
    major_weight: FIRST_MAJOR_WEIGHT,
});

fn block_at<'call>(address: *mut Block) -> &'call mut Block {
    // SAFETY: the memory of a block is never freed, one thread uses it, and no caller keeps the reference across code
    // that reaches the same block.
    unsafe { &mut *address }
}

impl Handle {
    pub fn of(block: *mut Block) -> Handle {
        Handle(block as usize + POINTER_TAG)
    }

    /// A new block, of which the caller owns one reference.
    pub fn new(kind: Kind, data: *mut u8, length: usize, finalizer: Option<Finalizer>, weight: usize) -> Handle {
        let (viewed, value, view) = (std::ptr::null_mut(), Value::UNIT, None);
        let handle = TABLE.with(|table| {
            table.made += 1;
            table.resources += usize::from(kind == Kind::Resource);
            let serial = table.made;
            let block = Block { count: 1, kind, data, length, viewed, value, finalizer, view, weight: 0, serial };
            match (table.freed.len() > QUARANTINE).then(|| table.freed.pop_front()).flatten() {
                Some(place) => {
                    *block_at(place) = block;
                    Handle::of(place)
                }
                None => Handle::of(Box::into_raw(Box::new(block))),
            }
        });
        handle.object().weight = size_of::<Block>() + weight;
        handle
    }

    /// The handle of a value, without a reference of its own.
    pub fn borrowing(value: Value) -> Handle {
        if !value.is_object() {
            return Handle(value.0);
        } else if value.header() == PROXY_HEADER {
            return Handle::of(value.field(0).0 as *mut Block);
        }
        let known = TABLE.with(|table| table.generation(value).get(&value.0).copied());
        known.map(Handle::of).unwrap_or_else(|| {
            let handle = Handle::new(Kind::Object, std::ptr::null_mut(), 0, None, 0);
            handle.object().count = 0;
            handle.attach(value);
            handle
        })
    }

    pub fn owning(value: Value) -> Handle {
        let handle = Handle::borrowing(value);
        handle.block().into_iter().for_each(|block| block.count += 1);
        handle
    }

    fn address(self) -> *mut Block {
        (self.0 - POINTER_TAG) as *mut Block
    }

    pub fn block<'call>(self) -> Option<&'call mut Block> {
        (self.0 & POINTER_TAG != 0).then(|| block_at(self.address()))
    }

    /// The block of a handle that must have a live one.
    pub fn object<'call>(self) -> &'call mut Block {
        match self.block() {
            Some(block) if block.kind != Kind::Freed => block,
            Some(_) => process::fail("error: C code used a Koka value after its last reference was dropped"),
            None => process::fail("error: C code used a Koka value as one of another type"),
        }
    }

    fn attach(self, value: Value) {
        let block = self.object();
        block.value = value;
        TABLE.with(|table| table.generation(value).insert(value.0, block));
        self.add_weight(std::mem::take(&mut block.weight));
    }

    /// For a block that has a value.
    pub fn add_weight(self, bytes: usize) {
        self.object().weight += bytes;
        let is_due = TABLE.with(|table| {
            table.weight += bytes;
            table.recent_weight += bytes;
            table.recent_weight > WEIGHT_BETWEEN_COLLECTIONS
        });
        if is_due {
            heap::HEAP.with(heap::Heap::request_collection);
        }
    }

    /// The value, without what C has written through views.
    pub fn peek(self) -> Value {
        if self.block().is_none() {
            return Value(self.0);
        }
        let block = self.object();
        if block.value.is_object() {
            return block.value;
        }
        let value = if block.kind == Kind::String {
            block.kind = Kind::Object;
            block.text()
        } else {
            let proxy = heap::allocate(PROXY_HEADER);
            proxy.initialize(0, Value(self.address() as usize));
            proxy
        };
        self.attach(value);
        value
    }

    /// The value, as Koka may see it.
    pub fn value(self) -> Value {
        let value = self.peek();
        match self.block() {
            Some(block) if block.kind == Kind::Function => super::calls::closure(block, value),
            Some(block) if !block.viewed.is_null() => {
                views::write_back(self);
                value
            }
            _ => value,
        }
    }

    /// The value, for the reference that the caller owns.
    pub fn take(self) -> Value {
        let value = self.value();
        self.release();
        value
    }

    /// Like [`Handle::take`], when C is about to return. A string that it has just made then needs no block.
    pub fn take_result(self) -> Value {
        match self.block() {
            Some(block) if block.kind == Kind::String && block.count == 1 => {
                let text = block.text();
                self.release();
                text
            }
            _ => self.take(),
        }
    }

    /// C may drop a reference that a Koka object owns, as when it overwrites a field. No count has that one.
    pub fn release(self) {
        let Some(block) = self.block().filter(|block| block.kind != Kind::Freed && block.count > 0) else { return };
        block.count -= 1;
        if block.count == 0 && !block.value.is_object() {
            free(block);
        }
    }
}

/// The content of a value of the type `bytes`. C may write to any buffer that it has made or borrowed, so that one counts.
pub(crate) fn bytes_of<'call>(value: Value) -> &'call [u8] {
    let block = match value.header() {
        PROXY_HEADER => Some(value.field(0).0 as *mut Block),
        _ => TABLE.with(|table| table.generation(value).get(&value.0).copied()),
    };
    match block.map(block_at).filter(|block| !block.data.is_null()) {
        // SAFETY: the buffer has this many bytes, and lives as long as the value.
        Some(block) => unsafe { std::slice::from_raw_parts(block.data, block.length) },
        None => value.as_bytes(),
    }
}

impl Block {
    fn text(&self) -> Value {
        // SAFETY: C made the string with this many bytes.
        Value::string(&crate::io::qutf8::repair(unsafe { std::slice::from_raw_parts(self.data, self.length) }))
    }
}

fn free(address: *mut Block) {
    let Block { kind, data, finalizer, .. } = *block_at(address);
    if kind == Kind::Freed {
        return;
    }
    // SAFETY: C gave the finalizer for this data, or else the data came from `malloc` and nothing else has it.
    unsafe {
        match finalizer {
            Some(finalizer) => finalizer(data, address, CONTEXT.address()),
            None if kind != Kind::Pointer => libc::free(data.cast()),
            None => {}
        }
    }
    let block = block_at(address);
    (block.kind, block.count, block.view) = (Kind::Freed, 0, None);
    (block.data, block.viewed) = (std::ptr::null_mut(), std::ptr::null_mut());
    TABLE.with(|table| {
        table.resources -= usize::from(kind == Kind::Resource);
        table.freed.push_back(address);
    });
}

impl Table {
    fn generation(&mut self, value: Value) -> &mut FxHashMap<usize, *mut Block> {
        if heap::HEAP.with(|heap| heap.nursery.contains(value.0)) { &mut self.young } else { &mut self.old }
    }
}

/// The blocks that a collection must look at, out of the table while it runs.
pub(crate) struct Collected(Vec<*mut Block>);

impl Collected {
    pub fn young() -> Collected {
        TABLE.with(|table| {
            table.recent_weight = 0;
            Collected(if table.young.is_empty() {
                Vec::new()
            } else {
                table.young.drain().map(|each| each.1).collect()
            })
        })
    }

    /// A minor collection must have come just before.
    pub fn old() -> Collected {
        TABLE.with(|table| Collected(table.old.drain().map(|each| each.1).collect()))
    }

    fn slots(&self, are_roots: bool) -> Vec<*mut Value> {
        let blocks = self.0.iter().map(|block| block_at(*block));
        blocks.filter(|block| (block.count > 0) == are_roots).map(|block| &raw mut block.value).collect()
    }

    pub fn roots(&self) -> Vec<*mut Value> {
        self.slots(true)
    }

    /// The collector must update these, or make them immediate if their objects are dead.
    pub fn weak(&self) -> Vec<*mut Value> {
        self.slots(false)
    }

    /// Puts the survivors back. Finalizers may allocate, so they wait for [`run_finalizers`].
    pub fn sweep(self) {
        if self.0.is_empty() {
            return;
        }
        for block in self.0.into_iter().map(block_at) {
            if block.value.is_object() {
                TABLE.with(|table| table.old.insert(block.value.0, block));
                continue;
            }
            TABLE.with(|table| table.weight -= block.weight);
            if block.finalizer.is_some() { TABLE.with(|table| table.dead.push(block)) } else { free(block) }
        }
        views::forget_freed();
    }
}

/// Whether old objects keep so much memory in C that a major collection should look for dead ones.
pub(crate) fn is_major_due() -> bool {
    TABLE.with(|table| table.weight > table.major_weight)
}

/// `work` is what the major collection that has just ended had to look at, in bytes.
pub(crate) fn plan_major(work: usize) {
    TABLE.with(|table| table.major_weight = FIRST_MAJOR_WEIGHT + 2 * table.weight + work);
}

pub(crate) fn has_resources() -> bool {
    TABLE.with(|table| table.resources > 0)
}

/// Of the blocks that a collection looks at.
pub(crate) fn table_bytes() -> usize {
    TABLE.with(|table| (table.young.len() + table.old.len()) * size_of::<Block>())
}

/// Gives whether there were any to run.
pub(crate) fn run_finalizers() -> bool {
    if TABLE.with(|table| table.dead.is_empty()) {
        return false;
    }
    let mut dead = TABLE.with(|table| std::mem::take(&mut table.dead));
    dead.sort_unstable_by_key(|block| std::cmp::Reverse(block_at(*block).serial));
    dead.into_iter().for_each(free);
    true
}
