use std::net::SocketAddrV4;

use pedway_core::site::SyncMode;

use crate::{DeviceInfo, Driver, Mode};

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
    /// The device does not offer the mode that was asked for.
    #[error(
        "the device has no {wanted}, only {}; set `fps` and the size in `intrinsics` to one of \
         those, or leave `intrinsics` out",
        Mode::list(modes)
    )]
    #[non_exhaustive]
    NoSuchMode {
        /// The size and rate that the site asks for.
        wanted: String,
        /// The modes that the device has.
        modes: Vec<Mode>,
    },
    /// The device does not offer the sync mode that was asked for.
    #[error(
        "the device has no sync mode \"{wanted}\" (it has: {}); change or remove `sync`",
        list(modes)
    )]
    #[non_exhaustive]
    NoSuchSync {
        /// The site's `sync`.
        wanted: SyncMode,
        /// The sync modes that the device has.
        modes: Vec<SyncMode>,
    },
    /// The stream started, but nothing came, in a mode that needs a trigger.
    #[error(
        "opened, but sent no frame, as its sync mode \"{0}\" waits for a trigger; check the sync \
         cable and the primary, or set `sync = \"standalone\"`"
    )]
    AwaitsTrigger(SyncMode),
    /// The stream of a camera on the network started, but nothing came.
    #[error("opened, but sent no frame; check that the network carries gigabit, with no firewall")]
    NeverArrived,
    /// Nothing opens at a camera's `address`.
    #[error("cannot open a camera at {address}: {cause}; check its power and cable, and `address`")]
    #[non_exhaustive]
    Unreachable {
        /// The site's `address`, with the port.
        address: SocketAddrV4,
        /// The library's own message.
        cause: String,
    },
    /// The Orbbec SDK cannot load a part of itself.
    #[error(
        "{} cannot {doing}: {cause}; put the SDK's folder `extensions` beside its library, and \
         install what that links to",
        Driver::Orbbec
    )]
    #[non_exhaustive]
    NoExtensions {
        /// The action that failed.
        doing: &'static str,
        /// The library's own message.
        cause: String,
    },
    /// A call did not return, and its worker process was killed.
    #[error(
        "{driver} hung when asked to {doing}, and was ended; if this repeats, replug the camera"
    )]
    #[non_exhaustive]
    Hung {
        /// The vendor library that hung.
        driver: Driver,
        /// The action that did not end.
        doing: &'static str,
    },
    /// A worker process ended in the middle of a call.
    #[error("{driver} crashed when asked to {doing} ({status}); if this repeats, update it")]
    #[non_exhaustive]
    Crashed {
        /// The vendor library that crashed.
        driver: Driver,
        /// The action that it was given.
        doing: &'static str,
        /// The signal or the exit code of the process.
        status: String,
    },
    /// ROS 2 cannot be joined, or a camera's topic gives no depth.
    #[error("{0}")]
    Ros2(String),
    /// The program was built without the feature `ros2`.
    #[error("this program was built without ROS 2; build it again with `--features ros2`")]
    NoRos2,
    /// The message of one of the other errors, which a worker process met.
    #[error("{0}")]
    Worker(String),
}

impl DeviceError {
    pub(crate) fn wrong_mode(wanted: Mode, found: String) -> Self {
        Self::WrongMode { wanted: wanted.to_string(), found }
    }

    /// Why `device` may send nothing at all once it is open.
    pub(crate) fn never_started(device: &DeviceInfo) -> Self {
        match device.sync.filter(|mode| mode.waits_for_trigger()) {
            Some(mode) => Self::AwaitsTrigger(mode),
            None if device.address.is_some() || device.topic.is_some() => Self::NeverArrived,
            None => Self::NeverStarted,
        }
    }
}

impl From<pedway_capture::CaptureError> for DeviceError {
    fn from(error: pedway_capture::CaptureError) -> Self {
        Self::Recording(error.to_string())
    }
}

fn list(items: &[impl ToString]) -> String {
    if items.is_empty() {
        return "none".to_owned();
    }
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join("; ")
}
