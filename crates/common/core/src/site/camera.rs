use std::net::{Ipv4Addr, SocketAddrV4};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::SyncMode;
use super::camera_keys::CameraKeys;
use super::validation::{InvalidValue, require, require_within};
use crate::limits::{MAX_COORDINATE_M, MAX_IMAGE_SIDE};
use crate::{Intrinsics, Lens, Pose};

/// The port on which an Orbbec on Ethernet listens, unless it was given another.
const ORBBEC_PORT: u16 = 8090;

/// One depth camera of a site.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "CameraKeys", into = "CameraKeys")]
#[non_exhaustive]
pub struct Camera {
    /// Names the camera's folder in a recording, its topic, and the camera in messages.
    pub id: String,
    /// The optical centre, in metres.
    pub position: [f64; 3],
    /// The camera's rotation, which with `position` makes its extrinsics. [`Pose::new`] defines the
    /// angles.
    pub rotation_deg: [f64; 3],
    /// Millimetres in one step of a pixel's value.
    pub depth_unit_mm: f64,
    /// Whether the images are flipped left to right.
    pub mirrored: bool,
    /// Seconds to add to this camera's times in a recording.
    pub time_offset_secs: f64,
    /// In the site of a converted recording, the offset that its times hold already.
    pub applied_offset_secs: f64,
    /// The depth topic in ROS, if not `/<id>/depth/image_raw`.
    pub topic: Option<String>,
    /// This camera's file in a recording folder, if not `<id>.oni` or `<id>.bag`.
    pub file: Option<PathBuf>,
    /// The serial number of the device that hangs at this pose.
    pub serial: Option<String>,
    /// The USB port of the device that hangs at this pose.
    pub usb_port: Option<String>,
    /// The IPv4 address of the device, if it is on Ethernet. A port may follow.
    pub address: Option<String>,
    /// The sync mode to put the device in. Without one it stays as it is.
    pub sync: Option<SyncMode>,
    /// How long after the trigger the device exposes, if `sync` is given.
    pub sync_delay_micros: u32,
    /// The image size and the lens. They may be left to a device or a recording that tells them.
    pub intrinsics: Option<Intrinsics>,
    /// The lens of which `intrinsics` are the nearest five-term form, if it has eight terms.
    exact_lens: Option<Lens>,
}

/// Neither the site nor the recording describes a camera's lens.
#[derive(Debug, thiserror::Error)]
#[error(
    "camera {0:?} has no intrinsics; add `intrinsics = {{ width, height, fx, fy, cx, cy }}` to the site file"
)]
pub struct MissingIntrinsics(String);

impl MissingIntrinsics {
    /// The id of the camera that has no intrinsics.
    pub fn camera_id(&self) -> &str {
        &self.0
    }
}

impl Camera {
    /// An unmirrored camera that reads millimetres.
    pub fn new(
        id: impl Into<String>,
        intrinsics: Intrinsics,
        position: [f64; 3],
        rotation_deg: [f64; 3],
    ) -> Self {
        Self {
            id: id.into(),
            position,
            rotation_deg,
            depth_unit_mm: 1.0,
            mirrored: false,
            time_offset_secs: 0.0,
            applied_offset_secs: 0.0,
            topic: None,
            file: None,
            serial: None,
            usb_port: None,
            address: None,
            sync: None,
            sync_delay_micros: 0,
            intrinsics: Some(intrinsics),
            exact_lens: None,
        }
    }

    /// The camera's extrinsics: where it hangs and which way it faces.
    pub fn pose(&self) -> Pose {
        Pose::new(self.position, self.rotation_deg)
    }

    /// The camera's lens, mirroring included. It fails if the camera has no intrinsics.
    pub fn lens(&self) -> Result<Lens, MissingIntrinsics> {
        let intrinsics = self.intrinsics.ok_or_else(|| MissingIntrinsics(self.id.clone()))?;
        let lens = self.exact_lens.unwrap_or(Lens::new(intrinsics, false));
        Ok(lens.updated(intrinsics, self.mirrored))
    }

    /// Takes the intrinsics and every distortion term of `lens`, but not its mirroring.
    pub fn set_lens(&mut self, lens: Lens) {
        self.intrinsics = Some(*lens.intrinsics());
        self.exact_lens =
            (lens.distortion().len() > 5).then(|| lens.updated(*lens.intrinsics(), false));
    }

    /// Where the device listens, if it has an `address` that is valid.
    pub fn socket_address(&self) -> Option<SocketAddrV4> {
        let address = self.address.as_deref()?;
        let with_usual_port = |ip: Ipv4Addr| SocketAddrV4::new(ip, ORBBEC_PORT);
        address.parse().or_else(|_| address.parse().map(with_usual_port)).ok()
    }

    /// Whether a site could hold `lens`. A device that was never calibrated tells one that it cannot.
    #[doc(hidden)]
    pub fn is_valid_lens(lens: Lens) -> bool {
        check_lens(lens).is_ok()
    }

