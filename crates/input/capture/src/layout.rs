//! Finding out what kind of recording a path is, and where each camera's frames are in it.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use pedway_core::{Camera, Site};

use crate::container::{FileKind, Input, StoredFile};
use crate::error::{CaptureError, Result, invalid, not_a_recording};
use crate::feed::Feed;
use crate::folder::{ImageFeed, holds_images};
use crate::listing::{kind_priority, list};
use crate::native::Preamble;
use crate::oni::OniFeed;
use crate::ros::{self, Catalogue};
use crate::stored_site::{SITE_FILES, unplaced_camera};
use crate::warnings::Warnings;

/// The endings under which a camera's own file or folder is found by its id.
const OWN_ENDINGS: [&str; 7] = ["", ".oni", ".bag", ".mcap", ".db3", ".mcap.zstd", ".db3.zstd"];

pub(crate) struct Layout {
    path: PathBuf,
    /// The subfolders that hold images, in natural order.
    image_folders: Vec<PathBuf>,
    /// If there are no image folders, the file itself or the folder's files, in natural order.
    files: Vec<StoredFile>,
    kind: Option<FileKind>,
    /// The folder's recording files of other kinds.
    passed_over: Vec<PathBuf>,
    /// The preamble of the first file, which is empty unless that is MCAP.
    preamble: Preamble,
    warnings: Warnings,
}

impl Layout {
    pub(crate) fn of(path: &Path, warnings: &Warnings) -> Result<Self> {
        // A live run keeps its recording beside its results.
        let of_run = path.join("depth");
        let is_run = path.join("run.json").exists() && of_run.is_dir();
        let folder = if is_run { &of_run } else { path };
        let (image_folders, files) =
            if path.is_dir() { list(folder, warnings)? } else { (vec![], vec![path.into()]) };
        let best = files.iter().filter_map(|file| kind_priority(file)).min();
        let (files, passed_over): (Vec<_>, _) =
            files.into_iter().partition(|it| kind_priority(it) == best);
        let files: Vec<_> = files.into_iter().map(StoredFile::new).collect();
        let sniff = |file: &StoredFile| FileKind::of(&mut Input::open(file, warnings)?);
        let kind = files.first().map(sniff).transpose()?;
        let preamble = match kind {
            Some(FileKind::Mcap) => Preamble::read(&files[0], warnings)?,
            _ => Preamble::default(),
        };
        let (path, warnings) = (path.to_owned(), warnings.clone());
        Ok(Self { path, image_folders, files, passed_over, kind, preamble, warnings })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Whether it is an MCAP file that pedway wrote, and whose topics are so the standard ones.
    pub(crate) fn has_site_inside(&self) -> bool {
        self.preamble.has_site()
    }

    pub(crate) fn format(&self) -> &'static str {
        match self.kind {
            None => "image folders",
            Some(FileKind::Mcap) if self.preamble.is_native() => "pedway MCAP",
            Some(FileKind::Mcap) => "ROS MCAP",
            Some(FileKind::RosBag) => "ROS 1 bag",
            Some(FileKind::Sqlite) => "ROS 2 bag (SQLite)",
            Some(FileKind::Oni) => "OpenNI",
        }
    }

    pub(crate) fn stored_site(&self) -> Result<Option<Site>> {
        match SITE_FILES.iter().map(|name| self.path.join(name)).find(|path| path.exists()) {
            Some(path) => Ok(Some(Site::load(&path)?)),
            None => self.preamble.site(&self.path),
        }
    }

    /// The files of a recording in pedway's own format, and the preamble of the first.
    pub(crate) fn native_parts(&self) -> Option<(&[StoredFile], &Preamble)> {
        self.preamble.is_native().then_some((&self.files, &self.preamble))
    }

    /// The cameras that the recording holds, for want of a site.
    pub(crate) fn cameras(&self) -> Result<Vec<Camera>> {
        let one_each = || self.files.iter().map(|file| camera_of(file)).collect();
        match self.kind {
            None if !self.image_folders.is_empty() => {
                Ok(self.image_folders.iter().map(|folder| camera_of(folder)).collect())
            }
            None if holds_images(&self.path) => Ok(vec![unplaced_camera("cam0")]),
            None => {
                Err(not_a_recording(&self.path, "holds no camera folder, bag, MCAP or .oni file"))
            }
            Some(FileKind::Oni) if self.path.is_dir() => Ok(one_each()),
            Some(FileKind::Oni) => Ok(vec![unplaced_camera("cam0")]),
            Some(_) if self.preamble.is_native() => {
                Ok(self.preamble.cameras().map(|(_, id)| unplaced_camera(id)).collect())
            }
            Some(_) => {
                let catalogue = Catalogue::read(&self.files, &[], &self.warnings)?;
                let is_one_each = self.files.len() > 1 && catalogue.is_from_a_viewer();
                if is_one_each { Ok(one_each()) } else { catalogue.cameras() }
            }
        }
    }

