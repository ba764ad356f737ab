//! Gemini, Femto and Astra 2 cameras, through the Orbbec SDK v2.

#![allow(unsafe_code)]

mod api;

use std::collections::HashSet;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::ptr::null_mut;
use std::sync::Arc;
use std::time::Duration;

use pedway_core::DepthImage;

use self::api::{Api, Delete, Handle};
use crate::backend::Backend;
use crate::pixels::RawFrame;
use crate::{DeviceError, DeviceInfo, Driver, Request, Stream, ffi, usb};

/// Left to itself, the SDK searches the network for cameras and logs to the working directory.
const CONFIG: &str = "<Config>
  <Log><FileLogLevel>5</FileLogLevel><ConsoleLogLevel>5</ConsoleLogLevel></Log>
  <Device><EnumerateNetDevice>false</EnumerateNetDevice></Device>
</Config>";

/// Calls an SDK function, adding its error argument, and gives a `Result`. Every handle that is
/// passed must be the context or an [`OwnedHandle`] of the kind that the function takes.
macro_rules! call {
    ($api:expr, $doing:expr, $function:ident($($argument:expr),*)) => {{
        let mut error: Handle = null_mut();
        // SAFETY: handles are alive while their `OwnedHandle` is, and strings outlive the call.
        let value = unsafe { ($api.$function)($($argument,)* &mut error) };
        $api.take_error($doing, error).map(|()| value)
    }};
}

impl Api {
    fn take_error(&self, doing: &'static str, error: Handle) -> Result<(), DeviceError> {
        if error.is_null() {
            return Ok(());
        }
        // SAFETY: the SDK made this error for us, and its message is copied before it is deleted.
        let cause = unsafe {
            let cause = ffi::copy_text((self.ob_error_get_message)(error));
            (self.ob_delete_error)(error);
            cause
        };
        Err(DeviceError::Vendor { driver: Driver::Orbbec, doing, cause })
    }
}

/// An object of the SDK, or null, with the function that deletes it on drop.
struct OwnedHandle(Handle, Delete, Arc<Api>);

impl Drop for OwnedHandle {
    fn drop(&mut self) {
        let mut error = null_mut();
        if !self.0.is_null() {
            // SAFETY: the handle is ours alone, and was paired with its own delete function.
            unsafe { (self.1)(self.0, &mut error) };
        }
        self.2.take_error("free an object", error).ok();
    }
}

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
        let context = call!(api, "start", ob_create_context_with_config(config_path.as_ptr()))
            .map_err(|error| error.to_string())?;
        Ok(Self { api, context, file })
    }

    fn own(&self, handle: Handle, delete: Delete) -> OwnedHandle {
        OwnedHandle(handle, delete, Arc::clone(&self.api))
    }

    fn device_list(&self) -> Result<OwnedHandle, DeviceError> {
        let list = call!(self.api, "list cameras", ob_query_device_list(self.context))?;
        Ok(self.own(list, self.api.ob_delete_device_list))
    }

    fn describe(&self, list: &OwnedHandle, index: u32) -> Result<DeviceInfo, DeviceError> {
        let (api, doing) = (&self.api, "describe a camera");
        let texts = [
            call!(api, doing, ob_device_list_get_device_name(list.0, index))?,
            call!(api, doing, ob_device_list_get_device_serial_number(list.0, index))?,
            call!(api, doing, ob_device_list_get_device_uid(list.0, index))?,
        ];
        // SAFETY: the list keeps these strings.
        let [name, serial, uid] = texts.map(|text| unsafe { ffi::copy_text(text) });
        let serial = Some(serial).filter(|serial| !serial.is_empty());
        Ok(DeviceInfo { name, serial, usb_port: usb::port_of_uid(&uid), address: uid })
    }

    fn open_device(&self, info: &DeviceInfo) -> Result<OwnedHandle, DeviceError> {
        let (api, address) = (&self.api, ffi::c_path(Path::new(&info.address)));
        let device = if self.file.is_some() {
            call!(api, "play the file", ob_create_playback_device(address.as_ptr()))?
        } else {
            let (list, uid) = (self.device_list()?, address.as_ptr());
            call!(api, "open the camera", ob_device_list_get_device_by_uid(list.0, uid))?
        };
        Ok(self.own(device, api.ob_delete_device))
    }

    fn start(
        &self,
        pipeline: &OwnedHandle,
        request: &Request,
        format: i32,
    ) -> Result<(), DeviceError> {
        let (api, doing) = (&self.api, "start depth at the site's size and rate");
        let config = self.own(call!(api, doing, ob_create_config())?, api.ob_delete_config);
        let (kind, [w, h]) = (api::STREAM_DEPTH, [request.width as u32, request.height as u32]);
        call!(
            api,
            doing,
            ob_config_enable_video_stream(config.0, kind, w, h, request.fps, format)
        )?;
        call!(api, doing, ob_pipeline_start_with_config(pipeline.0, config.0))
    }
}

