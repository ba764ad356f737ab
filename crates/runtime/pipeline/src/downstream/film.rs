//! A recording as moving pictures, for checking the tracks by eye.

use std::fs::File;
use std::io::{self, BufWriter};
use std::num::{NonZeroU64, NonZeroUsize};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use pedway_capture::Recording;
use pedway_core::Timestamp;
use pedway_picture::{Animation, Canvas, Marker, Scene};

use super::{Checkpoint, Downstream, Output};
use crate::error::writing;
use crate::staging::Staging;
use crate::{PipelineError, find_heads};

const STAGED_GIF: &str = "film.gif";

/// Which frames of a recording to draw, and how large.
#[derive(Clone, Debug)]
pub struct Film {
    /// Earlier frames are tracked too, so that the ids are those of a replay.
    pub frames: RangeInclusive<u64>,
    /// Draw one frame in this many.
    pub every: NonZeroU64,
    /// The longer side of the floor.
    pub size_px: u32,
}

impl Film {
    /// Whether `out` names an animated GIF, and not a folder of PNG files.
    pub fn is_gif(out: &Path) -> bool {
        out.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gif"))
    }

    /// The pictures of an earlier film in the folder `out`.
    pub fn pictures_in(out: &Path) -> Vec<PathBuf> {
        let is_ours = |path: &PathBuf| {
            let name = path.file_name().and_then(|name| name.to_str());
            let number = name.and_then(|name| name.strip_prefix("frame-")?.strip_suffix(".png"));
            number.is_some_and(|number| number.parse::<u64>().is_ok())
        };
        let entries = std::fs::read_dir(out).into_iter().flatten().flatten();
        entries.map(|entry| entry.path()).filter(is_ours).collect()
    }

    /// Draws the height map with ids, trails and live routes into `out`, replacing an earlier film
    /// there, and says how many pictures it has. `on_set` is called after each frame set.
    pub fn render(
        &self,
        mut recording: Recording,
        input: &Path,
        out: &Path,
        threads: NonZeroUsize,
        mut on_set: impl FnMut(),
    ) -> Result<u64, PipelineError> {
        let site = recording.site().clone();
        let mut reel = Reel::create(out, self.every.get() as f64 / site.fps)?;
        let scratch = reel.staging.path();
        let mut downstream =
            Downstream::resume(&site, scratch, Checkpoint::default(), Box::new(Discard));
        let mut scene = Scene::new(&site, self.size_px);
        let source = || Ok(recording.next_set()?.filter(|set| set.index <= *self.frames.end()));
        find_heads(&site, threads, source, |seen| {
            let live = downstream.push(seen.index, seen.time, seen.cameras_ok(), &seen.heads)?;
            scene.advance(live.people.iter().map(|person| Marker {
                id: person.id,
                position_m: [person.x_m, person.y_m],
                route: person.route,
            }));
            let place = seen.index.checked_sub(*self.frames.start());
            if place.is_some_and(|place| place % self.every == 0) {
                let caption =
                    format!("frame {}, {}, N = {}", seen.index, seen.time, live.people.len());
                let picture = scene.draw(&|x_m, y_m| seen.map.at(x_m, y_m).height_m(), &caption);
                reel.add(seen.index, &picture)?;
            }
            on_set();
            Ok::<(), PipelineError>(())
        })?;
        if reel.pictures == 0 {
            let cause = "it has none of the frames asked for; `pedway info` shows its length";
            return Err(PipelineError::Empty { path: input.to_owned(), cause });
        }
        reel.publish()
    }
}

/// The pictures so far, kept aside until all are drawn.
struct Reel<'a> {
    out: &'a Path,
    picture_secs: f64,
    pictures: u64,
    /// Begun with the first picture, which gives its size.
    gif: Option<Animation<BufWriter<File>>>,
    staging: Staging,
}

impl<'a> Reel<'a> {
    fn create(out: &'a Path, picture_secs: f64) -> Result<Self, PipelineError> {
        let folder = if Film::is_gif(out) { out.parent().unwrap_or(out) } else { out };
        Ok(Self {
            out,
            picture_secs,
            pictures: 0,
            gif: None,
            staging: Staging::create(folder, out)?,
        })
    }

    fn add(&mut self, frame: u64, picture: &Canvas) -> Result<(), PipelineError> {
        self.pictures += 1;
        if !Film::is_gif(self.out) {
            let file = self.staging.path().join(format!("frame-{frame:06}.png"));
            return picture.save_png(&file).map_err(PipelineError::Picture);
        }
        self.add_to_gif(picture).map_err(writing(self.out))
    }

    fn add_to_gif(&mut self, picture: &Canvas) -> io::Result<()> {
        let gif = match &mut self.gif {
            Some(gif) => gif,
            none => {
                let file = File::create(self.staging.path().join(STAGED_GIF))?;
                none.insert(Animation::new(BufWriter::new(file), picture)?)
            }
        };
        gif.push(picture, self.picture_secs)
    }

    fn publish(self) -> Result<u64, PipelineError> {
        if let Some(gif) = self.gif {
            gif.finish().map_err(writing(self.out))?;
            self.staging.publish(STAGED_GIF, self.out)?;
            return Ok(self.pictures);
        }
        for stale in Film::pictures_in(self.out) {
            std::fs::remove_file(&stale).map_err(writing(&stale))?;
        }
        for picture in Film::pictures_in(self.staging.path()) {
            let name = picture.file_name().unwrap_or_default().to_string_lossy();
            self.staging.publish(&name, &self.out.join(&*name))?;
        }
        Ok(self.pictures)
    }
}

struct Discard;

impl Output for Discard {
    fn frame(&mut self, _: u64, _: Timestamp, _: &[u8], _: &[u8]) -> io::Result<()> {
        Ok(())
    }

    fn track(&mut self, _: &[u8]) -> io::Result<()> {
        Ok(())
    }
}
