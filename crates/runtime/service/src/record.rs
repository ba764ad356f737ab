//! Recording with no other stage.

use std::path::Path;
use std::sync::atomic::AtomicBool;

use crate::error::Result;
use crate::intake::{Input, Intake};
use crate::monitor::Outages;
use crate::notice::{Moment, Notice};
use crate::recorder::Recorder;

/// What [`record`] wrote.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Recorded {
    /// Frame sets, empty ones too.
    pub frames: u64,
    /// Sets that were left empty because the disk could not keep up.
    pub dropped_sets: u64,
    /// Parts that were deleted to keep the budget count too.
    pub bytes: u64,
}

/// Records `input` as MCAP files in `folder`, which opens as one recording, until it ends or `stop`
/// is set. With a budget, the oldest files make way for the newest.
pub fn record(
    input: Input,
    folder: &Path,
    budget_bytes: Option<u64>,
    stop: &AtomicBool,
) -> Result<Recorded> {
    let mut recorder = Recorder::new(folder, input.site(), budget_bytes)?;
    let (mut outages, mut intake) = (Outages::new(input.site()), Intake::new(input));
    let mut recorded = Recorded::default();
    while let Some(mut parcel) = intake.next(stop)? {
        parcel.set.index = recorded.frames;
        recorder.write(&parcel.set)?;
        let at = Moment { frame: recorded.frames, time: parcel.set.time };
        let delivered: Vec<bool> = parcel.set.frames.iter().map(Option::is_some).collect();
        let mut notices = Vec::new();
        outages.observe(at, (!parcel.was_dropped).then_some(&delivered), &mut notices);
        notices.iter().for_each(Notice::log);
        recorded.frames += 1;
    }
    recorder.finish()?;
    Ok(Recorded {
        dropped_sets: outages.dropped_sets(),
        bytes: recorder.bytes_written(),
        ..recorded
    })
}
