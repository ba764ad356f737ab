//! A recording as moving pictures, for checking the tracks by eye.

use std::fs::File;
use std::io::{self, BufWriter};
use std::num::{NonZeroU64, NonZeroUsize};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use pedway_capture::Recording;
use pedway_picture::{Animation, Canvas, Marker, Scene};
use pedway_store::Staging;

use crate::downstream::{Checkpoint, Stages};
use crate::error::writing;
use crate::{PipelineError, find_heads};

/// Which frames of a recording to draw, and how large.
#[derive(Clone, Debug)]
pub struct Film {
    /// The frames to draw. Earlier ones are tracked too, so that the ids are those of a replay.
    pub frames: RangeInclusive<u64>,
    /// One frame in this many is drawn.
    pub every: NonZeroU64,
    /// The length of the floor's longer side in the pictures.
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
        let mut writer = FilmWriter::create(out, self.every.get() as f64 / site.fps)?;
        let mut stages = Stages::new(&site, writer.staging.path(), Checkpoint::default());
        let local_time = site.local_time();
        let mut scene = Scene::new(&site, self.size_px);
        let source = || Ok(recording.next_set()?.filter(|set| set.index <= *self.frames.end()));
        find_heads(&site, threads, source, |set| {
            let live = stages.push(set.index, set.time, set.cameras_ok(), &set.heads, &mut ())?;
            scene.advance(live.people.iter().map(|person| Marker {
                id: person.id,
                position_m: [person.x_m, person.y_m],
                route: person.route,
            }));
            let place = set.index.checked_sub(*self.frames.start());
            if place.is_some_and(|place| place % self.every == 0) {
                let caption = format!(
                    "frame {}, {}, N = {}",
                    set.index,
                    local_time.show_exactly(set.time),
                    live.people.len()
                );
                let picture = scene.draw(&|x_m, y_m| set.map.at(x_m, y_m).height_m(), &caption);
                writer.add(set.index, &picture)?;
            }
            on_set();
            Ok::<(), PipelineError>(())
        })?;
        if writer.pictures == 0 {
            let cause = "it has none of the frames asked for; `pedway info` shows its length";
            return Err(PipelineError::Empty { path: input.to_owned(), cause });
        }
        writer.publish()
    }
}

/// The pictures so far, kept aside until all are drawn.
struct FilmWriter<'a> {
    out: &'a Path,
    picture_secs: f64,
    pictures: u64,
    /// It begins with the first picture, which gives its size.
    gif: Option<Animation<BufWriter<File>>>,
    staging: Staging,
}

impl<'a> FilmWriter<'a> {
    fn create(out: &'a Path, picture_secs: f64) -> Result<Self, PipelineError> {
        let main_file = if Film::is_gif(out) { out.to_owned() } else { out.join("frames") };
        Ok(Self {
            out,
            picture_secs,
            pictures: 0,
            gif: None,
            staging: Staging::beside(&main_file)?,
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
                let file = File::create(self.staging.draft_of(self.out))?;
                none.insert(Animation::new(BufWriter::new(file), picture)?)
            }
        };
        gif.push(picture, self.picture_secs)
    }

    fn publish(self) -> Result<u64, PipelineError> {
        if let Some(gif) = self.gif {
            gif.finish().map_err(writing(self.out))?;
            self.staging.publish(self.out.file_name())?;
            return Ok(self.pictures);
        }
        for stale in Film::pictures_in(self.out) {
            std::fs::remove_file(&stale).map_err(writing(&stale))?;
        }
        let pictures = Film::pictures_in(self.staging.path());
        self.staging.publish(pictures.iter().filter_map(|picture| picture.file_name()))?;
        Ok(self.pictures)
    }
}
