//! Gemini, Femto and Astra 2 cameras, through the Orbbec SDK v2.

#![allow(unsafe_code)]

mod api;
mod handle;
mod log;
mod profile;
mod stream;
mod sync;

use std::io::Write;
use std::net::SocketAddrV4;
use std::path::{Path, PathBuf};
use std::ptr::null_mut;
use std::sync::Arc;

use self::api::{Api, Handle};
use self::handle::{OwnedHandle, call};
use self::stream::DepthStream;
use crate::backend::Backend;
use crate::{DeviceError, DeviceInfo, Request, Stream, ffi, usb};

/// Left to itself, the SDK searches the network for cameras and logs to the working directory.
const CONFIG: &str = "<Config>
  <Log><FileLogLevel>5</FileLogLevel><ConsoleLogLevel>5</ConsoleLogLevel></Log>
  <Device><EnumerateNetDevice>false</EnumerateNetDevice></Device>
</Config>";

pub(crate) struct Orbbec {
    api: Arc<Api>,
    /// Never deleted: without it the SDK would make one of its own, with discovery on.
    context: Handle,
    file: Option<PathBuf>,
}

// SAFETY: the context is the SDK's process-wide singleton, and belongs to no thread.
unsafe impl Send for Orbbec {}

impl Orbbec {
    pub(crate) fn load(path: &Path, file: Option<PathBuf>) -> Result<Self, String> {
        let api = Arc::new(Api::load(path)?);
        let config = tempfile::NamedTempFile::with_suffix(".xml")
            .and_then(|mut config| config.write_all(CONFIG.as_bytes()).map(|()| config))
            .map_err(|cause| format!("cannot write its settings to a temporary file: {cause}"))?;
        let config_path = ffi::c_path(config.path());
        call!(api, "log", ob_set_logger_to_callback(api::LOG_WARN, log::keep_first, null_mut()))
            .ok();
        let context = call!(api, "start", ob_create_context_with_config(config_path.as_ptr()))
            .map_err(|error| error.to_string())?;
        Ok(Self { api, context, file })
    }

    fn device_list(&self) -> Result<OwnedHandle, DeviceError> {
        let list = call!(self.api, "list cameras", ob_query_device_list(self.context))?;
        Ok(self.api.own(list, self.api.ob_delete_device_list))
    }

    fn describe(&self, list: &OwnedHandle, index: u32) -> Result<DeviceInfo, DeviceError> {
        let (api, doing) = (&self.api, "describe a camera");
        let texts = [
            call!(api, doing, ob_device_list_get_device_name(list.0, index))?,
            call!(api, doing, ob_device_list_get_device_serial_number(list.0, index))?,
            call!(api, doing, ob_device_list_get_device_uid(list.0, index))?,
        ];
        // SAFETY: the list keeps these strings.
        let [name, serial, uri] = texts.map(|text| unsafe { ffi::copy_text(text) });
        let (serial, usb_port) = (Some(serial).filter(|it| !it.is_empty()), usb::port_of_uid(&uri));
        Ok(DeviceInfo { name, serial, usb_port, uri, ..DeviceInfo::default() })
    }

    fn open_device(&self, info: &mut DeviceInfo) -> Result<OwnedHandle, DeviceError> {
        let (api, uri) = (&self.api, ffi::c_path(Path::new(&info.uri)));
        let device = match (&self.file, info.address) {
            (_, Some(address)) => return self.connect(address, info),
            (Some(_), _) => call!(api, "play the file", ob_create_playback_device(uri.as_ptr()))?,
            (None, None) => {
                let (list, uid) = (self.device_list()?, uri.as_ptr());
                call!(api, "open the camera", ob_device_list_get_device_by_uid(list.0, uid))?
            }
        };
        Ok(api.own(device, api.ob_delete_device))
    }

    /// Opens a camera on Ethernet, which tells its name and serial number only then.
    fn connect(
        &self,
        address: SocketAddrV4,
        info: &mut DeviceInfo,
    ) -> Result<OwnedHandle, DeviceError> {
        let (api, doing) = (&self.api, "open the camera");
        let (host, port) = (ffi::c_path(Path::new(&address.ip().to_string())), address.port());
        let device = call!(api, doing, ob_create_net_device(self.context, host.as_ptr(), port))
            .map_err(|error| match error {
                DeviceError::Vendor { cause, .. } => DeviceError::Unreachable { address, cause },
                other => other,
            })?;
        let device = api.own(device, api.ob_delete_device);
        let told = call!(api, doing, ob_device_get_device_info(device.0))?;
        let told = api.own(told, api.ob_delete_device_info);
        let texts = [
            call!(api, doing, ob_device_info_get_name(told.0))?,
            call!(api, doing, ob_device_info_get_serial_number(told.0))?,
        ];
        // SAFETY: `told` keeps these strings.
        let [name, serial] = texts.map(|text| unsafe { ffi::copy_text(text) });
        (info.name, info.serial) = (name, Some(serial).filter(|serial| !serial.is_empty()));
        Ok(device)
    }
}

impl Backend for Orbbec {
    fn list(&self) -> Result<Vec<DeviceInfo>, DeviceError> {
        if let Some(file) = &self.file {
            return Ok(vec![DeviceInfo::of_file(file)]);
        }
        let list = self.device_list()?;
        let count = call!(self.api, "count cameras", ob_device_list_get_count(list.0))?;
        (0..count).map(|index| self.describe(&list, index)).collect()
    }

    fn open(
        &self,
        mut info: DeviceInfo,
        request: &Request,
    ) -> Result<Box<dyn Stream>, DeviceError> {
        log::forget();
        let device = self.open_device(&mut info)?;
        let stream = DepthStream::start(&self.api, device, info, request)?;
        log::forget();
        Ok(Box::new(stream))
    }
}
