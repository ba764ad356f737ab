//! Examples from simulated stills, which go through the same stitcher as real frames.

use std::convert::Infallible;
use std::f64::consts::FRAC_PI_4;
use std::num::NonZeroUsize;

use pedway_core::{DepthImage, Site};
use pedway_detect::Network;
use pedway_detect::training::{Examples, Label, Miner};
use pedway_sim::{Kind, SceneGenerator, TrueHead};
use pedway_stitch::{HeightMap, Stitcher};

use super::Plan;
use crate::in_order::map_in_order;

/// Setting up cameras costs about as much as one still.
const STILLS_PER_RIG: u64 = 6;

/// A smaller floor than this holds few people and costs little, so it gets more stills.
const USUAL_FLOOR_M2: f64 = 6.0;

/// A head whose middle is this far outside the view still shows its rim or its neck.
const CUT_HEAD_M: f64 = 0.11;

/// An endless supply of stills, none of which comes twice.
pub(super) struct Stills<'a> {
    plan: &'a Plan,
    threads: NonZeroUsize,
    next_rig: u64,
}

impl<'a> Stills<'a> {
    pub(super) fn new(plan: &'a Plan, threads: NonZeroUsize) -> Self {
        Self { plan, threads, next_rig: 0 }
    }

    /// Returns the examples from about `count` new stills.
    pub(super) fn mine(&mut self, count: u64, network: &Network, easy_share: f64) -> Examples {
        let mut examples = Examples::default();
        let mut rigs = self.next_rig..self.next_rig + count.div_ceil(STILLS_PER_RIG).max(1);
        self.next_rig = rigs.end;
        let plan = self.plan;
        let mine_rig = |index: u64| {
            let generator = SceneGenerator::new(plan.seed, index, &plan.variety);
            let miner = Miner::new(
                &generator.site().detect,
                network.clone(),
                easy_share,
                plan.seed ^ index,
            );
            examples_of(&generator, miner)
        };
        let Ok(()) = map_in_order::<_, _, Infallible>(
            self.threads,
            || Ok(rigs.next()),
            mine_rig,
            |found| {
                examples.extend(&found);
                Ok(())
            },
        );
        examples
    }
}

fn examples_of(generator: &SceneGenerator, mut miner: Miner) -> Examples {
    let site = generator.site();
    let mut stitcher = Stitcher::new(site).expect("a generator's cameras see its floor");
    let (background, mut map) = (stitcher.bare_floor(), stitcher.blank_map());
    let (mut image, mut examples) = (DepthImage::default(), Examples::default());
    let floor_m2: f64 = site.area.size_m().iter().product();
    let stills = STILLS_PER_RIG as f64 * (USUAL_FLOOR_M2 / floor_m2).clamp(1.0, 4.0);
    for snapshot in (0..stills as u64).map(|index| generator.scene(index)) {
        map.clear();
        for camera in 0..site.cameras.len() {
            generator.rig().render(&snapshot, camera, &mut image);
            stitcher.add(camera, &image, &background, &mut map).expect("the images are the site's");
        }
        let labels: Vec<_> =
            snapshot.truth().map(|head| label(site, &map, generator.apparent(head))).collect();
        miner.mine(&map, &labels, |_| true, &mut examples);
    }
    examples
}

fn label(site: &Site, map: &HeightMap, head: TrueHead) -> Label {
    let is_in_image = |dx_m: f64, dy_m: f64| {
        let point = [head.x_m + dx_m, head.y_m + dy_m, head.height_m - 0.1].into();
        site.cameras.iter().any(|camera| {
            camera.lens().is_ok_and(|lens| lens.shows(camera.pose().camera_point(point)))
        })
    };
    // To ask for a head that is under someone's arm would teach the network to guess.
    let steps_m = [-0.06, -0.04, -0.02, 0.0, 0.02, 0.04, 0.06];
    let spots = steps_m.into_iter().flat_map(|dx_m| steps_m.map(|dy_m| (dx_m, dy_m)));
    let rises_m = spots.filter_map(|(dx_m, dy_m)| {
        Some(map.at(head.x_m + dx_m, head.y_m + dy_m).height_m()? - head.height_m)
    });
    let shown = rises_m.clone().filter(|rise_m| rise_m.abs() < 0.14).count();
    let is_uncovered =
        shown >= 9 && shown >= rises_m.clone().filter(|&rise_m| rise_m >= 0.14).count();
    // The shoulders give away a head that returns no depth, unless they are hidden too.
    let is_implied =
        head.kind == Kind::Umbrella || (head.kind == Kind::DarkHair && rises_m.count() >= 9);
    let is_in_view = match is_in_image(0.0, 0.0) {
        true => is_uncovered || is_implied,
        false => (0..8)
            .map(|eighth| f64::from(eighth) * FRAC_PI_4)
            .any(|angle| is_in_image(CUT_HEAD_M * angle.cos(), CUT_HEAD_M * angle.sin())),
    };
    // The top of a tilted umbrella lies well beside the head.
    let radius_m = if head.kind == Kind::Umbrella { 0.25 } else { Label::HEAD_RADIUS_M };
    Label { position_m: [head.x_m, head.y_m], height_m: Some(head.height_m), radius_m, is_in_view }
}
