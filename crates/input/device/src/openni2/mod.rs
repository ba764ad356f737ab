//! Persee and Astra cameras, through OpenNI2.

#![allow(unsafe_code)]

mod api;
mod device;
mod lens;
mod stream;

use std::path::{Path, PathBuf};
use std::ptr::null_mut;
use std::sync::Arc;

use self::api::{Api, Status};
use self::device::Device;
use self::stream::DepthStream;
use crate::backend::Backend;
use crate::{DeviceError, DeviceInfo, Driver, Request, Stream, ffi, usb};

pub(crate) struct OpenNi2 {
    api: Arc<Api>,
    file: Option<PathBuf>,
}

impl OpenNi2 {
    pub(crate) fn load(path: &Path, file: Option<PathBuf>) -> Result<Self, String> {
        let api = Arc::new(Api::load(path)?);
        // SAFETY: takes a number, and may be called more than once.
        match unsafe { (api.oniInitialize)(api::API_VERSION) } {
            api::OK => Ok(Self { api, file }),
            status => Err(api.explain(status)),
        }
    }

    /// The name and URI of each device.
    fn entries(&self) -> Result<Vec<(String, String)>, DeviceError> {
        let (mut list, mut count) = (null_mut(), 0);
        // SAFETY: the library fills in both, and the list holds `count` entries until released.
        unsafe {
            self.api.check("list cameras", (self.api.oniGetDeviceList)(&mut list, &mut count))?;
            let entries = (0..count as usize).map(|index| &*list.add(index));
            let entries = entries.map(|entry| (text(&entry.name), text(&entry.uri))).collect();
            (self.api.oniReleaseDeviceList)(list);
            Ok(entries)
        }
    }
}

impl Backend for OpenNi2 {
    fn list(&self) -> Result<Vec<DeviceInfo>, DeviceError> {
        if let Some(file) = &self.file {
            return Ok(vec![DeviceInfo::of_file(file)]);
        }
        let describe = |(name, uri): (String, String)| {
            let usb_port = usb::port_of_uri(Path::new("/"), &uri);
            DeviceInfo { name, usb_port, uri, ..DeviceInfo::default() }
        };
        Ok(self.entries()?.into_iter().map(describe).collect())
    }

    fn serial(&self, info: &DeviceInfo) -> Result<Option<String>, DeviceError> {
        Ok(Device::open(&self.api, &info.uri)?.serial())
    }

    fn open(&self, info: DeviceInfo, request: &Request) -> Result<Box<dyn Stream>, DeviceError> {
        if let Some(wanted) = request.sync.filter(|sync| sync.mode.needs_cable()) {
            return Err(DeviceError::NoSuchSync { wanted: wanted.mode, modes: Vec::new() });
        }
        let device = Device::open(&self.api, &info.uri)?;
        Ok(Box::new(DepthStream::start(device, info, request, self.file.is_some())?))
    }
}

impl Api {
    fn check(&self, doing: &'static str, status: Status) -> Result<(), DeviceError> {
        if status == api::OK {
            return Ok(());
        }
        Err(DeviceError::Vendor { driver: Driver::Openni2, doing, cause: self.explain(status) })
    }

    fn explain(&self, status: Status) -> String {
        // SAFETY: gives this thread's last message, which the library keeps.
        let message = unsafe { ffi::copy_text((self.oniGetExtendedError)()) };
        let message = message.split_whitespace().collect::<Vec<_>>().join(" ");
        if message.is_empty() { format!("status {status}") } else { message }
    }
}

fn text(bytes: &api::Text) -> String {
    let until_zero = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    String::from_utf8_lossy(until_zero).into_owned()
}
