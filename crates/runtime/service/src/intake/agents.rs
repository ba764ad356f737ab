//! Messages from agents, checked against the site before they count.

use std::sync::{Arc, Mutex};

use pedway_capture::EncodedFrame;
use pedway_core::Camera;
use pedway_core::limits::MAX_CAMERAS;
use pedway_device::{DeviceInfo, Request};
use pedway_link::{Body, Header, LinkError, Listener, Message};

use super::collector::Collector;
use super::stream::FrameStamp;
use super::synchronizer::CameraMessage;
use crate::lock::lock;
use crate::survey::Descriptions;

/// An agent's text goes into the log and `/api/health`.
const MAX_FAULT_CHARS: usize = 1000;

/// Unknown camera ids that are each warned of once.
const MAX_UNKNOWN_IDS: usize = 32;

const NO_DESCRIPTION: &str =
    "its agent does not describe its device; install this release of pedway-agent";

pub(super) fn subscribe(
    listener: &Listener,
    requests: Vec<Request>,
    collector: Arc<Collector>,
) -> Result<(), LinkError> {
    let (described, recipient) = (requests.clone(), Arc::clone(&collector));
    listener.on_description(move |id, json| {
        let Some(device) = DeviceInfo::from_json(json) else { return };
        let is_it = |it: &Request| {
            it.id() == id && it.admits(device.serial.as_deref(), device.usb_port.as_deref())
        };
        if let Some(camera) = described.iter().position(is_it) {
            recipient.deliver(camera, CameraMessage::Description(Box::new(device)));
        }
    })?;
    let unknown_ids = Mutex::new(Vec::new());
    listener.on_message(move |id, message| {
        let Some(camera) = requests.iter().position(|request| request.id() == id) else {
            return warn_once(&mut lock(&unknown_ids), id);
        };
        let message =
            message.map_err(|it| it.to_string()).and_then(|it| check(it, &requests[camera]));
        collector.deliver(camera, message.unwrap_or_else(CameraMessage::Fault));
    })
}

/// Keeps what each agent last said of its device, whether or not a site names it.
pub(crate) fn collect_descriptions(
    listener: &Listener,
) -> Result<Arc<Mutex<Descriptions>>, LinkError> {
    let descriptions = Arc::new(Mutex::new(Descriptions::new()));
    let shared = Arc::clone(&descriptions);
    let note = move |id: &str, description: Result<DeviceInfo, String>| {
        let mut all = lock(&shared);
        // A device that opens and then fails has still told what it is.
        let is_news =
            all.get(id).map_or(all.len() < MAX_CAMERAS, |it| it.is_err() || description.is_ok());
        if is_news && Camera::check_id(id).is_ok() {
            all.insert(id.to_owned(), description);
        }
    };
    let note_fault = note.clone();
    listener.on_description(move |id, json| {
        note(id, DeviceInfo::from_json(json).ok_or_else(|| NO_DESCRIPTION.to_owned()));
    })?;
    listener.on_message(move |id, message| {
        let cause = match message.map(|message| message.body) {
            Ok(Body::Fault(text)) => plain(text),
            Ok(_) => NO_DESCRIPTION.to_owned(),
            Err(error) => error.to_string(),
        };
        note_fault(id, Err(cause));
    })?;
    Ok(descriptions)
}

fn plain(text: &str) -> String {
    text.chars().filter(|c| !c.is_control()).take(MAX_FAULT_CHARS).collect()
}

fn warn_once(unknown_ids: &mut Vec<String>, id: &str) {
    if unknown_ids.len() < MAX_UNKNOWN_IDS && !unknown_ids.iter().any(|known| known == id) {
        tracing::warn!("an agent sends as {id:?}, which the site lacks; check its --camera");
        unknown_ids.push(id.to_owned());
    }
}

fn check(Message { header, body }: Message, request: &Request) -> Result<CameraMessage, String> {
    let Header { epoch, sequence, device_micros, serial, usb_port } = header;
    let stamp = FrameStamp { epoch, sequence, device_micros };
    match body {
        Body::Fault(text) => Err(plain(text)),
        _ if !request.admits(serial.as_deref(), usb_port.as_deref()) => {
            let [serial, usb_port] = [serial, usb_port].map(Option::unwrap_or_default);
            Err(format!(
                "its agent reads serial {serial:?} on USB port {usb_port:?}, not the device that \
                 the site names; check the agent's --camera, or mend the site file"
            ))
        }
        Body::Stamp => Ok(CameraMessage::Stamp(stamp)),
        Body::Frame(bytes) => {
            let (width, height) = pedway_codec::dimensions(bytes).map_err(|it| it.to_string())?;
            request.check_size(width, height).map_err(|it| it.to_string())?;
            Ok(CameraMessage::Frame(stamp, EncodedFrame::from_wire(bytes.to_vec()), bytes.len()))
        }
    }
}
