use std::io;

use pedway_count::{Crossing, Visit};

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

    /// Takes a crossing as soon as it is certain. Its frame's record holds it again, in time order.
    fn crossing(&mut self, _crossing: &Crossing) -> io::Result<()> {
        Ok(())
    }

    /// Takes a visit to a zone as soon as it has ended.
    fn visit(&mut self, _visit: &Visit) -> io::Result<()> {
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

    fn crossing(&mut self, crossing: &Crossing) -> io::Result<()> {
        self.0.crossing(crossing).and_then(|()| self.1.crossing(crossing))
    }

    fn visit(&mut self, visit: &Visit) -> io::Result<()> {
        self.0.visit(visit).and_then(|()| self.1.visit(visit))
    }

    fn frame(&mut self, frame: &FrameRecord) -> io::Result<()> {
        self.0.frame(frame).and_then(|()| self.1.frame(frame))
    }

    fn finish(&mut self) -> io::Result<()> {
        self.0.finish().and_then(|()| self.1.finish())
    }
}
