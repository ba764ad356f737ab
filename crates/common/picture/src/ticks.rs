//! Round values along an axis, for floor plans and for the charts of a report.

/// The multiples of `step` in a range, with those that miss it by at most `tolerance` steps.
pub fn multiples([low, high]: [f64; 2], step: f64, tolerance: f64) -> impl Iterator<Item = f64> {
    let first = (low / step - tolerance).ceil() as i64;
    let last = (high / step + tolerance).floor() as i64;
    (first..=last).map(move |index| index as f64 * step)
}

/// The ticks in `range` and their labels. The step is the least of 1, 2 and 5 times a power of ten
/// that is at least `least_step`. `tolerance` allows for rounding errors, as in [`multiples`].
pub fn decimal_ticks(
    range: [f64; 2],
    least_step: f64,
    tolerance: f64,
) -> impl Iterator<Item = (f64, String)> {
    let decade = 10_f64.powf(least_step.log10().floor());
    let digit = [1.0, 2.0, 5.0].into_iter().find(|digit| digit * decade >= least_step);
    let step = digit.unwrap_or(10.0) * decade;
    let decimals = (-step.log10() - tolerance).ceil().max(0.0) as usize;
    multiples(range, step, tolerance).map(move |value| (value, format!("{value:.decimals$}")))
}
