//! The part of the Orbbec SDK v2's C interface that pedway calls. The last argument of nearly
//! every function receives an error.

use std::ffi::{c_char, c_int, c_void};

use crate::ffi::function_table;

pub(super) type Handle = *mut c_void;
pub(super) type ErrorOut = *mut Handle;
pub(super) type Delete = unsafe extern "C" fn(Handle, ErrorOut);

pub(super) const STREAM_DEPTH: c_int = 3;
pub(super) const FORMAT_ANY: c_int = -1;
pub(super) const FORMAT_Y16: c_int = 8;
pub(super) const FORMAT_Z16: c_int = 28;
pub(super) const DEPTH_MIRROR: c_int = 14;

function_table!(Api {
    fn ob_error_get_message(Handle) -> *const c_char;
    fn ob_delete_error(Handle);
    fn ob_create_context_with_config(*const c_char, ErrorOut) -> Handle;
    fn ob_query_device_list(Handle, ErrorOut) -> Handle;
    fn ob_delete_device_list(Handle, ErrorOut);
    fn ob_device_list_get_count(Handle, ErrorOut) -> u32;
    fn ob_device_list_get_device_name(Handle, u32, ErrorOut) -> *const c_char;
    fn ob_device_list_get_device_uid(Handle, u32, ErrorOut) -> *const c_char;
    fn ob_device_list_get_device_serial_number(Handle, u32, ErrorOut) -> *const c_char;
    fn ob_device_list_get_device_by_uid(Handle, *const c_char, ErrorOut) -> Handle;
    fn ob_create_playback_device(*const c_char, ErrorOut) -> Handle;
    fn ob_delete_device(Handle, ErrorOut);
    fn ob_device_set_bool_property(Handle, c_int, bool, ErrorOut);
    fn ob_device_get_bool_property(Handle, c_int, ErrorOut) -> bool;
    fn ob_create_config(ErrorOut) -> Handle;
    fn ob_delete_config(Handle, ErrorOut);
    fn ob_config_enable_video_stream(Handle, c_int, u32, u32, u32, c_int, ErrorOut);
    fn ob_create_pipeline_with_device(Handle, ErrorOut) -> Handle;
    fn ob_delete_pipeline(Handle, ErrorOut);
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
