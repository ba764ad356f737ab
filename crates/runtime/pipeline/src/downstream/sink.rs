use std::io;

use super::{FrameRecord, LiveFrame, TrackRecord};

/// Takes the records of a run. The CSV files are one sink and the live monitor is another.
///
/// A pair of sinks is a sink, and `()` takes nothing. An error from any method ends the run.
pub trait Sink {
    /// Takes the newest frame at once, with predicted routes.
    fn live(&mut self, _frame: &LiveFrame) -> io::Result<()> {
        Ok(())
    }

    /// Takes a track as soon as it has ended, which may be long before its frames are final.
    fn track(&mut self, _track: &TrackRecord) -> io::Result<()> {
        Ok(())
    }

    /// Takes every frame in order once it is final, those with nobody in them too.
    fn frame(&mut self, _frame: &FrameRecord) -> io::Result<()> {
        Ok(())
    }

    /// Is called once, after the last record.
    fn finish(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Sink for () {}

impl<A: Sink + ?Sized, B: Sink + ?Sized> Sink for (&mut A, &mut B) {
    fn live(&mut self, frame: &LiveFrame) -> io::Result<()> {
        self.0.live(frame).and_then(|()| self.1.live(frame))
    }

    fn track(&mut self, track: &TrackRecord) -> io::Result<()> {
        self.0.track(track).and_then(|()| self.1.track(track))
    }

    fn frame(&mut self, frame: &FrameRecord) -> io::Result<()> {
        self.0.frame(frame).and_then(|()| self.1.frame(frame))
    }

    fn finish(&mut self) -> io::Result<()> {
        self.0.finish().and_then(|()| self.1.finish())
    }
}
