//! The sites under which the rows were made, and how two of them differ.

use std::path::PathBuf;

use pedway_core::site::Camera;
use pedway_core::{Site, Timestamp};
use pedway_dataset::Reader;
use pedway_store::Period;

use crate::Options;

/// A period's site, and the time of its first row.
pub(crate) struct RecordedSite {
    pub(crate) from: Timestamp,
    site: Site,
}

/// The site of each of `files` that has rows and a recorded site. What is wrong with a file is
/// reported where its rows are read.
pub(super) fn read(files: &[PathBuf], options: &Options) -> Vec<RecordedSite> {
    let of_file = |file: &PathBuf| {
        let site = Period::of_file(file)?.site().ok()??;
        let from = Reader::of(options.input(file)).ok()?.next_row().ok()??.time?;
        Some(RecordedSite { from, site })
    };
    files.iter().filter_map(of_file).collect()
}

impl RecordedSite {
    /// The keys that differ, among those that can change a trajectory or its route.
    pub(crate) fn differences(&self, other: &Self) -> Vec<&'static str> {
        let (a, b) = (&self.site, &other.site);
        let view = |camera: &Camera| {
            let depth = (camera.depth_unit_mm, camera.mirrored, camera.time_offset_secs);
            (camera.position, camera.rotation_deg, camera.intrinsics, depth)
        };
        let keys = [
            ("fps", a.fps == b.fps),
            ("[area]", a.area == b.area),
            ("[flow]", a.flow == b.flow),
            ("[[route]]", a.routes == b.routes),
            ("[[camera]]", a.cameras.iter().map(view).eq(b.cameras.iter().map(view))),
            ("[detect]", a.detect == b.detect),
            ("[track]", a.track == b.track),
        ];
        keys.into_iter().filter(|(_, is_same)| !is_same).map(|(key, _)| key).collect()
    }
}
