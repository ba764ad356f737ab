//! The live monitor as a sink: it passes each frame's counts to whoever is watching.

use std::io;
use std::sync::Arc;

use pedway_pipeline::DetectedSet;
use pedway_pipeline::downstream::{LiveFrame, Sink};
use pedway_server::Server;

use crate::event::Event;
use crate::monitor::Monitor;
use crate::sequencer::SetStatus;

/// The API, the dashboard and the signs.
pub(crate) struct Publisher {
    pub(crate) monitor: Arc<Monitor>,
    pub(crate) server: Server,
    #[cfg(feature = "zenoh")]
    pub(crate) signs: Option<Arc<pedway_link::Listener>>,
}

/// Publishes the records that one frame set gives rise to.
pub(crate) struct MonitorSink<'a> {
    pub(crate) publisher: &'a Publisher,
    pub(crate) set: &'a DetectedSet,
    pub(crate) status: &'a SetStatus,
    /// Takes the events that the set causes.
    pub(crate) events: &'a mut Vec<Event>,
}

impl Sink for MonitorSink<'_> {
    fn live(&mut self, frame: &LiveFrame) -> io::Result<()> {
        let Publisher { monitor, server, .. } = self.publisher;
        // A dropped set says nothing of the floor, so the counts before it stand.
        if !self.status.was_dropped {
            server.announce(|| monitor.stream_event(frame));
            #[cfg(feature = "zenoh")]
            if let Some(signs) = &self.publisher.signs {
                // It fails only once the link is closed.
                signs.publish_occupancy(&monitor.occupancy(frame)).ok();
            }
        }
        self.events.extend(monitor.observe(self.set, frame, self.status));
        Ok(())
    }
}
