//! The site file: the area, its cameras, routes, lines and zones, and each stage's settings.

mod area;
mod arrays;
mod camera;
mod camera_keys;
mod detect;
mod file;
mod herding;
mod live;
mod model;
mod model_keys;
mod refine;
mod route;
mod schema;
mod shape;
mod stream;
mod sync;
mod track;
mod validation;

pub use area::Area;
pub use camera::{Camera, MissingIntrinsics};
pub use detect::*;
pub use file::SiteError;
pub use herding::HerdingSettings;
pub use live::*;
pub use model::*;
pub use refine::{RefineLimits, RefineSettings, Refinement};
pub use route::*;
pub use schema::Site;
pub use shape::{Line, Zone};
pub use stream::Stream;
pub use sync::SyncMode;
pub use track::*;
