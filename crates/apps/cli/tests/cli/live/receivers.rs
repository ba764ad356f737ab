//! Events on their way to a webhook and to Mosquitto, each of which is away for a while.

use std::collections::HashMap;
use std::fs;
use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use pedway_core::Site;
use pedway_testkit::{eventually, in_checkout, is_in_own_network, python, required, signal};
use serde_json::Value;

use super::{Running, Scene, small_site};
use crate::support::{exits_with, read_csv};

/// It is the broker's password, and part of the webhook's path.
const SECRET: &str = "s3cret-0f-the-hall";

/// A program that is killed if the test ends first.
struct Helper(Child);

impl Helper {
    fn start(command: &mut Command) -> Self {
        Self(command.stderr(Stdio::null()).spawn().unwrap())
    }

    fn stop(mut self) {
        signal(&self.0, "TERM");
        self.0.wait().unwrap();
    }
}

impl Drop for Helper {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

/// A command of these words, to be run in the scene's folder.
fn command(scene: &Scene, words: &str) -> Command {
    let mut words = words.split(' ');
    let mut command = Command::new(words.next().unwrap());
    command.args(words).current_dir(scene.path("")).stdout(Stdio::null());
    command
}

/// Writes an authority, a certificate for 127.0.0.1, and Mosquitto's settings.
fn prepare(scene: &Scene) {
    let key = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";
    for words in [
        format!("{key} -subj /CN=authority -keyout ca.key -out ca.pem"),
        format!(
            "{key} -subj /CN=receiver -keyout key.pem -out cert.pem -CA ca.pem -CAkey ca.key \
             -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE"
        ),
        format!("mosquitto_passwd -c -b passwords hall {SECRET}"),
    ] {
        assert!(command(scene, &words).output().unwrap().status.success(), "{words}");
    }
    let settings = "user root\npassword_file passwords\npersistence true\npersistence_location ./\n\
                    listener 8883 127.0.0.1\ncertfile cert.pem\nkeyfile key.pem\n";
    fs::write(scene.path("mosquitto.conf"), settings).unwrap();
    fs::write(scene.path("password"), SECRET).unwrap();
}

/// A site whose density alert comes and goes with each turn of the recording.
fn restless_site(scene: &Scene) -> PathBuf {
    let mut site = Site::load(&small_site()).unwrap();
    let mut zone =
        pedway_core::site::Zone::new("a/+/#", vec![[2.4, 3.5], [3.4, 3.5], [3.4, 5.2], [2.4, 5.2]]);
    (zone.max_density_per_m2, site.live.density_window_secs) = (Some(0.01), 1.0);
    site.zones.push(zone);
    fs::write(scene.path("site.toml"), site.to_toml()).unwrap();
    scene.path("site.toml")
}

/// The whole lines of JSON in a file, as rows of `events.csv`, without any that came twice.
fn received(file: &Path) -> Vec<HashMap<String, String>> {
    let text = fs::read_to_string(file).unwrap_or_default();
    let events =
        text.lines().filter_map(|line| serde_json::from_str::<HashMap<String, Value>>(line).ok());
    let cell = |(key, value): (String, Value)| {
        (key, value.as_str().map_or(value.to_string(), String::from))
    };
    let mut rows = Vec::new();
    for row in events.map(|event| event.into_iter().map(cell).collect()) {
        rows.extend((!rows.contains(&row)).then_some(row));
    }
    rows
}

fn holds_secret(path: &Path) -> bool {
    match fs::read_dir(path) {
        Ok(mut entries) => entries.any(|entry| holds_secret(&entry.unwrap().path())),
        Err(_) => String::from_utf8_lossy(&fs::read(path).unwrap_or_default()).contains(SECRET),
    }
}

#[test]
fn mosquitto_and_a_webhook_get_every_event_through_their_outages_and_a_kill_of_the_run() {
    if required("/usr/sbin/mosquitto".into()).is_none()
        || python().is_none()
        || !is_in_own_network()
    {
        return;
    }
    let scene = Scene::new();
    prepare(&scene);
    let [out, posted, published] = ["out", "posted", "published"].map(|name| scene.path(name));
    let login = format!("-h 127.0.0.1 -p 8883 --cafile ca.pem -u hall -P {SECRET}");
    let subscribe = |flags: &str| command(&scene, &format!("mosquitto_sub {login} {flags}"));
    // The broker keeps this session, and what comes for it, while either is away.
    let session = "-t hall/east/events -q 1 -c -i phone";
    let start_receivers = || {
        let mut webhook = python().unwrap();
        webhook
            .arg(in_checkout("crates/apps/cli/tests/reference/webhook.py"))
            .arg(SECRET)
            .current_dir(scene.path(""));
        let broker = Helper::start(&mut command(&scene, "/usr/sbin/mosquitto -c mosquitto.conf"));
        let file = fs::File::options().append(true).create(true).open(&published).unwrap();
        let mut subscriber = subscribe(session);
        subscriber.stdout(file);
        let probe = &format!("{session} -E");
        if !scene.path("mosquitto.db").exists() {
            eventually("the broker", || {
                subscribe(probe).output().unwrap().status.success().then_some(())
            });
        }
        eventually("its port", || std::net::TcpStream::connect("127.0.0.1:8883").ok());
        [Helper::start(&mut webhook), broker, Helper::start(&mut subscriber)]
    };
    let (site, hook) =
        (restless_site(&scene), format!("--webhook=https://127.0.0.1:8443/{SECRET}"));
    let start_run = || -> Running {
        let [ca, password] = ["ca.pem", "password"].map(|name| scene.path(name));
        let mqtt = "--mqtt=mqtts://hall@127.0.0.1/hall/east";
        scene.run(&[
            &"--site",
            &site,
            &hook,
            &mqtt,
            &"--mqtt-password-file",
            &password,
            &"--ca-file",
            &ca,
        ])
    };
    let alerts = |rows: Vec<HashMap<String, String>>| {
        rows.iter().filter(|it| it["event"] == "alert_raised").count()
    };
    let await_more_alerts = || {
        let before = alerts(read_csv(&out.join("events.csv")));
        eventually("an alert", || {
            (alerts(read_csv(&out.join("events.csv"))) > before).then_some(())
        });
    };

    let (receivers, mut run) = (start_receivers(), start_run());
    eventually("a first alert at both", || {
        [&posted, &published].iter().all(|it| alerts(received(it)) > 0).then_some(())
    });
    let counts =
        subscribe("-t hall/east/counts -C 1 -W 30").stdout(Stdio::piped()).output().unwrap().stdout;
    assert!(serde_json::from_slice::<Value>(&counts).unwrap()["zones"]["a/+/#"]["n"].is_u64());
    receivers.into_iter().for_each(Helper::stop);
    await_more_alerts();
    eventually("both warnings", || {
        (run.log().matches("cannot be reached").count() >= 2).then_some(())
    });
    let pages =
        ["/api/site", "/api/health", "/api/alerts", "/metrics"].map(|path| run.get(path, "").1);
    run.end_with("KILL");

    let second = start_run();
    await_more_alerts();
    let _receivers = start_receivers();
    let expected = read_csv(&out.join("events.csv"));
    for file in [&posted, &published] {
        eventually("every event, in order", || received(file).starts_with(&expected).then_some(()));
    }
    assert!(
        ![run.log(), second.log(), pages.concat()].concat().contains(SECRET) && !holds_secret(&out)
    );
}

#[test]
fn a_receiver_that_never_answers_holds_up_neither_the_counting_nor_the_stop() {
    let (scene, silent) = (Scene::new(), TcpListener::bind("127.0.0.1:0").unwrap());
    let address = silent.local_addr().unwrap();
    let mut run = scene.run(&[
        &format!("--webhook=http://{address}/"),
        &format!("--mqtt=mqtt://{address}"),
        &"--speed=inf",
    ]);
    let _held = [silent.accept().unwrap(), silent.accept().unwrap()];
    run.reach(run.reach(0) + 60);
    assert!(run.end_with("TERM"));
}

#[test]
fn a_wrong_address_is_refused_without_repeating_it() {
    for flag in [
        "--webhook=ftp://a:SECRET@127.0.0.1",
        "--mqtt=mqtt://a:SECRET@127.0.0.1/a/+",
        "--mqtt=mqtt://a:SECRET@127.0.0.1:x",
    ] {
        let (_, error) = exits_with(2, &[&"run", &"--out=unused", &"--listen=127.0.0.1:0", &flag]);
        assert!(error.contains("give one such as") && !error.contains("SECRET"), "{error}");
    }
}
