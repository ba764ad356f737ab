//! The site that travels with a recording.

use pedway_core::{Area, Camera, Intrinsics, Site};

/// The names under which a site is stored. A recording that was converted without one keeps its
/// lenses under the second, where nobody takes them for a site.
pub(crate) const SITE_FILES: [&str; 2] = ["site.toml", "cameras.toml"];

/// The name that marks a site as a placeholder, wherever it is copied.
const PLACEHOLDER_NAME: &str = "stand-in: give the poses and the area, then change this name";

/// Whether the poses and the area mean anything.
pub(crate) fn is_placed(site: &Site) -> bool {
    site.name != PLACEHOLDER_NAME
}

/// A site for cameras of which only the frames are known.
pub(crate) fn placeholder_site(cameras: Vec<Camera>) -> Site {
    let mut site = Site::new(Area { x: [-2.0, 2.0], y: [-2.0, 2.0] });
    PLACEHOLDER_NAME.clone_into(&mut site.name);
    site.cameras = cameras;
    site
}

/// A camera of a placeholder site, with an id that is as near to `name` as a site allows.
pub(crate) fn unplaced_camera(name: &str) -> Camera {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric() && !"-_".contains(c));
    let mut id = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_");
    if !id.starts_with(|c: char| c.is_ascii_alphanumeric()) {
        id.insert_str(0, "cam");
    }
    id.truncate(64);
    let mut camera = Camera::new(id, Intrinsics::ASTRA, [0.0, 0.0, 4.0], [0.0; 3]);
    camera.intrinsics = None;
    camera
}

/// The file name and text under which a writer stores `site`.
pub(crate) fn for_storing(site: &Site) -> (&'static str, String) {
    let mut site = site.clone();
    for camera in &mut site.cameras {
        camera.applied_offset_secs += camera.time_offset_secs;
        // These led to the frames in their source, and would mislead in the copy.
        (camera.time_offset_secs, camera.topic, camera.file) = (0.0, None, None);
    }
    (SITE_FILES[usize::from(!is_placed(&site))], site.to_toml())
}
