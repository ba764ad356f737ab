//! The Nelder-Mead simplex method, which finds a minimum in three dimensions without derivatives.

type Point = [f64; 3];

const MAX_STEPS: usize = 400;

/// A point near `start` at which `loss` is least, to about a thousandth of `step`.
pub(crate) fn minimise(start: Point, step: f64, loss: impl Fn(Point) -> f64) -> Point {
    let scored = |point: Point| (loss(point), point);
    let mut vertices: [(f64, Point); 4] = std::array::from_fn(|vertex| {
        scored(std::array::from_fn(|axis| {
            start[axis] + if axis + 1 == vertex { step } else { 0.0 }
        }))
    });
    for _ in 0..MAX_STEPS {
        vertices.sort_by(|a, b| a.0.total_cmp(&b.0));
        let [best, good, poor, worst] = vertices;
        let is_near = |point: Point| (0..3).all(|i| (point[i] - best.1[i]).abs() < 2e-3 * step);
        if vertices.iter().all(|vertex| is_near(vertex.1)) {
            break;
        }
        let centroid =
            std::array::from_fn(|axis| (best.1[axis] + good.1[axis] + poor.1[axis]) / 3.0);
        let towards_worst = |share: f64| scored(between(centroid, worst.1, share));
        let reflected = towards_worst(-1.0);
        if reflected.0 < best.0 {
            vertices[3] =
                std::cmp::min_by(reflected, towards_worst(-2.0), |a, b| a.0.total_cmp(&b.0));
        } else if reflected.0 < poor.0 {
            vertices[3] = reflected;
        } else {
            vertices[3] = towards_worst(if reflected.0 < worst.0 { -0.5 } else { 0.5 });
            if vertices[3].0 >= worst.0.min(reflected.0) {
                vertices = [best, good, poor, worst].map(|c| scored(between(best.1, c.1, 0.5)));
            }
        }
    }
    vertices[0].1
}

fn between(from: Point, to: Point, share: f64) -> Point {
    std::array::from_fn(|axis| from[axis] + share * (to[axis] - from[axis]))
}
