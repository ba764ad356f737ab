//! Which files are images, and which folders hold some.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::listing::kind_priority;
use crate::magic::is_png;

/// A folder whose first this many images have 8 bits holds no depth.
const IMAGES_TO_SHOW_DEPTH: usize = 16;

/// The files that can hold one frame. Of those in a folder, only the first kind is read.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ImageKind {
    /// PNG, PGM or TIFF.
    Picture,
    Npy,
    Raw,
}

impl ImageKind {
    /// Hidden files, such as the `._` twins that macOS leaves, are not images.
    pub(crate) fn of(name: &str) -> Option<Self> {
        let (_, extension) = name.rsplit_once('.').filter(|_| !name.starts_with('.'))?;
        let is = |known: &&str| extension.eq_ignore_ascii_case(known);
        let pictures = ["png", "pgm", "tif", "tiff"].iter().any(is).then_some(Self::Picture);
        pictures.or(is(&"npy").then_some(Self::Npy)).or(is(&"raw").then_some(Self::Raw))
    }
}

/// `name` without the extension of an image.
pub(super) fn stem(name: &str) -> &str {
    name.rsplit_once('.').filter(|_| ImageKind::of(name).is_some()).map_or(name, |(stem, _)| stem)
}

/// Arrays beside a bag are more likely a calibration than frames.
pub(crate) fn holds_images(folder: &Path) -> bool {
    let holds_no_bag = || files_in(folder).all(|path| kind_priority(&path).is_none());
    holds_pictures(folder) || (images_in(folder).next().is_some() && holds_no_bag())
}

pub(crate) fn holds_pictures(folder: &Path) -> bool {
    images_in(folder).any(|(kind, _)| kind == ImageKind::Picture)
}

/// Whether a folder's images are PNGs of up to 8 bits, such as the figures of a replay, and so no
/// depth.
pub(crate) fn holds_8_bit_images(folder: &Path) -> bool {
    let mut images = images_in(folder).take(IMAGES_TO_SHOW_DEPTH).peekable();
    images.peek().is_some() && images.all(|(_, path)| has_8_bits(&path))
}

pub(super) fn has_8_bits(image: &Path) -> bool {
    // A PNG file's header ends with its bits a sample.
    let mut header = [0; 25];
    let read = File::open(image).and_then(|mut file| file.read_exact(&mut header));
    read.is_ok() && is_png(&header) && matches!(header, [.., 1..=8])
}

fn images_in(folder: &Path) -> impl Iterator<Item = (ImageKind, PathBuf)> {
    files_in(folder).filter_map(|path| Some((ImageKind::of(path.file_name()?.to_str()?)?, path)))
}

fn files_in(folder: &Path) -> impl Iterator<Item = PathBuf> {
    std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}
