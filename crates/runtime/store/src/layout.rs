//! The names in a run's folder. `docs/outputs.md` describes each file.

use pedway_core::Site;

/// The table with a row per person and frame.
pub const TRAJECTORIES: &str = "trajectories.csv";
/// The table with a row per frame set.
pub const OCCUPANCY: &str = "occupancy.csv";
/// The table with a row per track.
pub const TRACKS: &str = "tracks.csv";
/// The table with a row per crossing of a line.
pub const CROSSINGS: &str = "crossings.csv";
/// The table with a row per zone and frame.
pub const ZONES: &str = "zones.csv";
/// The table with a row per stay in a zone.
pub const VISITS: &str = "visits.csv";
/// Every table that a period of a run can have.
pub const TABLES: &[&str] = &[TRAJECTORIES, OCCUPANCY, TRACKS, CROSSINGS, ZONES, VISITS];

/// The first line of [`ZONES`], which runs and measurements both write.
#[doc(hidden)]
pub const ZONES_HEADER: &str = "time,frame,zone,n,density,voronoi_density,speed\n";
/// The first line of [`CROSSINGS`], which runs and measurements both write.
#[doc(hidden)]
pub const CROSSINGS_HEADER: &str = "time,frame,tracked_object,line,direction\n";
/// The first line of [`VISITS`], which runs and measurements both write.
#[doc(hidden)]
pub const VISITS_HEADER: &str =
    "zone,tracked_object,first_frame,last_frame,first_time,last_time,dwell\n";

/// The log of a live run's events, which does not rotate.
pub const EVENTS: &str = "events.csv";
/// The site that was in force.
pub const SITE: &str = "site.toml";
/// The record of how the run went.
pub const RUN: &str = "run.json";
/// The totals by the minute, which can be made again from the tables.
pub const HISTORY: &str = "history.sqlite";
/// The picture of a replay's tracks.
pub const PICTURE: &str = "tracks.png";
/// The truth of a simulated recording.
pub const TRUTH: &str = "truth.csv";

/// The folder of a live run's earlier periods.
pub const HOURS: &str = "hours";
/// The folder of a live run's recorded depth.
pub const DEPTH: &str = "depth";
/// The folder of a live run's journals and backlog.
#[doc(hidden)]
pub const STATE: &str = ".live";
/// How the name of a folder begins in which recovery has saved rows that it cannot make again.
pub(crate) const UNRECOVERED: &str = "unrecovered-from-frame-";

/// The tables that a run at `site` writes.
pub fn tables_of(site: &Site) -> impl Iterator<Item = &'static str> {
    TABLES.iter().copied().filter(|name| !site.zones.is_empty() || ![ZONES, VISITS].contains(name))
}

/// Whether a live run owns the entry of this name at the top of its folder.
pub(crate) fn belongs_to_live_run(name: &str) -> bool {
    // Some file systems ignore case.
    let mut own = TABLES.iter().chain(&[EVENTS, SITE, RUN, HOURS, DEPTH, STATE]);
    own.any(|own| own.eq_ignore_ascii_case(name))
        || [UNRECOVERED, HISTORY].iter().any(|it| name.starts_with(it))
}
