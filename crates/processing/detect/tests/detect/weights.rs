use pedway_core::{DepthImage, Site};
use pedway_detect::{Detector, Network, WeightsError};
use pedway_sim::{Crowd, RenderOptions, Simulation};
use pedway_stitch::Stitcher;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn fixture(version: u8) -> Vec<u8> {
    std::fs::read(pedway_testkit::in_checkout(&format!("fixtures/weights-{version}.hahog")))
        .unwrap()
}

#[test]
fn weights_of_every_version_open_whole_and_still_find_heads() {
    (1..=2).map(fixture).for_each(|bytes| assert_finds_heads(&bytes));
}

fn assert_finds_heads(bytes: &[u8]) {
    let network = Network::from_bytes(bytes).unwrap();
    assert_eq!(network.to_bytes(), bytes);

    // They do only while the descriptor means what it meant when they were trained.
    let site = Site::glow();
    let mut simulation =
        Simulation::new(&site, Crowd::new(&site, 15.0, 3), &RenderOptions::default(), 3).unwrap();
    let (snapshot, mut stitcher) = (simulation.advance().unwrap(), Stitcher::new(&site).unwrap());
    let (background, mut map, mut image) =
        (stitcher.bare_floor(), stitcher.blank_map(), DepthImage::default());
    for camera in 0..site.cameras.len() {
        simulation.rig().render(&snapshot, camera, &mut image);
        stitcher.add(camera, &image, &background, &mut map).unwrap();
    }
    let mut heads = Vec::new();
    Detector::new(&site.detect, network).detect(&map, &mut heads);
    heads.retain(|head| head.score > 0.5 && site.area.contains(head.x_m, head.y_m));
    let on_people = heads
        .iter()
        .filter(|head| snapshot.truth().any(|p| (p.x_m - head.x_m).hypot(p.y_m - head.y_m) < 0.1));
    assert!(heads.len() >= 10 && on_people.count() + 2 >= heads.len(), "{heads:?}");
}

#[test]
fn other_files_and_later_versions_are_told_apart() {
    assert!(matches!(Network::from_bytes(b"frame,x,y\n"), Err(WeightsError::NotWeights)));
    let mut later = fixture(1);
    later[6] = 3;
    assert!(matches!(Network::from_bytes(&later), Err(WeightsError::Version(3))));
}

#[test]
fn a_damaged_file_is_told_from_an_unsuitable_network() {
    assert!(matches!(Network::from_bytes(&fixture(1)[..100]), Err(WeightsError::Damaged)));
    let mut no_layers = b"HAHOG\0\x01\0\0\0".to_vec();
    no_layers.extend(crc32fast::hash(&no_layers).to_le_bytes());
    assert!(matches!(Network::from_bytes(&no_layers), Err(WeightsError::Unsuitable)));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_changed_or_cut_file_is_refused(at: prop::sample::Index, version in 1..=2_u8, in_header: bool, change in 1..=255_u8) {
        let mut bytes = fixture(version);
        let at = at.index(if in_header { 16 } else { bytes.len() });
        prop_assert!(Network::from_bytes(&bytes[..at]).is_err());
        bytes[at] ^= change;
        prop_assert!(Network::from_bytes(&bytes).is_err());
    }
}
