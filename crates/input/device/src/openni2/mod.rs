//! Persee and Astra cameras, through OpenNI2.

#![allow(unsafe_code)]

mod api;

use std::collections::HashSet;
use std::ffi::c_int;
use std::path::{Path, PathBuf};
use std::ptr::null_mut;
use std::sync::Arc;
use std::time::Duration;

use pedway_core::DepthImage;

use self::api::{Api, Handle, Status, VideoMode};
use crate::backend::Backend;
use crate::pixels::RawFrame;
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
    fn list(&self, in_use: &HashSet<String>) -> Result<Vec<DeviceInfo>, DeviceError> {
        if let Some(file) = &self.file {
            return Ok(vec![DeviceInfo::of_file(file)]);
        }
        let free = self.entries()?.into_iter().filter(|(_, uri)| !in_use.contains(uri));
        let describe = |(name, uri): (String, String)| DeviceInfo {
            name,
            serial: Device::open(&self.api, &uri).ok().and_then(|device| device.serial()),
            usb_port: usb::port_of_uri(Path::new("/"), &uri),
            address: uri,
        };
        Ok(free.map(describe).collect())
    }

    fn open(&self, info: DeviceInfo, request: &Request) -> Result<Box<dyn Stream>, DeviceError> {
        let (api, mut handle) = (&self.api, null_mut());
        let device = Device::open(api, &info.address)?;
        // SAFETY: the device is open, and the library fills in the handle.
        let status =
            unsafe { (api.oniDeviceCreateStream)(device.handle, api::SENSOR_DEPTH, &mut handle) };
        api.check("create a depth stream", status)?;
        let request = request.clone();
        let mut stream = DepthStream { handle, device, info, request, is_mirrored: false };
        stream.configure()?;
        // SAFETY: the stream exists.
        api.check("start the depth stream", unsafe { (api.oniStreamStart)(handle) })?;
        Ok(Box::new(stream))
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

struct Device {
    api: Arc<Api>,
    handle: Handle,
}

impl Device {
    fn open(api: &Arc<Api>, uri: &str) -> Result<Self, DeviceError> {
        let (uri, mut handle) = (ffi::c_path(Path::new(uri)), null_mut());
        // SAFETY: the URI outlives the call, and the library fills in the handle.
        api.check("open the camera", unsafe { (api.oniDeviceOpen)(uri.as_ptr(), &mut handle) })?;
        Ok(Self { api: Arc::clone(api), handle })
    }

    fn serial(&self) -> Option<String> {
        let mut serial: api::Text = [0; _];
        let (data, mut size) = (serial.as_mut_ptr().cast(), size_of::<api::Text>() as c_int);
        // SAFETY: the device is open, and `size` is the room at `data`.
        let status = unsafe {
            (self.api.oniDeviceGetProperty)(self.handle, api::DEVICE_SERIAL_NUMBER, data, &mut size)
        };
        Some(text(&serial)).filter(|serial| status == api::OK && !serial.is_empty())
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        // SAFETY: the device is open, and its stream is gone.
        unsafe { (self.api.oniDeviceClose)(self.handle) };
    }
}

struct DepthStream {
    handle: Handle,
    device: Device,
    info: DeviceInfo,
    request: Request,
    is_mirrored: bool,
}

impl DepthStream {
    /// Drivers differ in their defaults, and some ignore what is set, so both are read back.
    fn configure(&mut self) -> Result<(), DeviceError> {
        let Request { width, height, fps, .. } = self.request;
        let [width, height, fps] = [width as c_int, height as c_int, fps as c_int];
        let wanted = VideoMode { pixel_format: api::DEPTH_1_MM, width, height, fps };
        let mode = self.set_and_get(api::STREAM_VIDEO_MODE, wanted);
        if (mode.width, mode.height) != (width, height) {
            let found = format!("{}x{} at {} Hz", mode.width, mode.height, mode.fps);
            return Err(self.request.wrong_mode(found));
        }
        self.is_mirrored = self.set_and_get::<c_int>(api::STREAM_MIRRORING, 0) != 0;
        Ok(())
    }

    /// Asks for `value` and gives what is then in force. `T` is made of C integers only.
    fn set_and_get<T>(&self, property: c_int, mut value: T) -> T {
        let (api, mut size) = (&self.device.api, size_of::<T>() as c_int);
        // SAFETY: the stream exists, `size` is that of `value`, and any bits are a valid `T`.
        unsafe {
            (api.oniStreamSetProperty)(self.handle, property, (&raw const value).cast(), size);
            (api.oniStreamGetProperty)(self.handle, property, (&raw mut value).cast(), &mut size);
        }
        value
    }

    fn copy(&self, frame: &api::Frame, image: &mut DepthImage) -> Result<i64, DeviceError> {
        let unit_mm = match frame.mode.pixel_format {
            api::DEPTH_1_MM => 1.0,
            api::DEPTH_100_UM => 0.1,
            other => return Err(self.request.wrong_mode(format!("pixel format {other}"))),
        };
        let [len, width, height, stride_bytes] =
            [frame.data_size, frame.width, frame.height, frame.stride_bytes]
                .map(|value| usize::try_from(value).unwrap_or(0));
        // SAFETY: a frame holds `data_size` bytes until it is released.
        let bytes = unsafe { ffi::buffer(frame.data, len) };
        RawFrame { bytes, width, height, stride_bytes, unit_mm, is_mirrored: self.is_mirrored }
            .copy_to(&self.request, image)?;
        Ok(frame.timestamp_micros as i64)
    }
}

impl Stream for DepthStream {
    fn device(&self) -> &DeviceInfo {
        &self.info
    }

    fn read(&mut self, wait: Duration, image: &mut DepthImage) -> Result<Option<i64>, DeviceError> {
        let (api, mut streams, mut ready) = (&self.device.api, self.handle, 0);
        let wait_ms = wait.as_millis().min(c_int::MAX as u128) as c_int;
        // SAFETY: `streams` is a list of one started stream.
        match unsafe { (api.oniWaitForAnyStream)(&mut streams, 1, &mut ready, wait_ms) } {
            api::TIME_OUT => return Ok(None),
            status => api.check("wait for a frame", status)?,
        }
        let mut frame = null_mut();
        // SAFETY: a frame is ready, and it is ours from the read until the release.
        unsafe {
            api.check("read a frame", (api.oniStreamReadFrame)(self.handle, &mut frame))?;
            let Some(borrowed) = frame.as_ref() else { return Ok(None) };
            let device_micros = self.copy(borrowed, image);
            (api.oniFrameRelease)(frame);
            device_micros.map(Some)
        }
    }
}

impl Drop for DepthStream {
    fn drop(&mut self) {
        // SAFETY: the stream exists, its device is still open, and stopping twice is allowed.
        unsafe {
            (self.device.api.oniStreamStop)(self.handle);
            (self.device.api.oniStreamDestroy)(self.handle);
        }
    }
}
