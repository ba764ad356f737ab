//! The flags that say where frames come from.

use std::path::PathBuf;
#[cfg(feature = "zenoh")]
use std::sync::Arc;

use anyhow::Result;
use pedway_core::Site;
#[cfg(feature = "zenoh")]
use pedway_service::{Endpoint, Listener};
use pedway_service::{Input, Survey};

use super::lenses;
use crate::flags::Cameras;
use crate::output::usage_error;

#[derive(clap::Args)]
#[command(next_help_heading = "Where frames come from")]
pub(super) struct Source {
    /// Site file [default with --from: the recording's own]
    #[arg(long, value_name = "FILE")]
    pub(super) site: Option<PathBuf>,
    #[command(flatten)]
    pub(super) cameras: Cameras,
    /// Play this recording at its own pace, in place of cameras
    #[arg(id = "recording", long = "from", value_name = "RECORDING")]
    from: Option<PathBuf>,
    /// Start the recording again whenever it ends
    #[arg(long = "loop", requires = "recording")]
    repeats: bool,
    /// Play it this many times faster; `inf` goes as fast as it can without dropping [default: 1]
    #[arg(long, value_name = "FACTOR", requires = "recording", value_parser = positive)]
    speed: Option<f64>,
}

/// Gives every camera of a site a lens, or takes it out.
pub(super) trait CompleteLenses: FnOnce(&Survey, &mut Site) -> Result<()> {}
impl<F: FnOnce(&Survey, &mut Site) -> Result<()>> CompleteLenses for F {}

impl Source {
    pub(super) fn has_site(&self) -> bool {
        self.site.is_some() || self.from.is_some()
    }

    /// The one that --site names.
    pub(super) fn site(&self) -> Result<Option<Site>> {
        Ok(self.site.as_deref().map(Site::load).transpose()?)
    }

    /// Whether the cameras are this machine's own.
    pub(super) fn is_attached(&self) -> bool {
        !self.cameras.are_agents() && self.from.is_none()
    }

    /// `complete` is called if the site leaves lenses to its devices.
    pub(super) fn open(&self, complete: impl CompleteLenses) -> Result<Input> {
        #[cfg(feature = "zenoh")]
        return Ok(self.open_with_link(None, complete)?.0);
        #[cfg(not(feature = "zenoh"))]
        self.open_local(complete)
    }

    /// Also gives the link, if there are `--agents` or an endpoint for `signs`.
    #[cfg(feature = "zenoh")]
    pub(super) fn open_with_link(
        &self,
        signs: Option<Endpoint>,
        complete: impl CompleteLenses,
    ) -> Result<(Input, Option<Arc<Listener>>)> {
        let Cameras { agents, security, .. } = &self.cameras;
        let mut endpoints: Vec<_> = agents.iter().cloned().chain(signs).collect();
        endpoints.dedup();
        let link = (!endpoints.is_empty()).then(|| Listener::open(&endpoints, security));
        let link = link.transpose()?.map(Arc::new);
        let Some(listener) = link.clone().filter(|_| agents.is_some()) else {
            return Ok((self.open_local(complete)?, link));
        };
        let mut site = self.required_site()?;
        if !lenses::are_complete(&site) {
            complete(&Survey::agents(&listener)?, &mut site)?;
        }
        Ok((Input::agents(site, listener)?, link))
    }

    fn open_local(&self, complete: impl CompleteLenses) -> Result<Input> {
        if let Some(recording) = &self.from {
            let speed = self.speed.unwrap_or(1.0);
            return Ok(Input::recording(recording, self.site()?, self.repeats, speed)?);
        }
        let mut site = self.required_site()?;
        if !lenses::are_complete(&site) {
            complete(&Survey::attached(&self.cameras.vendor)?, &mut site)?;
        }
        Ok(Input::devices(site, &self.cameras.vendor)?)
    }

    fn required_site(&self) -> Result<Site> {
        let remedy = "live cameras need --site FILE (`pedway init` writes one); or play a recording with --from";
        self.site()?.ok_or_else(|| usage_error(remedy))
    }
}

/// What `run` and `record` may use up.
#[derive(clap::Args)]
pub(super) struct Bounds {
    /// Keep the recorded depth under this many gigabytes, by deleting the oldest [default: keep all]
    #[arg(long, value_name = "GB", value_parser = positive)]
    budget_gb: Option<f64>,
    /// Stop after this many seconds of frames [default: at Ctrl-C or SIGTERM]
    #[arg(long, value_parser = positive)]
    pub(super) secs: Option<f64>,
}

impl Bounds {
    pub(super) fn budget_bytes(&self) -> Option<u64> {
        self.budget_gb.map(|gb| (gb * 1e9) as u64)
    }
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&number| number >= 1e-6).ok_or("give a number above 0")
}

/// The closing line on sets that were dropped, if any were.
pub(super) fn report_drops(dropped_sets: u64) -> Result<()> {
    if dropped_sets == 0 {
        return Ok(());
    }
    crate::output::print(format_args!("dropped   {dropped_sets} frame sets, under overload"))
}
