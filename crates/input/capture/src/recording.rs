//! Opening a recording in any format.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use pedway_core::Site;

use crate::depth_check::DepthChecks;
use crate::error::{CaptureError, Result, invalid};
use crate::feed::CameraMetadata;
use crate::feed_reader::FeedReader;
use crate::frame::Origin;
use crate::layout::Layout;
use crate::native::NativeReader;
use crate::stored_site::{is_placed, placeholder_site};
use crate::warnings::Warnings;
use crate::{EncodedSet, Losses};

/// A recording in any format, read from start to end as frame sets.
pub struct Recording {
    site: Site,
    format: &'static str,
    sets: SetReader,
    origins: Vec<Arc<Origin>>,
    /// There are none until they are asked for.
    depth_checks: Option<DepthChecks>,
    path: PathBuf,
    warnings: Warnings,
}

enum SetReader {
    /// Our own format, which keeps the sets as they were assembled.
    Stored(Box<NativeReader>),
    Assembled(Box<FeedReader>),
}

impl Recording {
    /// Opens a file or folder. `site` takes the place of the recording's own. Fails if it cannot be
    /// read, is no recording or of a later format, or lacks a camera of the site, and if there is
    /// no site or a camera has no intrinsics.
    pub fn open(path: &Path, site: Option<Site>) -> Result<Self> {
        let recording = Self::open_unplaced(path, site)?;
        if !recording.is_placed() {
            return Err(CaptureError::NoSite { path: path.to_owned() });
        }
        for camera in &recording.site.cameras {
            camera.lens().map_err(|cause| CaptureError::NoIntrinsics {
                path: path.to_owned(),
                camera: camera.id.clone(),
                cause,
            })?;
        }
        Ok(recording)
    }

    /// As [`Self::open`], but the site and the intrinsics may be missing. Without a site, the
    /// cameras are those that the recording holds, at placeholder poses.
    pub fn open_unplaced(path: &Path, site: Option<Site>) -> Result<Self> {
        let warnings = Warnings::default();
        let layout = Layout::of(path, &warnings)?;
        let mut site = match site {
            Some(mut given) => {
                match layout.stored_site() {
                    Ok(Some(stored)) => reconcile(&mut given, &stored, &layout, &warnings),
                    _ => given.cameras.iter_mut().for_each(|it| it.applied_offset_secs = 0.0),
                }
                given
            }
            None => match layout.stored_site()? {
                Some(stored) => stored,
                None => placeholder_site(layout.cameras()?),
            },
        };
        if site.cameras.is_empty() {
            return Err(invalid(
                path,
                "the site has no [[camera]]; add one for each that recorded",
            ));
        }
        site.validate(&path.display().to_string())?;

        let sets = if let Some((parts, first)) = layout.native_parts() {
            SetReader::Stored(Box::new(NativeReader::open(parts, first, &mut site, &warnings)?))
        } else {
            let feeds = layout.feeds(&site)?;
            SetReader::Assembled(Box::new(FeedReader::start(feeds, &mut site, path, &warnings)?))
        };
        site.validate(&format!("{}, by its own description", path.display()))?;
        let origins = site.cameras.iter().map(|camera| Origin::new(camera, Some(path))).collect();
        let (format, depth_checks, path) = (layout.format(), None, path.to_owned());
        Ok(Self { site, format, sets, origins, depth_checks, path, warnings })
    }

    /// The site, with the intrinsics, depth units and frame rate that the recording adds to it.
    pub fn site(&self) -> &Site {
        &self.site
    }

    /// Whether the poses and the area of [`Self::site`] are real, rather than placeholders.
    pub fn is_placed(&self) -> bool {
        is_placed(&self.site)
    }

    /// The name of the format, for people.
    pub fn format(&self) -> &'static str {
        self.format
    }

    /// About how many sets there are, if the recording says.
    pub fn len_hint(&self) -> Option<u64> {
        match &self.sets {
            SetReader::Stored(reader) => reader.len_hint(),
            SetReader::Assembled(feeds) => feeds.len_hint(),
        }
    }

    /// The next set, with its frames still encoded. Fails if a file cannot be read or the times
    /// stop rising. Damage is skipped, and shows in [`Self::losses`].
    pub fn next_set(&mut self) -> Result<Option<EncodedSet>> {
        let mut set = match &mut self.sets {
            SetReader::Stored(reader) => reader.next_set()?,
            SetReader::Assembled(feeds) => feeds.next_set()?,
        };
        let frames = set.iter_mut().flat_map(|set| &mut set.frames);
        for (frame, origin) in frames.zip(&self.origins) {
            if let Some(frame) = frame {
                frame.origin = Some(Arc::clone(origin));
            }
        }
        let is_placed = self.is_placed();
        if let Some(checks) = &mut self.depth_checks {
            for fault in checks.look(set.as_ref(), &self.site, is_placed) {
                self.warnings.add(&self.path, fault);
            }
        }
        Ok(set)
    }

    /// From now on, decodes a few frames of each camera as they are read, and warns in
    /// [`Self::losses`] if they cannot be a floor that is seen from its pose.
    pub fn check_depth(&mut self) {
        self.depth_checks.get_or_insert_default();
    }

    /// What was missing or dropped in the sets so far.
    pub fn losses(&self) -> Losses {
        let losses = match &self.sets {
            SetReader::Stored(reader) => reader.losses(),
            SetReader::Assembled(feeds) => feeds.losses(),
        };
        Losses { warnings: self.warnings.to_vec(), ..losses }
    }
}

/// Fits a site that was given to a recording with one of its own, such as a converted copy.
fn reconcile(given: &mut Site, stored: &Site, layout: &Layout, warnings: &Warnings) {
    // Over a real site, the given one has the last word: it may be there to mend a wrong unit.
    let is_overruled = is_placed(stored);
    for stored in &stored.cameras {
        let Some(camera) = given.cameras.iter_mut().find(|camera| camera.id == stored.id) else {
            continue;
        };
        let metadata = CameraMetadata {
            lens: stored.lens().ok(),
            depth_unit_mm: Some(stored.depth_unit_mm),
            mirrored: Some(stored.mirrored),
            ..CameraMetadata::default()
        };
        if camera.intrinsics.is_none() || !is_overruled {
            metadata.complete(camera);
        }
        metadata.warn_of_differences(camera, layout.path(), warnings);

        // The site of the source serves for the copy too. That of a copy counts from the copy.
        if camera.time_offset_secs != 0.0 && camera.applied_offset_secs == 0.0 {
            camera.time_offset_secs -= stored.applied_offset_secs;
        }
        camera.applied_offset_secs = stored.applied_offset_secs;
        camera.file.take_if(|file| stored.file.is_none() && !layout.path().join(file).exists());
        camera.topic.take_if(|_| layout.has_site_inside());
    }
}
