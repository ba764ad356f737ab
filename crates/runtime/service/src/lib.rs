//! The live service beside a camera grid: the stages of a replay, fed by cameras, with a dataset
//! that survives any crash. `docs/deployment.md` is its manual.
//!
//! ```text
//! cameras or agents ─ intake ─ sequencer ─ find_heads ─ journal ─ stages ─┬─ CSV tables
//!                                  └─ recorder                            └─ monitor ─ HTTP, Zenoh
//! ```
//!
//! ```
//! use std::sync::atomic::AtomicBool;
//! use pedway_capture::{EncodedSet, RecordingWriter};
//! use pedway_core::{DepthImage, Site, Timestamp};
//! use pedway_service::{Access, Input, Service};
//!
//! let folder = tempfile::tempdir()?;
//! let (path, out) = (folder.path().join("still.mcap"), folder.path().join("out"));
//! let frames = vec![Some(DepthImage::blank(640, 480).into()); 8];
//! let mut writer = RecordingWriter::create(&path, &Site::glow())?;
//! writer.write(&EncodedSet { index: 0, time: Timestamp::UNTIMED_START, frames })?;
//! writer.finish()?;
//!
//! let port = Access::new("127.0.0.1:0".parse()?, None)?.bind()?;
//! let service = Service::start(Input::recording(&path, None, false, 1.0)?, &out, port)?;
//! println!("the dashboard is at http://{}", service.address());
//! let outcome = service.run(2.try_into()?, &AtomicBool::new(false))?;
//! assert_eq!(outcome.summary.frames, 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod dataset;
mod disk;
mod doctor;
mod editor;
mod error;
mod event;
mod history;
mod intake;
mod lens_check;
mod lock;
mod monitor;
mod outputs;
mod publisher;
mod record;
mod recorder;
mod run;
mod sequencer;
mod survey;

pub use dataset::{Recovered, recover};
pub use doctor::{
    Finding, Verdict, examine_cameras, examine_devices, examine_disk, examine_host, examine_library,
};
pub use error::ServiceError;
pub use history::Archive;
pub use intake::Input;
pub use pedway_device::{
    DeviceInfo, VendorOptions, isolate_cameras, isolate_cameras_with, stop_on_signals,
};
#[cfg(feature = "zenoh")]
pub use pedway_link::{Endpoint, Listener, Security, issue_credentials, use_one_link_thread};
pub use pedway_notify::{Broker, Trust, Webhook};
pub use pedway_server::{Access, Port};
pub use record::{Recorded, record};
pub use run::{Outcome, Service};
pub use survey::{Descriptions, Search, Survey};
