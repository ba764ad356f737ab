//! The messages that an agent sends about a camera. `docs/api.md` gives the layout.

const VERSION: u8 = 1;
const STAMP: u8 = 0;
const FRAME: u8 = 1;
const FAULT: u8 = 2;

/// Which device a message is about, and which of its frames.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Header {
    /// A random number that changes whenever the device is opened, which may restart its clock.
    pub epoch: u64,
    /// Counts the frames of the epoch.
    pub sequence: u64,
    /// When the frame was taken, on the device's clock.
    pub device_micros: i64,
    /// The device's serial number.
    pub serial: Option<String>,
    /// The device's port on the agent's host.
    pub usb_port: Option<String>,
}

/// The content of a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Body<'a> {
    /// The frame has just been read. Sent ahead of it, so that the time taken to compress and carry
    /// the frame does not pass for a difference between clocks.
    Stamp,
    /// The frame, as `pedway_codec` writes it.
    Frame(&'a [u8]),
    /// Why there are no frames.
    Fault(&'a str),
}

/// A message as it was received.
#[derive(Debug, PartialEq, Eq)]
pub struct Message<'a> {
    /// The device and the frame that the message is about.
    pub header: Header,
    /// The timestamp notice, frame or fault that it carries.
    pub body: Body<'a>,
}

/// Why bytes are no message.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MessageError {
    /// The agent is of another release.
    #[error("its agent speaks link version {0} and this service {VERSION}; upgrade the older one")]
    Version(u8),
    /// The message is cut short, or is not from an agent.
    #[error("something other than pedway-agent publishes under its key")]
    Malformed,
}

impl Header {
    /// This header with `body`, as it is sent.
    pub fn encode(&self, body: Body) -> Vec<u8> {
        let (kind, payload) = match body {
            Body::Stamp => (STAMP, &[][..]),
            Body::Frame(frame) => (FRAME, frame),
            Body::Fault(text) => (FAULT, text.as_bytes()),
        };
        let mut bytes = Vec::with_capacity(payload.len() + 64);
        bytes.extend([VERSION, kind]);
        bytes.extend(self.epoch.to_le_bytes());
        bytes.extend(self.sequence.to_le_bytes());
        bytes.extend(self.device_micros.to_le_bytes());
        for text in [&self.serial, &self.usb_port] {
            let text = text.as_deref().unwrap_or_default();
            let text = &text[..text.floor_char_boundary(u8::MAX.into())];
            bytes.push(text.len() as u8);
            bytes.extend(text.as_bytes());
        }
        bytes.extend_from_slice(payload);
        bytes
    }
}

impl<'a> Message<'a> {
    /// The inverse of [`Header::encode`]. Fails if the bytes are cut short or of another version.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, MessageError> {
        match bytes {
            [VERSION, kind, rest @ ..] => {
                Self::parse_kind(*kind, rest).ok_or(MessageError::Malformed)
            }
            [version, _, ..] => Err(MessageError::Version(*version)),
            _ => Err(MessageError::Malformed),
        }
    }

    fn parse_kind(kind: u8, mut rest: &'a [u8]) -> Option<Self> {
        let mut word = || Some(u64::from_le_bytes(rest.split_off(..8)?.try_into().ok()?));
        let (epoch, sequence, device_micros) = (word()?, word()?, word()?.cast_signed());
        let mut text = || {
            let len = usize::from(*rest.split_off_first()?);
            let text = str::from_utf8(rest.split_off(..len)?).ok()?;
            Some((len > 0).then(|| text.to_owned()))
        };
        let header = Header { epoch, sequence, device_micros, serial: text()?, usb_port: text()? };
        let body = match kind {
            STAMP => Body::Stamp,
            FRAME => Body::Frame(rest),
            FAULT => Body::Fault(str::from_utf8(rest).ok()?),
            _ => return None,
        };
        Some(Self { header, body })
    }
}
