use std::process::Command;

use pedway_testkit::{in_checkout, required};

use pedway_testkit::eventually;

use crate::grid::Grid;

#[test]
fn an_agent_with_another_sites_certificate_is_refused_and_says_so() {
    let grid = Grid::new();
    pedway_link::issue_credentials(&grid.path("other")).unwrap();
    // It trusts our service, so that it is the service that must refuse.
    std::fs::copy(grid.path("keys/agent/ca.pem"), grid.path("other/agent/ca.pem")).unwrap();
    let (service, _ours) = (grid.serve(), grid.agent(0));
    let foreign =
        grid.agent_with("--camera=cam1 --credentials=other/agent --from=crowd.mcap --loop");
    foreign.wait_for_log("credentials come from one");
    service.wait_for_frames(0);
    assert_eq!(service.camera(1)["frames_received"], 0);
    service.stop();
}

#[test]
fn a_real_devices_frames_count_only_with_the_serial_and_size_that_the_site_names() {
    let Some(library) = required(in_checkout(".cache/openni2/libOpenNI2.so.0")) else { return };
    let mut grid = Grid::new();
    std::os::unix::fs::symlink(library.parent().unwrap(), grid.path("openni2")).unwrap();
    let mut third = grid.site.cameras[1].clone();
    third.id = "cam2".to_owned();
    grid.site.cameras.push(third);
    for (camera, serial) in grid.site.cameras.iter_mut().zip(["steady", "stubborn", "slow"]) {
        camera.serial = Some(serial.to_owned());
    }
    std::fs::write(grid.path("agents.toml"), grid.site.to_toml()).unwrap();
    grid.site.cameras[1].serial = Some("another".to_owned());
    grid.site.cameras[2].intrinsics.as_mut().unwrap().width = 320;

    let service = grid.serve();
    let _agent = grid.agent_with(
        "--camera=cam0,cam1,cam2 --site=agents.toml --credentials=keys/agent --driver=openni2 \
         --library=openni2/libOpenNI2.so.0",
    );
    service.wait_for_frames(0);
    for (camera, words) in [(1, r#"serial "stubborn""#), (2, "gives 160x120, not 320x120")] {
        eventually(words, || {
            service.camera(camera)["fault"].as_str()?.contains(words).then_some(())
        });
        assert_eq!(service.camera(camera)["frames_received"], 0);
    }
    service.stop();
}

#[test]
fn a_camera_that_the_recording_lacks_or_tls_with_no_credentials_stops_the_agent() {
    let grid = Grid::new();
    for (camera, words) in [("cam9", r#"no camera "cam9""#), ("cam0", "needs --credentials")] {
        let mut agent = Command::new(env!("CARGO_BIN_EXE_pedway-agent"));
        agent.args(["--connect", &grid.endpoint.to_string(), "--camera", camera, "--from"]);
        let output = agent.arg(grid.path("crowd.mcap")).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8(output.stderr).unwrap().contains(words));
    }
}
