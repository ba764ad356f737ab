use std::sync::atomic::AtomicBool;
use std::time::Duration;

use pedway_core::Lens;
use pedway_service::{Search, Survey};
use pedway_testkit::{eventually, in_checkout, required};

use crate::grid::Grid;

#[test]
fn an_agent_with_no_site_reads_a_femto_and_tells_the_service_its_lens() {
    let Some(library) = required(in_checkout(".cache/pretend-orbbec/libOrbbecSDK.so")) else {
        return;
    };
    let mut grid = Grid::new();
    std::os::unix::fs::symlink(library, grid.path("sdk.so")).unwrap();
    let flags = "--camera=cam0 --credentials=keys/agent --driver=orbbec --library=sdk.so";
    let _agent = grid.agent_from(grid.agent_command(flags).env("PRETEND_CAMERAS", "femto"));
    grid.site.cameras.iter_mut().for_each(|camera| camera.intrinsics = None);

    let listener = grid.listen();
    let survey = Survey::agents(&listener).unwrap();
    let found = || survey.find(&Search::default()).unwrap().remove("cam0")?.ok();
    let device = eventually("a description", found);
    assert_eq!((device.serial.as_deref(), device.modes.len()), (Some("femto"), 4));
    let causes = survey.complete_lenses(&mut grid.site, Duration::ZERO, &AtomicBool::new(false));
    assert!(causes.len() == 1 && causes["cam1"].contains("no agent has connected"), "{causes:?}");
    drop(listener);

    grid.site.cameras.truncate(1);
    let service = grid.serve();
    service.wait_for_frames(0);
    service.stop();
    let recording = pedway_capture::Recording::open(&grid.path("out/depth"), None).unwrap();
    let lens: Lens = recording.site().cameras[0].lens().unwrap();
    assert_eq!((lens.intrinsics().height, lens.intrinsics().fx), (576, 504.0));
    assert_eq!(lens.distortion(), [5.5, 3.5, 1e-4, -2e-4, 0.18, 5.8, 5.3, 0.95]);
}
