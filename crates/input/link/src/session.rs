//! The two ends of the link.

use std::collections::HashMap;
use std::fmt::Display;
use std::sync::{Mutex, PoisonError};

use zenoh::bytes::Encoding;
use zenoh::pubsub::{Publisher, Subscriber};
use zenoh::qos::CongestionControl;
use zenoh::{Session, Wait};

use crate::config::{Side, settings};
use crate::keys::{CAMERA_KEY_PREFIX, DEVICE_KEY_PREFIX, OCCUPANCY_KEY};
use crate::{Body, Endpoint, Header, LinkError, Message, MessageError, Security};

/// The service's end of the link, which receives frames and publishes counts.
pub struct Listener {
    /// Dropped before the session, which would log an error for each frame still under way.
    subscribers: Mutex<HashMap<&'static str, Subscriber<()>>>,
    occupancy: Publisher<'static>,
    session: Session,
}

impl Listener {
    /// Starts to accept agents and signs at `endpoints`. Fails if `security` does not allow one,
    /// the credentials cannot be read, or the address is taken.
    pub fn open(endpoints: &[Endpoint], security: &Security) -> Result<Self, LinkError> {
        let session = open(Side::Listen, endpoints, security)?;
        let publisher =
            session.declare_publisher(OCCUPANCY_KEY).encoding(Encoding::APPLICATION_JSON);
        let occupancy = publisher.congestion_control(CongestionControl::Drop).express(true).wait();
        let occupancy = occupancy.map_err(zenoh_error("offer the counts"))?;
        Ok(Self { subscribers: Mutex::default(), occupancy, session })
    }

    /// Calls `callback` with each camera's id and message. It runs on the link's threads, and must
    /// not wait for anything. Fails if Zenoh refuses the subscription.
    pub fn on_message(
        &self,
        callback: impl Fn(&str, Result<Message, MessageError>) + Send + Sync + 'static,
    ) -> Result<(), LinkError> {
        self.subscribe(CAMERA_KEY_PREFIX, move |camera, bytes| {
            callback(camera, Message::parse(bytes))
        })
    }

    /// As [`Self::on_message`], for the JSON in which agents describe their devices.
    pub fn on_description(
        &self,
        callback: impl Fn(&str, &[u8]) + Send + Sync + 'static,
    ) -> Result<(), LinkError> {
        self.subscribe(DEVICE_KEY_PREFIX, callback)
    }

    /// This takes the place of any earlier subscription to `prefix`.
    fn subscribe(
        &self,
        prefix: &'static str,
        callback: impl Fn(&str, &[u8]) + Send + Sync + 'static,
    ) -> Result<(), LinkError> {
        let subscriber = self.session.declare_subscriber(format!("{prefix}*"));
        let subscriber = subscriber.callback(move |sample| {
            if let Some(camera) = sample.key_expr().as_str().strip_prefix(prefix) {
                callback(camera, &sample.payload().to_bytes());
            }
        });
        let subscriber = subscriber.wait().map_err(zenoh_error("subscribe to the cameras"))?;
        self.subscribers.lock().unwrap_or_else(PoisonError::into_inner).insert(prefix, subscriber);
        Ok(())
    }

    /// Sends an occupancy row to the signs. One that cannot keep up misses it. Fails if the session
    /// has closed.
    pub fn publish_occupancy(&self, json: &str) -> Result<(), LinkError> {
        self.occupancy.put(json).wait().map_err(zenoh_error("publish the counts"))
    }
}

/// An agent's end, or a sign's. It connects, and reconnects, whenever the service is there.
pub struct Uplink {
    session: Session,
}

impl Uplink {
    /// Starts to connect to `service`. Nothing is listened on. Fails if `security` does not allow
    /// the endpoint or the credentials cannot be read, but not if the service is absent.
    pub fn open(service: &Endpoint, security: &Security) -> Result<Self, LinkError> {
        Ok(Self { session: open(Side::Connect, std::slice::from_ref(service), security)? })
    }

    /// Declares the publisher of one camera's messages. Fails if the id cannot be part of a Zenoh
    /// key.
    pub fn sender(&self, camera: &str) -> Result<Sender, LinkError> {
        let declare = |prefix: &str| {
            let publisher = self.session.declare_publisher(format!("{prefix}{camera}"));
            let publisher = publisher.congestion_control(CongestionControl::Block).express(true);
            publisher.wait().map_err(zenoh_error(format!("speak for camera {camera:?}")))
        };
        Ok(Sender {
            messages: declare(CAMERA_KEY_PREFIX)?,
            descriptions: declare(DEVICE_KEY_PREFIX)?,
        })
    }

    /// Calls `callback` with each occupancy row, as JSON. Fails if Zenoh refuses the subscription.
    pub fn on_occupancy(
        &self,
        callback: impl Fn(&[u8]) + Send + Sync + 'static,
    ) -> Result<(), LinkError> {
        let subscriber = self.session.declare_subscriber(OCCUPANCY_KEY);
        let subscriber = subscriber.callback(move |sample| callback(&sample.payload().to_bytes()));
        subscriber.background().wait().map_err(zenoh_error("subscribe to the counts"))
    }
}

/// Publishes the messages of one camera.
pub struct Sender {
    messages: Publisher<'static>,
    descriptions: Publisher<'static>,
}

impl Sender {
    /// Whether a service is connected and subscribes to this camera.
    pub fn has_subscriber(&self) -> bool {
        self.messages.matching_status().wait().is_ok_and(|status| status.matching())
    }

    /// The earlier name of [`Self::has_subscriber`].
    pub fn is_heard(&self) -> bool {
        self.has_subscriber()
    }

    /// Sends a message, waiting a few seconds at most while the link is full. Without a subscriber
    /// it is lost. Fails if the session has closed.
    pub fn send(&self, header: &Header, body: Body) -> Result<(), LinkError> {
        self.messages.put(header.encode(body)).wait().map_err(zenoh_error("send"))
    }

    /// As [`Self::send`], for the JSON that describes the camera's device.
    pub fn describe(&self, json: &[u8]) -> Result<(), LinkError> {
        self.descriptions.put(json).wait().map_err(zenoh_error("send"))
    }
}

fn open(side: Side, endpoints: &[Endpoint], security: &Security) -> Result<Session, LinkError> {
    let settings = settings(side, endpoints, security)?.to_string();
    let names: Vec<_> = endpoints.iter().map(Endpoint::to_string).collect();
    zenoh::Config::from_json5(&settings)
        .and_then(|config| zenoh::open(config).wait())
        .map_err(zenoh_error(format!("open the link at {}", names.join(" and "))))
}

fn zenoh_error(doing: impl Display) -> impl FnOnce(zenoh::Error) -> LinkError {
    move |cause| {
        // Zenoh ends each message with the place in its source that raised it.
        let cause = cause.to_string();
        let cause = cause.split(" at /").next().unwrap_or_default().to_owned();
        LinkError::Zenoh { doing: doing.to_string(), cause }
    }
}