    /// Refuses an id that cannot name a folder and a topic.
    #[doc(hidden)]
    pub fn check_id(id: &str) -> Result<(), &'static str> {
        let is_plain = |c: char| c.is_alphanumeric() || "-_. ".contains(c);
        let starts_well = id.starts_with(|c: char| c.is_alphanumeric() || c == '_');
        (starts_well && id.len() <= 64 && id.chars().all(is_plain))
            .then_some(())
            .ok_or("names a folder and a topic; use up to 64 letters, digits, `-`, `_` and `.`")
    }

    pub(super) fn check(&self) -> Result<(), InvalidValue> {
        Self::check_id(&self.id).or_else(|complaint| require(false, "id", || complaint.into()))?;
        self.check_pose()?;
        require_within("depth_unit_mm", self.depth_unit_mm, 0.01..=100.0)?;
        require_within("time_offset_secs", self.time_offset_secs, -1e10..=1e10)?;
        require_within("applied_offset_secs", self.applied_offset_secs, -1e10..=1e10)?;
        self.check_device()?;
        self.lens().map_or(Ok(()), check_lens)
    }

    fn check_device(&self) -> Result<(), InvalidValue> {
        if let Some(address) = &self.address {
            require(self.socket_address().is_some(), "address", || {
                format!("is {address:?}; give an IPv4 address, which a colon and a port may follow")
            })?;
            require(self.usb_port.is_none(), "address", || {
                "is given with `usb_port`; keep the one by which the camera is connected".to_owned()
            })?;
        }
        require(self.sync != Some(SyncMode::SoftwareTriggering), "sync", || {
            "is \"software_triggering\", in which no frame would come; choose another".to_owned()
        })?;
        require(self.sync.is_some() || self.sync_delay_micros == 0, "sync_delay_micros", || {
            "needs `sync`; add `sync = \"secondary\"`".to_owned()
        })?;
        // Some models keep it in 16 bits.
        require_within("sync_delay_micros", self.sync_delay_micros, 0..=u16::MAX.into())
    }

    fn check_pose(&self) -> Result<(), InvalidValue> {
        let [x, y, z] = self.position;
        require(x.abs() <= MAX_COORDINATE_M && y.abs() <= MAX_COORDINATE_M, "position", || {
            format!("is {:?}; give [x, y, z] in metres", self.position)
        })?;
        require((1.0..=30.0).contains(&z), "position", || {
            format!("puts the camera at z = {z}; give its height above the floor, from 1 to 30 m")
        })?;
        let axis = self.pose().world_from_camera.z_axis;
        require(axis.z < -0.05, "rotation_deg", || {
            format!(
                "is {:?}, which does not face the floor; [0, 0, 0] looks straight down",
                self.rotation_deg
            )
        })
    }
}

impl From<CameraKeys> for Camera {
    fn from(keys: CameraKeys) -> Self {
        let mut camera = Self {
            id: keys.id,
            position: keys.position,
            rotation_deg: keys.rotation_deg,
            depth_unit_mm: keys.depth_unit_mm,
            mirrored: keys.mirrored,
            time_offset_secs: keys.time_offset_secs,
            applied_offset_secs: keys.applied_offset_secs,
            topic: keys.topic,
            file: keys.file,
            serial: keys.serial,
            usb_port: keys.usb_port,
            address: keys.address,
            sync: keys.sync,
            sync_delay_micros: keys.sync_delay_micros,
            intrinsics: None,
            exact_lens: None,
        };
        keys.intrinsics.into_iter().for_each(|lens| camera.set_lens(lens.lens()));
        camera
    }
}

impl From<Camera> for CameraKeys {
    fn from(camera: Camera) -> Self {
        Self {
            intrinsics: camera.lens().ok().map(Into::into),
            id: camera.id,
            position: camera.position,
            rotation_deg: camera.rotation_deg,
            depth_unit_mm: camera.depth_unit_mm,
            mirrored: camera.mirrored,
            time_offset_secs: camera.time_offset_secs,
            applied_offset_secs: camera.applied_offset_secs,
            topic: camera.topic,
            file: camera.file,
            serial: camera.serial,
            usb_port: camera.usb_port,
            address: camera.address,
            sync: camera.sync,
            sync_delay_micros: camera.sync_delay_micros,
        }
    }
}

fn check_lens(lens: Lens) -> Result<(), InvalidValue> {
    let k = lens.intrinsics();
    require_within("intrinsics.width", k.width, 1..=MAX_IMAGE_SIDE)?;
    require_within("intrinsics.height", k.height, 1..=MAX_IMAGE_SIDE)?;
    for (key, focal) in [("intrinsics.fx", k.fx), ("intrinsics.fy", k.fy)] {
        require(focal >= k.width as f64 / 20.0 && focal <= 1e5, key, || {
            format!("is {focal}; give the focal length in pixels")
        })?;
    }
    require_within("intrinsics.cx", k.cx, 0.0..=k.width as f64)?;
    require_within("intrinsics.cy", k.cy, 0.0..=k.height as f64)?;
    let is_sane = k.distortion.iter().all(|term| term.abs() < 100.0);
    require(
        is_sane && lens.distortion().iter().all(|term| term.is_finite()),
        "intrinsics.distortion",
        || {
            format!(
                "is {:?}; give OpenCV's [k1, k2, p1, p2, k3], which k4, k5 and k6 may follow",
                lens.distortion()
            )
        },
    )
}
