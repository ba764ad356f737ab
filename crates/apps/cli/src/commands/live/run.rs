use std::io::Read;
use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4, ToSocketAddrs};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use pedway_service::{Access, Input, Port, Service, stop_on_signals};

use super::lenses;
use super::source::{Bounds, Source, report_drops};
use crate::flags::{HistoryFlag, Threads};
use crate::output::{print, usage_error};

const USUAL_ADDRESS: SocketAddr = SocketAddr::V4(SocketAddrV4::new(Ipv4Addr::LOCALHOST, 8642));

/// Count live, writing the dataset as it goes, with a dashboard and an HTTP API
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Folder for the dataset. A run that is there already is continued
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Where to serve; off loopback this needs a token [default: 127.0.0.1:8642, or a free port]
    #[arg(long, value_name = "ADDR", value_parser = address)]
    listen: Option<SocketAddr>,
    /// A file that holds the token which every request must carry [default: $PEDWAY_TOKEN]
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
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
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        if self.bounds.budget_bytes().is_some() && !self.record {
            return Err(usage_error("--budget-gb limits the recorded depth; add --record"));
        }
        let stop = stop_on_signals()?;
        let port = bind(self.listen, self.token_file.as_deref())?;
        let earlier_site = self.out.join(pedway_store::layout::SITE);
        let complete = |survey: &_, site: &mut _| {
            lenses::complete(survey, site, Some(&earlier_site), self.bounds.secs, &stop)
        };
        #[cfg(feature = "zenoh")]
        let (input, link) = self.source.open_with_link(self.publish, complete)?;
        #[cfg(not(feature = "zenoh"))]
        let input = self.source.open(complete)?;

        crate::site_file::warn_of_doubts(input.site());
        let history = self.history.learn(input.site())?;
        let mut service =
            Service::start_with(input.lasting(self.bounds.secs), &history, &self.out, port)?;
        #[cfg(feature = "zenoh")]
        link.into_iter().for_each(|link| service.publish_to(link));
        if self.record {
            service.record_depth(self.bounds.budget_bytes())?;
        }
        tracing::info!("the dashboard is at http://{}/", service.address());
        let outcome = service.run(self.threads.count(), &stop)?;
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
    let (stop, port) = (stop_on_signals()?, bind(listen, None)?);
    let out = tempfile::tempdir_in(recording.parent().unwrap_or(Path::new(".")))?;
    let service = Service::start(Input::recording(recording, None, true, 1.0)?, out.path(), port)?;
    print(format_args!("dashboard http://{}/ until Ctrl-C", service.address()))?;
    service.run(threads, &stop)?;
    Ok(())
}

fn address(text: &str) -> Result<SocketAddr, &'static str> {
    let found = text.to_socket_addrs().ok().and_then(|mut addresses| addresses.next());
    found.ok_or("give HOST:PORT, such as 127.0.0.1:8642")
}

fn bind(listen: Option<SocketAddr>, token_file: Option<&Path>) -> Result<Port> {
    let token = match token_file {
        Some(path) => Some(
            read_token(path)
                .with_context(|| format!("{}: cannot read the token", path.display()))?,
        ),
        None => std::env::var("PEDWAY_TOKEN").ok().filter(|token| !token.is_empty()),
    };
    let origin = token_file.map_or("PEDWAY_TOKEN".into(), Path::to_string_lossy);
    let bind = |address| -> Result<Port> {
        // As wrong usage, which a service manager does not try again.
        let access =
            Access::new(address, token.as_deref().map(str::trim)).map_err(|cause| match token {
                Some(_) => usage_error(format!("{origin}: {cause}")),
                None => usage_error(cause),
            })?;
        Ok(access.bind()?)
    };
    match listen {
        Some(address) => bind(address),
        None => bind(USUAL_ADDRESS).or_else(|_| bind((Ipv4Addr::LOCALHOST, 0).into())),
    }
}

fn read_token(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?
        .take(pedway_core::limits::MAX_LINE_BYTES as u64)
        .read_to_end(&mut bytes)?;
    Ok(pedway_core::text::decode(&bytes)?)
}
