use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use pedway_capture::Recording;
use pedway_pipeline::{PICTURE_FILE, RUN_FILE, Replayed, RouteHistory, folder_names, is_done};
use pedway_store::claim;

use crate::flags::{HistoryFlag, SiteFlag, Threads};
use crate::output::{print, report};
use crate::progress;
use crate::site_file::warn_of_doubts;

/// Turn a recording into trajectories, route counts and the model's expected N_A
#[derive(clap::Args)]
pub(crate) struct Args {
    /// A folder of images, or an MCAP, ROS bag or ONI recording. Several go to a folder each under
    /// DIR, and the same command again goes on with those that are not finished
    #[arg(value_name = "RECORDING", required = true)]
    recordings: Vec<PathBuf>,
    /// Folder for the results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    site: SiteFlag,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    history: HistoryFlag,
    /// Replace results that are there
    #[arg(long)]
    force: bool,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        if let [input] = &self.recordings[..] {
            return self.replay(self.site.open(input)?, input, &self.out);
        }
        let mut failures = 0;
        for (input, name) in self.recordings.iter().zip(folder_names(&self.recordings)?) {
            print(format_args!("== {}", input.display()))?;
            // One bad recording must not cost the night's work on the others.
            if let Err(error) = self.replay_unless_done(input, &self.out.join(name)) {
                report(&error);
                failures += 1;
            }
        }
        ensure!(
            failures == 0,
            "{failures} of {} recordings failed; mend them and run this again",
            self.recordings.len()
        );
        Ok(())
    }

    fn replay_unless_done(&self, input: &Path, out: &Path) -> Result<()> {
        let recording = self.site.open(input)?;
        if !self.force && is_done(recording.site(), input, out) {
            return print(format_args!("done already, in {}", out.display()));
        }
        self.replay(recording, input, out)
    }

    fn replay(&self, recording: Recording, input: &Path, out: &Path) -> Result<()> {
        let history = self.history.learn(recording.site())?;
        replay(recording, input, &history, out, self.threads.count(), self.force)
    }
}

pub(super) fn replay(
    recording: Recording,
    input: &Path,
    history: &RouteHistory,
    out: &Path,
    threads: NonZeroUsize,
    force: bool,
) -> Result<()> {
    claim::dataset(recording.site(), &[input], out, force)?;
    warn_of_doubts(recording.site());
    let fps = recording.site().fps;
    let bar = progress::bar("replaying", recording.len_hint());
    let replayed =
        pedway_pipeline::replay_with(recording, input, history, out, threads, || bar.inc(1))?;
    drop(bar);

    let sets_per_sec = replayed.work.frames as f64 / replayed.wall_secs;
    print(&replayed.summary)?;
    if let Some(losses) = describe_losses(&replayed) {
        print(format_args!("lost      {losses}; {RUN_FILE} says where"))?;
    }
    for finding in &replayed.work.findings {
        print(format_args!("cameras   {finding}"))?;
    }
    print(format_args!(
        "speed     {sets_per_sec:.0} frame sets/s, {:.1} times real time",
        sets_per_sec / fps
    ))?;
    print(format_args!("results   {}, with a picture in {PICTURE_FILE}", out.display()))
}

fn describe_losses(Replayed { work, losses, .. }: &Replayed) -> Option<String> {
    let counts = [
        (work.damaged_frames.values().sum::<u64>(), "damaged frame"),
        (losses.cameras.iter().map(|camera| camera.missing).sum(), "missing frame"),
        (losses.unused_frames(), "unused frame"),
        (losses.long_gaps, "long gap"),
    ];
    let phrase = |&(count, what): &(u64, &str)| {
        format!("{count} {what}{}", if count == 1 { "" } else { "s" })
    };
    let phrases: Vec<_> = counts.iter().filter(|(count, _)| *count > 0).map(phrase).collect();
    (!phrases.is_empty()).then(|| phrases.join(", "))
}
