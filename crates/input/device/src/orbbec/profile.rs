//! The SDK's stream profiles: each is a mode with a pixel format and a lens.

use std::ffi::c_int;
use std::sync::Arc;

use pedway_core::Lens;

use super::api::{self, Api, Distortion, Intrinsic};
use super::handle::{OwnedHandle, call};
use crate::info::stated_lens;
use crate::{DeviceError, Mode};

pub(super) struct Profile {
    pub(super) handle: OwnedHandle,
    pub(super) mode: Mode,
    format: c_int,
}

/// The depth profiles of a pipeline's device. Those that need no unpacking come first.
pub(super) fn list(api: &Arc<Api>, pipeline: &OwnedHandle) -> Result<Vec<Profile>, DeviceError> {
    let doing = "list the camera's modes";
    let list = call!(api, doing, ob_pipeline_get_stream_profile_list(pipeline.0, api::DEPTH))?;
    let list = api.own(list, api.ob_delete_stream_profile_list);
    let mut profiles = Vec::new();
    for index in 0..call!(api, doing, ob_stream_profile_list_get_count(list.0))?.cast_signed() {
        let handle = call!(api, doing, ob_stream_profile_list_get_profile(list.0, index))?;
        let handle = api.own(handle, api.ob_delete_stream_profile);
        let mode = Mode {
            width: call!(api, doing, ob_video_stream_profile_get_width(handle.0))? as usize,
            height: call!(api, doing, ob_video_stream_profile_get_height(handle.0))? as usize,
            fps: call!(api, doing, ob_video_stream_profile_get_fps(handle.0))?,
        };
        let format = call!(api, doing, ob_stream_profile_get_format(handle.0))?;
        profiles.push(Profile { handle, mode, format });
    }
    profiles.sort_by_key(|profile| !api::PLAIN_FORMATS.contains(&profile.format));
    Ok(profiles)
}

impl Profile {
    /// The factory calibration, if the device has one that OpenCV's model can hold.
    pub(super) fn lens(&self, api: &Api) -> Option<Lens> {
        let (profile, doing) = (self.handle.0, "read the lens");
        let Intrinsic { pinhole, size } =
            call!(api, doing, ob_video_stream_profile_get_intrinsic(profile)).ok()?;
        let Distortion { radial: [k1, k2, k3, k4, k5, k6], tangential: [p1, p2], model } =
            call!(api, doing, ob_video_stream_profile_get_distortion(profile)).ok()?;
        let terms = match model {
            api::DISTORTION_NONE => [0.0; 8],
            // The SDK's own filters treat its three five-term models alike.
            api::DISTORTION_MODIFIED..=api::DISTORTION_BROWN_CONRADY => {
                [k1, k2, p1, p2, k3, 0.0, 0.0, 0.0]
            }
            api::DISTORTION_RATIONAL => [k1, k2, p1, p2, k3, k4, k5, k6],
            _ => return None,
        };
        let is_of_this_mode = size.map(|side| side as usize) == [self.mode.width, self.mode.height];
        stated_lens(self.mode, pinhole, terms).filter(|_| is_of_this_mode)
    }
}
