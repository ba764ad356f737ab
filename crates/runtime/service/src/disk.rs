use std::io;
use std::path::Path;

use pedway_store::files::cannot;

/// The free and the total bytes of the disk that holds `path`.
pub(crate) fn disk_space(path: &Path) -> io::Result<(u64, u64)> {
    let disk = rustix::fs::statvfs(path).map_err(|cause| cannot("measure", path)(cause.into()))?;
    Ok((disk.f_bavail.saturating_mul(disk.f_frsize), disk.f_blocks.saturating_mul(disk.f_frsize)))
}
