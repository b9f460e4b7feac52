//! What `std/os/task` needs to run tasks on other cores.

use super::properties::WRITES;
use super::{Primitive, primitive};
use crate::control::handlers::Node;
use crate::current::Part;
use crate::tasks::Tasks;
use crate::value::Value;

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("task/offer", WRITES.allocating(), |job: Value| Tasks::with(|tasks| tasks.offer(job))),
        primitive("task/claim", WRITES, |ticket: usize| Tasks::with(|tasks| tasks.claim(ticket))),
        primitive("task/result", WRITES.allocating(), |ticket: usize| Tasks::with(|tasks| tasks.result(ticket))),
        primitive("task/wants-worker", WRITES.asking_for_collection(), || Tasks::with(Tasks::wants_worker)),
        primitive("task/fork", WRITES.allocating(), |stack: Node| Tasks::with(|tasks| tasks.fork(stack))),
        primitive("task/next-job", WRITES.failing(), || Tasks::with(Tasks::next_job)),
        primitive("task/hand-in", WRITES, |result: Option<Value>| Tasks::with(|tasks| tasks.hand_in(result))),
    ]
}
