//! The flags that say where frames come from.

use std::path::PathBuf;
#[cfg(feature = "zenoh")]
use std::sync::Arc;

use anyhow::Result;
use pedway_core::Site;
#[cfg(feature = "zenoh")]
use pedway_service::{Endpoint, Listener, Security};
use pedway_service::{Input, VendorOptions};

use crate::output::usage_error;

#[derive(clap::Args)]
#[command(next_help_heading = "Where frames come from")]
pub(super) struct Source {
    /// Site file [default with --from: the recording's own]
    #[arg(long, value_name = "FILE")]
    site: Option<PathBuf>,
    #[command(flatten)]
    pub(super) vendor: VendorOptions,
    /// Listen for pedway-agent here, such as tls/0.0.0.0:7447, in place of reading USB cameras
    #[cfg(feature = "zenoh")]
    #[arg(long, value_name = "ENDPOINT", conflicts_with = "from")]
    agents: Option<Endpoint>,
    #[cfg(feature = "zenoh")]
    #[command(flatten)]
    security: Security,
    /// Play this recording at its own pace, in place of cameras
    #[arg(long, value_name = "RECORDING")]
    from: Option<PathBuf>,
    /// Start the recording again whenever it ends
    #[arg(long = "loop", requires = "from")]
    repeats: bool,
    /// Play it this many times faster; `inf` goes as fast as it can without dropping [default: 1]
    #[arg(long, value_name = "FACTOR", requires = "from", value_parser = positive)]
    speed: Option<f64>,
}

impl Source {
    pub(super) fn has_site(&self) -> bool {
        self.site.is_some() || self.from.is_some()
    }

    /// The one that --site names.
    pub(super) fn site(&self) -> Result<Option<Site>> {
        Ok(self.site.as_deref().map(Site::load).transpose()?)
    }

    /// Whether the cameras are this machine's own.
    pub(super) fn is_usb(&self) -> bool {
        #[cfg(feature = "zenoh")]
        if self.agents.is_some() {
            return false;
        }
        self.from.is_none()
    }

    pub(super) fn open(&self) -> Result<Input> {
        #[cfg(feature = "zenoh")]
        return Ok(self.open_with_link(None)?.0);
        #[cfg(not(feature = "zenoh"))]
        self.open_local()
    }

    /// Also gives the link, if there are `--agents` or an endpoint for `signs`.
    #[cfg(feature = "zenoh")]
    pub(super) fn open_with_link(
        &self,
        signs: Option<Endpoint>,
    ) -> Result<(Input, Option<Arc<Listener>>)> {
        let mut endpoints: Vec<_> = self.agents.iter().cloned().chain(signs).collect();
        endpoints.dedup();
        let link = (!endpoints.is_empty()).then(|| Listener::open(&endpoints, &self.security));
        let link = link.transpose()?.map(Arc::new);
        let input = match link.clone().filter(|_| self.agents.is_some()) {
            Some(link) => Input::agents(self.required_site()?, link)?,
            None => self.open_local()?,
        };
        Ok((input, link))
    }

    fn open_local(&self) -> Result<Input> {
        let Some(recording) = &self.from else {
            return Ok(Input::devices(self.required_site()?, &self.vendor)?);
        };
        Ok(Input::recording(recording, self.site()?, self.repeats, self.speed.unwrap_or(1.0))?)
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
