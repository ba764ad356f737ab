//! Choosing and loading a vendor's library.

use std::path::{Path, PathBuf};

use crate::backend::Backend;
use crate::locked::Locked;
use crate::openni2::OpenNi2;
use crate::orbbec::Orbbec;
use crate::worker::{self, Workers};
use crate::{DeviceError, Driver, Library};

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
    /// none loads. ROS 2 is joined only if it is chosen, since that is heard on the network.
    pub fn load(&self) -> Result<Library, DeviceError> {
        if self.driver == Some(Driver::Ros2) {
            return self.join_ros2();
        }
        let drivers = self.driver.map_or(vec![Driver::Orbbec, Driver::Openni2], |it| vec![it]);
        let (mut without_cameras, mut causes) = (None, Vec::new());
        for driver in drivers {
            match self.load_driver(driver) {
                Ok(library) if self.driver.is_some() || library.sees_cameras() => {
                    return Ok(library);
                }
                Ok(library) => without_cameras = without_cameras.or(Some(library)),
                Err(cause) => causes.push(format!("{driver}: {cause}")),
            }
        }
        without_cameras.ok_or_else(|| DeviceError::NoLibrary(causes.join("; ")))
    }

    fn join_ros2(&self) -> Result<Library, DeviceError> {
        if self.device_file.is_some() {
            let cause = "--driver ros2 reads running nodes, not a --device-file; play a bag with \
                         --from";
            return Err(DeviceError::Ros2(cause.to_owned()));
        }
        #[cfg(feature = "ros2")]
        return Ok(Library::new(Driver::Ros2, crate::ros2::Ros2::join()?));
        #[cfg(not(feature = "ros2"))]
        Err(DeviceError::NoRos2)
    }

    fn load_driver(&self, driver: Driver) -> Result<Library, String> {
        Ok(match worker::is_enabled() {
            true => Library::new(driver, Workers::load(driver, self)?),
            false => Library::new(driver, Locked::new(self.load_here(driver)?)),
        })
    }

    /// Loads the library of `driver` into this process.
    pub(crate) fn load_here(&self, driver: Driver) -> Result<Box<dyn Backend>, String> {
        type Load = fn(&Path, Option<PathBuf>) -> Result<Box<dyn Backend>, String>;
        // The names are what the dynamic linker is asked for when no path is given.
        let (names, load): (_, Load) = match driver {
            Driver::Openni2 => (["libOpenNI2.so", "libOpenNI2.so.0"], |path, file| {
                Ok(Box::new(OpenNi2::load(path, file)?))
            }),
            Driver::Orbbec => (["libOrbbecSDK.so.2", "libOrbbecSDK.so"], |path, file| {
                Ok(Box::new(Orbbec::load(path, file)?))
            }),
            Driver::Ros2 => return Err("it has no library to load".to_owned()),
        };
        let load = |path: &Path| load(path, self.device_file.clone());
        let [usual, other] = names.map(Path::new);
        match &self.library {
            Some(path) => load(&std::path::absolute(path).unwrap_or_else(|_| path.clone())),
            // A library that is there but does not start has more to say than one that is not.
            None => load(usual).or_else(|first| {
                load(other).map_err(|second| if is_absent(&first) { second } else { first })
            }),
        }
    }
}

fn is_absent(cause: &str) -> bool {
    cause.contains("No such file")
}
