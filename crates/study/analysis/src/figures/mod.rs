//! The figures of the paper and its supplement, each as a chart, its numbers and a caption.

mod crowd;
mod csv;
mod data;
mod directions;
mod figure;
mod flow;
mod lambda;
mod policies;
mod speed;
mod split;
mod style;
mod variants;

pub(crate) use self::style::GREEN;
pub(crate) use data::FigureData;
pub(crate) use figure::FigureResult;
use pedway_chart::Mark;
use pedway_core::site::ModelSettings;

/// One figure of the report, and the function that draws it.
pub(crate) struct FigureSpec {
    /// The stem of the names of the figure's files.
    pub(crate) name: &'static str,
    pub(crate) title: &'static str,
    draw: fn(&FigureData) -> FigureResult,
    /// Whether it depends on the site's `[model]`.
    shows_model: bool,
}

impl FigureSpec {
    const fn of_model(self) -> Self {
        Self { shows_model: true, ..self }
    }

    /// Draws the figure, and marks it if it shows a model that was fitted elsewhere.
    pub(crate) fn figure(&self, data: &FigureData) -> FigureResult {
        let mut figure = (self.draw)(data)?;
        if self.shows_model && data.analysis.site.is_model_unfitted() {
            figure.caption += &format!(" {}", ModelSettings::UNFITTED_NOTE.replace('`', ""));
            // The SVG is also read without its caption.
            if let Some(panel) = figure.chart.panels.last_mut() {
                panel.add(Mark::Dots(Vec::new()), "none", "(model not fitted to this site)");
            }
        }
        Ok(figure)
    }
}

const fn spec(
    name: &'static str,
    title: &'static str,
    draw: fn(&FigureData) -> FigureResult,
) -> FigureSpec {
    FigureSpec { name, title, draw, shows_model: false }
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
            spec("velocity-directions", "Speed in each direction", directions::speeds),
        ],
    ),
    ("Flow", &[spec("flow", "Flow between its bounds", flow::flow)]),
    ("Perceived length", &[spec("lambda", "The perceived length ratio", lambda::distribution)]),
    (
        "Model",
        &[
            spec("model-means", "The variants against the data", variants::means).of_model(),
            spec(
                "model-distributions",
                "The whole distribution of the split",
                variants::distributions,
            )
            .of_model(),
        ],
    ),
    (
        "Policies",
        &[
            spec("policy-threshold", "When path B opens under each policy", policies::threshold)
                .of_model(),
            spec("policy-velocity", "Who takes path B under each policy", policies::velocity)
                .of_model(),
        ],
    ),
];
