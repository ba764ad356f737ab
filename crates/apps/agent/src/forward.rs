//! From one camera's events to messages on the link.

use std::hash::{BuildHasher, RandomState};
use std::time::{Duration, Instant};

use pedway_codec::Encoder;
use pedway_core::DepthImage;
use pedway_device::Event;
use pedway_link::{Body, Endpoint, Header, LinkError, Sender, Uplink};

/// Connecting may take this long before it is worth a warning.
const CONNECT_WAIT: Duration = Duration::from_secs(5);

/// The device is described again and again, for a service that has only just begun to listen.
const DESCRIPTION_PERIOD: Duration = Duration::from_secs(1);

pub(crate) struct Forwarder {
    id: String,
    service: Endpoint,
    sender: Sender,
    header: Header,
    /// The device as JSON, and when that was last sent.
    description: Vec<u8>,
    described: Option<Instant>,
    encoder: Encoder,
    encoded: Vec<u8>,
    started: Instant,
    /// What was last logged of the link and of the camera, so that only changes are.
    was_connected: Option<bool>,
    last_fault: String,
}

impl Forwarder {
    pub(crate) fn new(uplink: &Uplink, id: &str, service: &Endpoint) -> Result<Self, LinkError> {
        Ok(Self {
            id: id.to_owned(),
            service: service.clone(),
            sender: uplink.sender(id)?,
            header: Header::default(),
            description: Vec::new(),
            described: None,
            encoder: Encoder::new(),
            encoded: Vec::new(),
            started: Instant::now(),
            was_connected: None,
            last_fault: String::new(),
        })
    }

    pub(crate) fn forward(&mut self, event: Event) {
        let sent = match event {
            Event::Opened(device) => {
                tracing::info!("{}: opened {device}", self.id);
                let (serial, usb_port) = (device.serial.clone(), device.usb_port.clone());
                let epoch = RandomState::new().hash_one(());
                self.header = Header { epoch, serial, usb_port, ..Header::default() };
                self.description = device.to_json();
                self.describe()
            }
            Event::Frame { device_micros, image } => self.send_frame(device_micros, image),
            Event::Fault(fault) => self.send_fault(fault.to_string()),
        };
        if let Err(error) = sent {
            tracing::warn!("{}: {error}", self.id);
        }
    }

    fn send_frame(&mut self, device_micros: i64, image: &DepthImage) -> Result<(), LinkError> {
        self.last_fault.clear();
        self.header.sequence += 1;
        self.header.device_micros = device_micros;
        if !self.check_connection() {
            return Ok(());
        }
        self.sender.send(&self.header, Body::Stamp)?;
        self.encoded.clear();
        self.encoder.encode(image.width(), image.height(), image.pixels(), &mut self.encoded);
        self.sender.send(&self.header, Body::Frame(&self.encoded))?;
        let is_due = self.described.is_none_or(|then| then.elapsed() >= DESCRIPTION_PERIOD);
        if is_due { self.describe() } else { Ok(()) }
    }

    fn describe(&mut self) -> Result<(), LinkError> {
        self.described = self.sender.has_subscriber().then(Instant::now);
        self.sender.describe(&self.description)
    }

    fn send_fault(&mut self, fault: String) -> Result<(), LinkError> {
        if fault != self.last_fault {
            tracing::warn!("{}: {fault}", self.id);
        }
        self.last_fault = fault;
        self.sender.send(&self.header, Body::Fault(&self.last_fault))
    }

    /// Whether the service is subscribed. A change is logged.
    fn check_connection(&mut self) -> bool {
        let (is_connected, Self { id, service, .. }) = (self.sender.has_subscriber(), &*self);
        let is_starting = self.was_connected.is_none() && self.started.elapsed() < CONNECT_WAIT;
        match is_connected {
            _ if self.was_connected == Some(is_connected) => {}
            true => tracing::info!("{id}: sending to {service}"),
            false if is_starting => return false,
            false => tracing::warn!(
                "{id}: not connected to {service}; check that the service runs with --agents, that \
                 --credentials is the folder `agent`, and that both sides' credentials come from one \
                 `pedway credentials`"
            ),
        }
        self.was_connected = Some(is_connected);
        is_connected
    }
}
