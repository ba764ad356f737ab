//! The worker's side: it loads the library, and does as it is asked until its parent hangs up.

use std::io;
use std::os::fd::AsFd;
use std::os::unix::process::parent_id;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::thread;
use std::time::Duration;

use pedway_core::DepthImage;
use serde::Serialize;
use signal_hook::consts::SIGTERM;

use super::protocol::{Call, Channel, FrameHeader, Reply};
use crate::{DeviceError, Stream, VendorOptions};

/// How soon a worker that hangs notices that its parent was killed.
const ORPHAN_POLL: Duration = Duration::from_millis(250);

pub(super) fn run() -> ! {
    let parent = parent_id();
    thread::spawn(move || {
        while parent_id() == parent {
            thread::sleep(ORPHAN_POLL);
        }
        signal_hook::low_level::exit(1)
    });
    // A service manager signals every process at once, but it is for the parent to close a camera.
    signal_hook::flag::register(SIGTERM, Arc::new(AtomicBool::new(false))).ok();
    // The only way out is the parent's hanging up, so there is nobody to tell of an error.
    serve().ok();
    // The libraries' own threads are still running, which their exit handlers may not survive.
    signal_hook::low_level::exit(0)
}

fn serve() -> io::Result<()> {
    let mut channel = Channel::new(io::stdin().as_fd().try_clone_to_owned()?.into());
    let Call::Load { driver, library, device_file } = channel.receive()? else { return Ok(()) };
    let (library, device_file) = (library.map(Into::into), device_file.map(Into::into));
    let loaded = VendorOptions { driver: Some(driver), library, device_file }.load_here(driver);
    channel.send(&loaded.as_ref().map(|_| ()))?;
    let Ok(backend) = loaded else { return Ok(()) };

    match channel.receive()? {
        Call::List => reply(&mut channel, backend.list()),
        Call::Serial(device) => reply(&mut channel, backend.serial(&device)),
        Call::Open(device, request) => match backend.open(device, &request) {
            Ok(mut stream) => send_frames(&mut channel, &mut *stream),
            Err(error) => reply::<()>(&mut channel, Err(error)),
        },
        Call::Load { .. } | Call::Read(_) => Ok(()),
    }
}

fn send_frames(channel: &mut Channel, stream: &mut dyn Stream) -> io::Result<()> {
    reply(channel, Ok(stream.device()))?;
    let mut image = DepthImage::default();
    while let Call::Read(wait) = channel.receive()? {
        let read = stream.read(wait, &mut image);
        let (has_frame, size) = (matches!(read, Ok(Some(_))), [image.width(), image.height()]);
        reply(channel, read.map(|it| it.map(|device_micros| FrameHeader { device_micros, size })))?;
        if has_frame {
            channel.send_pixels(&image)?;
        }
    }
    Ok(())
}

fn reply<T: Serialize>(channel: &mut Channel, result: Result<T, DeviceError>) -> io::Result<()> {
    channel.send::<Reply<T>>(&result.map_err(|error| error.to_string()))
}
