//! Against Cyclone DDS, each test in a network namespace of its own.

#![allow(clippy::unwrap_used)]

use std::process::Command;
use std::time::Duration;

use pedway_core::{DepthImage, Timestamp};
use pedway_ros2::{Domain, Participant, Ros2Error, Subscription};
use pedway_testkit::{Ros2Camera, eventually, is_in_own_network};

const TOPIC: &str = "/cam0/depth/image_raw";
const POLL: Duration = Duration::from_millis(100);

/// The images after the first. All fit the queue, so none is lost however slowly a test runs.
const PLAYED: u16 = 12;

/// A participant and a camera, if this is the run of the test in its own network.
fn start(args: &[&str]) -> Option<(Participant, Ros2Camera)> {
    let camera = is_in_own_network().then(|| Ros2Camera::start(args))??;
    Some((Participant::join(Domain::from_env().unwrap()).unwrap(), camera))
}

fn subscribe(participant: &Participant, topic: &str) -> Subscription {
    eventually("a subscription with a lens", || {
        let subscribed = participant.subscribe(&[topic]).inspect_err(|error| println!("{error}"));
        subscribed.ok().filter(|it| it.lens().is_some())
    })
}

/// The time and number of the next image, every pixel of which must be as it was sent.
fn next_image(subscription: &mut Subscription) -> (Timestamp, u16) {
    let mut image = DepthImage::default();
    let stamp = eventually("an image", || subscription.read(POLL, &mut image).unwrap());
    assert_eq!((image.width(), image.height()), subscription.size());
    let number = image.pixels()[0];
    let sent = (0..5000).cycle().skip(number.into());
    assert!(image.pixels().iter().zip(sent).all(|(&pixel, sent)| pixel == sent));
    (stamp, number)
}

fn assert_each_image_comes_once(camera: &mut Ros2Camera, subscription: &mut Subscription) {
    camera.play();
    let images = std::iter::repeat_with(|| next_image(subscription));
    let images: Vec<_> = images.skip_while(|image| image.1 == 0).take(PLAYED.into()).collect();
    assert!(images.iter().map(|image| image.1).eq(1..=PLAYED), "{images:?}");
    assert!(images.windows(2).all(|it| (it[1].0.secs_since(it[0].0) - 1.0 / 30.0).abs() < 2e-6));
    assert_eq!(subscription.read(POLL, &mut DepthImage::default()).unwrap(), None);
}

/// The message of the error that subscribing gives once discovery has found what `is_due` awaits.
fn refusal(participant: &Participant, topic: &str, is_due: fn(&Ros2Error) -> bool) -> String {
    eventually("a refusal", || participant.subscribe(&[topic]).err().filter(is_due)).to_string()
}

#[test]
fn a_reliable_publisher_loses_no_image_though_each_loses_fragments() {
    let Some((participant, mut camera)) = start(&[]) else { return };
    let mut subscription = subscribe(&participant, TOPIC);
    assert!(subscription.is_reliable());
    // An image is 46 datagrams.
    let rules = "add table ip loss; add chain ip loss in { type filter hook input priority 0; }; \
                 add rule ip loss in udp length > 1000 numgen inc mod 37 == 0 drop";
    assert!(Command::new("nft").arg(rules).status().unwrap().success());
    assert_each_image_comes_once(&mut camera, &mut subscription);
}

#[test]
fn padded_rows_of_big_endian_metres_come_as_millimetres_with_a_latched_lens() {
    let args = ["--encoding=32FC1", "--big-endian", "--padding=12", "--info=latched"];
    let Some((participant, mut camera)) = start(&args) else { return };
    // The second subscription must find the lens too, though it is published only once.
    drop(subscribe(&participant, TOPIC));
    let mut subscription = subscribe(&participant, "cam0/depth/image_raw");
    let lens = *subscription.lens().unwrap().intrinsics();
    assert_eq!((lens.width, lens.height, lens.fx, lens.cy), (640, 480, 500.0, 240.0));
    assert_each_image_comes_once(&mut camera, &mut subscription);
}

