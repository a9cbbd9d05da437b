//! Passing blocks from the thread that makes them to the one that replays them.
//!
//! Full blocks go one way, and come back empty to be filled again. A thread that fails drops its ends of the channels,
//! which stops the others.

use std::thread::{self, Scope};

use crossbeam_channel::{Receiver, Sender};
use tandem_shared::Block;
use tandem_shared::trace::Scout;

use crate::failure::{Failure, Result};
use crate::traces::Consumer;

/// How many blocks one thread may be ahead of the next.
const BLOCKS_AHEAD: usize = 4;

/// Takes a full block, and leaves another in its place.
pub(crate) type Dispatch<'a> = &'a mut dyn FnMut(&mut Block) -> Result;

/// Has `produce` make blocks on a thread of its own, and gives each to `consume` on this one. On its way any `scout`
/// marks it, on a third.
pub(crate) fn relay<T: Send>(
    produce: impl FnOnce(Dispatch<'_>) -> Result<T> + Send,
    scout: Option<Scout>,
    consume: Consumer<'_>,
) -> Result<T> {
    let (send_full, receive_full) = crossbeam_channel::bounded(BLOCKS_AHEAD);
    let (send_empty, receive_empty) = crossbeam_channel::unbounded();
    let produce = move || {
        produce(&mut |block| {
            let spare = receive_empty.try_recv().unwrap_or_default();
            send_full.send(std::mem::replace(block, spare)).map_err(|_| Failure::ClosedPipe)
        })
    };

    thread::scope(|scope| {
        let receive_full = match scout {
            Some(scout) => mark_blocks(scope, scout, receive_full)?,
            None => receive_full,
        };
        let producer = thread::Builder::new().spawn_scoped(scope, produce).map_err(Failure::no_thread)?;
        let consumed = consume_blocks(receive_full, send_empty, consume);
        let produced = producer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));

        // The consumer's failure comes first: all that the producer sees of it is a closed channel.
        consumed?;
        produced
    })
}

/// Starts a thread on which `scout` marks each of `blocks`, and gives the channel that they then come from.
fn mark_blocks<'s>(scope: &'s Scope<'s, '_>, mut scout: Scout, blocks: Receiver<Block>) -> Result<Receiver<Block>> {
    let (send_marked, receive_marked) = crossbeam_channel::bounded(BLOCKS_AHEAD);
    let mark = move || {
        for mut block in blocks {
            // A block that cannot be marked goes on as it is, for the replay to refuse.
            let is_marked = scout.mark(&mut block).is_ok();
            if send_marked.send(block).is_err() || !is_marked {
                break;
            }
        }
    };
    thread::Builder::new().spawn_scoped(scope, mark).map_err(Failure::no_thread)?;
    Ok(receive_marked)
}

fn consume_blocks(full: Receiver<Block>, empty: Sender<Block>, consume: Consumer<'_>) -> Result {
    for block in full {
        consume(&block)?;
        // The producer may have finished, and then needs no more blocks.
        let _ = empty.send(block);
    }
    Ok(())
}
