//! The site file: the area, its cameras and routes, and each stage's settings.

mod area;
mod camera;
mod detect;
mod file;
mod live;
mod model;
mod route;
mod schema;
mod track;
mod validation;

pub use area::Area;
pub use camera::{Camera, MissingIntrinsics};
pub use detect::*;
pub use file::SiteError;
pub use live::*;
pub use model::*;
pub use route::*;
pub use schema::Site;
pub use track::*;
