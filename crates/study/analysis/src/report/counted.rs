//! Who is counted in which figure, in words.

use pedway_core::site::Refinement;

use crate::summary::OPPOSED_NOTE;
use crate::{Analysis, CounterflowRule};

/// Says how the rules treat each direction, and what the paths and N are at this site.
pub(super) fn explanation(analysis: &Analysis) -> String {
    let (site, summary) = (&analysis.site, &analysis.summary);
    let is_paper = summary.refine_rules == Refinement::Paper;
    let mut sentences = vec![
        match summary.counterflow_rule {
            _ if !is_paper => {
                "The mild rules drop only what cannot be a walker, and keep both directions."
            }
            CounterflowRule::Paper => {
                "The paper's rules apply, and counterflow is treated as in the paper."
            }
            CounterflowRule::Frames => {
                "The paper's rules apply, but only the frames that hold counterflow are left out."
            }
        }
        .to_owned(),
    ];
    sentences.push(match &site.routes[..] {
        [] => "The site has no routes, so everyone is on one path and N counts all who are kept."
            .into(),
        [only] => format!("N counts those who take the only route, {:?}.", only.name),
        [a, b, ..] => format!("N counts those on path A ({:?}) and path B ({:?}).", a.name, b.name),
    });
    if !is_paper && !site.routes.is_empty() {
        sentences.push(String::from(if pedway_route::is_one_way(site) {
            "Someone who walks against the flow is on the path that they came from."
        } else {
            "Someone's path is the route by which they leave, wherever they came from."
        }));
    }
    if summary.trajectories_on_no_path > 0 {
        sentences.push(String::from(
            "Those who take another route or none, or turn back, are in the maps, the densities and \
             the speeds of each direction. They are not in N, the split, the paths' velocity \
             diagrams or the model, though they may slow those who are.",
        ));
    }
    if summary.paths_are_opposed {
        sentences.push(format!("{OPPOSED_NOTE} No length ratio or lost throughput is given."));
    }
    sentences.join(" ")
}
