//! Cameras behind ROS 2 drivers, which Cyclone DDS plays in a network of each test's own.

#[cfg(not(feature = "ros2"))]
#[test]
fn a_build_without_ros2_names_the_feature() {
    let (report, _) = crate::support::exits_with(1, &[&"doctor", &"--driver=ros2"]);
    assert!(report.contains("--features ros2"), "{report}");
}

#[cfg(feature = "ros2")]
mod with_the_feature {
    use std::fs;
    use std::path::Path;

    use pedway_capture::Recording;
    use pedway_core::Site;
    use pedway_testkit::{Ros2Camera, eventually, is_in_own_network, shared_data};

    use crate::live::{Running, assert_replays_to_the_same_bytes, column, events};
    use crate::support::{pedway, read_csv, succeeds};

    /// Writes a site with one camera, `cam0`, that has these further `keys`.
    fn write_site(path: &Path, keys: &str) {
        let head = "area = { x = [-1, 1], y = [-1, 1] }\n[[camera]]\nid = 'cam0'\n";
        fs::write(path, format!("{head}position = [0, 0, 3]\n{keys}\n")).unwrap();
    }

    /// Each row's id, its frame counted back from the last with an image, and its place.
    fn track(out: &Path) -> Vec<(String, u64, [f64; 2])> {
        let cameras_ok = column(&out.join("occupancy.csv"), "cameras_ok");
        let last = cameras_ok.iter().rposition(|&cameras| cameras == 1).unwrap() as u64;
        let rows = read_csv(&out.join("trajectories.csv")).into_iter().map(|row| {
            let frames_left = last - row["frame"].parse::<u64>().unwrap();
            let place = ["x", "y"].map(|name| row[name].parse().unwrap());
            (row["tracked_object"].clone(), frames_left, place)
        });
        rows.collect()
    }

    #[test]
    fn the_real_walker_gives_the_track_of_its_png_folder() {
        let Some(walker) = shared_data("walker-kinect").filter(|_| is_in_own_network()) else {
            return;
        };
        let folder = tempfile::tempdir().unwrap();
        let [site, out, png] = ["site.toml", "out", "png"].map(|name| folder.path().join(name));
        let text = fs::read_to_string(walker.join("site.toml")).unwrap();
        let without_lens = text.lines().filter(|line| !line.starts_with("intrinsics"));
        fs::write(&site, without_lens.collect::<Vec<_>>().join("\n")).unwrap();

        // A live run sheds frames when the machine is overloaded. Such a run is made again.
        for attempt in 1.. {
            let camera = Ros2Camera::start(&["--folder", walker.to_str().unwrap()]);
            let Some(mut camera) = camera else { return };
            let mut run =
                Running::start(&[&"--driver=ros2", &"--site", &site, &"--record", &"--out", &out]);
            run.reach(0);
            camera.play();
            eventually("the walk to end", || run.log().contains("stopped sending").then_some(()));
            assert!(run.end_with("TERM"), "{}", run.log());
            let cameras_ok = column(&out.join("occupancy.csv"), "cameras_ok");
            let from_the_end = cameras_ok.iter().rev().skip_while(|&&cameras| cameras == 0);
            let images = from_the_end.take_while(|&&cameras| cameras == 1).count();
            if images >= 300 {
                break;
            }
            assert!(attempt < 8, "only the last {images} images are unbroken: {}", run.log());
            fs::remove_dir_all(&out).unwrap();
        }

        succeeds(&[&"replay", &walker, &"--out", &png]);
        let (live, expected) = (track(&out), track(&png));
        assert!(live.len() == expected.len() && live.len() > 250, "{live:?}");
        for (live, expected) in live.iter().zip(&expected) {
            let error_m = (live.2[0] - expected.2[0]).hypot(live.2[1] - expected.2[1]);
            assert!(
                (&live.0, live.1) == (&expected.0, expected.1) && error_m < 0.001,
                "{live:?}, not {expected:?}"
            );
        }
        assert_replays_to_the_same_bytes(&out.join("depth"), &out);
    }

    #[test]
    fn init_finds_the_depth_topic_of_its_domain_and_record_stores_its_lens() {
        const TOPIC: &str = "/zed/zed_node/depth/depth_registered";
        if !is_in_own_network() {
            return;
        }
        let start = |args: &str| {
            let args = format!("{args} --size 160 120 --frames 5000 --fps 15");
            Ros2Camera::start(&args.split(' ').collect::<Vec<_>>())
        };
        let Some(mut camera) = start(&format!("--domain 7 --topic {TOPIC} --encoding 32FC1"))
        else {
            return;
        };
        let _others =
            [start("--domain 7 --topic /webcam/image --encoding bgr8"), start("--domain 0")];
        camera.play();
        let folder = tempfile::tempdir().unwrap();
        let run = |words: &str| {
            let mut command = pedway(&[]);
            command.args(words.split(' ')).arg("--driver=ros2").current_dir(&folder);
            let output = command.env("ROS_DOMAIN_ID", "7").env("ROS_LOCALHOST_ONLY", "1").output();
            let output = output.unwrap();
            println!("{words}: {}", String::from_utf8_lossy(&output.stderr));
            output.status.success().then_some(())
        };

        eventually("a site", || run("init"));
        let site = Site::load(&folder.path().join("site.toml")).unwrap();
        let [drafted] = &site.cameras[..] else { panic!("{:?}", site.cameras) };
        let lens = drafted.intrinsics.unwrap();
        assert_eq!((drafted.topic.as_deref(), site.fps), (Some(TOPIC), 15.0));
        assert_eq!((lens.width, lens.fx), (160, 500.0));

        write_site(&folder.path().join("bare.toml"), &format!("topic = '{TOPIC}'"));
        eventually("a recording", || run("record --site bare.toml --out depth --secs 1"));
        let recording = Recording::open(&folder.path().join("depth"), None).unwrap();
        assert_eq!(recording.site().cameras[0].intrinsics, Some(lens));
    }

    #[test]
    fn a_run_with_the_sites_lens_outlives_its_publisher_and_marks_the_gap() {
        if !is_in_own_network() {
            return;
        }
        let folder = tempfile::tempdir().unwrap();
        let [site, out] = ["site.toml", "out"].map(|name| folder.path().join(name));
        let lens = "{ width = 80, height = 60, fx = 70, fy = 70, cx = 40, cy = 30 }";
        write_site(&site, &format!("intrinsics = {lens}"));
        let start = |reliability| {
            let args = [reliability, "--info=none", "--frames=5000", "--size", "80", "60"];
            let mut camera = Ros2Camera::start(&args)?;
            camera.play();
            Some(camera)
        };
        let Some(camera) = start("--history=10") else { return };
        let mut run = Running::start(&[&"--driver=ros2", &"--site", &site, &"--out", &out]);
        let await_log = |words| eventually(words, || run.log().contains(words).then_some(()));
        await_log("opened a reliable");
        run.reach(10);
        drop(camera);
        await_log("stopped sending");
        let _camera = start("--best-effort");
        await_log("opened a best-effort");
        await_log("cam0 is back");
        assert!(run.end_with("TERM"), "{}", run.log());
        assert_eq!(events(&out)[..3], ["started", "camera_down cam0", "camera_up cam0"]);
    }
}
