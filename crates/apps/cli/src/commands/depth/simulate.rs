use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use pedway_core::Site;
use pedway_pipeline::{SITE_FILE, SimulatedRecording, TRUTH_FILE, read_motion};
use pedway_route::is_one_way;
use pedway_sim::{
    Crowd, Kind, KindMix, Motion, Placement, RecordedMotion, RenderOptions, SensorType,
    routes_out_of_reach,
};
use pedway_store::claim;

use crate::flags::{DatasetFlags, Threads, number_in};
use crate::output::{check_folder_name, print, usage_error};
use crate::progress;

const DEFAULT_SECS: f64 = 10.0;

/// Render a recording, with its truth, of a generated crowd or of a trajectory file
#[derive(clap::Args)]
pub(crate) struct Args {
    /// A folder for PNG files and truth.csv, or NAME.mcap with NAME.truth.csv beside it
    #[arg(long, value_name = "RECORDING")]
    out: PathBuf,
    /// Site file [default: Glow 2019]
    #[arg(long, value_name = "FILE")]
    site: Option<PathBuf>,
    /// Length in seconds [default: 10, or all of the trajectory file]
    #[arg(long, value_parser = number_in(0.001..=1e6))]
    secs: Option<f64>,
    /// Decides the crowd, the bodies and the noise
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Make one kind of person common, such as child, hood, umbrella or dark-hair
    #[arg(long, value_name = "KIND")]
    feature: Option<Kind>,
    /// The share of people of that kind, or of groups for a kind that needs room
    #[arg(long, default_value_t = 0.35, value_parser = number_in(0.0..=1.0), requires = "feature")]
    feature_share: f64,
    #[command(flatten)]
    threads: Threads,
    /// Replace a recording that is there
    #[arg(long)]
    force: bool,

    /// People in the area, on average
    #[arg(long, default_value_t = 15.0, value_parser = number_in(0.0..=2000.0), conflicts_with = "motion", help_heading = "Generated crowd")]
    people: f64,
    /// Share of groups that walk against the flow, or without one towards -x or -y [default: 0.03 at a one-way site, else 0.5]
    #[arg(long, value_parser = number_in(0.0..=1.0), conflicts_with = "motion", help_heading = "Generated crowd")]
    counterflow: Option<f64>,

    #[command(flatten, next_help_heading = "Measured motion")]
    recorded: RecordedFlags,
    #[command(flatten, next_help_heading = "Cameras and scenery")]
    options: RenderFlags,
}

#[derive(clap::Args)]
struct RecordedFlags {
    /// Trajectories to walk, as a file or a run's folder
    #[arg(long, value_name = "FILE")]
    motion: Option<PathBuf>,
    /// The point of the file that goes to the middle of the area [default: its median, unless it lies in the area]
    #[arg(long, num_args = 2, value_names = ["X", "Y"], allow_negative_numbers = true, value_parser = number_in(-1e7..=1e7), requires = "motion")]
    centre: Option<Vec<f64>>,
    /// Turn the file anticlockwise about that point
    #[arg(long, default_value_t = 0.0, allow_negative_numbers = true, value_parser = number_in(-360.0..=360.0), requires = "motion")]
    turn_deg: f64,
    /// Start this far into the file
    #[arg(long, default_value_t = 0.0, value_parser = number_in(0.0..=1e7), requires = "motion")]
    skip_secs: f64,
    #[command(flatten)]
    dataset: DatasetFlags,
}

