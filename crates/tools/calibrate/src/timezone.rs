//! The time zone that this machine is set to.

use std::path::PathBuf;

use pedway_core::LocalTime;

/// The zone that `TZ` names, or without it the one that `/etc/localtime` links to. It is `None` if
/// that has no IANA name.
pub fn machine_timezone() -> Option<LocalTime> {
    let setting = std::env::var("TZ").unwrap_or_else(|_| "/etc/localtime".to_owned());
    let setting = setting.trim_start_matches(':');
    if !setting.starts_with('/') {
        return LocalTime::named(setting);
    }
    // The first link has the name that was chosen; the last may be another name for its rules.
    let paths =
        [Ok(PathBuf::from(setting)), std::fs::read_link(setting), std::fs::canonicalize(setting)];
    paths.into_iter().flatten().find_map(|path| {
        let (_, name) = path.to_str()?.rsplit_once("zoneinfo/")?;
        LocalTime::named(name.trim_start_matches("posix/"))
    })
}
