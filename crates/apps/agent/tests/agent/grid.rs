//! A site with two small cameras, its agents and its service.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::{Child, Command};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::SystemTime;

use pedway_core::Site;
use pedway_link::{Endpoint, Listener, Security, issue_credentials};
use pedway_pipeline::SimulatedRecording;
use pedway_service::{Access, Input, Service};
use pedway_sim::{Crowd, RenderOptions};
use pedway_testkit::eventually;
use serde_json::Value;

pub(crate) const THREADS: NonZeroUsize = NonZeroUsize::new(2).unwrap();

pub(crate) struct Grid {
    folder: tempfile::TempDir,
    pub(crate) site: Site,
    pub(crate) endpoint: Endpoint,
    start_secs: f64,
}

impl Grid {
    pub(crate) fn new() -> Self {
        let site = Site::load(&pedway_testkit::in_checkout("fixtures/two-cameras.toml")).unwrap();
        let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
        let grid = Self {
            folder: tempfile::tempdir().unwrap(),
            site,
            endpoint: format!("tls/{address}").parse().unwrap(),
            start_secs: SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs_f64(),
        };
        let (crowd, [depth, truth]) =
            (Crowd::new(&grid.site, 6.0, 1), ["crowd.mcap", "truth.csv"].map(|it| grid.path(it)));
        SimulatedRecording::new(&grid.site, RenderOptions::default(), 90, 1)
            .record(crowd, &depth, &truth, THREADS, || {})
            .unwrap();
        issue_credentials(&grid.path("keys")).unwrap();
        grid
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn holding(&self, role: &str) -> Security {
        Security { credentials: Some(self.path("keys").join(role)), insecure_link: false }
    }

    /// An agent that plays `camera`, in step with the others, on a clock of its own.
    pub(crate) fn agent(&self, camera: u32) -> Agent {
        let (start, offset, drift) = (self.start_secs, 1e4 * f64::from(camera), 200 * camera);
        self.agent_with(&format!(
            "--camera=cam{camera} --credentials=keys/agent --from=crowd.mcap --loop --start-at={start} \
             --clock-offset-secs={offset} --clock-drift-ppm={drift}"
        ))
    }

    pub(crate) fn agent_with(&self, flags: &str) -> Agent {
        self.agent_from(&mut self.agent_command(flags))
    }

    pub(crate) fn agent_command(&self, flags: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pedway-agent"));
        command.arg(format!("--connect={}", self.endpoint)).args(flags.split_whitespace());
        command
    }

    pub(crate) fn agent_from(&self, command: &mut Command) -> Agent {
        let log = tempfile::NamedTempFile::new().unwrap();
        let child = command.current_dir(self.path("")).stderr(File::create(&log).unwrap()).spawn();
        Agent { child: child.unwrap(), log }
    }

    pub(crate) fn listen(&self) -> Listener {
        let listen =
            || Listener::open(std::slice::from_ref(&self.endpoint), &self.holding("service")).ok();
        eventually("the endpoint to be free", listen)
    }

    /// Starts the service, recording into `out`.
    pub(crate) fn serve(&self) -> Serving {
        let listener = Arc::new(self.listen());
        let input = Input::agents(self.site.clone(), Arc::clone(&listener)).unwrap();
        let port = Access::new("127.0.0.1:0".parse().unwrap(), None).unwrap().bind().unwrap();
        let mut service = Service::start(input, &self.path("out"), port).unwrap();
        service.record_depth(None).unwrap();
        service.publish_to(listener);
        let (address, stop) = (service.address(), Arc::new(AtomicBool::new(false)));
        let stopped = Arc::clone(&stop);
        let thread = thread::spawn(move || _ = service.run(THREADS, &stopped).unwrap());
        Serving { address, stop, thread }
    }

    /// One column of a table in `out`.
    pub(crate) fn column(&self, table: &str, name: &str) -> Vec<String> {
        let text = fs::read_to_string(self.path("out").join(table)).unwrap();
        let index = text.lines().next().unwrap().split(',').position(|it| it == name).unwrap();
        text.lines().skip(1).map(|row| row.split(',').nth(index).unwrap().to_owned()).collect()
    }
}

pub(crate) struct Agent {
    pub(crate) child: Child,
    log: tempfile::NamedTempFile,
}

impl Agent {
    pub(crate) fn signal(&self, name: &str) {
        pedway_testkit::signal(&self.child, name);
    }

    pub(crate) fn wait_for_log(&self, words: &str) {
        eventually(words, || fs::read_to_string(&self.log).unwrap().contains(words).then_some(()));
    }
}

impl Drop for Agent {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

pub(crate) struct Serving {
    address: SocketAddr,
    stop: Arc<AtomicBool>,
    thread: JoinHandle<()>,
}

impl Serving {
    pub(crate) fn camera(&self, camera: usize) -> Value {
        let (mut client, mut reply) = (TcpStream::connect(self.address).unwrap(), String::new());
        client.write_all(b"GET /api/health HTTP/1.0\r\n\r\n").unwrap();
        client.read_to_string(&mut reply).unwrap();
        let mut health: Value =
            serde_json::from_str(reply.split_once("\r\n\r\n").unwrap().1).unwrap();
        health["cameras"][camera].take()
    }

    /// Waits until `camera` is up, and has sent another second of frames.
    pub(crate) fn wait_for_frames(&self, camera: usize) {
        let received = |health: &Value| health["frames_received"].as_u64().unwrap();
        let wanted = received(&self.camera(camera)) + 30;
        eventually("frames", || {
            Some(self.camera(camera)).filter(|it| it["status"] != "down" && received(it) >= wanted)
        });
    }

    pub(crate) fn stop(self) {
        self.stop.store(true, Ordering::Relaxed);
        self.thread.join().unwrap();
    }
}
