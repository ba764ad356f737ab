//! The depth stream of an open Orbbec.

#![allow(unsafe_code)]

use std::sync::Arc;
use std::time::Duration;

use pedway_core::DepthImage;

use super::api::{self, Api, Handle};
use super::handle::{OwnedHandle, call};
use super::{profile, sync};
use crate::pixels::RawFrame;
use crate::{DeviceError, DeviceInfo, Mode, Request, Stream, ffi};

pub(super) struct DepthStream {
    api: Arc<Api>,
    /// The pipeline is declared before the device, so that it is deleted first.
    pipeline: OwnedHandle,
    _device: OwnedHandle,
    info: DeviceInfo,
    mode: Mode,
    is_mirrored: bool,
}

impl DepthStream {
    pub(super) fn start(
        api: &Arc<Api>,
        device: OwnedHandle,
        mut info: DeviceInfo,
        request: &Request,
    ) -> Result<Self, DeviceError> {
        let pipeline = call!(api, "make a pipeline", ob_create_pipeline_with_device(device.0))?;
        let pipeline = api.own(pipeline, api.ob_delete_pipeline);
        let profiles = profile::list(api, &pipeline)?;
        info.modes = profiles.iter().map(|profile| profile.mode).collect();
        let mode = request.mode_among(&info.modes);
        let profile = profiles.iter().find(|profile| profile.mode == mode);
        let profile = profile.ok_or_else(|| request.lacking_from(&info.modes))?;
        if let Some(wanted) = request.sync {
            sync::write(api, &device, wanted)?;
        }

        let doing = "start depth";
        let config = api.own(call!(api, doing, ob_create_config())?, api.ob_delete_config);
        call!(api, doing, ob_config_enable_stream_with_stream_profile(config.0, profile.handle.0))?;
        // Not every model can mirror, so only the value that is read back counts.
        call!(api, doing, ob_device_set_bool_property(device.0, api::DEPTH_MIRROR, false)).ok();
        let is_mirrored =
            call!(api, doing, ob_device_get_bool_property(device.0, api::DEPTH_MIRROR));
        call!(api, doing, ob_pipeline_start_with_config(pipeline.0, config.0))?;

        (info.mode, info.lens) = (Some(mode), profile.lens(api));
        if let Some(setting) = sync::read(api, &device) {
            (info.sync, info.sync_delay_micros) = (Some(setting.mode), setting.delay_micros);
        }
        let (api, is_mirrored) = (Arc::clone(api), is_mirrored.unwrap_or(false));
        Ok(Self { api, pipeline, _device: device, info, mode, is_mirrored })
    }

    fn own_frame(&self, frame: Handle) -> Option<OwnedHandle> {
        (!frame.is_null()).then(|| self.api.own(frame, self.api.ob_delete_frame))
    }

    fn copy(&self, frame: &OwnedHandle, image: &mut DepthImage) -> Result<i64, DeviceError> {
        let (api, doing) = (&self.api, "read a frame");
        let format = call!(api, doing, ob_frame_get_format(frame.0))?;
        if !api::PLAIN_FORMATS.contains(&format) {
            let cause = format!("it is still packed in pixel format {format}");
            return Err(DeviceError::NoExtensions { doing, cause });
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
            .copy_to(self.mode, image)?;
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
