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

use std::cell::{Cell, RefCell};
use std::ptr::null_mut;
use std::sync::atomic::AtomicUsize;

use super::table::Table;
use super::{calls, views};
use crate::current::Part;
use crate::heap::{self, Heap, objects};
use crate::io::exit::{fail, out_of_memory};
use crate::io::qutf8;
use crate::value::{POINTER_TAG, Shape, Value, raw_header, view};

const PROXY: Shape = Shape(raw_header(u16::MAX, 1));

pub(crate) type Finalizer = unsafe extern "C" fn(*mut u8, *const Block, *mut usize);

/// `kk_context_t`, which has only the number of the thread. A library keeps its address, so a process has one.
pub(crate) static CONTEXT: AtomicUsize = AtomicUsize::new(1);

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

/// `kklib.h` declares the fields up to `value`, and changes some. The memory of a block is used again, but never freed.
#[repr(C)]
pub(crate) struct Block {
    pub(super) count: Cell<isize>,
    pub(super) kind: Cell<Kind>,
    /// From `malloc`, unless there is a finalizer or the block is a pointer.
    data: Cell<*mut u8>,
    length: Cell<usize>,
    /// The buffer of its view, while that is open.
    pub(super) viewed: Cell<*mut u8>,
    /// An immediate until what C has made reaches Koka.
    pub(super) value: Cell<Value>,
    finalizer: Cell<Option<Finalizer>>,
    pub(super) view: RefCell<Option<Box<views::View>>>,
    /// An estimate of the bytes that it keeps outside the heap.
    pub(super) weight: Cell<usize>,
    /// Newer blocks are finalized first, since they may depend on older ones.
    pub(super) serial: Cell<u64>,
}

/// An immediate value, or the address of a block plus one.
#[derive(Clone, Copy, PartialEq)]
#[repr(transparent)]
pub(crate) struct Handle(usize);

pub(crate) fn wrong_type() -> ! {
    fail("error: C code used a Koka value as one of another type")
}

impl Block {
    /// A block that is not in use.
    pub(super) fn blank() -> &'static Block {
        Box::leak(Box::new(Block {
            count: Cell::new(0),
            kind: Cell::new(Kind::Freed),
            data: Cell::default(),
            length: Cell::default(),
            viewed: Cell::default(),
            value: Cell::new(Value::UNIT),
            finalizer: Cell::default(),
            view: RefCell::default(),
            weight: Cell::default(),
            serial: Cell::default(),
        }))
    }

    /// A block in use, without data or references.
    fn new(kind: Kind, weight: usize) -> &'static Block {
        let block = Table::with(|table| table.take_block(kind));
        block.kind.set(kind);
        block.length.set(0);
        block.value.set(Value::UNIT);
        block.weight.set(size_of::<Block>() + weight);
        block
    }

    /// The block that a proxy names, or the one that the table has for any other object.
    fn of(value: Value) -> Option<&'static Block> {
        if value.shape()? == PROXY {
            // SAFETY: the word of a proxy is the address of a block.
            return Some(unsafe { *value.slot(0).cast::<&'static Block>() });
        }
        Table::with(|table| table.find(value))
    }

    /// Makes it the block of `value`. From now on its weight counts.
    fn attach(&'static self, value: Value) {
        self.value.set(value);
        Table::with(|table| table.insert(self));
        self.add_weight(self.weight.take());
    }

    /// For a block that has a value.
    pub(super) fn add_weight(&self, bytes: usize) {
        self.weight.update(|weight| weight + bytes);
        if Table::with(|table| table.add_weight(bytes)) {
            Heap::with(Heap::request_collection);
        }
    }

    /// # Safety
    /// It is the block of a string or of bytes, has data, and is not freed during `'call`.
    unsafe fn bytes<'call>(&self) -> &'call [u8] {
        // SAFETY: the data of such a block has this many bytes.
        unsafe { std::slice::from_raw_parts(self.data.get(), self.length.get()) }
    }

    /// Copies a string that C has made to the heap.
    fn text(&self) -> Value {
        assert!(self.kind.get() == Kind::String);
        // SAFETY: C makes a string with its data.
        objects::string(&qutf8::repair(unsafe { self.bytes() }))
    }

    /// The address of the code of a function that C has made.
    pub(super) fn code(&self) -> usize {
        assert!(self.kind.get() == Kind::Function);
        // SAFETY: the struct of a function starts with its handle and its code, which is boxed as a small integer.
        unsafe { self.data.get().cast::<Value>().add(1).read() }.as_small() as usize
    }

    pub(super) fn has_finalizer(&self) -> bool {
        self.finalizer.get().is_some()
    }

    /// Frees its data, and leaves the block to be used again.
    pub(super) fn free(&'static self) {
        let kind = self.kind.get();
        if kind == Kind::Freed {
            return;
        }
        // SAFETY: C gave the finalizer for this data, or else the data came from `malloc` and nothing else has it.
        unsafe {
            match self.finalizer.get() {
                Some(finalizer) => finalizer(self.data.get(), self, CONTEXT.as_ptr()),
                None if kind != Kind::Pointer => libc::free(self.data.get().cast()),
                None => {}
            }
        }
        self.kind.set(Kind::Freed);
        self.count.set(0);
        self.data.set(null_mut());
        self.viewed.set(null_mut());
        self.finalizer.set(None);
        self.view.replace(None);
        Table::with(|table| table.return_block(self, kind));
    }
}

