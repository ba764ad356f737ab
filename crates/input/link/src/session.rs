//! The two ends of the link.

use std::fmt::Display;
use std::sync::{Mutex, PoisonError};

use zenoh::bytes::Encoding;
use zenoh::pubsub::{Publisher, Subscriber};
use zenoh::qos::CongestionControl;
use zenoh::{Session, Wait};

use crate::config::{Side, settings};
use crate::{
    Body, CAMERA_KEY_PREFIX, Endpoint, Header, LinkError, Message, MessageError, OCCUPANCY_KEY,
    Security,
};

/// The service's end.
pub struct Listener {
    /// Dropped before the session, which would log an error for each frame still under way.
    cameras: Mutex<Option<Subscriber<()>>>,
    occupancy: Publisher<'static>,
    session: Session,
}

impl Listener {
    /// Starts to accept agents and signs at `endpoints`.
    pub fn open(endpoints: &[Endpoint], security: &Security) -> Result<Self, LinkError> {
        let session = open(Side::Listen, endpoints, security)?;
        let publisher =
            session.declare_publisher(OCCUPANCY_KEY).encoding(Encoding::APPLICATION_JSON);
        let occupancy = publisher.congestion_control(CongestionControl::Drop).express(true).wait();
        let occupancy = occupancy.map_err(cannot("offer the counts"))?;
        Ok(Self { cameras: Mutex::default(), occupancy, session })
    }

    /// Calls `take` with each camera's id and message. It runs on the link's threads, and must not
    /// wait for anything.
    pub fn on_message(
        &self,
        take: impl Fn(&str, Result<Message, MessageError>) + Send + Sync + 'static,
    ) -> Result<(), LinkError> {
        let subscriber = self.session.declare_subscriber(format!("{CAMERA_KEY_PREFIX}*"));
        let subscriber = subscriber.callback(move |sample| {
            if let Some(camera) = sample.key_expr().as_str().strip_prefix(CAMERA_KEY_PREFIX) {
                take(camera, Message::parse(&sample.payload().to_bytes()));
            }
        });
        let subscriber = subscriber.wait().map_err(cannot("subscribe to the cameras"))?;
        *self.cameras.lock().unwrap_or_else(PoisonError::into_inner) = Some(subscriber);
        Ok(())
    }

    /// Sends an occupancy row to the signs. One that cannot keep up misses it.
    pub fn publish_occupancy(&self, json: &str) -> Result<(), LinkError> {
        self.occupancy.put(json).wait().map_err(cannot("publish the counts"))
    }
}

/// An agent's end, or a sign's. It connects, and reconnects, whenever the service is there.
pub struct Uplink {
    session: Session,
}

impl Uplink {
    /// Starts to connect to `service`. Nothing is listened on.
    pub fn open(service: &Endpoint, security: &Security) -> Result<Self, LinkError> {
        Ok(Self { session: open(Side::Connect, std::slice::from_ref(service), security)? })
    }

    /// The way to speak for one camera.
    pub fn sender(&self, camera: &str) -> Result<Sender, LinkError> {
        let publisher = self.session.declare_publisher(format!("{CAMERA_KEY_PREFIX}{camera}"));
        let publisher = publisher.congestion_control(CongestionControl::Block).express(true).wait();
        publisher.map(Sender).map_err(cannot(format!("speak for camera {camera:?}")))
    }

    /// Calls `take` with each occupancy row, as JSON.
    pub fn on_occupancy(
        &self,
        take: impl Fn(&[u8]) + Send + Sync + 'static,
    ) -> Result<(), LinkError> {
        let subscriber = self.session.declare_subscriber(OCCUPANCY_KEY);
        let subscriber = subscriber.callback(move |sample| take(&sample.payload().to_bytes()));
        subscriber.background().wait().map_err(cannot("subscribe to the counts"))
    }
}

/// Speaks for one camera.
pub struct Sender(Publisher<'static>);

impl Sender {
    /// Whether a service is connected and wants this camera.
    pub fn is_heard(&self) -> bool {
        self.0.matching_status().wait().is_ok_and(|status| status.matching())
    }

    /// Sends a message, waiting a few seconds at most while the link is full. Unheard, it is lost.
    pub fn send(&self, header: &Header, body: Body) -> Result<(), LinkError> {
        self.0.put(header.encode(body)).wait().map_err(cannot("send"))
    }
}

fn open(side: Side, endpoints: &[Endpoint], security: &Security) -> Result<Session, LinkError> {
    let settings = settings(side, endpoints, security)?.to_string();
    let names: Vec<_> = endpoints.iter().map(Endpoint::to_string).collect();
    zenoh::Config::from_json5(&settings)
        .and_then(|config| zenoh::open(config).wait())
        .map_err(cannot(format!("open the link at {}", names.join(" and "))))
}

fn cannot(doing: impl Display) -> impl FnOnce(zenoh::Error) -> LinkError {
    move |cause| {
        // Zenoh ends each message with the place in its source that raised it.
        let cause = cause.to_string();
        let cause = cause.split(" at /").next().unwrap_or_default().to_owned();
        LinkError::Zenoh { doing: doing.to_string(), cause }
    }
}
