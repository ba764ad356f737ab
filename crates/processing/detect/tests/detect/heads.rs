use pedway_core::{DepthImage, Detection, Site};
use pedway_detect::{Detector, Network};
use pedway_sim::{Crowd, Kind, KindMix, RenderOptions, SensorType, Simulation, TrueHead};
use pedway_stitch::Stitcher;

/// Who is in the Glow area and what is found there, in stills from the given seeds.
fn stills(
    seeds: std::ops::Range<u64>,
    people: f64,
    cast: KindMix,
    look: &RenderOptions,
) -> Vec<(Vec<TrueHead>, Vec<Detection>)> {
    let site = Site::glow();
    let mut stitcher = Stitcher::new(&site).unwrap();
    let mut detector = Detector::new(&site.detect, Network::embedded());
    let still = |seed| {
        let crowd = Crowd::new(&site, people, seed).with_mix(cast);
        let mut simulation = Simulation::new(&site, crowd, look, seed).unwrap();
        let (snapshot, background) = (simulation.advance().unwrap(), stitcher.bare_floor());
        let (mut map, mut image, mut heads) =
            (stitcher.blank_map(), DepthImage::default(), Vec::new());
        for camera in 0..site.cameras.len() {
            simulation.rig().render(&snapshot, camera, &mut image);
            stitcher.add(camera, &image, &background, &mut map).unwrap();
        }
        detector.detect(&map, &mut heads);
        heads.retain(|head| {
            head.score >= site.detect.threshold && site.area.contains(head.x_m, head.y_m)
        });
        (snapshot.truth().collect(), heads)
    };
    seeds.map(still).collect()
}

#[test]
fn children_hoods_and_dark_hair_are_found_with_their_height_by_either_sensor() {
    let area = Site::glow().area;
    for (kind, sensor) in [
        (Kind::Child, SensorType::StructuredLight),
        (Kind::Hood, SensorType::TimeOfFlight),
        (Kind::DarkHair, SensorType::StructuredLight),
    ] {
        let mut look = RenderOptions::default();
        look.sensor = sensor;
        let (mut people, mut false_heads, mut errors_m) = (0, 0, Vec::new());
        for (truth, heads) in stills(900..904, 25.0, KindMix::featuring(kind, 0.35), &look) {
            let apart_m = |person: &TrueHead, head: &Detection| {
                (person.x_m - head.x_m).hypot(person.y_m - head.y_m)
            };
            false_heads += heads
                .iter()
                .filter(|head| truth.iter().all(|person| apart_m(person, head) > 0.2))
                .count();
            for person in
                truth.iter().filter(|person| area.depth_inside_m(person.x_m, person.y_m) > 0.1)
            {
                people += 1;
                let head = heads.iter().find(|head| apart_m(person, head) < 0.2);
                errors_m.extend(
                    head.map(|head| {
                        [apart_m(person, head), (head.height_m - person.height_m).abs()]
                    }),
                );
            }
        }
        let mean_m = |part: usize| {
            errors_m.iter().map(|errors| errors[part]).sum::<f64>() / errors_m.len() as f64
        };
        assert!(
            people > 70 && errors_m.len() + 2 >= people,
            "{kind}: {} of {people}",
            errors_m.len()
        );
        assert!(false_heads <= 1, "{kind}: {false_heads} false heads");
        assert!(
            mean_m(0) < 0.02 && mean_m(1) < 0.03,
            "{kind}: off by {} and {} m",
            mean_m(0),
            mean_m(1)
        );
    }
}

#[test]
fn poles_lamps_and_shrubs_are_seldom_heads_even_before_the_background_is_learned() {
    let mut look = RenderOptions::default();
    look.street_furniture = 8;
    let found: usize =
        stills(900..906, 0.0, KindMix::default(), &look).iter().map(|(_, heads)| heads.len()).sum();
    assert!(found <= 2, "{found} heads among 48 things");
}
