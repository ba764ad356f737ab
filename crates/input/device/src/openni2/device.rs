//! An open OpenNI2 device, and what it tells of itself.

#![allow(unsafe_code)]

use std::ffi::c_int;
use std::path::Path;
use std::ptr::null_mut;
use std::sync::Arc;

use super::api::{self, Api, Handle, VideoMode};
use super::text;
use crate::{DeviceError, Mode, ffi};

pub(super) struct Device {
    pub(super) api: Arc<Api>,
    pub(super) handle: Handle,
}

impl Device {
    pub(super) fn open(api: &Arc<Api>, uri: &str) -> Result<Self, DeviceError> {
        let (uri, mut handle) = (ffi::c_path(Path::new(uri)), null_mut());
        // SAFETY: the URI outlives the call, and the library fills in the handle.
        api.check("open the camera", unsafe { (api.oniDeviceOpen)(uri.as_ptr(), &mut handle) })?;
        Ok(Self { api: Arc::clone(api), handle })
    }

    pub(super) fn serial(&self) -> Option<String> {
        let serial = self.property(api::DEVICE_SERIAL_NUMBER, size_of::<api::Text>())?;
        Some(text(&serial)).filter(|serial| !serial.is_empty())
    }

    /// The fx, fy, cx and cy of the depth sensor, which open an Orbbec's factory calibration.
    pub(super) fn calibration(&self) -> Option<[f32; 4]> {
        let bytes = self.property(api::DEVICE_CALIBRATION, 4 * api::CALIBRATION_FLOATS)?;
        Some(bytes.as_chunks().0.first_chunk()?.map(f32::from_ne_bytes))
    }

    pub(super) fn modes(&self) -> Vec<Mode> {
        // SAFETY: the device is open, and keeps the description of its sensor and that many modes.
        let modes = unsafe {
            match (self.api.oniDeviceGetSensorInfo)(self.handle, api::SENSOR_DEPTH).as_ref() {
                Some(sensor) => ffi::buffer(sensor.modes, sensor.mode_count.max(0) as usize),
                None => &[],
            }
        };
        modes.iter().map(VideoMode::as_mode).collect()
    }

    /// Asks for `len` bytes. There is room for more, as some builds of a driver write more.
    fn property(&self, property: c_int, len: usize) -> Option<api::Text> {
        // Words, because drivers write numbers here.
        let mut room = [0_u64; size_of::<api::Text>() / 8];
        let (data, mut size) = (room.as_mut_ptr().cast(), len.min(size_of_val(&room)) as c_int);
        // SAFETY: the device is open, and there are `size` bytes at `data`.
        let status =
            unsafe { (self.api.oniDeviceGetProperty)(self.handle, property, data, &mut size) };
        (status == api::OK).then(|| bytemuck::cast(room))
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        // SAFETY: the device is open, and its stream is gone.
        unsafe { (self.api.oniDeviceClose)(self.handle) };
    }
}

impl VideoMode {
    pub(super) fn as_mode(&self) -> Mode {
        let [width, height, fps] = [self.width, self.height, self.fps].map(|it| it.max(0) as u32);
        Mode { width: width as usize, height: height as usize, fps }
    }
}
