use std::net::SocketAddr;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use pedway_core::Site;
use pedway_jobs::{Replay, SiteChoice};
use pedway_pipeline::{SimulatedRecording, TRUTH_FILE};
use pedway_sim::{Crowd, RenderOptions};
use pedway_store::claim;

use super::replay::replay;
use crate::commands::live::serve_looping;
use crate::flags::{Threads, number_in};
use crate::output::print;
use crate::progress;

const PEOPLE: f64 = 15.0;

/// Simulate a crowd under the Glow 2019 grid, and run the whole pipeline on those frames
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Folder for the results [default: pedway-demo, numbered if that is taken]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Length in seconds. The frames take about 25 MB a second while the demo runs
    #[arg(long, default_value_t = 12.0, value_parser = number_in(0.1..=600.0))]
    secs: f64,
    /// Decides the crowd
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Then play the frames through the live service, and serve its dashboard until Ctrl-C
    #[arg(long)]
    serve: bool,
    /// Where to serve it [default: 127.0.0.1:8642]
    #[arg(long, value_name = "ADDR", requires = "serve")]
    listen: Option<SocketAddr>,
    #[command(flatten)]
    threads: Threads,
    /// Replace results that are there
    #[arg(long)]
    force: bool,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let (site, threads) = (Site::glow(), self.threads.count());
        let out = self.out.unwrap_or_else(free_folder);
        claim::dataset(&site, &[""; 0], &out, self.force)?;
        claim::file(&out.join(TRUTH_FILE), self.force)?;
        let scratch = tempfile::tempdir_in(&out)
            .with_context(|| format!("{}: cannot write there", out.display()))?;
        let depth = scratch.path().join("demo.mcap");

        let frames = (self.secs * site.fps).round() as u64;
        let bar = progress::bar("rendering", Some(frames));
        let crowd = Crowd::new(&site, PEOPLE, self.seed);
        let simulated = SimulatedRecording::new(&site, RenderOptions::default(), frames, self.seed);
        simulated.record(crowd, &depth, &out.join(TRUTH_FILE), threads, || bar.inc(1))?;
        drop(bar);

        print(format_args!(
            "input     {} s of rendered depth from the {} cameras of {}",
            self.secs,
            site.cameras.len(),
            site.name
        ))?;
        let (site, learn_from, force) = (SiteChoice::Unstated, Vec::new(), self.force);
        let job = Replay { recording: depth.clone(), out, site, learn_from, threads, force };
        replay(&job, job.open()?)?;
        if self.serve {
            serve_looping(&depth, self.listen, threads)?;
        }
        Ok(())
    }
}

fn free_folder() -> PathBuf {
    let mut folder = PathBuf::from("pedway-demo");
    for number in 2.. {
        if !Path::exists(&folder) {
            break;
        }
        folder = format!("pedway-demo-{number}").into();
    }
    folder
}