#[derive(clap::Args)]
struct RenderFlags {
    /// structured-light, time-of-flight or stereo
    #[arg(long, default_value = "structured-light")]
    sensor: SensorType,
    /// Reported over true depth
    #[arg(long, default_value_t = 1.0, value_parser = number_in(0.1..=10.0))]
    depth_scale: f64,
    /// Let each camera expose at its own point of the frame period
    #[arg(long)]
    shutters_out_of_step: bool,
    /// Leave out the wall, the fence and the pillar
    #[arg(long)]
    no_scenery: bool,
    /// Poles, signs, lamps and the like along the sides of the area
    #[arg(long, value_name = "N", default_value_t = 0)]
    street_furniture: u8,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let site = self.site.as_deref().map_or_else(|| Ok(Site::glow()), Site::load)?;
        ensure!(
            !site.cameras.is_empty(),
            "site {:?} has no [[camera]] to render for; add one",
            site.name
        );
        let frames_in = |secs: f64| ((secs * site.fps).round() as u64).max(1);
        match &self.recorded.motion {
            Some(path) => {
                let motion = self.motion(&site, path)?;
                let frames = self.secs.map_or(u64::MAX, frames_in).min(motion.frames());
                ensure!(
                    frames > 0,
                    "{}: nobody walks in it after {} s",
                    path.display(),
                    self.recorded.skip_secs
                );
                ensure!(
                    motion.is_ever_in_view(),
                    "{}: nobody in it comes near the area; check --centre and the unit",
                    path.display()
                );
                self.record(&site, motion, frames)
            }
            None => {
                self.warn_of_what_a_crowd_cannot_do(&site);
                let mut crowd = Crowd::new(&site, self.people, self.seed);
                if let Some(share) = self.counterflow {
                    crowd = crowd.with_counterflow(share);
                }
                self.record(
                    &site,
                    crowd.with_mix(self.mix()),
                    frames_in(self.secs.unwrap_or(DEFAULT_SECS)),
                )
            }
        }
    }

    fn warn_of_what_a_crowd_cannot_do(&self, site: &Site) {
        let place = if is_one_way(site) { "downstream side" } else { "area, or is under another" };
        for route in routes_out_of_reach(site) {
            tracing::warn!("route {route:?} does not reach the {place}, so nobody heads for it");
        }
        let most = Crowd::MAX_PER_M2 * site.area.size_m().iter().product::<f64>();
        if self.people > most {
            tracing::warn!("only about {most:.0} people fit; for a crush, give --motion");
        }
    }

    fn mix(&self) -> KindMix {
        self.feature.map(|kind| KindMix::featuring(kind, self.feature_share)).unwrap_or_default()
    }

    fn motion(&self, site: &Site, path: &Path) -> Result<RecordedMotion> {
        if let Some(kind) = self.feature.filter(|kind| kind.needs_room()) {
            let cause =
                format!("--feature {kind} needs room, which the people of --motion cannot make");
            return Err(usage_error(cause));
        }
        let reading = self.recorded.dataset.reading()?;
        let input = reading.input(path);
        pedway_jobs::announce(input);
        let points = read_motion(input)?;
        let mut placement = Placement::default();
        placement.centre_m = self.recorded.centre.as_ref().map(|centre| [centre[0], centre[1]]);
        placement.turn_deg = self.recorded.turn_deg;
        placement.skip_secs = self.recorded.skip_secs;
        Ok(RecordedMotion::new(site, &points, placement, self.mix(), self.seed))
    }

    fn record(&self, site: &Site, motion: impl Motion + Clone + Send, frames: u64) -> Result<()> {
        let truth = if self.out.extension().is_some_and(|end| end.eq_ignore_ascii_case("mcap")) {
            claim::file(&self.out, self.force)?;
            self.out.with_extension(TRUTH_FILE)
        } else {
            check_folder_name(&self.out, "end --out in .mcap, or in nothing for PNG files")?;
            let names: Vec<_> =
                site.cameras.iter().map(|camera| camera.id.as_str()).chain([SITE_FILE]).collect();
            claim::folder(&self.out, &names, self.force)?;
            self.out.join(TRUTH_FILE)
        };
        claim::spare_inputs([&truth], self.recorded.motion.as_slice())?;
        claim::file(&truth, self.force)?;
        let bar = progress::bar("rendering", Some(frames));
        let simulated = SimulatedRecording::new(site, self.options.options(), frames, self.seed);
        simulated.record(motion, &self.out, &truth, self.threads.count(), || bar.inc(1))?;
        drop(bar);
        print(format_args!(
            "{frames} rendered frame sets in {}, truth in {}",
            self.out.display(),
            truth.display()
        ))
    }
}

impl RenderFlags {
    fn options(&self) -> RenderOptions {
        let mut options = RenderOptions::default();
        options.sensor = self.sensor;
        options.depth_scale = self.depth_scale;
        options.shutters_out_of_step = self.shutters_out_of_step;
        options.scenery = !self.no_scenery;
        options.street_furniture = self.street_furniture.into();
        options
    }
}
