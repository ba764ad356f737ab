//! The parts of a site that can be drawn, as the API spells them.

use pedway_core::{Area, Site};
use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Shapes {
    pub(super) area: Area,
    pub(super) routes: Vec<Shape>,
    pub(super) lines: Vec<Shape>,
    pub(super) zones: Vec<Shape>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Shape {
    pub(super) name: String,
    /// Its name in the file, unless it is new. By that it keeps its comments and its other keys.
    pub(super) was: Option<String>,
    pub(super) points: Vec<[f64; 2]>,
}

impl Shapes {
    pub(super) fn of(site: &Site) -> Self {
        let shape = |name: &str, points: &[[f64; 2]]| Shape {
            name: name.to_owned(),
            was: Some(name.to_owned()),
            points: points.to_vec(),
        };
        Self {
            area: site.area,
            routes: site.routes.iter().map(|it| shape(&it.name, &it.zone)).collect(),
            lines: site.lines.iter().map(|it| shape(&it.name, &it.points)).collect(),
            zones: site.zones.iter().map(|it| shape(&it.name, &it.polygon)).collect(),
        }
    }

    /// Each kind's key in a site file, the key of its points, and its shapes.
    pub(super) fn by_kind(&self) -> [(&'static str, &'static str, &[Shape]); 3] {
        [
            ("route", "zone", &self.routes),
            ("line", "points", &self.lines),
            ("zone", "polygon", &self.zones),
        ]
    }
}

/// What differs between two sites, in words.
pub(super) fn changes(before: &Site, after: &Site) -> String {
    let [before, after] = [before, after].map(Shapes::of);
    let mut changes = Vec::from_iter((before.area != after.area).then(|| "area moved".to_owned()));
    for ((kind, _, before), (.., after)) in before.by_kind().into_iter().zip(after.by_kind()) {
        let has = |shapes: &[Shape], shape: &Shape| shapes.iter().any(|it| it.name == shape.name);
        let new = after
            .iter()
            .filter(|it| !before.contains(it))
            .map(|it| (it, if has(before, it) { "moved" } else { "added" }));
        let gone = before.iter().filter(|it| !has(after, it)).map(|it| (it, "removed"));
        changes
            .extend(new.chain(gone).map(|(shape, what)| format!("{kind} {} {what}", shape.name)));
    }
    if changes.is_empty() { "no shape changed".to_owned() } else { changes.join(", ") }
}
