//! A camera's sync mode, which it keeps from one program to the next.

use std::ffi::c_int;

use pedway_core::site::SyncMode;

use super::api::Api;
use super::handle::{OwnedHandle, call};
use crate::DeviceError;
use crate::request::SyncSetting;

/// The SDK numbers each mode by the bit of its place here.
const MODES: [SyncMode; 7] = [
    SyncMode::FreeRun,
    SyncMode::Standalone,
    SyncMode::Primary,
    SyncMode::Secondary,
    SyncMode::SecondarySynced,
    SyncMode::SoftwareTriggering,
    SyncMode::HardwareTriggering,
];

fn modes_in(bits: c_int) -> impl Iterator<Item = (SyncMode, c_int)> + Clone {
    MODES.into_iter().zip((0..).map(|place| 1 << place)).filter(move |(_, bit)| bits & bit != 0)
}

/// The setting in force. Some models have no sync port, and say so with an error.
pub(super) fn read(api: &Api, device: &OwnedHandle) -> Option<SyncSetting> {
    let config = call!(api, "read sync", ob_device_get_multi_device_sync_config(device.0)).ok()?;
    let (mode, _) = modes_in(config.mode).next()?;
    let delay_micros = config.depth_delay_micros.max(config.image_delay_micros);
    Some(SyncSetting { mode, delay_micros: delay_micros.try_into().unwrap_or(0) })
}

pub(super) fn write(
    api: &Api,
    device: &OwnedHandle,
    wanted: SyncSetting,
) -> Result<(), DeviceError> {
    let doing = "set the sync mode";
    let bits = call!(api, doing, ob_device_get_supported_multi_device_sync_mode_bitmap(device.0));
    let offered = modes_in(bits.unwrap_or(0).into());
    let find = |mode: SyncMode| offered.clone().find(|(offered, _)| *offered == mode);
    // Most models have only one of the two ways to follow a primary.
    let found = find(wanted.mode).or_else(|| match wanted.mode {
        SyncMode::Secondary => find(SyncMode::SecondarySynced),
        SyncMode::SecondarySynced => find(SyncMode::Secondary),
        _ => None,
    });
    let Some((_, bit)) = found else {
        let modes = offered.map(|(mode, _)| mode).collect();
        return Err(DeviceError::NoSuchSync { wanted: wanted.mode, modes });
    };
    let mut config = call!(api, doing, ob_device_get_multi_device_sync_config(device.0))?;
    // A model heeds one delay or the other.
    let delay_micros = wanted.delay_micros.cast_signed();
    (config.depth_delay_micros, config.image_delay_micros) = (delay_micros, delay_micros);
    // A secondary passes the trigger on down a chain.
    (config.mode, config.sends_trigger) = (bit, 1);
    call!(api, doing, ob_device_set_multi_device_sync_config(device.0, &config))
}
