//! The top level of a site: its keys, their defaults and their checks.

use serde::{Deserialize, Serialize};

use super::route::check_routes;
use super::shape::check_shapes;
use super::stream::check_streams;
use super::validation::{InvalidValue, require};
use super::{
    Area, Camera, DetectSettings, Flow, Line, LiveSettings, ModelSettings, RefineSettings, Route,
    TrackSettings, Zone,
};
use crate::LocalTime;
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
    /// The IANA name of the time zone that people read times in. Without one it is UTC.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timezone: Option<String>,
    /// People are reported while their head is inside this area.
    pub area: Area,
    /// The cameras. A site that is used only after detection needs none.
    #[serde(default, rename = "camera", skip_serializing_if = "Vec::is_empty")]
    pub cameras: Vec<Camera>,
    /// The intended walking direction.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flow: Option<Flow>,
    /// The ways out. The first is also called A, and the second B.
    #[serde(default, rename = "route", skip_serializing_if = "Vec::is_empty")]
    pub routes: Vec<Route>,
    /// The lines whose crossings are counted.
    #[serde(default, rename = "line", skip_serializing_if = "Vec::is_empty")]
    pub lines: Vec<Line>,
    /// The zones whose occupancy, density and dwell times are measured.
    #[serde(default, rename = "zone", skip_serializing_if = "Vec::is_empty")]
    pub zones: Vec<Zone>,
    /// The settings of head detection.
    #[serde(default)]
    pub detect: DetectSettings,
    /// The settings of linking and smoothing.
    #[serde(default)]
    pub track: TrackSettings,
    /// The parameters of the route-choice model.
    #[serde(default)]
    pub model: ModelSettings,
    /// Which trajectories an analysis leaves out.
    #[serde(default, skip_serializing_if = "RefineSettings::is_default")]
    pub refine: RefineSettings,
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
            timezone: None,
            area,
            cameras: Vec::new(),
            flow: None,
            routes: Vec::new(),
            lines: Vec::new(),
            zones: Vec::new(),
            detect: DetectSettings::default(),
            track: TrackSettings::default(),
            model: ModelSettings::default(),
            refine: RefineSettings::default(),
            live: LiveSettings::default(),
        }
    }

    /// The text of [`Self::glow`], with a comment on every key.
    pub const EXAMPLE: &str = include_str!("../../../../../config/glow-2019.toml");

    /// The 4x2 grid of Glow 2019 in Eindhoven.
    pub fn glow() -> Self {
        Self::parse(Self::EXAMPLE, "glow-2019.toml").expect("a test parses the embedded site")
    }

    /// The site's time zone, which is UTC unless it names a known one.
    pub fn local_time(&self) -> LocalTime {
        self.timezone.as_deref().and_then(LocalTime::named).unwrap_or_default()
    }

    /// Whether the model says anything of this site. It needs two routes to choose between.
    pub fn has_model(&self) -> bool {
        self.routes.len() >= 2
    }

    /// Whether the site has a model whose parameters are still Glow's, though it is not Glow.
    pub fn is_model_unfitted(&self) -> bool {
        let is_glow = |glow: Self| (glow.area, &glow.routes) == (self.area, &self.routes);
        self.has_model() && self.model.is_published() && !is_glow(Self::glow())
    }

    /// What is allowed in the site, but is probably a mistake. Each ends with its remedy.
    pub fn doubts(&self) -> Vec<String> {
        self.routes.iter().filter_map(|route| route.doubt(&self.area)).collect()
    }

    pub(super) fn check(&self) -> Result<(), InvalidValue> {
        require((MIN_FPS..=MAX_FPS).contains(&self.fps), "fps", || {
            format!("is {}; give frames a second, from {MIN_FPS} to {MAX_FPS}", self.fps)
        })?;
        if let Some(name) = &self.timezone {
            require(LocalTime::named(name).is_some(), "timezone", || {
                format!(
                    "is {name:?}, which is unknown; give an IANA name such as \"Europe/Amsterdam\""
                )
            })?;
        }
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
        check_shapes(&self.lines, &self.zones, &self.area)?;
        self.detect.check()?;
        self.track.check()?;
        check_streams(&self.model, &self.routes)?;
        self.refine.check()?;
        self.live.check()
    }
}
