mod devices;
mod values;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use pedway_calibrate::{
    Coverage, FloorPlan, Grid, assume_missing_lenses, commented_site, image_sizes,
    machine_timezone, pinhole_lens,
};
use pedway_capture::Recording;
use pedway_core::limits::{MAX_CAMERAS, MAX_FPS, MAX_IMAGE_SIDE, MIN_FPS};
use pedway_core::site::Flow;
use pedway_core::{Camera, Intrinsics, LocalTime, Site};
use pedway_store::{claim, files};

use self::devices::Devices;
use self::values::{floor_size, flow, pair_up_to, timezone};
use crate::flags::number_in;
use crate::output::{print, usage_error};

const DEFAULT_GRID: [usize; 2] = [4, 2];
const DEFAULT_HEIGHT_M: f64 = 4.2;
const DEFAULT_IMAGE: [usize; 2] = [640, 480];
/// These are named, as the flags that the environment can set must not keep `--draw` from working.
const DRAFTING_FLAGS: [&str; 16] = [
    "recording",
    "out",
    "name",
    "fps",
    "flow",
    "timezone",
    "force",
    "floor",
    "grid",
    "height",
    "spacing",
    "image",
    "fov_deg",
    "focal_px",
    "attached",
    "address",
];
const PICTURE_EXTENSION: &str = "coverage.png";

