//! The part of OpenNI2's C interface that pedway calls.

use std::ffi::{c_char, c_int, c_void};

use crate::ffi::function_table;

pub(super) type Handle = *mut c_void;
pub(super) type Status = c_int;

/// Version 2.2. Orbbec's 2.3 accepts it.
pub(super) const API_VERSION: c_int = 2002;
pub(super) const OK: Status = 0;
pub(super) const TIME_OUT: Status = 102;
pub(super) const SENSOR_DEPTH: c_int = 3;
pub(super) const DEPTH_1_MM: c_int = 100;
pub(super) const DEPTH_100_UM: c_int = 101;
pub(super) const DEVICE_SERIAL_NUMBER: c_int = 3;
/// Orbbec's driver alone has this property. It holds [`CALIBRATION_FLOATS`] numbers.
pub(super) const DEVICE_CALIBRATION: c_int = 14;
pub(super) const CALIBRATION_FLOATS: usize = 30;
pub(super) const STREAM_HORIZONTAL_FOV: c_int = 1;
pub(super) const STREAM_VERTICAL_FOV: c_int = 2;
pub(super) const STREAM_VIDEO_MODE: c_int = 3;
pub(super) const STREAM_MIRRORING: c_int = 7;

pub(super) type Text = [u8; 256];

#[repr(C)]
pub(super) struct DeviceEntry {
    pub(super) uri: Text,
    vendor: Text,
    pub(super) name: Text,
    usb_ids: [u16; 2],
}

#[repr(C)]
#[derive(Clone, Copy)]
pub(super) struct VideoMode {
    pub(super) pixel_format: c_int,
    pub(super) width: c_int,
    pub(super) height: c_int,
    pub(super) fps: c_int,
}

#[repr(C)]
pub(super) struct SensorInfo {
    sensor_type: c_int,
    pub(super) mode_count: c_int,
    pub(super) modes: *const VideoMode,
}

#[repr(C)]
pub(super) struct Frame {
    pub(super) data_size: c_int,
    pub(super) data: *const u8,
    sensor_type: c_int,
    pub(super) timestamp_micros: u64,
    frame_index: c_int,
    pub(super) width: c_int,
    pub(super) height: c_int,
    pub(super) mode: VideoMode,
    cropping: [c_int; 3],
    pub(super) stride_bytes: c_int,
}

// The sizes that C gives `OniFrame`.
const _: () = assert!(size_of::<Frame>() == 80 || !cfg!(target_pointer_width = "64"));
const _: () = assert!(size_of::<Frame>() == 72 || !cfg!(target_arch = "arm"));

function_table!(Api {
    fn oniInitialize(c_int) -> Status;
    fn oniGetExtendedError() -> *const c_char;
    fn oniGetDeviceList(*mut *mut DeviceEntry, *mut c_int) -> Status;
    fn oniReleaseDeviceList(*mut DeviceEntry) -> Status;
    fn oniDeviceOpen(*const c_char, *mut Handle) -> Status;
    fn oniDeviceClose(Handle) -> Status;
    fn oniDeviceGetProperty(Handle, c_int, *mut c_void, *mut c_int) -> Status;
    fn oniDeviceGetSensorInfo(Handle, c_int) -> *const SensorInfo;
    fn oniDeviceCreateStream(Handle, c_int, *mut Handle) -> Status;
    fn oniStreamSetProperty(Handle, c_int, *const c_void, c_int) -> Status;
    fn oniStreamGetProperty(Handle, c_int, *mut c_void, *mut c_int) -> Status;
    fn oniStreamStart(Handle) -> Status;
    fn oniStreamStop(Handle);
    fn oniStreamDestroy(Handle);
    fn oniWaitForAnyStream(*mut Handle, c_int, *mut c_int, c_int) -> Status;
    fn oniStreamReadFrame(Handle, *mut *mut Frame) -> Status;
    fn oniFrameRelease(*mut Frame);
});