#[test]
fn a_best_effort_publisher_is_read_and_empty_headers_get_the_time_of_sending() {
    let args = ["--best-effort", "--encoding=mono16", "--no-stamps", "--size", "320", "240"];
    let Some((participant, _camera)) = start(&args) else { return };
    let mut subscription = subscribe(&participant, TOPIC);
    assert!(!subscription.is_reliable());
    let [first, second] = [(); 2].map(|()| next_image(&mut subscription).0);
    let now_secs = std::time::UNIX_EPOCH.elapsed().unwrap().as_secs_f64();
    assert!(first < second && (now_secs - first.micros() as f64 / 1e6).abs() < 600.0);
}

#[test]
fn subscribing_again_brings_no_image_twice_even_from_a_latch() {
    let args = ["--latched-images", "--history=100", "--size", "160", "120"];
    let Some((participant, _camera)) = start(&args) else { return };
    let mut stamps = Vec::new();
    for _ in 0..3 {
        let mut subscription = subscribe(&participant, TOPIC);
        stamps.extend((0..20).map(|_| next_image(&mut subscription).0));
    }
    assert!(stamps.is_sorted_by(|a, b| a < b), "{stamps:?}");
}

#[test]
fn a_killed_publisher_is_followed_by_its_successor_with_that_ones_lens_and_reliability() {
    let Some((participant, mut camera)) = start(&["--info=latched"]) else { return };
    let mut subscription = subscribe(&participant, TOPIC);
    for (args, focal, is_reliable) in [
        (["--focal=300", "--best-effort"], 300.0, false),
        (["--focal=400", "--info=latched"], 400.0, true),
    ] {
        drop((camera, subscription));
        camera = Ros2Camera::start(&[&args[..], &["--size", "160", "120"]].concat()).unwrap();
        subscription = subscribe(&participant, TOPIC);
        assert_eq!(subscription.lens().unwrap().intrinsics().fx, focal);
        assert_eq!((subscription.size(), subscription.is_reliable()), ((160, 120), is_reliable));
    }
    assert_each_image_comes_once(&mut camera, &mut subscription);
}

#[test]
fn two_cameras_on_one_topic_are_refused_and_never_mixed() {
    let Some((participant, _first)) = start(&["--size", "160", "120"]) else { return };
    let (mut subscription, mut image) = (subscribe(&participant, TOPIC), DepthImage::default());
    let _second = Ros2Camera::start(&["--size", "80", "60"]);
    // A reader that lags behind is given one publisher's images only, so each look takes them all.
    let error = eventually("the second camera", || {
        let mut reads =
            std::iter::from_fn(|| subscription.read(Duration::ZERO, &mut image).transpose());
        reads.find_map(Result::err)
    });
    assert!(matches!(error, Ros2Error::SecondPublisher { .. }) && image.width() != 80, "{error}");
    drop(subscription);
    refusal(&participant, TOPIC, |error| matches!(error, Ros2Error::SecondPublisher { .. }));
}

#[test]
fn a_topic_that_is_absent_or_not_depth_is_answered_with_the_depth_topics() {
    let oak = "/oak/stereo/image_raw";
    let args = ["--topic", oak, "--info=halved", "--size", "80", "60"];
    let Some((participant, _depth)) = start(&args) else { return };
    let colour = ["--topic=/oak/rgb/image_raw", "--encoding=bgr8", "--size", "80", "60"];
    let _colour = Ros2Camera::start(&colour);
    let subscription =
        eventually("the second choice", || participant.subscribe(&[TOPIC, oak]).ok());
    assert_eq!((subscription.topic(), subscription.lens()), (oak, None));

    let is_not_depth = |error: &Ros2Error| matches!(error, Ros2Error::NotDepth { .. });
    for (message, words) in [
        (refusal(&participant, "/oak/rgb/image_raw", is_not_depth), "carries bgr8"),
        (refusal(&participant, "/oak/rgb/camera_info", is_not_depth), "sensor_msgs/msg/CameraInfo"),
        (refusal(&participant, TOPIC, |_| true), "domain 0 publishes /cam0/depth/image_raw"),
    ] {
        assert!(message.contains(words), "{message}");
        assert!(message.contains("(depth topics: /oak/stereo/image_raw)"), "{message}");
    }
}
