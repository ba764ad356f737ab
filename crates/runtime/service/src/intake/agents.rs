//! Messages from agents, checked against the site before they count.

use std::sync::{Arc, Mutex};

use pedway_capture::EncodedFrame;
use pedway_device::Request;
use pedway_link::{Body, Header, LinkError, Listener, Message};

use super::dock::Dock;
use super::lane::Tick;
use super::rig::News;
use crate::lock;

/// An agent's text goes into the log and `/api/health`.
const MAX_FAULT_CHARS: usize = 1000;

/// Unknown camera ids that are each warned of once.
const MAX_STRANGERS: usize = 32;

pub(super) fn subscribe(
    listener: &Listener,
    requests: Vec<Request>,
    dock: Arc<Dock>,
) -> Result<(), LinkError> {
    let strangers = Mutex::new(Vec::new());
    listener.on_message(move |id, message| {
        let Some(camera) = requests.iter().position(|request| request.id() == id) else {
            return warn_once(&mut lock(&strangers), id);
        };
        let news = message.map_err(|it| it.to_string()).and_then(|it| check(it, &requests[camera]));
        dock.deliver(camera, news.unwrap_or_else(News::Fault));
    })
}

fn warn_once(strangers: &mut Vec<String>, id: &str) {
    if strangers.len() < MAX_STRANGERS && !strangers.iter().any(|known| known == id) {
        tracing::warn!("an agent sends as {id:?}, which the site lacks; check its --camera");
        strangers.push(id.to_owned());
    }
}

fn check(Message { header, body }: Message, request: &Request) -> Result<News, String> {
    let Header { epoch, sequence, device_micros, serial, usb_port } = header;
    let tick = Tick { epoch, sequence, device_micros };
    match body {
        Body::Fault(text) => {
            Err(text.chars().filter(|c| !c.is_control()).take(MAX_FAULT_CHARS).collect())
        }
        _ if !request.admits(serial.as_deref(), usb_port.as_deref()) => {
            let [serial, usb_port] = [serial, usb_port].map(Option::unwrap_or_default);
            Err(format!(
                "its agent reads serial {serial:?} on USB port {usb_port:?}, not the device that \
                 the site names; check the agent's --camera, or mend the site file"
            ))
        }
        Body::Stamp => Ok(News::Stamp(tick)),
        Body::Frame(bytes) => {
            let (width, height) = pedway_codec::dimensions(bytes).map_err(|it| it.to_string())?;
            request.check_size(width, height).map_err(|it| it.to_string())?;
            Ok(News::Frame(tick, EncodedFrame::from_wire(bytes.to_vec()), bytes.len()))
        }
    }
}
