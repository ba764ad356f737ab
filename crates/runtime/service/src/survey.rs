//! Asks cameras what they are, before a site names them or a run reads them.

use std::collections::BTreeMap;
use std::net::SocketAddrV4;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use pedway_core::{Camera, Lens, Site};
use pedway_device::{DeviceInfo, Library, Request, VendorOptions};

use crate::error::Result;

const POLL: Duration = Duration::from_millis(250);

/// A camera that does not open is left alone for this long.
const RETRY: Duration = Duration::from_secs(2);

/// What each camera tells of itself, or why it does not, by its id.
pub type Descriptions = BTreeMap<String, Result<DeviceInfo, String>>;

/// The cameras of this machine, or those of the agents that connect to it.
pub struct Survey(Cameras);

enum Cameras {
    Attached(Library),
    #[cfg(feature = "zenoh")]
    Agents(std::sync::Arc<std::sync::Mutex<Descriptions>>),
}

/// Which cameras [`Survey::find`] looks for, and in which mode.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Search {
    /// Cameras on Ethernet, which are not found otherwise.
    pub addresses: Vec<SocketAddrV4>,
    /// The width and height to ask attached cameras for, if not their own choice.
    pub size: Option<[usize; 2]>,
    /// The rate to ask them for, if not the nearest to 30 Hz.
    pub fps: Option<f64>,
    /// How long agents have to connect.
    pub wait: Duration,
}

impl Survey {
    /// The cameras that a vendor's library reaches. It fails if none loads.
    pub fn attached(vendor: &VendorOptions) -> Result<Self> {
        Ok(Self(Cameras::Attached(vendor.load()?)))
    }

    /// The agents that connect to `listener`, until an [`Input`](crate::Input) takes it over.
    #[cfg(feature = "zenoh")]
    pub fn agents(listener: &pedway_link::Listener) -> Result<Self> {
        Ok(Self(Cameras::Agents(crate::intake::collect_descriptions(listener)?)))
    }

    /// Every camera that answers. Those of this machine are named `cam0` and on, by their ports.
    pub fn find(&self, search: &Search) -> Result<Descriptions> {
        match &self.0 {
            Cameras::Attached(library) => {
                let mut listed = library.list()?;
                listed.sort_by_key(|it| (it.usb_port.clone(), it.serial.clone(), it.topic.clone()));
                let mut ids = (0..).map(|index| format!("cam{index}"));
                let mut requests: Vec<_> = listed
                    .iter()
                    .zip(&mut ids)
                    .map(|(it, id)| Request::for_device(&id, it))
                    .collect();
                let addresses = search.addresses.iter().zip(ids);
                requests.extend(addresses.map(|(&it, id)| Request::for_address(&id, it)));
                let in_mode = |request: Request| request.in_mode(search.size, search.fps);
                Ok(self.ask(&requests.into_iter().map(in_mode).collect::<Vec<_>>()))
            }
            #[cfg(feature = "zenoh")]
            Cameras::Agents(descriptions) => {
                thread::sleep(search.wait);
                Ok(crate::lock::lock(descriptions).clone())
            }
        }
    }

    /// Gives each camera of `site` that has no lens the one that its device tells. It waits for
    /// them until `limit` has passed or `stop` is set, and then says why each of the rest has none.
    pub fn complete_lenses(
        &self,
        site: &mut Site,
        limit: Duration,
        stop: &AtomicBool,
    ) -> BTreeMap<String, String> {
        let (start, mut requests) = (Instant::now(), Request::for_each(&site.cameras, site.fps));
        loop {
            let lacks_lens = |it: &Camera, id: &str| it.id == id && it.intrinsics.is_none();
            requests.retain(|request| site.cameras.iter().any(|it| lacks_lens(it, request.id())));
            let (mut descriptions, mut causes) = (self.ask(&requests), BTreeMap::new());
            for request in &requests {
                let (id, description) = (request.id(), descriptions.remove(request.id()));
                let camera = site.cameras.iter_mut().find(|camera| camera.id == id);
                match (camera, lens_in(description, request)) {
                    (Some(camera), Ok(lens)) => camera.set_lens(lens),
                    (_, lens) => causes.extend(lens.err().map(|cause| (id.to_owned(), cause))),
                }
            }
            if causes.is_empty() || start.elapsed() >= limit || stop.load(Ordering::Relaxed) {
                return causes;
            }
            thread::sleep(if matches!(self.0, Cameras::Attached(_)) { RETRY } else { POLL });
        }
    }

    /// Opens attached cameras for a moment, all at once. Agents have told what they will.
    fn ask(&self, requests: &[Request]) -> Descriptions {
        match &self.0 {
            Cameras::Attached(library) => thread::scope(|scope| {
                let describe = |request| {
                    scope.spawn(move || library.open(request).map(|it| it.device().clone()))
                };
                let threads: Vec<_> = requests.iter().map(describe).collect();
                let results = threads.into_iter().map(|thread| {
                    let opened = thread.join().unwrap_or_else(|it| std::panic::resume_unwind(it));
                    opened.map_err(|error| error.to_string())
                });
                requests.iter().map(|request| request.id().to_owned()).zip(results).collect()
            }),
            #[cfg(feature = "zenoh")]
            Cameras::Agents(descriptions) => crate::lock::lock(descriptions).clone(),
        }
    }
}

fn lens_in(
    description: Option<Result<DeviceInfo, String>>,
    request: &Request,
) -> Result<Lens, String> {
    let device = description.ok_or(crate::intake::NO_AGENT)??;
    if !request.admits(device.serial.as_deref(), device.usb_port.as_deref()) {
        return Err(format!("its agent reads {device}; check its --camera, or mend the site file"));
    }
    let remedy = "its device tells none; add `intrinsics = { width, height, fx, fy, cx, cy }`";
    device.lens.ok_or_else(|| remedy.to_owned())
}
