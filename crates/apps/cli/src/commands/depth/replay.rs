use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use pedway_capture::Recording;
use pedway_jobs::{Replay, describe_losses};
use pedway_pipeline::{PICTURE_FILE, RUN_FILE, folder_names, is_done};

use crate::flags::{HistoryFlag, SiteFlag, Threads};
use crate::output::{print, report};
use crate::progress;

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
            let job = self.job(input, self.out.clone());
            return replay(&job, job.open()?);
        }
        let mut failures = 0;
        for (input, name) in self.recordings.iter().zip(folder_names(&self.recordings)?) {
            print(format_args!("== {}", input.display()))?;
            // One bad recording must not cost the night's work on the others.
            if let Err(error) = replay_unless_done(&self.job(input, self.out.join(name))) {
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

    fn job(&self, recording: &Path, out: PathBuf) -> Replay {
        Replay {
            recording: recording.to_owned(),
            out,
            site: self.site.site.clone().into(),
            learn_from: self.history.learn_from.clone(),
            threads: self.threads.count(),
            force: self.force,
        }
    }
}

fn replay_unless_done(job: &Replay) -> Result<()> {
    let recording = job.open()?;
    if !job.force && is_done(recording.site(), &job.recording, &job.out) {
        return print(format_args!("done already, in {}", job.out.display()));
    }
    replay(job, recording)
}

pub(super) fn replay(job: &Replay, recording: Recording) -> Result<()> {
    let fps = recording.site().fps;
    let replayed = job.run(recording, &mut progress::of_job())?;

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
    print(format_args!("results   {}, with a picture in {PICTURE_FILE}", job.out.display()))
}
