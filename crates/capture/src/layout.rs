//! Finding out what kind of recording a path is, and where each camera's frames are in it.

use std::path::{Path, PathBuf};

use pedway_core::{Camera, Site};

use crate::container::{Input, MCAP_MAGIC};
use crate::error::{Result, invalid, unreadable};
use crate::feed::Feed;
use crate::folder::{ImageFeed, holds_images, natural_order};
use crate::losses::Warnings;
use crate::native::Preface;
use crate::stored_site::{SITE_FILES, unplaced_camera};

pub(crate) struct Layout {
    path: PathBuf,
    parts: Vec<PathBuf>,
    folders: Vec<PathBuf>,
    preface: Preface,
    warnings: Warnings,
}

impl Layout {
    pub(crate) fn of(path: &Path, warnings: &Warnings) -> Result<Self> {
        let (mut parts, mut folders, mut preface) = (vec![], vec![], Preface::default());
        if path.is_dir() {
            let entries = std::fs::read_dir(path).map_err(unreadable(path))?;
            let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
            paths.sort_by(|a, b| natural_order(&a.to_string_lossy(), &b.to_string_lossy()));
            folders.extend(paths.iter().filter(|path| holds_images(path)).cloned());
            paths
                .retain(|path| folders.is_empty() && path.extension().is_some_and(|e| e == "mcap"));
            parts = paths;
        } else if Input::open(path, warnings)?.read(0, 8)? == MCAP_MAGIC {
            parts.push(path.to_owned());
        } else {
            return Err(invalid(path, "is not a recording"));
        }
        if let Some(first) = parts.first() {
            preface = Preface::read(first, warnings)?;
        }
        Ok(Self { path: path.to_owned(), parts, folders, preface, warnings: warnings.clone() })
    }

    pub(crate) fn stored_site(&self) -> Result<Option<Site>> {
        match SITE_FILES.iter().map(|name| self.path.join(name)).find(|path| path.exists()) {
            Some(path) => Ok(Some(Site::load(&path)?)),
            None => self.preface.site(&self.path),
        }
    }

    pub(crate) fn cameras(&self) -> Result<Vec<Camera>> {
        let names = self.folders.iter().filter_map(|folder| folder.file_name()?.to_str());
        Ok(names.chain(self.preface.cameras().map(|(_, id)| id)).map(unplaced_camera).collect())
    }

    pub(crate) fn native_parts(&self) -> Option<&[PathBuf]> {
        self.preface.is_native().then_some(&self.parts)
    }

    pub(crate) fn feeds(&self, site: &Site) -> Result<(&'static str, Vec<Box<dyn Feed>>)> {
        let mut feeds: Vec<Box<dyn Feed>> = Vec::new();
        for camera in &site.cameras {
            let folder = self.path.join(&camera.id);
            if !folder.is_dir() {
                return Err(invalid(&folder, "the camera's folder is missing"));
            }
            feeds.push(Box::new(ImageFeed::open(&folder, site.fps, &self.warnings)?));
        }
        Ok(("image folders", feeds))
    }
}
