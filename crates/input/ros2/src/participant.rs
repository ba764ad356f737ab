//! Membership of a DDS domain, and what discovery has found in it.

use std::collections::BTreeSet;
use std::net::Ipv4Addr;
use std::thread;
use std::time::{Duration, Instant};

use rustdds::policy::{Durability, Reliability};
use rustdds::{DomainParticipant, DomainParticipantBuilder, GUID, QosPolicies, Subscriber};

use crate::{Domain, Ros2Error, Subscription, names};

/// Running nodes answer a newcomer at once, but nothing says when the last of them has.
const DISCOVERY_WAIT: Duration = Duration::from_secs(2);

/// How soon a publisher that was just discovered is noticed.
pub(crate) const DISCOVERY_POLL: Duration = Duration::from_millis(50);

/// This process as a member of a DDS domain. Clones share it, and the last to be dropped leaves.
#[derive(Clone)]
pub struct Participant {
    pub(crate) subscriber: Subscriber,
    pub(crate) dds: DomainParticipant,
    domain: Domain,
    joined_at: Instant,
}

/// A node's publisher on one topic, as it has announced itself.
pub(crate) struct Publisher {
    pub(crate) id: GUID,
    pub(crate) topic: String,
    pub(crate) dds_type: String,
    pub(crate) is_reliable: bool,
    /// Whether it keeps its last messages for subscribers that come later.
    pub(crate) is_latched: bool,
    discovered_at: Instant,
}

impl Participant {
    /// Joins `domain`, which opens UDP ports and starts discovery. Fails if the system refuses
    /// them.
    pub fn join(domain: Domain) -> Result<Self, Ros2Error> {
        let refused =
            |cause| Ros2Error::Dds { doing: format!("join {domain}"), cause: format!("{cause}") };
        let mut builder = DomainParticipantBuilder::new(domain.id);
        if domain.is_localhost_only {
            builder = builder.with_only_networks([Ipv4Addr::LOCALHOST]);
        }
        let dds = builder.build().map_err(refused)?;
        let subscriber = dds.create_subscriber(&QosPolicies::qos_none()).map_err(refused)?;
        Ok(Self { subscriber, dds, domain, joined_at: Instant::now() })
    }

    /// The image topics whose names do not mark them as colour, infrared or the like, in
    /// alphabetical order. In the first two seconds after joining, it waits for discovery.
    pub fn depth_topics(&self) -> Vec<String> {
        thread::sleep(DISCOVERY_WAIT.saturating_sub(self.joined_at.elapsed()));
        let images = self.publishers().filter(|it| it.dds_type == names::IMAGE);
        let topics = images.map(|it| it.topic).filter(|topic| names::suggests_depth(topic));
        topics.collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// Subscribes to the first of `topics` that is published, and waits for an image and its
    /// `CameraInfo`. Fails if none is published, or it gives no depth within a few seconds.
    pub fn subscribe(&self, topics: &[impl AsRef<str>]) -> Result<Subscription, Ros2Error> {
        let topics: Vec<_> = topics.iter().map(|topic| names::absolute(topic.as_ref())).collect();
        let preferred = topics.first().cloned().unwrap_or_default();
        while self.is_discovering() && self.newest_publisher(&preferred).is_none() {
            thread::sleep(DISCOVERY_POLL);
        }
        match topics.iter().find_map(|topic| self.newest_publisher(topic)) {
            Some(publisher) if publisher.dds_type == names::IMAGE => {
                Subscription::open(self, publisher.topic)
            }
            Some(other) => Err(self.not_depth(&other.topic, names::ros_type(&other.dds_type))),
            None => Err(Ros2Error::NoTopic {
                topic: preferred,
                domain: self.domain,
                depth_topics: self.depth_topics(),
            }),
        }
    }

    pub(crate) fn not_depth(&self, topic: &str, found: String) -> Ros2Error {
        let depth_topics = self.depth_topics().into_iter().filter(|it| it != topic).collect();
        Ros2Error::NotDepth { topic: topic.to_owned(), found, depth_topics }
    }

    /// Whether a node that was running before this joined may still be unknown.
    pub(crate) fn is_discovering(&self) -> bool {
        self.joined_at.elapsed() < DISCOVERY_WAIT
    }

    /// A node that was killed stays known until its lease ends, so the newest is the one that
    /// counts.
    pub(crate) fn newest_publisher(&self, topic: &str) -> Option<Publisher> {
        self.publishers().filter(|it| it.topic == topic).max_by_key(|it| it.discovered_at)
    }

    pub(crate) fn publishers(&self) -> impl Iterator<Item = Publisher> + use<> {
        self.dds.discovered_writers().into_iter().filter_map(|writer| {
            let offer = writer.publication_topic_data;
            Some(Publisher {
                id: writer.writer_proxy.remote_writer_guid,
                topic: names::ros_topic(&offer.topic_name)?.to_owned(),
                dds_type: offer.type_name,
                // A publisher may leave out what is the default: reliable, and volatile.
                is_reliable: offer.reliability != Some(Reliability::BestEffort),
                is_latched: offer.durability.is_some_and(|it| it != Durability::Volatile),
                discovered_at: writer.last_updated,
            })
        })
    }
}
