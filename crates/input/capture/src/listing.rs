//! Which entries of a folder can hold depth.

use std::path::{Path, PathBuf};

use crate::error::{Result, unreadable};
use crate::folder::{holds_8_bit_images, holds_images, holds_pictures, natural_order};
use crate::warnings::Warnings;

/// The files that make a folder a recording. The first kind that it holds is the one that counts.
const EXTENSIONS: [&str; 4] = ["mcap", "db3", "bag", "oni"];

/// A recorder that was killed may leave a last file too short to tell its kind by.
const MIN_FILE_BYTES: u64 = 16;

/// The subfolders that hold images or, if there are none, the recording files.
pub(crate) fn list(folder: &Path, warnings: &Warnings) -> Result<(Vec<PathBuf>, Vec<PathBuf>)> {
    let (mut image_folders, mut files) = (Vec::new(), Vec::new());
    for entry in std::fs::read_dir(folder).map_err(unreadable(folder))? {
        let entry = entry.map_err(unreadable(folder))?;
        let path = entry.path();
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        } else if path.is_dir() {
            image_folders.extend(holds_images(&path).then_some(path));
        } else if kind_priority(&path).is_some() {
            files.push(path);
        }
    }
    // Arrays beside pictures or a bag are more likely results than frames.
    if !files.is_empty()
        || image_folders.iter().any(|it| holds_pictures(it) && !holds_8_bit_images(it))
    {
        image_folders.retain(|folder| holds_pictures(folder));
    }
    let unpacked = files.clone();
    files.retain(|file| !is_packed(file) || !unpacked.contains(&file.with_extension("")));
    let has_own_depth = holds_images(folder) && !holds_8_bit_images(folder);
    if has_own_depth || !files.is_empty() || !image_folders.iter().all(|it| holds_8_bit_images(it))
    {
        image_folders.retain(|folder| !holds_8_bit_images(folder));
    }
    for paths in [&mut image_folders, &mut files] {
        paths.sort_by(|a, b| natural_order(&a.to_string_lossy(), &b.to_string_lossy()));
    }
    let mut begun = Vec::new();
    for file in files.into_iter().filter(|_| image_folders.is_empty()) {
        match file.metadata().map_err(unreadable(&file))?.len() {
            0 => {}
            1..MIN_FILE_BYTES => warnings.add(&file, "was cut short at its start; skipped"),
            _ => begun.push(file),
        }
    }
    Ok((image_folders, begun))
}

/// The index of a file's extension in [`EXTENSIONS`]. The lowest in a folder is the one that is
/// read.
pub(crate) fn kind_priority(path: &Path) -> Option<usize> {
    let name = if is_packed(path) { Path::new(path.file_stem()?) } else { path };
    let extension = name.extension()?.to_ascii_lowercase();
    // ROS 1 names a bag `.bag.active` until it is closed.
    let extension = if extension == "active" { "bag".into() } else { extension };
    EXTENSIONS.iter().position(|known| extension == *known)
}

fn is_packed(path: &Path) -> bool {
    path.extension()
        .is_some_and(|end| ["zst", "zstd"].iter().any(|it| end.eq_ignore_ascii_case(it)))
}
