//! Child processes that no shell starts.

use std::io::{self, ErrorKind, Read, Write};
use std::process::{Command, Stdio};

use mio::unix::pipe::{Receiver, Sender};
use mio::{Events, Interest, Poll, Token};

use super::properties::SYSTEM;
use super::system::{exit_code, explain};
use super::{Primitive, primitive};
use crate::io::output;
use crate::io::qutf8::{self, to_os};
use crate::platform::{Child, termination};

/// The status, the output and the errors.
type Ending = (isize, String, String);

pub(super) fn primitives() -> Vec<Primitive> {
    // Without an input, the child has the program's own three streams.
    let run = |program: &str,
               arguments: Vec<&'static str>,
               input: Option<&'static str>,
               folder: &str,
               variables: Vec<(&'static str, &'static str)>| {
        let mut command = Command::new(to_os(program));
        command.args(arguments.into_iter().map(to_os));
        command.envs(variables.into_iter().map(|(name, value)| (to_os(name), to_os(value))));
        let mut purpose = format!("run {program:?}");
        if !folder.is_empty() {
            command.current_dir(to_os(folder));
            purpose += &format!(" in {folder:?}");
        }
        explain(run(command, input), || purpose)
    };
    vec![primitive("children/run", SYSTEM, run)]
}

fn run(mut command: Command, input: Option<&str>) -> io::Result<Ending> {
    output::flush();
    if input.is_some() {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    }
    let mut spawned = command.spawn()?;
    let child = Child::of(&spawned);
    let texts = match (spawned.stdin.take(), spawned.stdout.take(), spawned.stderr.take(), input) {
        (Some(sender), Some(output), Some(errors), Some(input)) => {
            exchange(sender.into(), &qutf8::encode(input), [output.into(), errors.into()])
        }
        _ => Ok(Default::default()),
    };
    // The pipes are closed by now, so the child waits for none of them.
    let status = child.wait_unless_stopping()?;
    let [output, errors] = texts?.map(|bytes| qutf8::decode(&bytes).into_owned());
    Ok((exit_code(status), output, errors))
}

/// Writes and reads at once: a child may fill one pipe before it empties another.
fn exchange(mut sender: Sender, mut input: &[u8], mut receivers: [Receiver; 2]) -> io::Result<[Vec<u8>; 2]> {
    let (mut poll, mut events) = (Poll::new()?, Events::with_capacity(3));
    sender.set_nonblocking(true)?;
    poll.registry().register(&mut sender, Token(0), Interest::WRITABLE)?;
    for receiver in &mut receivers {
        receiver.set_nonblocking(true)?;
        poll.registry().register(receiver, Token(0), Interest::READABLE)?;
    }
    let (mut sender, mut texts) = (Some(sender), [Vec::new(), Vec::new()]);
    loop {
        while let Some(pipe) = &mut sender {
            match pipe.write(input) {
                Ok(count) if count < input.len() => input = &input[count..],
                Err(error) if error.kind() == ErrorKind::WouldBlock => break,
                // A child need not read its input.
                Err(error) if error.kind() != ErrorKind::BrokenPipe => return Err(error),
                _ => sender = None,
            }
        }
        let mut is_open = sender.is_some();
        for (receiver, text) in receivers.iter_mut().zip(&mut texts) {
            match receiver.read_to_end(text) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => is_open = true,
                ended => _ = ended?,
            }
        }
        if !is_open {
            return Ok(texts);
        }
        termination::check()?;
        match poll.poll(&mut events, None) {
            Err(error) if error.kind() != ErrorKind::Interrupted => return Err(error),
            _ => {}
        }
    }
}
