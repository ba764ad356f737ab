//! Telling a wrong depth unit from where a camera sees the floor.

/// Millimetres in a step of the depth formats in use.
const COMMON_UNITS_MM: [f64; 8] = [0.1, 0.125, 0.2, 0.25, 0.5, 1.0, 2.0, 10.0];

/// The common depth unit, other than `unit_mm`, in which a floor that was measured `measured_m`
/// below a camera would lie about `stated_m` below it.
pub fn likely_unit_mm(unit_mm: f64, measured_m: f64, stated_m: f64) -> Option<f64> {
    let misfit = |other_mm: f64| (other_mm / unit_mm * measured_m / stated_m).ln().abs();
    let best_mm = COMMON_UNITS_MM.into_iter().min_by(|&a, &b| misfit(a).total_cmp(&misfit(b)))?;
    (misfit(unit_mm) > 0.3 && misfit(best_mm) < 0.2).then_some(best_mm)
}
