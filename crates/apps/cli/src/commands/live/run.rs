use std::net::SocketAddr;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::Result;
use pedway_service::{Input, Service, stop_on_signals};

use super::lenses;
use super::listen::{Listen, read_secret};
use super::receivers::Receivers;
use super::source::{Bounds, Source, report_drops};
use crate::flags::{HistoryFlag, Threads};
use crate::output::{print, usage_error};

/// Count live, writing the dataset as it goes, with a dashboard and an HTTP API
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Folder for the dataset. A run that is there already is continued
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    listen: Listen,
    /// Let whoever has the token in this file edit --site in a browser. Without it nobody can
    #[arg(long, value_name = "FILE", requires = "site")]
    edit_token_file: Option<PathBuf>,
    /// Publish the counts on Zenoh to signs that connect here. They may also connect to --agents
    #[cfg(feature = "zenoh")]
    #[arg(long, value_name = "ENDPOINT")]
    publish: Option<pedway_service::Endpoint>,
    /// Also keep the depth, in DIR/depth
    #[arg(long)]
    record: bool,
    #[command(flatten)]
    bounds: Bounds,
    #[command(flatten)]
    history: HistoryFlag,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    receivers: Receivers,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        if self.bounds.budget_bytes().is_some() && !self.record {
            return Err(usage_error("--budget-gb limits the recorded depth; add --record"));
        }
        let stop = stop_on_signals()?;
        let edit_token =
            self.edit_token_file.as_deref().map(|it| read_secret(it, "token")).transpose()?;
        let (port, (webhook, broker)) =
            (self.listen.bind(edit_token.as_deref())?, self.receivers.prepare()?);
        let earlier_site = self.out.join(pedway_store::layout::SITE);
        let complete = |survey: &_, site: &mut _| {
            lenses::complete(survey, site, Some(&earlier_site), self.bounds.secs, &stop)
        };
        #[cfg(feature = "zenoh")]
        let (input, link) = self.source.open_with_link(self.publish, complete)?;
        #[cfg(not(feature = "zenoh"))]
        let input = self.source.open(complete)?;

        pedway_jobs::warn_of_doubts(input.site());
        let history = pedway_jobs::learn_routes(input.site(), &self.history.learn_from)?;
        let mut service =
            Service::start_with(input.lasting(self.bounds.secs), &history, &self.out, port)?;
        #[cfg(feature = "zenoh")]
        link.into_iter().for_each(|link| service.publish_to(link));
        if self.record {
            service.record_depth(self.bounds.budget_bytes())?;
        }
        self.source
            .site
            .iter()
            .filter(|_| edit_token.is_some())
            .for_each(|file| service.edit(file));
        webhook.into_iter().try_for_each(|webhook| service.post_to(webhook))?;
        broker.into_iter().try_for_each(|broker| service.publish_on(broker))?;
        tracing::info!("the dashboard is at http://{}/", service.address());
        let outcome = service.run(self.threads.count(), &stop)?;
        if outcome.site_changes > 0 {
            print("Since the site was last edited:")?;
        }
        print(&outcome.summary)?;
        report_drops(outcome.dropped_sets)?;
        print(format_args!("results   {}", self.out.display()))
    }
}

/// Serves the dashboard over `recording`, again and again until Ctrl-C. Nothing is kept.
pub(crate) fn serve_looping(
    recording: &Path,
    listen: Option<SocketAddr>,
    threads: NonZeroUsize,
) -> Result<()> {
    let (stop, port) = (stop_on_signals()?, Listen { listen, token_file: None }.bind(None)?);
    let out = tempfile::tempdir_in(recording.parent().unwrap_or(Path::new(".")))?;
    let service = Service::start(Input::recording(recording, None, true, 1.0)?, out.path(), port)?;
    print(format_args!("dashboard http://{}/ until Ctrl-C", service.address()))?;
    service.run(threads, &stop)?;
    Ok(())
}
