//! A camera's ROS 2 driver, played by Cyclone DDS.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};

use crate::{in_checkout, is_in_own_network, python};

/// A running `publish_depth.py`, which is killed when it is dropped. It repeats its first image
/// until [`Self::play`].
pub struct Ros2Camera(Child);

impl Ros2Camera {
    /// Starts the script with `args`, and waits until it publishes. Gives `None` without Python.
    pub fn start(args: &[&str]) -> Option<Self> {
        assert!(is_in_own_network(), "DDS must not be started on the machine's network");
        let script = in_checkout("crates/input/ros2/tests/reference/publish_depth.py");
        let mut command = python()?;
        command.arg(script).args(args).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut camera = Self(command.spawn().expect("Python starts"));
        let stdout = camera.0.stdout.take().expect("it is piped");
        let said = BufReader::new(stdout).lines().next().and_then(Result::ok);
        assert_eq!(said.as_deref(), Some("publishing"), "with {args:?}");
        Some(camera)
    }

    /// Lets it send its other images, after which it falls silent.
    pub fn play(&mut self) {
        writeln!(self.0.stdin.as_ref().expect("it is piped")).expect("the script is running");
    }
}

impl Drop for Ros2Camera {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}
