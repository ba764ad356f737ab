use crate::{DeviceInfo, Driver};

/// Why a camera gives no frames.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DeviceError {
    /// No vendor library could be loaded.
    #[error(
        "cannot load a camera library: {0}; install the vendor's library and name it with \
         --driver and --library"
    )]
    NoLibrary(String),
    /// The library refused a call.
    #[error("{driver} cannot {doing}: {cause}; replug the camera, and run `pedway doctor`")]
    Vendor {
        /// The vendor library that refused.
        driver: Driver,
        /// The action that failed, such as "open the camera".
        doing: &'static str,
        /// The library's own message.
        cause: String,
    },
    /// No attached device is the one that the site names.
    #[error(
        "no free device has {wanted} (attached: {}); check the cable, or mend the site file",
        list(attached)
    )]
    NotAttached {
        /// The serial number or port that the site names.
        wanted: String,
        /// The devices that are attached and free.
        attached: Vec<DeviceInfo>,
    },
    /// The camera has neither a serial number nor a port, and more than one pairing is possible.
    /// Taking any device would tie a pose to the order of plugging in.
    #[error(
        "cannot tell which device hangs here (attached: {}); give the camera a `serial` or a \
         `usb_port` in the site file",
        list(.0)
    )]
    Unbound(Vec<DeviceInfo>),
    /// The frames are not of the kind that was asked for.
    #[error("the device gives {found}, not {wanted}; set `intrinsics` and `fps` to a mode it has")]
    WrongMode {
        /// The size and rate that the site asks for.
        wanted: String,
        /// What the device gives.
        found: String,
    },
    /// The stream started, but nothing came.
    #[error(
        "opened, but sent no frame; its USB controller is probably full: use at most two cameras \
         on each, and set usbcore.usbfs_memory_mb=128"
    )]
    NeverStarted,
    /// Frames stopped coming.
    #[error("stopped sending frames; if this repeats, check its cable and power")]
    Silent,
    /// Frames come, but all alike.
    #[error("repeats one image; if this goes on, check that the lens is not covered")]
    Frozen,
    /// The recording that stands in for the camera cannot be read.
    #[error("{0}")]
    Recording(String),
    /// The recording that stands in for the camera is over.
    #[error("the recording has ended")]
    Ended,
}

impl From<pedway_capture::CaptureError> for DeviceError {
    fn from(error: pedway_capture::CaptureError) -> Self {
        Self::Recording(error.to_string())
    }
}

fn list(devices: &[DeviceInfo]) -> String {
    if devices.is_empty() {
        return "none".to_owned();
    }
    devices.iter().map(DeviceInfo::to_string).collect::<Vec<_>>().join("; ")
}
