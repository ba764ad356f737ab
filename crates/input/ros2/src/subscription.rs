//! The depth images of one publisher, and its lens.

use std::sync::Once;
use std::time::{Duration, Instant};
use std::{fs, thread};

use pedway_capture::{DecodeErrorKind, Decoder, live_ros};
use pedway_core::{DepthImage, Lens, Timestamp};
use rustdds::{GUID, SequenceNumber};

use crate::participant::DISCOVERY_POLL;
use crate::reader::{Latched, Message, Reader};
use crate::{Participant, Ros2Error, names};

/// Some drivers start their stream only once it has a subscriber.
const FIRST_IMAGE_WAIT: Duration = Duration::from_secs(5);

/// A `CameraInfo` comes with each image, from a latch, or about once a second.
const CAMERA_INFO_WAIT: Duration = Duration::from_secs(3);

/// Long enough for a second publisher to show whether it is alive.
const SECOND_PUBLISHER_WAIT: Duration = Duration::from_millis(500);

/// The images that one publisher sends on a depth topic, each at most once and in order. It ends
/// with that publisher: after a restart, subscribe again, since the lens and the clock may be new.
pub struct Subscription {
    reader: Reader,
    participant: Participant,
    topic: String,
    publisher: GUID,
    last_number: SequenceNumber,
    decoder: Decoder,
    size: (usize, usize),
    lens: Option<Lens>,
    is_reliable: bool,
}

impl Subscription {
    pub(crate) fn open(participant: &Participant, topic: String) -> Result<Self, Ros2Error> {
        let first = Reader::await_first(participant, &topic, Latched::Skip, FIRST_IMAGE_WAIT)?;
        let Some((reader, first)) = first else { return Err(Ros2Error::NoImage { topic }) };
        let publishers: Vec<_> = participant.publishers().filter(|it| it.topic == topic).collect();
        let mut subscription = Self {
            reader,
            participant: participant.clone(),
            topic,
            publisher: first.writer_guid,
            last_number: first.sequence_number,
            decoder: Decoder::new(),
            size: (0, 0),
            lens: None,
            is_reliable: publishers.iter().any(|it| it.id == first.writer_guid && it.is_reliable),
        };
        let (image_bytes, mut image) = (first.sample.len(), DepthImage::default());
        subscription.decode(first, &mut image)?;
        warn_of_small_socket_buffers(image_bytes);
        subscription.size = (image.width(), image.height());
        subscription.lens = subscription.await_lens()?;
        if publishers.len() > 1 {
            thread::sleep(SECOND_PUBLISHER_WAIT);
        }
        // What came meanwhile is late by now, and would mislead whoever fits a clock to arrivals.
        while subscription.next_message(Duration::ZERO)?.is_some() {}
        Ok(subscription)
    }

    /// The topic, with its leading slash.
    pub fn topic(&self) -> &str {
        &self.topic
    }

    /// The width and height of the first image.
    pub fn size(&self) -> (usize, usize) {
        self.size
    }

    /// The lens of the `camera_info` beside the topic, if there is one that fits its images.
    pub fn lens(&self) -> Option<&Lens> {
        self.lens.as_ref()
    }

    /// Whether the publisher sends again what is lost on the way.
    pub fn is_reliable(&self) -> bool {
        self.is_reliable
    }

    /// Waits up to `timeout` for an image, puts it into `image` as millimetres, and gives the time
    /// in its header. Fails if it is not depth, or comes from another publisher than the first did.
    pub fn read(
        &mut self,
        timeout: Duration,
        image: &mut DepthImage,
    ) -> Result<Option<Timestamp>, Ros2Error> {
        self.next_message(timeout)?.map(|message| self.decode(message, image)).transpose()
    }

    fn next_message(&mut self, timeout: Duration) -> Result<Option<Message>, Ros2Error> {
        let deadline = Instant::now() + timeout;
        let left = || deadline.saturating_duration_since(Instant::now());
        while let Some(message) = self.reader.take(left())? {
            if message.writer_guid != self.publisher {
                return Err(Ros2Error::SecondPublisher { topic: self.topic.clone() });
            }
            // Best-effort messages may overtake each other.
            if message.sequence_number > self.last_number {
                self.last_number = message.sequence_number;
                return Ok(Some(message));
            }
        }
        Ok(None)
    }

    fn decode(&mut self, message: Message, image: &mut DepthImage) -> Result<Timestamp, Ros2Error> {
        let Some(parsed) = live_ros::Image::parse(message.sample) else {
            return Err(Ros2Error::bad_message(&self.topic, "an image is cut short"));
        };
        self.decoder.decode(&parsed.frame, image).map_err(|error| match error.kind() {
            DecodeErrorKind::NotDepth => self.participant.not_depth(&self.topic, parsed.encoding),
            _ => Ros2Error::bad_message(&self.topic, error),
        })?;
        if parsed.stamp.micros() != 0 {
            return Ok(parsed.stamp);
        }
        // Home-made publishers often leave the header empty, but DDS dates each message too.
        let sent = message.write_options.source_timestamp().unwrap_or(message.receive_instant);
        let since_1970 = sent.duration_since(rustdds::Timestamp::ZERO);
        Ok(Timestamp::from_micros(since_1970.to_nanoseconds() / 1000))
    }

    /// Without a lens the images are still of use, so what is wrong with it is only a warning.
    fn await_lens(&self) -> Result<Option<Lens>, Ros2Error> {
        let (participant, topic) = (&self.participant, names::info_topic(&self.topic));
        while participant.is_discovering() && participant.newest_publisher(&topic).is_none() {
            thread::sleep(DISCOVERY_POLL);
        }
        if participant.newest_publisher(&topic).is_none_or(|it| it.dds_type != names::CAMERA_INFO) {
            return Ok(None);
        }
        let lens = match Reader::await_first(participant, &topic, Latched::Take, CAMERA_INFO_WAIT)?
        {
            Some((reader, mut newest)) => {
                let publisher = newest.writer_guid;
                while let Some(next) = reader.take(Duration::ZERO)? {
                    if next.writer_guid == publisher {
                        newest = next;
                    }
                }
                live_ros::lens(&newest.sample, &self.topic, self.size)
            }
            None => Err("it is advertised, but nothing came".to_owned()),
        };
        Ok(lens.inspect_err(|cause| tracing::warn!("{topic} is not used: {cause}")).ok())
    }
}

/// An image comes in one burst, and Linux drops what the socket's buffer cannot hold.
fn warn_of_small_socket_buffers(image_bytes: usize) {
    static WARNING: Once = Once::new();
    let limit = fs::read_to_string("/proc/sys/net/core/rmem_max").unwrap_or_default();
    if let Some(limit_bytes) = limit.trim().parse().ok().filter(|&it: &usize| it < image_bytes) {
        WARNING.call_once(|| {
            tracing::warn!(
                "net.core.rmem_max is {limit_bytes}, less than an image of {image_bytes} bytes, so \
                 images will be lost; run `sysctl -w net.core.rmem_max={}` and start again",
                rustdds::DomainParticipantBuilder::DEFAULT_SOCKET_RECEIVE_BUFFER_SIZE
            );
        });
    }
}
