//! The thread that takes one receiver through its queue.

use std::io;
use std::path::Path;
use std::sync::mpsc::{self, Sender, TryRecvError};
use std::time::Duration;

use crate::NotifyError;
use crate::queue::Queue;

/// How often the queue is looked at, and the first pause after a failure. That then doubles.
const SHORTEST_PAUSE: Duration = Duration::from_millis(200);
const LONGEST_PAUSE: Duration = Duration::from_secs(10);

/// A receiver has this long to answer.
pub(crate) const PATIENCE: Duration = Duration::from_secs(10);

/// A run that stops waits this long for its last events to go. The rest go after its next start.
const LAST_PATIENCE: Duration = Duration::from_secs(3);

/// Why an event did not arrive. The text holds no secret.
pub enum Failure {
    /// It may arrive if it is sent again.
    Passing(String),
    /// The receiver will never take this one.
    Lasting(String),
}

/// Something that takes events: a [`Webhook`](crate::Webhook) or a [`Broker`](crate::Broker).
pub trait Receiver: Send + 'static {
    /// What to call it in the log.
    #[doc(hidden)]
    fn name(&self) -> String;

    /// Returns once the receiver has confirmed the event.
    #[doc(hidden)]
    fn send(&mut self, json: &str) -> Result<(), Failure>;

    /// Is called whenever no event waits.
    #[doc(hidden)]
    fn rest(&mut self) -> Result<(), Failure> {
        Ok(())
    }
}

/// Deliveries to one receiver. Dropping it ends them.
pub struct Delivery {
    stop: Option<Sender<()>>,
    ended: mpsc::Receiver<()>,
}

impl Delivery {
    /// Sends `receiver` the events of the live run in `folder`: those that its `queue` still holds,
    /// and all from now on.
    pub fn start(folder: &Path, queue: &str, receiver: impl Receiver) -> Result<Self, NotifyError> {
        let ((stop, stopped), (end, ended)) = (mpsc::channel(), mpsc::channel::<()>());
        let (thread, queue) =
            (std::thread::Builder::new().name(queue.to_owned()), Queue::open(folder, queue)?);
        thread.spawn(move || {
            deliver(queue, receiver, &stopped);
            drop(end);
        })?;
        Ok(Self { stop: Some(stop), ended })
    }
}

impl Drop for Delivery {
    fn drop(&mut self) {
        self.stop = None;
        self.ended.recv_timeout(LAST_PATIENCE).ok();
    }
}

fn deliver(mut queue: Queue, mut receiver: impl Receiver, stopped: &mpsc::Receiver<()>) {
    let (name, mut pause) = (receiver.name(), SHORTEST_PAUSE);
    loop {
        let is_last_round = stopped.try_recv() == Err(TryRecvError::Disconnected);
        match send_all(&mut queue, &mut receiver) {
            Ok(()) => {
                if pause > SHORTEST_PAUSE {
                    tracing::info!("{name} takes events again");
                }
                pause = SHORTEST_PAUSE;
            }
            Err(cause) => {
                if pause == SHORTEST_PAUSE {
                    tracing::warn!(
                        "{name} cannot be reached ({cause}); its events are kept, and sent again"
                    );
                }
                pause = (2 * pause).min(LONGEST_PAUSE);
            }
        }
        if is_last_round {
            return;
        }
        stopped.recv_timeout(pause).ok();
    }
}

fn send_all(queue: &mut Queue, receiver: &mut impl Receiver) -> Result<(), String> {
    let text = |error: io::Error| error.to_string();
    if let dropped @ 1.. = queue.trim().map_err(text)? {
        tracing::warn!(
            "{} has missed {dropped} events for good; events.csv has them",
            receiver.name()
        );
    }
    while let Some(event) = queue.oldest().map_err(text)? {
        match event.json.as_ref().map(|json| receiver.send(json)) {
            Some(Err(Failure::Passing(cause))) => return Err(cause),
            Some(Err(Failure::Lasting(cause))) => {
                tracing::warn!("{} refused an event ({cause})", receiver.name())
            }
            _ => {}
        }
        queue.remove(event).map_err(text)?;
    }
    receiver.rest().map_err(|(Failure::Passing(cause) | Failure::Lasting(cause))| cause)
}
