//! The parent's side: it starts workers, and gives each call a time limit.

use std::io::{self, Read};
use std::net::Shutdown;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::thread;
use std::time::{Duration, Instant};

use pedway_core::DepthImage;
use serde::de::DeserializeOwned;

use super::WORKER_VARIABLE;
use super::protocol::{Call, Channel, FrameHeader, Reply};
use crate::backend::Backend;
use crate::{DeviceError, DeviceInfo, Driver, Request, Stream, VendorOptions};

/// A time-of-flight camera takes some seconds to load its calibration and start.
const OPEN_LIMIT: Duration = Duration::from_secs(10);
/// How far a read may overrun the wait that it was given.
const READ_LIMIT: Duration = Duration::from_secs(2);
const CLOSE_LIMIT: Duration = Duration::from_secs(2);
/// A killed process lets go of its device as it ends, unless it is stuck in the kernel.
const KILL_LIMIT: Duration = Duration::from_millis(500);

/// A vendor's library, of which every call goes to a new worker.
pub(crate) struct Workers {
    driver: Driver,
    options: VendorOptions,
}

impl Workers {
    /// Fails if the library does not load. One that hangs is given further chances later.
    pub(crate) fn load(driver: Driver, options: &VendorOptions) -> Result<Self, String> {
        let workers = Self { driver, options: options.clone() };
        match workers.start() {
            Ok(_) | Err(DeviceError::Hung { .. }) => Ok(workers),
            Err(error) => Err(error.to_string()),
        }
    }

    fn start(&self) -> Result<Worker, DeviceError> {
        let mut worker = Worker::spawn(self.driver)
            .map_err(|cause| DeviceError::Worker(format!("cannot start a process: {cause}")))?;
        let VendorOptions { library, device_file, .. } = self.options.clone();
        let (library, device_file) = (library.map(Into::into), device_file.map(Into::into));
        let load = Call::Load { driver: self.driver, library, device_file };
        worker.call::<()>(&load, "start", OPEN_LIMIT).map(|()| worker)
    }
}

impl Backend for Workers {
    fn list(&self) -> Result<Vec<DeviceInfo>, DeviceError> {
        self.start()?.call(&Call::List, "list cameras", OPEN_LIMIT)
    }

    fn serial(&self, device: &DeviceInfo) -> Result<Option<String>, DeviceError> {
        self.start()?.call(&Call::Serial(device.clone()), "open the camera", OPEN_LIMIT)
    }

    fn open(&self, device: DeviceInfo, request: &Request) -> Result<Box<dyn Stream>, DeviceError> {
        let (mut worker, open) = (self.start()?, Call::Open(device, request.clone()));
        let device = worker.call(&open, "open the camera", OPEN_LIMIT)?;
        Ok(Box::new(WorkerStream { worker, device }))
    }
}

struct WorkerStream {
    worker: Worker,
    device: DeviceInfo,
}

impl Stream for WorkerStream {
    fn device(&self) -> &DeviceInfo {
        &self.device
    }

    fn read(&mut self, wait: Duration, image: &mut DepthImage) -> Result<Option<i64>, DeviceError> {
        let (worker, doing) = (&mut self.worker, "read a frame");
        let header = worker.call(&Call::Read(wait), doing, wait.saturating_add(READ_LIMIT))?;
        let Some(FrameHeader { device_micros, size }) = header else { return Ok(None) };
        worker.channel.receive_pixels(size, image).map_err(|cause| worker.fail(doing, &cause))?;
        Ok(Some(device_micros))
    }
}

/// One worker process. Dropping it ends the process, by force if need be.
struct Worker {
    driver: Driver,
    channel: Channel,
    /// It is `None` once it has been killed.
    process: Option<Child>,
}

impl Worker {
    fn spawn(driver: Driver) -> io::Result<Self> {
        let (ours, theirs) = UnixStream::pair()?;
        let mut arguments = super::WORKER_ARGUMENTS.get().into_iter().flatten();
        // This names the running program even after an upgrade has replaced its file.
        let process = Command::new("/proc/self/exe")
            .arg0(arguments.next().map_or("pedway-camera".as_ref(), |name| name.as_os_str()))
            .args(arguments)
            .env(WORKER_VARIABLE, "1")
            .stdin(OwnedFd::from(theirs))
            // What a library prints is no result of ours.
            .stdout(io::stderr())
            // Ctrl-C reaches the parent alone, which closes the camera in good order.
            .process_group(0)
            .spawn()?;
        Ok(Self { driver, channel: Channel::new(ours), process: Some(process) })
    }

    fn call<T: DeserializeOwned>(
        &mut self,
        call: &Call,
        doing: &'static str,
        limit: Duration,
    ) -> Result<T, DeviceError> {
        let reply = (self.channel.socket().set_read_timeout(Some(limit)))
            .and_then(|()| self.channel.send(call))
            .and_then(|()| self.channel.receive::<Reply<T>>());
        reply.map_err(|cause| self.fail(doing, &cause))?.map_err(DeviceError::Worker)
    }

    /// Ends a worker that can no longer be spoken to, and says why.
    fn fail(&mut self, doing: &'static str, cause: &io::Error) -> DeviceError {
        let (driver, status) = (self.driver, self.kill());
        match cause.kind() {
            io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut => {
                DeviceError::Hung { driver, doing }
            }
            _ => DeviceError::Crashed { driver, doing, status },
        }
    }

    /// Says how the process ended.
    fn kill(&mut self) -> String {
        let deadline = Instant::now() + KILL_LIMIT;
        if let Some(mut process) = self.process.take() {
            process.kill().ok();
            while Instant::now() < deadline {
                if let Ok(Some(status)) = process.try_wait() {
                    return status.to_string();
                }
                thread::sleep(Duration::from_millis(2));
            }
            thread::spawn(move || process.wait());
        }
        "killed".to_owned()
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let mut socket = self.channel.socket();
        if self.process.is_some() {
            // The worker answers by closing the camera, and its end of the socket as it exits.
            socket.shutdown(Shutdown::Write).ok();
            socket.set_read_timeout(Some(CLOSE_LIMIT)).and_then(|()| socket.read(&mut [0])).ok();
        }
        self.kill();
    }
}