    /// A feed for each camera of `site`.
    pub(crate) fn feeds(&self, site: &Site) -> Result<Vec<Box<dyn Feed>>> {
        self.warn_of_unaligned_files(site);
        let own_paths: Vec<_> = site.cameras.iter().map(|camera| self.own_path(camera)).collect();
        if own_paths.iter().all(Option::is_none) && self.image_folders.is_empty() {
            return self.shared_feeds(&site.cameras, site.fps);
        }
        let mut feeds = Vec::new();
        for (camera, path) in site.cameras.iter().zip(own_paths) {
            let path = path.filter(|path| path.exists()).ok_or_else(|| self.missing(camera))?;
            let own =
                (!holds_images(&path)).then(|| Self::of(&path, &self.warnings)).transpose()?;
            match own.filter(|own| own.kind.is_some()) {
                Some(own) => {
                    feeds.extend(own.shared_feeds(std::slice::from_ref(camera), site.fps)?)
                }
                None => feeds.push(Box::new(ImageFeed::open(&path, site.fps, &self.warnings)?)),
            }
        }
        Ok(feeds)
    }

    fn warn_of_unaligned_files(&self, site: &Site) {
        let has_no_offset = site.cameras.iter().all(|camera| camera.time_offset_secs == 0.0);
        if self.kind == Some(FileKind::Oni) && site.cameras.len() > 1 && has_no_offset {
            let cause = "each .oni file starts at its own time 0; unless they began together, \
                         give the cameras their `time_offset_secs`";
            self.warnings.add(&self.path, cause);
        }
    }

    /// The file or folder that holds this camera alone.
    fn own_path(&self, camera: &Camera) -> Option<PathBuf> {
        let usual = OWN_ENDINGS.map(|end| self.path.join(format!("{}{end}", camera.id)));
        let named = camera.file.as_ref().filter(|_| self.path.is_dir());
        named
            .map(|file| self.path.join(file))
            .or_else(|| usual.into_iter().find(|path| path.exists()))
    }

    /// Feeds for `cameras` from the whole of this recording.
    fn shared_feeds(&self, cameras: &[Camera], fps: f64) -> Result<Vec<Box<dyn Feed>>> {
        match (self.kind, cameras, &self.files[..]) {
            (None, [_], _) if holds_images(&self.path) => {
                Ok(vec![Box::new(ImageFeed::open(&self.path, fps, &self.warnings)?)])
            }
            (Some(FileKind::Oni), [_], [file]) => {
                Ok(vec![Box::new(OniFeed::open(file, &self.warnings)?)])
            }
            (Some(FileKind::Oni), ..) if !self.path.is_dir() => {
                let count = cameras.len();
                let cause =
                    format!("holds one camera of the site's {count}; open the folder of them all");
                Err(invalid(&self.path, cause))
            }
            (None | Some(FileKind::Oni), ..) => Err(self.missing(&cameras[0])),
            _ => {
                for other in &self.passed_over {
                    let cause = format!("is not read, as {} is", self.files[0].display());
                    self.warnings.add(other, cause);
                }
                ros::feeds(&self.files, cameras, &self.warnings)
            }
        }
    }

    fn missing(&self, camera: &Camera) -> CaptureError {
        if self.kind.is_none()
            && self.image_folders.is_empty()
            && self.path.join("run.json").exists()
        {
            return not_a_recording(
                &self.path,
                "holds results and no depth; give the recording itself",
            );
        }
        let holds_nothing = self.kind.is_none() && self.image_folders.is_empty();
        if holds_nothing && !holds_images(&self.path) && camera.file.is_none() {
            let cause = "holds no depth that pedway reads: no PNG, PGM, TIFF, .npy or .raw images, \
                         loose or in a folder for each camera, and no bag, MCAP or .oni file";
            return not_a_recording(&self.path, cause);
        }
        let (id, is_file) = (&camera.id, camera.file.is_some() || self.kind.is_some());
        let extension = self.files.first().and_then(|file| file.extension());
        let usual = extension.map_or_else(|| id.clone(), |end| format!("{id}.{}", end.display()));
        let path = self.path.join(camera.file.as_deref().unwrap_or(Path::new(&usual)));
        CaptureError::MissingCameraPath { path, camera: id.clone(), is_file }
    }
}

/// The camera that a file or subfolder holds, named after it.
fn camera_of(path: &Path) -> Camera {
    let name = if path.is_dir() { path.file_name() } else { path.file_stem() }.unwrap_or_default();
    let mut camera = unplaced_camera(&name.to_string_lossy());
    let is_usual =
        |name: &OsStr| OWN_ENDINGS.iter().any(|end| *name == *format!("{}{end}", camera.id));
    camera.file = path.file_name().filter(|name| !is_usual(name)).map(PathBuf::from);
    camera
}
