mod any_site;
mod api;
mod browser;
mod cameras;
mod crashes;
mod dashboard;
mod editor;
mod first_day;
mod folder;
mod hangs;
mod history;
mod interfaces;
mod pretend;
mod receivers;
mod recording;
mod ros2;

use std::collections::HashSet;
use std::io::{Read, Write};
use std::net::TcpStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use pedway_core::Site;
use pedway_store::layout;
use pedway_testkit::{eventually, in_checkout};
use serde_json::Value;
use tempfile::TempDir;

use crate::support::{Args, pedway, read_csv, succeeds};

const FPS: u64 = 30;

fn small_site() -> PathBuf {
    in_checkout("fixtures/two-cameras.toml")
}

/// A scratch folder that holds four seconds of a crowd under two small cameras.
struct Scene(TempDir);

impl Scene {
    fn new() -> Self {
        let (scene, site) = (Self(tempfile::tempdir().unwrap()), small_site());
        succeeds(&[
            &"simulate",
            &"--site",
            &site,
            &"--secs=4",
            &"--people=7",
            &"--out",
            &scene.depth(),
        ]);
        scene
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn depth(&self) -> PathBuf {
        self.path("crowd.mcap")
    }

    /// Plays the crowd over and over into `out`.
    fn run(&self, more: Args) -> Running {
        let (depth, out) = (self.depth(), self.path("out"));
        Running::start(
            &[&[&"--from" as _, &depth as _, &"--loop" as _, &"--out" as _, &out as _], more]
                .concat(),
        )
    }
}

/// `pedway run`, which is killed if the test ends first.
struct Running {
    child: Child,
    log: tempfile::NamedTempFile,
    address: String,
}

impl Running {
    fn start(args: Args) -> Self {
        let mut command = pedway(&[&"run", &"--listen=127.0.0.1:0"]);
        command.args(args.iter().map(AsRef::as_ref));
        Self::of(command)
    }

    fn of(mut command: Command) -> Self {
        let log = tempfile::NamedTempFile::new().unwrap();
        command.stdout(Stdio::null()).stderr(log.reopen().unwrap());
        let mut running = Self { child: command.spawn().unwrap(), log, address: String::new() };
        running.address = eventually("an address", || {
            assert!(running.child.try_wait().unwrap().is_none(), "{}", running.log());
            Some(running.log().split_once("http://")?.1.split_once('/')?.0.to_owned())
        });
        running
    }

    fn log(&self) -> String {
        std::fs::read_to_string(self.log.path()).unwrap()
    }

    fn connect(&self, path: &str, header: &str) -> TcpStream {
        let mut client = TcpStream::connect(&self.address).unwrap();
        client.write_all(format!("GET {path} HTTP/1.0\r\n{header}\r\n").as_bytes()).unwrap();
        client
    }

    fn get(&self, path: &str, header: &str) -> (u16, String) {
        let mut reply = String::new();
        self.connect(path, header).read_to_string(&mut reply).unwrap();
        (reply[9..12].parse().unwrap(), reply.split_once("\r\n\r\n").unwrap().1.to_owned())
    }

    fn json(&self, path: &str) -> Value {
        serde_json::from_str(&self.get(path, "").1).unwrap()
    }

    /// Waits until the API shows `frame` or a later one, and gives that.
    fn reach(&self, frame: u64) -> u64 {
        eventually("a frame", || {
            self.json("/api/occupancy")["frame"].as_u64().filter(|&it| it >= frame)
        })
    }

    fn signal(&self, name: &str) {
        pedway_testkit::signal(&self.child, name);
    }

    /// Sends a signal, and says whether the process then ended well.
    fn end_with(&mut self, signal: &str) -> bool {
        self.signal(signal);
        self.child.wait().unwrap().success()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

fn column(table: &Path, name: &str) -> Vec<u64> {
    read_csv(table).iter().map(|row| row[name].parse().unwrap()).collect()
}

/// Asserts that the tables agree, with every frame and each id once. Gives the number of frames.
fn whole_frames(out: &Path) -> u64 {
    let frames = column(&out.join("occupancy.csv"), "frame");
    assert_eq!(frames, Vec::from_iter(0..frames.len() as u64));
    let row_ids = column(&out.join("trajectories.csv"), "tracked_object");
    assert_eq!(column(&out.join("occupancy.csv"), "n").iter().sum::<u64>(), row_ids.len() as u64);

    let ids = column(&out.join("tracks.csv"), "tracked_object");
    let distinct: HashSet<_> = ids.iter().collect();
    assert!(!ids.is_empty() && distinct.len() == ids.len(), "{ids:?}");
    assert_eq!(distinct, row_ids.iter().collect());
    frames.len() as u64
}

fn assert_replays_to_the_same_bytes(recording: &Path, out: &Path) {
    let replayed = tempfile::tempdir().unwrap();
    succeeds(&[&"replay", &recording, &"--out", &replayed.path()]);
    for table in layout::tables_of(&Site::load(&out.join(layout::SITE)).unwrap()) {
        let [live, replayed] =
            [out, replayed.path()].map(|it| std::fs::read(it.join(table)).unwrap());
        assert!(live == replayed, "{table} differs");
    }
}

fn events(out: &Path) -> Vec<String> {
    let describe = |row: &std::collections::HashMap<String, String>| {
        format!("{} {}", row["event"], row["subject"])
    };
    read_csv(&out.join("events.csv")).iter().map(|row| describe(row).trim().to_owned()).collect()
}
