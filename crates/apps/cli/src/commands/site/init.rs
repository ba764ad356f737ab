use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use pedway_calibrate::{
    Coverage, Grid, assume_missing_lenses, commented_site, image_sizes, pinhole_lens,
};
use pedway_capture::Recording;
use pedway_core::limits::{MAX_CAMERAS, MAX_FPS, MAX_IMAGE_SIDE, MIN_FPS};
use pedway_core::{Camera, Intrinsics, Site};
use pedway_store::{claim, files};

use crate::flags::number_in;
use crate::output::{print, usage_error};

const DEFAULT_GRID: [usize; 2] = [4, 2];
const DEFAULT_HEIGHT_M: f64 = 4.2;
const PICTURE_EXTENSION: &str = "coverage.png";

/// Write a commented site file for a grid or a recording, and draw what its cameras cover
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
    /// Frame sets a second [default: the recording's, or 30]
    #[arg(long, value_parser = number_in(MIN_FPS..=MAX_FPS))]
    fps: Option<f64>,
    /// Only draw the coverage of this site file, over the picture beside it
    #[arg(long, value_name = "FILE", exclusive = true)]
    draw: Option<PathBuf>,
    /// Replace files that are there
    #[arg(long)]
    force: bool,

    /// Cameras across the flow, by rows along it [default: 4x2, or the recording's in rows of 4]
    #[arg(long, value_name = "ACROSSxALONG", value_parser = pair_up_to(MAX_CAMERAS), help_heading = "Grid")]
    grid: Option<[usize; 2]>,
    /// Metres from the floor to the lenses [default: 4.2]
    #[arg(long, value_parser = number_in(2.2..=10.0), help_heading = "Grid")]
    height: Option<f64>,
    /// Metres between neighbours [default: as wide as leaves a good overlap]
    #[arg(long, num_args = 2, value_names = ["ACROSS", "ALONG"], value_parser = number_in(0.05..=50.0), help_heading = "Grid")]
    spacing: Option<Vec<f64>>,

    /// Pixels of an image
    #[arg(long, value_name = "WIDTHxHEIGHT", default_value = "640x480", value_parser = pair_up_to(MAX_IMAGE_SIDE), conflicts_with = "recording", help_heading = "Lens")]
    image: [usize; 2],
    /// Field of view along the image's width [default: 58.6, as a Persee or Astra]
    #[arg(long, value_parser = number_in(10.0..=150.0), help_heading = "Lens")]
    fov_deg: Option<f64>,
    /// Focal length in pixels, in place of the field of view
    #[arg(long, value_parser = number_in(1.0..=1e5), conflicts_with = "fov_deg", help_heading = "Lens")]
    focal_px: Option<f64>,
}

/// A parser for two counts, as in `4x2`.
fn pair_up_to(most: usize) -> impl Fn(&str) -> Result<[usize; 2], String> + Clone {
    move |text| {
        let count =
            |part: &str| part.trim().parse().ok().filter(|count| (1..=most).contains(count));
        let pair = text.split_once(['x', 'X', '×']).and_then(|(a, b)| Some([count(a)?, count(b)?]));
        pair.ok_or_else(|| format!("give two numbers from 1 to {most} with an x between them"))
    }
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        if let Some(file) = &self.draw {
            return draw(&Site::load(file)?, file);
        }
        let mut site = match &self.recording {
            Some(recording) => self.site_of(recording)?,
            None => {
                let count = self.grid.unwrap_or(DEFAULT_GRID).iter().product();
                if count > MAX_CAMERAS {
                    return Err(usage_error(format!(
                        "--grid has {count} cameras; the limit is {MAX_CAMERAS}"
                    )));
                }
                let lens = self.lens(self.image);
                let camera = |index| Camera::new(format!("cam{index}"), lens, [0.0; 3], [0.0; 3]);
                self.hang((0..count).map(camera).collect())?
            }
        };
        site.fps = self.fps.unwrap_or(site.fps);
        site.name = self.name.unwrap_or(site.name);
        site.validate("the site that these options describe")?;
        claim::spare_inputs([&self.out], self.recording.as_slice())?;
        claim::file(&self.out, self.force)?;
        claim::file(&self.out.with_extension(PICTURE_EXTENSION), self.force)?;
        files::replace(&self.out, commented_site(&site))?;
        let count = site.cameras.len();
        let plural = if count == 1 { "" } else { "s" };
        print(format_args!("{count} camera{plural} in {}", self.out.display()))?;
        draw(&site, &self.out)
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
        if recording.is_placed() && !is_grid_given {
            return Ok(site);
        }
        let hung = self.hang(site.cameras.clone())?;
        if !recording.is_placed() {
            site.name = hung.name;
        }
        (site.area, site.cameras, site.flow, site.routes) =
            (hung.area, hung.cameras, hung.flow, hung.routes);
        Ok(site)
    }

    fn hang(&self, cameras: Vec<Camera>) -> Result<Site> {
        if let Some([across, along]) = self.grid
            && cameras.len().div_ceil(across) != along
        {
            let count = cameras.len();
            return Err(usage_error(format!(
                "--grid {across}x{along} does not fit the recording's {count} cameras"
            )));
        }
        let mut grid = Grid::new(
            self.grid.unwrap_or(DEFAULT_GRID)[0],
            self.height.unwrap_or(DEFAULT_HEIGHT_M),
        );
        grid.spacing_m = self.spacing.as_ref().map(|spacing| [spacing[0], spacing[1]]);
        Ok(grid.site(cameras)?)
    }

    fn lens(&self, size: [usize; 2]) -> Intrinsics {
        pinhole_lens(size, self.focal_px, self.fov_deg)
    }
}

fn draw(site: &Site, site_file: &Path) -> Result<()> {
    let coverage = Coverage::of(site).with_context(|| site_file.display().to_string())?;
    let picture = site_file.with_extension(PICTURE_EXTENSION);
    coverage.picture().save_png(&picture)?;
    print(format_args!("{coverage}\npicture in {}", picture.display()))
}