impl Handle {
    pub(super) fn of(block: &'static Block) -> Handle {
        Handle(std::ptr::from_ref(block) as usize + POINTER_TAG)
    }

    /// A block for what C has made, of which the caller owns one reference.
    ///
    /// # Safety
    /// `data` and `length` are what `kklib.h` gives a block of this kind, and the finalizer may be called with them.
    pub unsafe fn new(kind: Kind, data: *mut u8, length: usize, finalizer: Option<Finalizer>, weight: usize) -> Handle {
        let block = Block::new(kind, weight);
        block.count.set(1);
        block.data.set(data);
        block.length.set(length);
        block.finalizer.set(finalizer);
        Handle::of(block)
    }

    /// The handle of a value, without a reference of its own.
    pub fn borrowing(value: Value) -> Handle {
        if !value.is_object() {
            return Handle(value.word());
        }
        Handle::of(Block::of(value).unwrap_or_else(|| {
            let block = Block::new(Kind::Object, 0);
            block.attach(value);
            block
        }))
    }

    pub fn owning(value: Value) -> Handle {
        let handle = Handle::borrowing(value);
        handle.block().into_iter().for_each(|block| block.count.update(|count| count + 1));
        handle
    }

    fn block(self) -> Option<&'static Block> {
        // SAFETY: an odd handle was made by `of`.
        (self.0 & POINTER_TAG != 0).then(|| unsafe { &*((self.0 - POINTER_TAG) as *const Block) })
    }

    /// The block of a handle that must have a live one.
    pub(super) fn live_block(self) -> &'static Block {
        let block = self.block().unwrap_or_else(|| wrong_type());
        if block.kind.get() == Kind::Freed {
            fail("error: C code used a Koka value after its last reference was dropped");
        }
        block
    }

    /// Gives the block of a Koka string a copy of the text that stays in place and ends in a zero.
    ///
    /// # Safety
    /// If the value is a raw object, it is a string or bytes.
    pub unsafe fn copy_text(self) {
        let block = self.live_block();
        if block.kind.get() != Kind::Object || !block.value.get().shape().is_some_and(Shape::is_raw) {
            wrong_type();
        }
        // SAFETY: the caller's promise, and the new memory has room for the bytes and a zero.
        unsafe {
            let bytes = block.value.get().as_bytes();
            let copy = libc::malloc(bytes.len() + 1).cast::<u8>();
            if copy.is_null() {
                out_of_memory();
            }
            copy.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
            copy.add(bytes.len()).write(0);
            block.data.set(copy);
            block.length.set(bytes.len());
        }
        block.add_weight(block.length.get());
    }

    /// The value, without what C has written through views.
    pub fn peek(self) -> Value {
        if self.block().is_none() {
            return Value::immediate(self.0 as i64);
        }
        let block = self.live_block();
        if block.value.get().is_object() {
            return block.value.get();
        }
        let value = if block.kind.get() == Kind::String {
            let text = block.text();
            block.kind.set(Kind::Object);
            text
        } else {
            // SAFETY: a proxy has one word.
            unsafe {
                let proxy = heap::allocate(PROXY.0);
                proxy.slot(0).cast::<&'static Block>().write(block);
                proxy
            }
        };
        block.attach(value);
        value
    }

    /// The value, as Koka may see it.
    pub fn value(self) -> Value {
        let value = self.peek();
        match self.block() {
            Some(block) if block.kind.get() == Kind::Function => calls::closure(block, value),
            Some(block) if !block.viewed.get().is_null() => {
                views::write_back(block);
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
            Some(block) if block.kind.get() == Kind::String && block.count.get() == 1 => {
                let text = block.text();
                self.release();
                text
            }
            _ => self.take(),
        }
    }

    /// C may drop a reference that a Koka object owns, as when it overwrites a field. No count has that one.
    pub fn release(self) {
        let Some(block) = self.block().filter(|block| block.kind.get() != Kind::Freed && block.count.get() > 0) else {
            return;
        };
        block.count.update(|count| count - 1);
        if block.count.get() == 0 && !block.value.get().is_object() {
            block.free();
        }
    }
}

view! {
    /// A value of the type `bytes`: an object like a string, or a proxy.
    Bytes
}

impl Bytes {
    /// C may write to any buffer that it has made or borrowed, so where there is one, that has the contents.
    pub fn contents<'call>(self) -> &'call [u8] {
        // SAFETY: the block lives as long as the value. Without data it belongs to an object with the bytes.
        unsafe {
            match Block::of(self.0).filter(|block| !block.data.get().is_null()) {
                Some(block) => block.bytes(),
                None => self.0.as_bytes(),
            }
        }
    }
}
