//! Receives the messages of one topic, with the quality of service that its publisher offers.

use std::sync::Arc;
use std::task::{Wake, Waker};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use rustdds::no_key::{DeserializedCacheChange, SimpleDataReader};
use rustdds::policy::{Durability, History, Reliability, ResourceLimits};
use rustdds::{GUID, QosPolicies, Timestamp, TopicKind};

use crate::cdr::RawCdr;
use crate::participant::{DISCOVERY_POLL, Publisher};
use crate::{Participant, Ros2Error, names};

/// Half a second of images at 30 Hz. When more are waiting, the oldest is dropped.
const QUEUE_MESSAGES: i32 = 16;

/// A message in CDR, with its publisher and its number in that publisher's sequence.
pub(crate) type Message = DeserializedCacheChange<Vec<u8>>;

/// Whether a message that was published before the reader was made is of use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Latched {
    Take,
    Skip,
}

pub(crate) struct Reader {
    dds: SimpleDataReader<Vec<u8>, RawCdr>,
    topic: String,
    publisher: GUID,
    /// The library keeps a topic's last messages beyond their reader, and would give them again.
    stale_before: Timestamp,
}

impl Reader {
    /// Follows the newest publisher of `topic` until a message comes from it. Gives `None` if none
    /// does within `timeout`.
    pub(crate) fn await_first(
        participant: &Participant,
        topic: &str,
        latched: Latched,
        timeout: Duration,
    ) -> Result<Option<(Self, Message)>, Ros2Error> {
        let (deadline, mut current) = (Instant::now() + timeout, None::<Self>);
        while Instant::now() < deadline {
            let Some(publisher) = participant.newest_publisher(topic) else { break };
            let reader = match current.take().filter(|it| it.publisher == publisher.id) {
                Some(reader) => reader,
                None => Self::new(participant, &publisher, latched)?,
            };
            match reader.take(DISCOVERY_POLL)? {
                Some(message)
                    if message.writer_guid == publisher.id || latched == Latched::Skip =>
                {
                    return Ok(Some((reader, message)));
                }
                _ => current = Some(reader),
            }
        }
        Ok(None)
    }

    /// A reliable reader does not match a best-effort publisher, and a best-effort one loses a
    /// whole image with any of its fragments. So this asks for just what `publisher` offers.
    fn new(
        participant: &Participant,
        publisher: &Publisher,
        latched: Latched,
    ) -> Result<Self, Ros2Error> {
        let takes_history = publisher.is_latched && latched == Latched::Take;
        let reliable = Reliability::Reliable { max_blocking_time: rustdds::Duration::ZERO };
        let qos = QosPolicies::builder()
            .reliability(if publisher.is_reliable { reliable } else { Reliability::BestEffort })
            .durability(if takes_history {
                Durability::TransientLocal
            } else {
                Durability::Volatile
            })
            .history(History::KeepLast { depth: QUEUE_MESSAGES })
            .resource_limits(ResourceLimits {
                max_samples: QUEUE_MESSAGES,
                max_instances: 1,
                max_samples_per_instance: QUEUE_MESSAGES,
            })
            .build();
        let stale_before = if takes_history { Timestamp::ZERO } else { Timestamp::now() };
        let (name, dds_type) = (names::dds_topic(&publisher.topic), publisher.dds_type.clone());
        let dds = (participant.dds.create_topic(name, dds_type, &qos, TopicKind::NoKey))
            .and_then(|topic| participant.subscriber.create_simple_datareader_no_key(&topic, None))
            .map_err(|cause| Ros2Error::Dds {
                doing: format!("subscribe to {}", publisher.topic),
                cause: cause.to_string(),
            })?;
        Ok(Self { dds, topic: publisher.topic.clone(), publisher: publisher.id, stale_before })
    }

    /// Waits up to `timeout` for the next message.
    pub(crate) fn take(&self, timeout: Duration) -> Result<Option<Message>, Ros2Error> {
        let deadline = Instant::now() + timeout;
        loop {
            // The waker is set before looking, or a message in between would wake nobody.
            self.dds.set_waker(Some(Waker::from(Arc::new(Unpark(thread::current())))));
            self.dds.drain_read_notifications();
            let taken = self.dds.try_take_one();
            match taken.map_err(|cause| Ros2Error::bad_message(&self.topic, cause))? {
                Some(message) if message.receive_instant < self.stale_before => {}
                Some(message) => return Ok(Some(message)),
                None => match deadline.checked_duration_since(Instant::now()) {
                    Some(left) => thread::park_timeout(left),
                    None => return Ok(None),
                },
            }
        }
    }
}

struct Unpark(Thread);

impl Wake for Unpark {
    fn wake(self: Arc<Self>) {
        self.0.unpark();
    }
}
