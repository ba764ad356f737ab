//! The cameras of a new site, as their devices describe them.

use std::net::SocketAddrV4;
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use pedway_core::{Camera, Intrinsics};
use pedway_service::{DeviceInfo, Search};

use crate::flags::Cameras;

#[derive(clap::Args)]
#[command(next_help_heading = "Live cameras")]
pub(super) struct Devices {
    /// Take the cameras, with their serials, modes and lenses, from those attached to this machine
    #[arg(long, conflicts_with_all = ["recording", "floor"])]
    attached: bool,
    /// Also take the Orbbec on Ethernet at this IPv4 address. Give it once for each
    #[arg(long, value_parser = address, conflicts_with_all = ["recording", "floor"])]
    address: Vec<SocketAddrV4>,
    /// How long agents have to connect
    #[arg(long, default_value_t = 8, value_parser = clap::value_parser!(u64).range(1..=3600))]
    secs: u64,
    #[command(flatten)]
    cameras: Cameras,
}

fn address(text: &str) -> Result<SocketAddrV4, &'static str> {
    let mut camera = unplaced("", Intrinsics::ASTRA);
    camera.address = Some(text.to_owned());
    camera.socket_address().ok_or("give an IPv4 address, which a colon and a port may follow")
}

fn unplaced(id: &str, lens: Intrinsics) -> Camera {
    Camera::new(id, lens, [0.0; 3], [0.0; 3])
}

impl Devices {
    pub(super) fn are_asked_for(&self) -> bool {
        // A driver in the environment is there for the other commands.
        let has_driver_flag =
            self.cameras.vendor.driver.is_some() && std::env::var_os("PEDWAY_DRIVER").is_none();
        self.attached || !self.address.is_empty() || self.cameras.are_agents() || has_driver_flag
    }

    /// The cameras, with no poses yet, and their rate. `assumed_lens` serves one that tells none.
    pub(super) fn find(
        &self,
        size: Option<[usize; 2]>,
        fps: Option<f64>,
        assumed_lens: impl Fn([usize; 2]) -> Intrinsics,
    ) -> Result<(Vec<Camera>, Option<f64>)> {
        let mut search = Search::default();
        (search.addresses, search.size, search.fps) = (self.address.clone(), size, fps);
        search.wait = Duration::from_secs(self.secs);
        let mut found = Vec::from_iter(self.cameras.find(&search)?);
        // Shorter first, so that cam10 follows cam9.
        found.sort_by_key(|(id, _)| id.len());
        ensure!(
            !found.is_empty(),
            "no camera was found; `pedway doctor` with the same flags says why"
        );

        let (mut cameras, mut rates, mut faults) = (Vec::new(), Vec::new(), String::new());
        for (id, description) in found {
            match description {
                Ok(device) => {
                    tracing::info!("{id} is {device}");
                    rates.extend(device.mode.map(|mode| mode.fps));
                    cameras.push(camera_of(&id, device, &assumed_lens));
                }
                Err(cause) => faults += &format!("\n  {id}: {cause}"),
            }
        }
        if !faults.is_empty() {
            bail!("a site would lack these cameras; mend or disconnect them:{faults}");
        }
        let slowest = rates.iter().copied().min();
        if let Some(fps) = slowest.filter(|fps| rates.iter().any(|other| other != fps)) {
            tracing::warn!("the cameras' rates differ, and the site takes the lowest: {fps} Hz");
        }
        Ok((cameras, slowest.map(f64::from)))
    }
}

fn camera_of(
    id: &str,
    device: DeviceInfo,
    assumed_lens: impl Fn([usize; 2]) -> Intrinsics,
) -> Camera {
    let Intrinsics { width, height, .. } = Intrinsics::ASTRA;
    let size = device.mode.map_or([width, height], |mode| [mode.width, mode.height]);
    let mut camera = unplaced(id, assumed_lens(size));
    match device.lens {
        Some(lens) => camera.set_lens(lens),
        None => tracing::warn!(
            "{id} tells no lens, so --focal-px, --fov-deg or else an Astra's is taken; calibration \
             cannot mend a wrong one"
        ),
    }
    camera.address = device.address.map(|address| address.to_string());
    // A serial number follows the camera to any port, so it is the better of the two.
    camera.usb_port = device.usb_port.filter(|_| device.serial.is_none());
    (camera.serial, camera.topic) = (device.serial, device.topic);
    if let Some(mode) = device.sync.filter(|mode| mode.needs_cable()) {
        tracing::warn!(
            "{id} has sync \"{mode}\"; without a sync cable, set `sync = \"standalone\"`"
        );
    }
    camera
}