/// Write a commented site file for a floor, a grid, a recording or live cameras, and draw what its cameras cover
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Take the cameras from a recording, and its site too unless a grid is described
    recording: Option<PathBuf>,
    /// The picture goes beside it, as NAME.coverage.png
    #[arg(long, value_name = "FILE", default_value = "site.toml")]
    out: PathBuf,
    /// Shown in reports
    #[arg(long)]
    name: Option<String>,
    /// Frame sets a second [default: the recording's or the cameras', or 30]
    #[arg(long, value_parser = number_in(MIN_FPS..=MAX_FPS))]
    fps: Option<f64>,
    /// The way that people are meant to walk, such as +x, -y or 1,0 [default: none, for two-way traffic]
    #[arg(long, value_name = "DIRECTION", value_parser = flow, allow_hyphen_values = true)]
    flow: Option<Flow>,
    /// An IANA name, such as Europe/Amsterdam [default: this machine's]
    #[arg(long, value_name = "NAME", value_parser = timezone)]
    timezone: Option<LocalTime>,
    /// Only draw the coverage of this site file, over the picture beside it
    #[arg(long, value_name = "FILE", conflicts_with_all = DRAFTING_FLAGS)]
    draw: Option<PathBuf>,
    /// Only print the site of Glow 2019, which explains every key
    #[arg(long, conflicts_with_all = DRAFTING_FLAGS, conflicts_with = "draw")]
    example: bool,
    /// Replace files that are there
    #[arg(long)]
    force: bool,

    /// Metres of floor along x and y, such as 12x5, to cover with the fewest cameras
    #[arg(long, value_name = "XxY", value_parser = floor_size, conflicts_with_all = ["recording", "grid", "spacing"], help_heading = "Grid")]
    floor: Option<[f64; 2]>,
    /// Cameras across the flow (or along y), by rows along it [default: 4x2, or those found in rows of 4]
    #[arg(long, value_name = "ACROSSxALONG", value_parser = pair_up_to(MAX_CAMERAS), help_heading = "Grid")]
    grid: Option<[usize; 2]>,
    /// Metres from the floor to the lenses [default: 4.2]
    #[arg(long, value_parser = number_in(2.2..=10.0), help_heading = "Grid")]
    height: Option<f64>,
    /// Metres between neighbours [default: as wide as leaves a good overlap]
    #[arg(long, num_args = 2, value_names = ["ACROSS", "ALONG"], value_parser = number_in(0.05..=50.0), help_heading = "Grid")]
    spacing: Option<Vec<f64>>,

    /// Pixels of an image [default: 640x480, or a live camera's nearest]
    #[arg(long, value_name = "WIDTHxHEIGHT", value_parser = pair_up_to(MAX_IMAGE_SIDE), conflicts_with = "recording", help_heading = "Lens")]
    image: Option<[usize; 2]>,
    /// Field of view along the image's width [default: 58.6, as a Persee or Astra]
    #[arg(long, value_parser = number_in(10.0..=150.0), help_heading = "Lens")]
    fov_deg: Option<f64>,
    /// Focal length in pixels, in place of the field of view
    #[arg(long, value_parser = number_in(1.0..=1e5), conflicts_with = "fov_deg", help_heading = "Lens")]
    focal_px: Option<f64>,

    #[command(flatten)]
    devices: Devices,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        if self.example {
            return print(Site::EXAMPLE.trim_end());
        }
        if let Some(file) = &self.draw {
            let site = Site::load(file).inspect(pedway_jobs::warn_of_doubts)?;
            return draw(&checked_coverage(&site, file)?, file);
        }
        let mut layout = String::new();
        let mut site = match (&self.recording, self.floor) {
            (Some(recording), _) => self.site_of(recording)?,
            (None, Some(size_m)) => {
                let plan = FloorPlan::new(
                    size_m,
                    self.height_m(),
                    self.lens(self.image.unwrap_or(DEFAULT_IMAGE)),
                );
                let plan = plan.map_err(usage_error)?;
                layout = format!(": {plan}");
                self.in_local_time(plan.draft(self.flow))
            }
            (None, None) if self.devices.are_asked_for() => self.site_of_devices()?,
            (None, None) => self.in_local_time(self.hang(self.new_cameras()?, self.flow)?),
        };
        site.timezone = self.timezone.as_ref().map(|zone| zone.name().to_owned()).or(site.timezone);
        site.fps = self.fps.unwrap_or(site.fps);
        site.name = self.name.unwrap_or(site.name);
        // Its warning comes first, as it explains an area that is too small to be valid.
        let coverage = checked_coverage(&site, &self.out)?;
        site.validate("the site that these options describe")?;
        claim::spare_inputs([&self.out], self.recording.as_slice())?;
        claim::file(&self.out, self.force)?;
        claim::file(&self.out.with_extension(PICTURE_EXTENSION), self.force)?;
        files::replace(&self.out, commented_site(&site))?;
        let count = site.cameras.len();
        let plural = if count == 1 { "" } else { "s" };
        print(format_args!("{count} camera{plural} in {}{layout}", self.out.display()))?;
        draw(&coverage, &self.out)
    }

    fn new_cameras(&self) -> Result<Vec<Camera>> {
        let count = self.grid.unwrap_or(DEFAULT_GRID).iter().product();
        if count > MAX_CAMERAS {
            let cause = format!("--grid has {count} cameras; the limit is {MAX_CAMERAS}");
            return Err(usage_error(cause));
        }
        let lens = self.lens(self.image.unwrap_or(DEFAULT_IMAGE));
        let camera = |index| Camera::new(format!("cam{index}"), lens, [0.0; 3], [0.0; 3]);
        Ok((0..count).map(camera).collect())
    }

    fn site_of_devices(&self) -> Result<Site> {
        let (cameras, fps) = self.devices.find(self.image, self.fps, |size| self.lens(size))?;
        if cameras.len() > 1 {
            tracing::info!("their places are a guess: give each the `position` at which it hangs");
        }
        let mut site = self.in_local_time(self.hang(cameras, self.flow)?);
        site.fps = fps.unwrap_or(site.fps);
        Ok(site)
    }

    /// Gives a new site this machine's time zone, unless one is given.
    fn in_local_time(&self, mut site: Site) -> Site {
        if self.timezone.is_none() {
            site.timezone = machine_timezone().map(|zone| zone.name().to_owned());
            match &site.timezone {
                Some(name) => tracing::info!("no --timezone, so this machine's is used: {name}"),
                None => tracing::info!(
                    "no --timezone, and this machine's has no name, so times are UTC"
                ),
            }
        }
        site
    }

    fn site_of(&self, path: &Path) -> Result<Site> {
        let mut recording = Recording::open_unplaced(path, None)?;
        let mut site = recording.site().clone();
        let sizes = image_sizes(&mut recording)?;
        let guessed = assume_missing_lenses(&mut site.cameras, &sizes, |size| self.lens(size))
            .map_err(|id| {
                anyhow!("{}: camera {id:?} has no readable 16-bit depth frame", path.display())
            })?;
        match (guessed.is_empty(), self.fov_deg.or(self.focal_px).is_some()) {
            (false, false) => tracing::warn!(
                "the recording has no lens for {}, so an Astra's is assumed; calibration cannot mend \
                 a wrong one, so pass --focal-px or --fov-deg, or edit the intrinsics",
                guessed.join(", ")
            ),
            (true, true) => {
                tracing::warn!("the recording's own lenses are used, not the one given")
            }
            _ => {}
        }
        let is_grid_given = self.grid.is_some() || self.height.is_some() || self.spacing.is_some();
        let flow = self.flow.or(site.flow);
        if !recording.is_placed() {
            let hung = self.hang(site.cameras.clone(), flow)?;
            (site.name, site.refine) = (hung.name.clone(), hung.refine.clone());
            return Ok(self.in_local_time(laid_out_as(site, hung)));
        }
        if !is_grid_given {
            site.flow = flow;
            return Ok(site);
        }
        tracing::warn!(
            "the grid gives a new area, so the routes, lines and zones are drafted anew"
        );
        let hung = self.hang(site.cameras.clone(), flow)?;
        Ok(laid_out_as(site, hung))
    }

    fn hang(&self, cameras: Vec<Camera>, flow: Option<Flow>) -> Result<Site> {
        if let Some([across, along]) = self.grid
            && cameras.len().div_ceil(across) != along
        {
            let count = cameras.len();
            return Err(usage_error(format!(
                "--grid {across}x{along} does not fit the {count} cameras"
            )));
        }
        let mut grid = Grid::new(self.grid.unwrap_or(DEFAULT_GRID)[0], self.height_m());
        grid.spacing_m = self.spacing.as_ref().map(|spacing| [spacing[0], spacing[1]]);
        Ok(grid.draft(cameras, flow)?)
    }

    fn height_m(&self) -> f64 {
        self.height.unwrap_or(DEFAULT_HEIGHT_M)
    }

    fn lens(&self, size: [usize; 2]) -> Intrinsics {
        pinhole_lens(size, self.focal_px, self.fov_deg)
    }
}

/// `site` with everything that has a place on the floor taken from `draft`.
fn laid_out_as(mut site: Site, draft: Site) -> Site {
    (site.area, site.cameras, site.flow) = (draft.area, draft.cameras, draft.flow);
    (site.routes, site.lines, site.zones) = (draft.routes, draft.lines, draft.zones);
    site
}

/// Works out what a site's cameras see, and warns if that is too little to track anyone.
fn checked_coverage<'a>(site: &'a Site, site_file: &Path) -> Result<Coverage<'a>> {
    let coverage = Coverage::of(site).with_context(|| site_file.display().to_string())?;
    if let Some(warning) = coverage.warning() {
        tracing::warn!("{warning}");
    }
    Ok(coverage)
}

fn draw(coverage: &Coverage, site_file: &Path) -> Result<()> {
    let picture = site_file.with_extension(PICTURE_EXTENSION);
    coverage.picture().save_png(&picture)?;
    print(format_args!("{coverage}\npicture in {}", picture.display()))
}
