use pedway_track::Assigner;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sprs::{CsMat, TriMat};

use crate::support::{head, site, track};

fn least_by_enumeration(costs: &CsMat<f64>, row: usize, taken: u32) -> f64 {
    let Some(entries) = costs.outer_view(row) else { return 0.0 };
    let free = entries.iter().filter(|(column, _)| taken & 1 << column == 0);
    free.map(|(column, cost)| cost + least_by_enumeration(costs, row + 1, taken | 1 << column))
        .fold(least_by_enumeration(costs, row + 1, taken), f64::min)
}

#[test]
fn the_assignment_costs_what_the_best_of_all_assignments_does() {
    let (mut random, mut assigner) = (ChaCha8Rng::seed_from_u64(1), Assigner::default());
    for _ in 0..500 {
        let (rows, columns) = (random.random_range(1..7), random.random_range(1..7));
        let (mut entries, density) = (TriMat::new((rows, columns)), random.random());
        for place in 0..rows * columns {
            if random.random_bool(density) {
                // Whole numbers make ties common.
                let cost = f64::from(random.random_range(-9..3));
                entries.add_triplet(place / columns, place % columns, cost);
            }
        }
        let costs: CsMat<f64> = entries.to_csr();
        let pairs = assigner.solve(costs.view()).iter().enumerate();
        let pairs: Vec<_> = pairs.filter_map(|(row, column)| Some((row, (*column)?))).collect();

        let taken = pairs.iter().fold(0_u32, |taken, (_, column)| taken | 1 << column);
        assert_eq!(taken.count_ones() as usize, pairs.len());
        let total: f64 = pairs.iter().map(|&(row, column)| costs[[row, column]]).sum();
        assert_eq!(total, least_by_enumeration(&costs, 0, 0));
    }
}

#[test]
fn a_heap_of_detections_on_one_spot_is_one_person() {
    let tracks = track(&site(30.0), 12, |_| vec![head(5.0, 5.0); 200]);
    assert_eq!(tracks.len(), 1);
}

#[test]
fn detections_that_are_not_numbers_are_ignored() {
    let heads = vec![head(f64::NAN, 1.0), head(5.0, 5.0), head(2.0, f64::INFINITY)];
    assert_eq!(track(&site(30.0), 12, |_| heads.clone()).len(), 1);
}
