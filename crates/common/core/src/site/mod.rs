//! The site file: the area, its cameras and routes, and each stage's settings.

mod area;
mod camera;
mod detect;
mod file;
mod live;
mod model;
mod route;
mod track;

use serde::{Deserialize, Serialize};

pub use area::Area;
pub use camera::{Camera, MissingIntrinsics};
pub use detect::*;
pub use file::SiteError;
pub use live::*;
pub use model::*;
pub use route::*;
pub use track::*;

use crate::limits::{MAX_CAMERAS, MAX_FPS, MIN_FPS};

/// The version of the site format that this release writes, and the newest that it reads.
const FORMAT_VERSION: u32 = 1;

/// One installation. `config/glow-2019.toml` explains every key.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Site {
    #[serde(default = "first_version")]
    version: u32,
    /// Shown in reports.
    #[serde(default = "default_name")]
    pub name: String,
    /// Frame sets a second.
    #[serde(default = "default_fps")]
    pub fps: f64,
    /// People are reported while their head is inside it.
    pub area: Area,
    /// Empty in a site that is used only after detection.
    #[serde(default, rename = "camera", skip_serializing_if = "Vec::is_empty")]
    pub cameras: Vec<Camera>,
    /// The intended walking direction.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flow: Option<Flow>,
    /// The ways out. The first is path A and the second path B.
    #[serde(default, rename = "route", skip_serializing_if = "Vec::is_empty")]
    pub routes: Vec<Route>,
    /// Head detection.
    #[serde(default)]
    pub detect: DetectSettings,
    /// Linking and smoothing.
    #[serde(default)]
    pub track: TrackSettings,
    /// The route-choice model.
    #[serde(default)]
    pub model: ModelSettings,
    /// The live service.
    #[serde(default)]
    pub live: LiveSettings,
}

fn first_version() -> u32 {
    1
}

fn default_name() -> String {
    "unnamed site".to_owned()
}

fn default_fps() -> f64 {
    30.0
}

impl Site {
    /// A site with no cameras or routes, and every setting at its default.
    pub fn new(area: Area) -> Self {
        Self {
            version: FORMAT_VERSION,
            name: default_name(),
            fps: default_fps(),
            area,
            cameras: Vec::new(),
            flow: None,
            routes: Vec::new(),
            detect: DetectSettings::default(),
            track: TrackSettings::default(),
            model: ModelSettings::default(),
            live: LiveSettings::default(),
        }
    }

    /// The 4x2 grid of Glow 2019 in Eindhoven.
    pub fn glow() -> Self {
        Self::parse(include_str!("../../../../../config/glow-2019.toml"), "glow-2019.toml")
            .expect("a test parses the embedded site")
    }

    fn check(&self) -> Result<(), Fault> {
        require((MIN_FPS..=MAX_FPS).contains(&self.fps), "fps", || {
            format!("is {}; give frames a second, from {MIN_FPS} to {MAX_FPS}", self.fps)
        })?;
        self.area.check()?;
        require(self.cameras.len() <= MAX_CAMERAS, "camera", || {
            format!("is given {} times; the limit is {MAX_CAMERAS}", self.cameras.len())
        })?;
        for (index, camera) in self.cameras.iter().enumerate() {
            let is_repeat = self.cameras[..index].iter().any(|earlier| earlier.id == camera.id);
            require(!is_repeat, "id", || "is used twice; give each camera its own".to_owned())
                .and_then(|()| camera.check())
                .map_err(|fault| fault.within("camera", index, &camera.id))?;
        }
        check_routes(self.flow.as_ref(), &self.routes)?;
        self.detect.check()?;
        self.track.check()?;
        self.model.check()?;
        self.live.check()
    }
}

/// A value that parses but cannot be right.
#[derive(Debug)]
struct Fault {
    /// Dotted, as in `track.max_gap_secs`.
    key: &'static str,
    /// Continues a sentence that starts with the key, and ends with the remedy.
    complaint: String,
    entry: Option<Entry>,
}

/// One table of an array such as `[[camera]]`.
#[derive(Debug)]
struct Entry {
    array: &'static str,
    index: usize,
    name: String,
}

impl Fault {
    fn within(self, array: &'static str, index: usize, name: &str) -> Self {
        Self { entry: Some(Entry { array, index, name: name.to_owned() }), ..self }
    }
}

/// Write `holds` so that NaN makes it false.
fn require(
    holds: bool,
    key: &'static str,
    complaint: impl FnOnce() -> String,
) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault { key, complaint: complaint(), entry: None }) }
}

fn require_within<T: PartialOrd + std::fmt::Display>(
    key: &'static str,
    value: T,
    range: std::ops::RangeInclusive<T>,
) -> Result<(), Fault> {
    require(range.contains(&value), key, || {
        format!("is {value}; give a value from {} to {}", range.start(), range.end())
    })
}
