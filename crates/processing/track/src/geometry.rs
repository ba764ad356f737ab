//! Distances along the floor.

pub(crate) fn distance_m(a: [f64; 2], b: [f64; 2]) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

pub(crate) fn length_m(way_m: [f64; 2]) -> f64 {
    distance_m(way_m, [0.0; 2])
}
