//! The top level of a site: its keys, their defaults and their checks.

use serde::{Deserialize, Serialize};

use super::route::check_routes;
use super::validation::{InvalidValue, require};
use super::{
    Area, Camera, DetectSettings, Flow, LiveSettings, ModelSettings, Route, TrackSettings,
};
use crate::limits::{MAX_CAMERAS, MAX_FPS, MIN_FPS};

/// The version of the site format that this release writes, and the newest that it reads.
pub(super) const FORMAT_VERSION: u32 = 1;

/// One installation. `config/glow-2019.toml` explains every key.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Site {
    #[serde(default = "first_version")]
    version: u32,
    /// The name that reports and pictures show.
    #[serde(default = "default_name")]
    pub name: String,
    /// The number of frame sets a second.
    #[serde(default = "default_fps")]
    pub fps: f64,
    /// People are reported while their head is inside this area.
    pub area: Area,
    /// The cameras. A site that is used only after detection needs none.
    #[serde(default, rename = "camera", skip_serializing_if = "Vec::is_empty")]
    pub cameras: Vec<Camera>,
    /// The intended walking direction.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flow: Option<Flow>,
    /// The ways out. The first is path A and the second path B.
    #[serde(default, rename = "route", skip_serializing_if = "Vec::is_empty")]
    pub routes: Vec<Route>,
    /// The settings of head detection.
    #[serde(default)]
    pub detect: DetectSettings,
    /// The settings of linking and smoothing.
    #[serde(default)]
    pub track: TrackSettings,
    /// The parameters of the route-choice model.
    #[serde(default)]
    pub model: ModelSettings,
    /// The settings of the live service.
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

    pub(super) fn check(&self) -> Result<(), InvalidValue> {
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
