//! Small systems of linear equations.

/// Solves normal equations by Gauss-Jordan elimination. Each row ends with its right side. They
/// must be positive definite, as no pivot is chosen.
pub fn solve_normal_equations(rows: &mut [impl AsMut<[f64]>]) -> Vec<f64> {
    for index in 0..rows.len() {
        let row = rows[index].as_mut();
        let pivot: Vec<f64> = row.iter().map(|value| value / row[index]).collect();
        for row in rows.iter_mut().map(AsMut::as_mut) {
            let factor = row[index];
            row.iter_mut().zip(&pivot).for_each(|(value, part)| *value -= factor * part);
        }
        rows[index].as_mut().copy_from_slice(&pivot);
    }
    let unknowns = rows.len();
    rows.iter_mut().map(|row| row.as_mut()[unknowns]).collect()
}
