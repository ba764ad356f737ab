use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::Result;
use pedway_capture::Recording;
use pedway_core::Site;

#[derive(clap::Args)]
pub(crate) struct Threads {
    /// Threads to work on; 1 starts no other. The results do not depend on it [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

impl Threads {
    pub(crate) fn count(&self) -> NonZeroUsize {
        self.threads
            .or_else(|| std::thread::available_parallelism().ok())
            .unwrap_or(NonZeroUsize::MIN)
    }
}

#[derive(clap::Args)]
pub(crate) struct SiteFlag {
    /// Site file [default: the recording's own]
    #[arg(long, value_name = "FILE")]
    pub(crate) site: Option<PathBuf>,
}

impl SiteFlag {
    pub(crate) fn open(&self, recording: &Path) -> Result<Recording> {
        let site = self.site.as_deref().map(Site::load).transpose()?;
        Ok(checked(Recording::open(recording, site)?))
    }
}

#[derive(clap::Args)]
pub(crate) struct OptionalSite {
    /// The recording's site file. Without one, every depth camera in it is taken
    #[arg(long, value_name = "FILE")]
    pub(crate) site: Option<PathBuf>,
}

impl OptionalSite {
    pub(crate) fn open(&self, recording: &Path) -> Result<Recording> {
        let site = self.site.as_deref().map(Site::load).transpose()?;
        Ok(checked(Recording::open_unplaced(recording, site)?))
    }
}

fn checked(mut recording: Recording) -> Recording {
    recording.check_depth();
    recording
}

/// A parser for a number that must lie in `range`.
pub(crate) fn number_in(
    range: RangeInclusive<f64>,
) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| format!("give a number from {} to {}", range.start(), range.end()))
    }
}