impl Backend for Orbbec {
    fn list(&self, in_use: &HashSet<String>) -> Result<Vec<DeviceInfo>, DeviceError> {
        if let Some(file) = &self.file {
            return Ok(vec![DeviceInfo::of_file(file)]);
        }
        let list = self.device_list()?;
        let count = call!(self.api, "count cameras", ob_device_list_get_count(list.0))?;
        let mut devices: Vec<_> =
            (0..count).map(|index| self.describe(&list, index)).collect::<Result<_, _>>()?;
        devices.retain(|device| !in_use.contains(&device.address));
        Ok(devices)
    }

    fn open(&self, info: DeviceInfo, request: &Request) -> Result<Box<dyn Stream>, DeviceError> {
        let (api, device) = (&self.api, self.open_device(&info)?);
        // Not every model can mirror, so only the value that is read back counts.
        call!(api, "unmirror", ob_device_set_bool_property(device.0, api::DEPTH_MIRROR, false))
            .ok();
        let is_mirrored =
            call!(api, "unmirror", ob_device_get_bool_property(device.0, api::DEPTH_MIRROR));
        let pipeline = call!(api, "make a pipeline", ob_create_pipeline_with_device(device.0))?;
        let pipeline = self.own(pipeline, api.ob_delete_pipeline);
        // Some models list only packed formats, which the SDK unpacks to 16 bits.
        self.start(&pipeline, request, api::FORMAT_Y16)
            .or_else(|_| self.start(&pipeline, request, api::FORMAT_ANY))?;
        Ok(Box::new(DepthStream {
            api: Arc::clone(api),
            pipeline,
            _device: device,
            info,
            request: request.clone(),
            is_mirrored: is_mirrored.unwrap_or(false),
        }))
    }
}

struct DepthStream {
    api: Arc<Api>,
    /// The pipeline is declared before the device, so that it is deleted first.
    pipeline: OwnedHandle,
    _device: OwnedHandle,
    info: DeviceInfo,
    request: Request,
    is_mirrored: bool,
}

impl DepthStream {
    fn own_frame(&self, frame: Handle) -> Option<OwnedHandle> {
        (!frame.is_null())
            .then(|| OwnedHandle(frame, self.api.ob_delete_frame, Arc::clone(&self.api)))
    }

    fn copy(&self, frame: &OwnedHandle, image: &mut DepthImage) -> Result<i64, DeviceError> {
        let (api, doing) = (&self.api, "read a frame");
        let format = call!(api, doing, ob_frame_get_format(frame.0))?;
        if ![api::FORMAT_Y16, api::FORMAT_Z16].contains(&format) {
            return Err(self.request.wrong_mode(format!("pixel format {format}")));
        }
        let width = call!(api, doing, ob_video_frame_get_width(frame.0))? as usize;
        let height = call!(api, doing, ob_video_frame_get_height(frame.0))? as usize;
        let unit_mm = call!(api, doing, ob_depth_frame_get_value_scale(frame.0))?;
        let data = call!(api, doing, ob_frame_get_data(frame.0))?;
        let len = call!(api, doing, ob_frame_get_data_size(frame.0))? as usize;
        // SAFETY: the frame holds `len` bytes until it is deleted.
        let bytes = unsafe { ffi::buffer(data, len) };
        let (stride_bytes, is_mirrored) = (width.saturating_mul(2), self.is_mirrored);
        RawFrame { bytes, width, height, stride_bytes, unit_mm, is_mirrored }
            .copy_to(&self.request, image)?;
        Ok(call!(api, doing, ob_frame_get_timestamp_us(frame.0))? as i64)
    }
}

impl Stream for DepthStream {
    fn device(&self) -> &DeviceInfo {
        &self.info
    }

    fn read(&mut self, wait: Duration, image: &mut DepthImage) -> Result<Option<i64>, DeviceError> {
        let (api, doing) = (&self.api, "wait for a frame");
        let wait_ms = u32::try_from(wait.as_millis()).unwrap_or(u32::MAX);
        let set = call!(api, doing, ob_pipeline_wait_for_frameset(self.pipeline.0, wait_ms))?;
        let Some(set) = self.own_frame(set) else { return Ok(None) };
        let depth = call!(api, doing, ob_frameset_get_depth_frame(set.0))?;
        self.own_frame(depth).map(|depth| self.copy(&depth, image)).transpose()
    }
}

impl Drop for DepthStream {
    fn drop(&mut self) {
        call!(self.api, "stop", ob_pipeline_stop(self.pipeline.0)).ok();
    }
}
