//! Commands that start from detections or tracks.

mod any_site;
mod evaluate;
mod render;
mod track;

use std::path::{Path, PathBuf};

fn save(folder: &Path, name: &str, text: impl AsRef<[u8]>) -> PathBuf {
    let path = folder.join(name);
    std::fs::write(&path, text).unwrap();
    path
}
