//! A vendor's library in this very process.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pedway_core::DepthImage;

use crate::backend::Backend;
use crate::{DeviceError, DeviceInfo, Request, Stream};

/// Lets one thread at a time list, open or close, as neither vendor promises that two can.
#[derive(Clone)]
pub(crate) struct Locked(Arc<Mutex<Box<dyn Backend>>>);

impl Locked {
    pub(crate) fn new(backend: Box<dyn Backend>) -> Self {
        Self(Arc::new(Mutex::new(backend)))
    }

    fn lock(&self) -> MutexGuard<'_, Box<dyn Backend>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Backend for Locked {
    fn list(&self) -> Result<Vec<DeviceInfo>, DeviceError> {
        self.lock().list()
    }

    fn serial(&self, device: &DeviceInfo) -> Result<Option<String>, DeviceError> {
        self.lock().serial(device)
    }

    fn open(&self, device: DeviceInfo, request: &Request) -> Result<Box<dyn Stream>, DeviceError> {
        let stream = self.lock().open(device, request)?;
        let device = stream.device().clone();
        Ok(Box::new(LockedStream { stream: Some(stream), device, backend: self.clone() }))
    }
}

/// A stream that is closed under the lock.
struct LockedStream {
    stream: Option<Box<dyn Stream>>,
    device: DeviceInfo,
    backend: Locked,
}

impl Stream for LockedStream {
    fn device(&self) -> &DeviceInfo {
        &self.device
    }

    fn read(&mut self, wait: Duration, image: &mut DepthImage) -> Result<Option<i64>, DeviceError> {
        self.stream.as_mut().map_or(Ok(None), |stream| stream.read(wait, image))
    }
}

impl Drop for LockedStream {
    fn drop(&mut self) {
        let _lock = self.backend.lock();
        self.stream = None;
    }
}
