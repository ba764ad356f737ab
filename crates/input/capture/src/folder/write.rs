//! Writing a recording as folders of PNG images.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use pedway_core::{DepthImage, Site};

use super::timestamps::TIMESTAMPS_FILE;
use crate::EncodedSet;
use crate::error::{Result, unwritable};
use crate::stored_site::{SITE_FILES, for_storing};
use crate::transcoder::Transcoder;

pub(crate) struct FolderWriter {
    /// Each camera's folder and its open `timestamps.csv`.
    cameras: Vec<(PathBuf, File)>,
    big_endian: Vec<u8>,
    png: Vec<u8>,
    pub(crate) bytes_written: u64,
}

impl FolderWriter {
    pub(crate) fn create(root: &Path, site: &Site) -> Result<Self> {
        fs::create_dir_all(root).map_err(unwritable(root))?;
        let mut cameras = Vec::new();
        for camera in &site.cameras {
            let folder = root.join(&camera.id);
            let timestamps = prepare(&folder).map_err(unwritable(&folder))?;
            cameras.push((folder, timestamps));
        }
        let (name, text) = for_storing(site);
        for stale in SITE_FILES.map(|name| root.join(name)).iter().filter(|path| path.exists()) {
            fs::remove_file(stale).map_err(unwritable(stale))?;
        }
        fs::write(root.join(name), text).map_err(unwritable(root))?;
        Ok(Self { cameras, big_endian: Vec::new(), png: Vec::new(), bytes_written: 0 })
    }

    pub(crate) fn write(&mut self, set: &EncodedSet, transcoder: &mut Transcoder) -> Result<()> {
        let name = format!("{:06}.png", set.index);
        for (frame, (folder, timestamps)) in set.frames.iter().zip(&mut self.cameras) {
            let Some(frame) = frame else { continue };
            let Some(image) = transcoder.pixels(frame)? else { continue };
            let (path, row) = (folder.join(&name), format!("{name},{}\n", set.time));
            encode(image, &mut self.big_endian, &mut self.png)
                .and_then(|()| fs::write(&path, &self.png))
                .and_then(|()| timestamps.write_all(row.as_bytes()))
                .map_err(unwritable(&path))?;
            self.bytes_written += (self.png.len() + row.len()) as u64;
        }
        Ok(())
    }
}

/// Makes a camera's folder, and takes out the numbered frames of an earlier recording.
fn prepare(folder: &Path) -> io::Result<File> {
    fs::create_dir_all(folder)?;
    for entry in fs::read_dir(folder)? {
        let name = entry?.file_name();
        let number = name.to_str().and_then(|name| name.strip_suffix(".png"));
        if number.is_some_and(|number| number.parse::<u64>().is_ok()) {
            fs::remove_file(folder.join(name))?;
        }
    }
    let mut timestamps = File::create(folder.join(TIMESTAMPS_FILE))?;
    timestamps.write_all(b"file,time\n")?;
    Ok(timestamps)
}

fn encode(image: &DepthImage, big_endian: &mut Vec<u8>, png: &mut Vec<u8>) -> io::Result<()> {
    big_endian.clear();
    big_endian.extend(image.pixels().iter().flat_map(|pixel| pixel.to_be_bytes()));
    png.clear();
    let mut encoder = png::Encoder::new(png, image.width() as u32, image.height() as u32);
    encoder.set_depth(png::BitDepth::Sixteen);
    encoder.set_compression(png::Compression::Fast);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(big_endian)?;
    Ok(writer.finish()?)
}
