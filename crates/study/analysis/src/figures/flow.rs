//! The flow, and what an uneven split costs.

use pedway_chart::{Axis, INK, Layout, Mark, Panel, Point};

use super::csv::CsvTable;
use super::data::FigureData;
use super::figure::{Figure, FigureResult, whisker};
use super::style::{ORANGE, PURPLE};
use crate::estimate::{Split, throughput_lost};

pub(super) fn flow(data: &FigureData) -> FigureResult {
    data.need_a_choice()?;
    let (diagram, tally) = (data.diagram()?, &data.analysis.tally);
    let overall = data.analysis.summary.throughput_lost.ok_or(
        "Speed does not fall as a path fills in these data, so no split flows better than another.",
    )?;
    let (parts, splits) = (tally.parts(), Split::with_enough_frames(&tally.total));
    let mut csv = CsvTable::new("n,flow,flow_least,flow_greatest,flow_ideal,flow_unbalanced,lost");
    let [mut seen, mut ideal, mut unbalanced, mut lost, mut most_lost]: [Vec<Point>; 5] =
        Default::default();
    let mut whiskers = Vec::new();
    for (count, at_n) in tally.total.at_count.iter().enumerate().skip(1) {
        let n = count as f64;
        let (flow, best, worst) =
            (at_n.flow.mean(), diagram.flow(n / 2.0, n / 2.0), diagram.flow(n, 0.0));
        let span = whisker(n, parts.iter().map(|part| part.at_count.get(count)?.flow.mean()));
        let split = splits.iter().find(|split| split.n == count);
        let share = split.and_then(|split| throughput_lost(diagram, std::slice::from_ref(split)));
        csv.row(&[&count, &flow, &span.map(|s| s[1]), &span.map(|s| s[2]), &best, &worst, &share]);
        seen.extend(flow.map(|flow| [n, flow]));
        whiskers.extend(span);
        ideal.push([n, best]);
        unbalanced.push([n, worst]);
        lost.extend(share.map(|share| [n, 100.0 * share]));
        let even = diagram.flow((n / 2.0).floor(), (n / 2.0).ceil());
        most_lost.push([n, 100.0 * (1.0 - worst / even)]);
    }

    let x = Axis::counts(data.n_label(), data.analysis.summary.n_max);
    let heights = ideal.iter().map(|point| point[1]).chain(whiskers.iter().map(|span| span[2]));
    let mut flow = Panel::new("Flow", x.clone(), Axis::from_zero("φ (people × m/s)", heights));
    flow.add(Mark::line(ideal), ORANGE, "ideal: an even split");
    flow.add(Mark::line(unbalanced), PURPLE, "unbalanced: all on one path");
    flow.add(Mark::Whiskers(whiskers), INK, "");
    flow.add(Mark::Dots(seen), INK, "observed");
    let y =
        Axis::from_zero("lost against an even split (%)", most_lost.iter().map(|point| point[1]));
    let mut loss = Panel::new("Throughput lost", x, y);
    loss.add(Mark::line(most_lost), PURPLE, "");
    loss.add(Mark::Dots(lost), INK, "");
    let caption = format!(
        "φ is the sum of everyone's speed. Bars run from the least to the greatest mean in ten \
         consecutive parts of the data. By the fitted diagram, the observed splits lose {:.1}% of \
         the flow that even ones would give.",
        100.0 * overall
    );
    Ok(Figure::new(Layout::SideBySide, [flow, loss], csv, caption))
}
