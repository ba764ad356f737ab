//! Loading a vendor library, and sharing its devices among cameras.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pedway_core::DepthImage;

use crate::backend::Backend;
use crate::openni2::OpenNi2;
use crate::orbbec::Orbbec;
use crate::{DeviceError, DeviceInfo, Driver, Request, Stream};

/// Which library reads the cameras. The service and the agent take these same flags.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct VendorOptions {
    /// The vendor's library [default: the first that loads and sees a camera]
    #[arg(long, env = "PEDWAY_DRIVER")]
    pub driver: Option<Driver>,
    /// Its file, if the dynamic linker does not find it
    #[arg(long, env = "PEDWAY_LIBRARY", value_name = "FILE", requires = "driver")]
    pub library: Option<PathBuf>,
    /// A vendor's .bag or .oni that the library plays as if it were a camera
    #[arg(long, value_name = "FILE", requires = "driver")]
    pub device_file: Option<PathBuf>,
}

impl VendorOptions {
    /// Loads the chosen library; with none chosen, the first that loads and sees a camera. Fails if
    /// none loads.
    pub fn load(&self) -> Result<Library, DeviceError> {
        let drivers = self.driver.map_or(vec![Driver::Orbbec, Driver::Openni2], |it| vec![it]);
        let (mut without_cameras, mut causes) = (None, Vec::new());
        for driver in drivers {
            match self.load_driver(driver) {
                Ok(library) if self.driver.is_some() => return Ok(library),
                Ok(library) if library.list().is_ok_and(|it| !it.is_empty()) => return Ok(library),
                Ok(library) => without_cameras = without_cameras.or(Some(library)),
                Err(cause) => causes.push(format!("{driver}: {cause}")),
            }
        }
        without_cameras.ok_or_else(|| DeviceError::NoLibrary(causes.join("; ")))
    }

    fn load_driver(&self, driver: Driver) -> Result<Library, String> {
        let file = self.device_file.clone();
        let load = |path: &Path| -> Result<Box<dyn Backend>, String> {
            Ok(match driver {
                Driver::Openni2 => Box::new(OpenNi2::load(path, file.clone())?),
                Driver::Orbbec => Box::new(Orbbec::load(path, file.clone())?),
            })
        };
        let [usual, other] = driver.file_names().map(Path::new);
        let backend = match &self.library {
            Some(path) => load(&std::path::absolute(path).unwrap_or_else(|_| path.clone()))?,
            None => load(usual).or_else(|cause| load(other).map_err(|_| cause))?,
        };
        let shared = LibraryState { backend, in_use: HashSet::new() };
        Ok(Library { driver, shared: Arc::new(Mutex::new(shared)) })
    }
}

/// A loaded vendor library. Clones share it.
#[derive(Clone)]
pub struct Library {
    driver: Driver,
    /// Neither vendor promises that devices can be opened and closed from two threads at once.
    shared: Arc<Mutex<LibraryState>>,
}

struct LibraryState {
    backend: Box<dyn Backend>,
    in_use: HashSet<String>,
}

impl Library {
    /// Whose library this is.
    pub fn driver(&self) -> Driver {
        self.driver
    }

    /// The attached cameras that are not open. Fails if the library cannot list them.
    pub fn list(&self) -> Result<Vec<DeviceInfo>, DeviceError> {
        let shared = self.lock();
        shared.backend.list(&shared.in_use)
    }

    /// Starts the depth stream of the device that `request` names. Fails if that device is not
    /// attached, cannot be told from others, or does not start in the requested mode.
    pub fn open(&self, request: &Request) -> Result<Box<dyn Stream>, DeviceError> {
        let mut shared = self.lock();
        let device = request.choose(shared.backend.list(&shared.in_use)?)?;
        let stream = shared.backend.open(device.clone(), request)?;
        shared.in_use.insert(device.address.clone());
        Ok(Box::new(ExclusiveStream { stream: Some(stream), device, library: self.clone() }))
    }

    fn lock(&self) -> MutexGuard<'_, LibraryState> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A stream that keeps its device from the other cameras until it is dropped.
struct ExclusiveStream {
    stream: Option<Box<dyn Stream>>,
    device: DeviceInfo,
    library: Library,
}

impl Stream for ExclusiveStream {
    fn device(&self) -> &DeviceInfo {
        &self.device
    }

    fn read(&mut self, wait: Duration, image: &mut DepthImage) -> Result<Option<i64>, DeviceError> {
        self.stream.as_mut().map_or(Ok(None), |stream| stream.read(wait, image))
    }
}

impl Drop for ExclusiveStream {
    fn drop(&mut self) {
        let mut shared = self.library.lock();
        self.stream = None;
        shared.in_use.remove(&self.device.address);
    }
}
