//! `pedway-agent`: reads the cameras of one small computer and sends their frames to the service.

mod forward;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use pedway_core::diagnostics::{error_message, log_directives};
use pedway_core::{Camera, Site};
use pedway_device::{
    DeviceError, Playback, PlaybackClock, Player, Request, Stream, VendorOptions, watch,
};
use pedway_link::{Endpoint, Security, Uplink};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use crate::forward::Forwarder;

/// Sends the depth frames of this computer's cameras to `pedway run`, losslessly compressed.
#[derive(Parser)]
#[command(name = "pedway-agent", version)]
struct Cli {
    /// Where the service listens for agents, such as tls/192.0.2.1:7447
    #[arg(long, env = "PEDWAY_CONNECT", value_name = "ENDPOINT")]
    connect: Endpoint,
    /// The camera's id in the site; several are separated by commas
    #[arg(long, env = "PEDWAY_CAMERA", value_name = "ID", value_delimiter = ',', required = true)]
    #[arg(value_parser = |id: &str| Camera::check_id(id).map(|()| id.to_owned()))]
    camera: Vec<String>,
    /// Gives each camera's serial or port, size and rate [default: the only device, nearest to 640x480 at 30 Hz]
    #[arg(long, env = "PEDWAY_SITE", value_name = "FILE")]
    site: Option<PathBuf>,
    /// Log more; twice for more still. RUST_LOG sets levels by crate
    #[arg(short, long, action = clap::ArgAction::Count)]
    verbose: u8,
    #[command(flatten)]
    security: Security,
    #[command(flatten)]
    vendor: VendorOptions,
    #[command(flatten, next_help_heading = "In place of a camera")]
    playback: PlaybackOptions,
}

#[derive(clap::Args)]
struct PlaybackOptions {
    /// Play this recording at its own pace
    #[arg(long, value_name = "RECORDING")]
    from: Option<PathBuf>,
    /// Start it again whenever it ends
    #[arg(long = "loop", requires = "from")]
    repeats: bool,
    /// When it starts, so that several agents play in step [default: now]
    #[arg(long, value_name = "UNIX_SECS", requires = "from", value_parser = unix_time)]
    start_at: Option<SystemTime>,
    /// What the pretend camera's clock reads at the start
    #[arg(long, value_name = "SECS", default_value_t = 0.0, allow_negative_numbers = true)]
    #[arg(requires = "from")]
    clock_offset_secs: f64,
    /// How many millionths that clock runs fast
    #[arg(long, value_name = "PPM", default_value_t = 0.0, allow_negative_numbers = true)]
    #[arg(requires = "from")]
    clock_drift_ppm: f64,
}

fn unix_time(text: &str) -> Result<SystemTime> {
    let since_1970 = Duration::try_from_secs_f64(text.parse()?)?;
    SystemTime::UNIX_EPOCH.checked_add(since_1970).context("too far in the future")
}

/// Opens one camera, as often as it fails.
type Opener = Box<dyn Fn() -> Result<Box<dyn Stream>, DeviceError> + Send>;

fn main() -> ExitCode {
    pedway_device::isolate_cameras();
    #[allow(unsafe_code)]
    // SAFETY: no thread has been started yet.
    unsafe {
        pedway_link::use_one_link_thread();
    }
    let cli = Cli::parse();
    let filter = |rust_log: &str| log_directives(cli.verbose, rust_log).parse::<Targets>();
    let asked = filter(&std::env::var("RUST_LOG").unwrap_or_default());
    let levels = asked.or_else(|_| filter("")).unwrap_or_default();
    let log = tracing_subscriber::fmt::layer()
        .with_writer(std::io::stderr)
        .with_target(false)
        .with_ansi(false);
    tracing_subscriber::registry().with(log).with(levels).init();
    match cli.run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {}", error_message(error.as_ref()));
            ExitCode::FAILURE
        }
    }
}

/// The link takes all of a name's addresses as it opens, and a camera may boot before its network.
fn wait_for_name(service: &Endpoint, stop: &AtomicBool) {
    if !service.resolves() {
        tracing::warn!("waiting for the name in {service} to be known; check --connect");
        while !(service.resolves() || stop.load(Ordering::Relaxed)) {
            std::thread::sleep(Duration::from_secs(1));
        }
    }
}

impl Cli {
    fn run(self) -> Result<()> {
        for (place, id) in self.camera.iter().enumerate() {
            ensure!(
                !self.camera[..place].contains(id),
                "--camera names {id:?} twice; give it once"
            );
        }
        let stop = pedway_device::stop_on_signals()?;
        let site = self.site.as_deref().map(Site::load).transpose()?;
        let openers = match &self.playback.from {
            Some(recording) => self.playback_openers(recording, site)?,
            None => self.device_openers(site)?,
        };
        self.security.check_endpoint(&self.connect)?;
        wait_for_name(&self.connect, &stop);
        let uplink = Uplink::open(&self.connect, &self.security)?;
        let forwarders = self.camera.iter().map(|id| Forwarder::new(&uplink, id, &self.connect));
        let forwarders = forwarders.collect::<Result<Vec<_>, _>>()?;
        std::thread::scope(|scope| {
            for (open, mut forwarder) in openers.into_iter().zip(forwarders) {
                let stop = &stop;
                scope.spawn(move || watch(open, stop, |event| forwarder.forward(event)));
            }
        });
        Ok(())
    }

    fn device_openers(&self, site: Option<Site>) -> Result<Vec<Opener>> {
        let requests = match (site, &self.camera[..]) {
            (None, [only]) => vec![Request::any(only)],
            (None, _) => anyhow::bail!("several cameras need --site, to say which device is which"),
            (Some(site), ids) => {
                let find = |id: &String| {
                    let camera = site.cameras.iter().find(|camera| camera.id == *id);
                    camera.cloned().with_context(|| format!("the site has no camera {id:?}"))
                };
                Request::for_each(&ids.iter().map(find).collect::<Result<Vec<_>>>()?, site.fps)
            }
        };
        let library = self.vendor.load()?;
        let opener = |request: Request| -> Opener {
            let library = library.clone();
            Box::new(move || library.open(&request))
        };
        Ok(requests.into_iter().map(opener).collect())
    }

    fn playback_openers(&self, recording: &Path, site: Option<Site>) -> Result<Vec<Opener>> {
        let PlaybackOptions { repeats, start_at, clock_offset_secs, clock_drift_ppm, .. } =
            self.playback;
        let start = start_at.unwrap_or_else(SystemTime::now);
        let clock =
            PlaybackClock { start, offset_secs: clock_offset_secs, drift_ppm: clock_drift_ppm };
        let opener = |id: &String| -> Result<Opener> {
            let (recording, site, id) = (recording.to_owned(), site.clone(), id.clone());
            let open: Opener = Box::new(move || {
                let player = Player::open(&recording, site.clone(), repeats)?;
                Ok(Box::new(Playback::new(player, &id, clock)?))
            });
            // Unlike a camera, a recording that does not open will not open later.
            open()?;
            Ok(open)
        };
        self.camera.iter().map(opener).collect()
    }
}
