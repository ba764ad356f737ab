//! Shares the devices of one library among the cameras of a site.

use std::collections::HashMap;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use pedway_core::DepthImage;

use crate::backend::Backend;
use crate::{DeviceError, DeviceInfo, Driver, Request, Stream};

/// A loaded vendor library. Clones share it.
#[derive(Clone)]
pub struct Library {
    driver: Driver,
    backend: Arc<dyn Backend + Sync + RefUnwindSafe>,
    /// No call to the backend is made under this lock, so one that hangs holds up nobody else.
    states: Arc<(Mutex<States>, Condvar)>,
}

/// The state of each device that has one, by its URI.
type States = HashMap<String, State>;

enum State {
    /// A thread is asking for its serial number.
    Probing,
    /// Its serial number, or why it gave none.
    Probed(Result<Option<String>, String>),
    Open,
}

impl Library {
    pub(crate) fn new(
        driver: Driver,
        backend: impl Backend + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self { driver, backend: Arc::new(backend), states: Arc::default() }
    }

    /// Whose library this is.
    pub fn driver(&self) -> Driver {
        self.driver
    }

    /// The attached cameras that are not open. Fails if the library cannot list them.
    pub fn list(&self) -> Result<Vec<DeviceInfo>, DeviceError> {
        let listed = self.backend.list()?;
        Ok(free(&listed, &self.probe(&listed, |_| false)))
    }

    /// Starts the depth stream of the device that `request` names. Fails if that device is not
    /// attached, cannot be told from others, or does not start in the requested mode.
    pub fn open(&self, request: &Request) -> Result<Box<dyn Stream>, DeviceError> {
        let (device, mut claim) = self.claim(request)?;
        let stream = self.backend.open(device, request)?;
        let DeviceInfo { serial, usb_port, .. } = stream.device();
        claim.serial.clone_from(serial);
        if !request.admits(serial.as_deref(), usb_port.as_deref()) {
            return Err(request.not_among(vec![stream.device().clone()]));
        }
        Ok(Box::new(ClaimedStream { stream, _claim: claim }))
    }

    pub(crate) fn sees_cameras(&self) -> bool {
        self.backend.list().is_ok_and(|listed| !listed.is_empty())
    }

    /// Finds the device of `request`, and keeps it from the other cameras.
    fn claim(&self, request: &Request) -> Result<(DeviceInfo, Claim), DeviceError> {
        let (device, mut states) = match request.stated_device(self.driver) {
            Some(device) => (device, self.lock()),
            None => {
                let listed = self.backend.list()?;
                let is_found = |states: &States| {
                    let chosen = request.choose(free(&listed, states));
                    chosen.is_ok_and(|it| !matches!(states.get(&it.uri), Some(State::Probing)))
                };
                let states = self.probe(&listed, is_found);
                (request.choose(free(&listed, &states))?, states)
            }
        };
        if let Some(State::Open) = states.insert(device.uri.clone(), State::Open) {
            let shared = |topic| format!("another camera reads {topic}; give each its own `topic`");
            let shared = device.topic.map(shared).map(DeviceError::Ros2);
            return Err(shared.unwrap_or_else(|| request.not_among(Vec::new())));
        }
        let (uri, serial) = (device.uri.clone(), device.serial.clone());
        Ok((device, Claim { library: self.clone(), uri, serial }))
    }

    /// Asks the devices that were listed without a serial number for it, all at once, and waits
    /// until enough is known or all have answered.
    fn probe(
        &self,
        listed: &[DeviceInfo],
        is_enough: impl Fn(&States) -> bool,
    ) -> MutexGuard<'_, States> {
        let mut states = self.lock();
        // What has been unplugged is forgotten, as its URI may go to another device.
        states.retain(|uri, state| {
            !matches!(state, State::Probed(_)) || listed.iter().any(|device| device.uri == *uri)
        });
        if is_enough(&states) {
            return states;
        }
        for device in listed.iter().filter(|device| device.serial.is_none()) {
            if let None | Some(State::Probed(Err(_))) = states.get(&device.uri) {
                states.insert(device.uri.clone(), State::Probing);
                let (library, device) = (self.clone(), device.clone());
                thread::spawn(move || {
                    let serial = library.backend.serial(&device).map_err(|it| it.to_string());
                    library.set(device.uri, Some(State::Probed(serial)));
                });
            }
        }
        let must_wait = |states: &mut States| {
            !is_enough(states) && states.values().any(|state| matches!(state, State::Probing))
        };
        self.states.1.wait_while(states, must_wait).unwrap_or_else(PoisonError::into_inner)
    }

    fn set(&self, uri: String, state: Option<State>) {
        match state {
            Some(state) => self.lock().insert(uri, state),
            None => self.lock().remove(&uri),
        };
        self.states.1.notify_all();
    }

    fn lock(&self) -> MutexGuard<'_, States> {
        self.states.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The `listed` devices that are not open, with what probing has found.
fn free(listed: &[DeviceInfo], states: &States) -> Vec<DeviceInfo> {
    let unless_open = |mut device: DeviceInfo| {
        match states.get(&device.uri) {
            Some(State::Open) => return None,
            Some(State::Probed(Ok(serial))) => device.serial = device.serial.or(serial.clone()),
            Some(State::Probed(Err(fault))) => device.fault = Some(fault.clone()),
            Some(State::Probing) | None => {}
        }
        Some(device)
    };
    listed.iter().cloned().filter_map(unless_open).collect()
}

/// Keeps a device from the other cameras until it is dropped.
struct Claim {
    library: Library,
    uri: String,
    serial: Option<String>,
}

impl Drop for Claim {
    fn drop(&mut self) {
        let known = self.serial.take().map(|serial| State::Probed(Ok(Some(serial))));
        self.library.set(std::mem::take(&mut self.uri), known);
    }
}

struct ClaimedStream {
    /// It is declared first, so that the device is closed before another camera can have it.
    stream: Box<dyn Stream>,
    _claim: Claim,
}

impl Stream for ClaimedStream {
    fn device(&self) -> &DeviceInfo {
        self.stream.device()
    }

    fn read(&mut self, wait: Duration, image: &mut DepthImage) -> Result<Option<i64>, DeviceError> {
        self.stream.read(wait, image)
    }

    fn is_live(&self) -> bool {
        self.stream.is_live()
    }
}
