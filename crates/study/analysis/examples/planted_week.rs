//! Writes a dataset as large as Glow's to standard output: seven evenings and 22 million rows of
//! crowds that follow the published model. An argument gives another number of crowds.

#[path = "../tests/analysis/planted.rs"]
mod planted;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let crowds = std::env::args().nth(1).map_or(Ok(21_000), |text| text.parse())?;
    let model = pedway_core::site::ModelSettings::default();
    let plan = planted::Plan {
        model,
        seed: 1,
        crowds,
        n_max: 24,
        fps: 30.0,
        crowd_secs: 3.6,
        sorts_by_speed: false,
    };
    let kept = plan.write(std::io::BufWriter::with_capacity(1 << 20, std::io::stdout().lock()))?;
    eprintln!("{kept} trajectories should pass the refinement");
    Ok(())
}
