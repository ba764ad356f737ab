//! Recording with no other stage.

use std::path::Path;
use std::sync::atomic::AtomicBool;

use crate::error::Result;
use crate::event::{Event, FrameTime};
use crate::intake::{Input, Intake};
use crate::monitor::Outages;
use crate::recorder::Recorder;

/// What [`record`] wrote.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Recorded {
    /// How many frame sets were recorded, empty ones too.
    pub frames: u64,
    /// How many were left empty because the disk could not keep up.
    pub dropped_sets: u64,
    /// The bytes written, with those of parts that were deleted to keep the budget.
    pub bytes: u64,
}

/// Records `input` as MCAP files in `folder`, which opens as one recording, until it ends or `stop`
/// is set. With a budget, the oldest files make way for the newest. It fails if the input does,
/// if the disk is nearly full, or if `folder` belongs to a live run.
pub fn record(
    input: Input,
    folder: &Path,
    budget_bytes: Option<u64>,
    stop: &AtomicBool,
) -> Result<Recorded> {
    pedway_store::claim::spare_live_runs(folder)?;
    let mut recorder = Recorder::new(folder, input.site(), budget_bytes)?;
    let (mut outages, mut intake) = (Outages::new(input.site()), Intake::new(input));
    let mut recorded = Recorded::default();
    while let Some(mut queued) = intake.next(stop)? {
        queued.set.index = recorded.frames;
        recorder.write(&queued.set)?;
        let at = FrameTime { frame: recorded.frames, time: queued.set.time };
        let delivered: Vec<bool> = queued.set.frames.iter().map(Option::is_some).collect();
        let mut events = Vec::new();
        outages.observe(at, (!queued.was_dropped).then_some(&delivered), &mut events);
        events.iter().for_each(Event::log);
        recorded.frames += 1;
    }
    recorder.finish()?;
    Ok(Recorded {
        dropped_sets: outages.dropped_sets(),
        bytes: recorder.bytes_written(),
        ..recorded
    })
}
