//! A recording into a dataset.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use pedway_capture::Recording;
use pedway_core::cancel;
use pedway_pipeline::{Replayed, replay_with};
use pedway_store::claim;

use crate::{JobError, OnProgress, Progress, SiteChoice, learn_routes, warn_of_doubts};

/// Turns a recording into trajectories, route counts and the model's expected N_A.
pub struct Replay {
    /// A file or folder in any format.
    pub recording: PathBuf,
    /// The folder for the results.
    pub out: PathBuf,
    /// It takes the place of the recording's own.
    pub site: SiteChoice,
    /// Earlier trajectories, from which routes are first predicted.
    pub learn_from: Vec<PathBuf>,
    /// The results do not depend on it.
    pub threads: NonZeroUsize,
    /// Whether earlier results may be replaced.
    pub force: bool,
}

impl Replay {
    /// Opens the recording at its site, for [`Self::run`].
    pub fn open(&self) -> Result<Recording, JobError> {
        let mut recording = Recording::open(&self.recording, self.site.load()?)?;
        recording.check_depth();
        Ok(recording)
    }

    /// Writes the dataset.
    pub fn run(&self, opened: Recording, on_progress: OnProgress) -> Result<Replayed, JobError> {
        let history = learn_routes(opened.site(), &self.learn_from)?;
        claim::dataset(opened.site(), &[&self.recording], &self.out, self.force)?;
        warn_of_doubts(opened.site());
        let mut progress = Progress::frames("replaying", 0, opened.len_hint());
        Ok(replay_with(opened, &self.recording, &history, &self.out, self.threads, || {
            cancel::checkpoint();
            progress.done += 1;
            on_progress(progress);
        })?)
    }
}

/// What a replay had to leave out, in a few words.
pub fn describe_losses(Replayed { work, losses, .. }: &Replayed) -> Option<String> {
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
