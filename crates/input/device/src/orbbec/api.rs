//! The part of the Orbbec SDK v2's C interface that pedway calls. The last argument of nearly
//! every function receives an error.

use std::ffi::{c_char, c_int, c_void};

use crate::ffi::function_table;

pub(super) type Handle = *mut c_void;
pub(super) type ErrorOut = *mut Handle;
pub(super) type Delete = unsafe extern "C" fn(Handle, ErrorOut);
type LogCallback = unsafe extern "C" fn(c_int, *const c_char, *mut c_void);

/// The depth sensor.
pub(super) const DEPTH: c_int = 3;
/// Y16 and Z16. The SDK unpacks a camera's other formats into the first.
pub(super) const PLAIN_FORMATS: [c_int; 2] = [8, 28];
pub(super) const DEPTH_MIRROR: c_int = 14;
pub(super) const LOG_WARN: c_int = 2;
pub(super) const DISTORTION_NONE: c_int = 0;
pub(super) const DISTORTION_MODIFIED: c_int = 1;
pub(super) const DISTORTION_BROWN_CONRADY: c_int = 3;
pub(super) const DISTORTION_RATIONAL: c_int = 4;

// The SDK's header packs all of its structs.

#[repr(C, packed)]
pub(super) struct Intrinsic {
    /// fx, fy, cx and cy.
    pub(super) pinhole: [f32; 4],
    pub(super) size: [i16; 2],
}

#[repr(C, packed)]
pub(super) struct Distortion {
    pub(super) radial: [f32; 6],
    pub(super) tangential: [f32; 2],
    pub(super) model: c_int,
}

#[repr(C, packed)]
pub(super) struct SyncConfig {
    pub(super) mode: c_int,
    pub(super) depth_delay_micros: c_int,
    color_delay_micros: c_int,
    pub(super) image_delay_micros: c_int,
    /// A C `bool`, which is left unset when the call fails.
    pub(super) sends_trigger: u8,
    trigger_out_delay_micros: c_int,
    frames_per_trigger: c_int,
}

function_table!(Api {
    fn ob_error_get_message(Handle) -> *const c_char;
    fn ob_delete_error(Handle);
    fn ob_set_logger_to_callback(c_int, LogCallback, *mut c_void, ErrorOut);
    fn ob_create_context_with_config(*const c_char, ErrorOut) -> Handle;
    fn ob_query_device_list(Handle, ErrorOut) -> Handle;
    fn ob_delete_device_list(Handle, ErrorOut);
    fn ob_device_list_get_count(Handle, ErrorOut) -> u32;
    fn ob_device_list_get_device_name(Handle, u32, ErrorOut) -> *const c_char;
    fn ob_device_list_get_device_uid(Handle, u32, ErrorOut) -> *const c_char;
    fn ob_device_list_get_device_serial_number(Handle, u32, ErrorOut) -> *const c_char;
    fn ob_device_list_get_device_by_uid(Handle, *const c_char, ErrorOut) -> Handle;
    fn ob_create_playback_device(*const c_char, ErrorOut) -> Handle;
    fn ob_create_net_device(Handle, *const c_char, u16, ErrorOut) -> Handle;
    fn ob_delete_device(Handle, ErrorOut);
    fn ob_device_get_device_info(Handle, ErrorOut) -> Handle;
    fn ob_delete_device_info(Handle, ErrorOut);
    fn ob_device_info_get_name(Handle, ErrorOut) -> *const c_char;
    fn ob_device_info_get_serial_number(Handle, ErrorOut) -> *const c_char;
    fn ob_device_get_supported_multi_device_sync_mode_bitmap(Handle, ErrorOut) -> u16;
    fn ob_device_get_multi_device_sync_config(Handle, ErrorOut) -> SyncConfig;
    fn ob_device_set_multi_device_sync_config(Handle, *const SyncConfig, ErrorOut);
    fn ob_device_set_bool_property(Handle, c_int, bool, ErrorOut);
    fn ob_device_get_bool_property(Handle, c_int, ErrorOut) -> bool;
    fn ob_create_config(ErrorOut) -> Handle;
    fn ob_delete_config(Handle, ErrorOut);
    fn ob_config_enable_stream_with_stream_profile(Handle, Handle, ErrorOut);
    fn ob_create_pipeline_with_device(Handle, ErrorOut) -> Handle;
    fn ob_delete_pipeline(Handle, ErrorOut);
    fn ob_pipeline_get_stream_profile_list(Handle, c_int, ErrorOut) -> Handle;
    fn ob_delete_stream_profile_list(Handle, ErrorOut);
    fn ob_stream_profile_list_get_count(Handle, ErrorOut) -> u32;
    fn ob_stream_profile_list_get_profile(Handle, c_int, ErrorOut) -> Handle;
    fn ob_delete_stream_profile(Handle, ErrorOut);
    fn ob_stream_profile_get_format(Handle, ErrorOut) -> c_int;
    fn ob_video_stream_profile_get_width(Handle, ErrorOut) -> u32;
    fn ob_video_stream_profile_get_height(Handle, ErrorOut) -> u32;
    fn ob_video_stream_profile_get_fps(Handle, ErrorOut) -> u32;
    fn ob_video_stream_profile_get_intrinsic(Handle, ErrorOut) -> Intrinsic;
    fn ob_video_stream_profile_get_distortion(Handle, ErrorOut) -> Distortion;
    fn ob_pipeline_start_with_config(Handle, Handle, ErrorOut);
    fn ob_pipeline_stop(Handle, ErrorOut);
    fn ob_pipeline_wait_for_frameset(Handle, u32, ErrorOut) -> Handle;
    fn ob_frameset_get_depth_frame(Handle, ErrorOut) -> Handle;
    fn ob_delete_frame(Handle, ErrorOut);
    fn ob_frame_get_format(Handle, ErrorOut) -> c_int;
    fn ob_frame_get_timestamp_us(Handle, ErrorOut) -> u64;
    fn ob_frame_get_data(Handle, ErrorOut) -> *const u8;
    fn ob_frame_get_data_size(Handle, ErrorOut) -> u32;
    fn ob_video_frame_get_width(Handle, ErrorOut) -> u32;
    fn ob_video_frame_get_height(Handle, ErrorOut) -> u32;
    fn ob_depth_frame_get_value_scale(Handle, ErrorOut) -> f32;
});
