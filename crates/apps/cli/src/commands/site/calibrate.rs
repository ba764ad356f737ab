use std::path::PathBuf;

/// Mend the cameras' poses from a recording of people walking under them
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Ten seconds of busy traffic, or a few minutes of one person crossing every overlap
    recording: PathBuf,
    /// Site file with rough poses; its first camera keeps its x, y and yaw [default: the recording's own]
    #[arg(long, value_name = "ROUGH")]
    site: Option<PathBuf>,
    /// The mended site file. A picture of the seams goes beside it, as NAME.seams.png
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Replace files that are there
    #[arg(long)]
    force: bool,
}

#[cfg(not(feature = "opencv"))]
impl Args {
    pub(super) fn run(self) -> anyhow::Result<()> {
        anyhow::bail!(
            "this pedway was built without OpenCV, which only `calibrate` needs; install Debian's \
             libopencv-dev, clang and libclang-dev, and build it again with the default features"
        )
    }
}

#[cfg(feature = "opencv")]
impl Args {
    pub(super) fn run(self) -> anyhow::Result<()> {
        use pedway_calibrate::{calibrate, commented_site};
        use pedway_capture::Recording;
        use pedway_core::Site;
        use pedway_jobs::amended;
        use pedway_pipeline::SITE_FILE;
        use pedway_store::{claim, files};

        use crate::output::print;
        use crate::progress;

        let own = || Some(self.recording.join(SITE_FILE)).filter(|file| file.is_file());
        let rough_file = self.site.clone().or_else(own);
        let given = rough_file.as_deref().map(Site::load).transpose()?;
        let rough = Recording::open(&self.recording, given)?.site().clone();
        let picture = self.out.with_extension("seams.png");
        claim::spare_inputs([&self.out], &[&self.recording])?;
        claim::file(&self.out, self.force)?;
        claim::file(&picture, self.force)?;

        let bar = progress::bar("", None);
        let calibration = calibrate(&self.recording, &rough, |doing| {
            bar.set_message(doing);
            bar.inc(1);
        })?;
        drop(bar);
        calibration.site().validate("the calibrated site")?;
        let text = match &rough_file {
            Some(file) => amended(file, rough, calibration.site(), &self.out)?,
            None => commented_site(calibration.site()),
        };
        files::replace(&self.out, &text)?;
        calibration.picture().save_png(&picture)?;

        let unplaced: Vec<_> = calibration.unplaced().collect();
        if !unplaced.is_empty() {
            tracing::warn!("could not place {}; the report says why", unplaced.join(", "));
        }
        print(format_args!(
            "{calibration}\nsite in {}, picture in {}",
            self.out.display(),
            picture.display()
        ))
    }
}
