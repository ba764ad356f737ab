//! The figures of the paper and its supplement, each as a chart, its numbers and a caption.

mod crowd;
mod csv;
mod data;
mod figure;
mod flow;
mod lambda;
mod policies;
mod speed;
mod split;
mod style;
mod variants;

pub(crate) use data::FigureData;
pub(crate) use figure::FigureResult;

/// One figure of the report, and the function that draws it.
pub(crate) struct FigureSpec {
    /// The stem of the names of the figure's files.
    pub(crate) name: &'static str,
    pub(crate) title: &'static str,
    pub(crate) draw: fn(&FigureData) -> FigureResult,
}

const fn spec(
    name: &'static str,
    title: &'static str,
    draw: fn(&FigureData) -> FigureResult,
) -> FigureSpec {
    FigureSpec { name, title, draw }
}

/// The report's sections and their figures.
pub(crate) const SECTIONS: [(&str, &[FigureSpec]); 7] = [
    (
        "Crowd",
        &[
            spec("count-over-time", "People in the area over time", crowd::over_time),
            spec("positions", "Where people walk", crowd::positions),
        ],
    ),
    (
        "Split",
        &[
            spec("split", "People on each path", split::means),
            spec("frames-per-n", "Frames at each crowd size", split::frames),
        ],
    ),
    (
        "Speed",
        &[
            spec("velocity-local", "Local velocity diagrams", speed::local),
            spec("velocity-global", "Global velocity diagrams", speed::global),
            spec("speed-spread", "Spread of speeds", speed::spread),
        ],
    ),
    ("Flow", &[spec("flow", "Flow between its bounds", flow::flow)]),
    ("Perceived length", &[spec("lambda", "The perceived length ratio", lambda::distribution)]),
    (
        "Model",
        &[
            spec("model-means", "The three variants against the data", variants::means),
            spec(
                "model-distributions",
                "The whole distribution of the split",
                variants::distributions,
            ),
        ],
    ),
    (
        "Policies",
        &[
            spec("policy-threshold", "When path B opens under each policy", policies::threshold),
            spec("policy-velocity", "Who takes path B under each policy", policies::velocity),
        ],
    ),
];
