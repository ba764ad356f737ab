//! What is drawn, and where.

#![allow(clippy::unwrap_used)]

use std::collections::BTreeSet;
use std::error::Error;
use std::io;

use pedway_core::site::{Line, Route, Zone};
use pedway_core::{Area, Site};
use pedway_picture::{Animation, Canvas, Colour, Plan, Trail, tracks_picture};

fn colour_at(canvas: &Canvas, [x_px, y_px]: [f64; 2]) -> Colour {
    canvas.colours().nth(y_px as usize * canvas.size_px()[0] as usize + x_px as usize).unwrap()
}

#[test]
fn paint_and_lines_agree_on_where_a_point_is_with_y_up_and_stay_in_the_view() {
    let mut plan = Plan::new(Area { x: [500_000.0, 500_004.0], y: [-1.0, 1.0] }, 400);
    plan.paint(|[x_m, y_m]| (x_m > 500_003.0 && y_m > 0.5).then_some(Colour::INK));
    let line_px = plan.all_px(&[[500_001.0, 0.0], [500_001.0, -1.9]]);
    plan.canvas().line(&line_px, 5.0, Colour::series(1));
    let probes_px = [[500_003.1, 0.6], [500_003.1, 0.4], [500_001.0, -0.5], [500_001.0, -1.8]]
        .map(|at| plan.px(at));
    assert!(probes_px[0][1] < probes_px[1][1]);

    let canvas = plan.finish("", "");
    let expected = [Colour::INK, Colour::FLOOR, Colour::series(1), Colour::PAPER];
    assert_eq!(probes_px.map(|at_px| colour_at(&canvas, at_px)), expected);
}

#[test]
fn a_trail_has_the_colour_of_its_route() {
    let site = Site::glow();
    let mut trail = Trail::new(Some(1));
    trail.points_m = vec![[4.0, 3.0], [2.0, 3.0]];
    let at_px = Plan::of_site(&site, 960).px([3.0, 3.0]);
    let Colour([red, _, blue, _]) = colour_at(&tracks_picture(&site, None, &[trail], 1), at_px);
    assert!(red > 150 && blue < 60);
}

#[test]
fn a_line_is_drawn_with_its_arrow_to_its_left_and_a_zone_is_tinted() {
    let mut site = Site::new(Area { x: [0.0, 8.0], y: [0.0, 8.0] });
    site.lines.push(Line::new("gate", vec![[2.0, -9e6], [2.0, 9e6]]));
    site.zones.push(Zone::new("hall", vec![[5.0, 1.0], [9.0, 1.0], [9.0, 4.0], [5.0, 4.0]]));
    let (plan, picture) = (Plan::of_site(&site, 960), tracks_picture(&site, None, &[], 0));
    let at = |point_m| colour_at(&picture, plan.px(point_m));
    assert_eq!(
        [[2.0, 7.0], [1.8, 4.0], [2.2, 4.0]].map(at),
        [Colour::INK, Colour::INK, Colour::FLOOR]
    );
    assert_ne!(at([7.0, 2.0]), Colour::FLOOR);
}

#[test]
fn each_of_the_most_routes_has_its_own_colour_in_the_legend_of_a_flat_site() {
    let mut site = Site::new(Area { x: [0.0, 32.0], y: [0.0, 2.0] });
    let route =
        |x: f64| Route { name: x.to_string(), zone: vec![[x, 0.0], [x + 1.0, 0.0], [x, 1.0]] };
    site.routes = (0..32).map(f64::from).map(route).collect();
    let picture = tracks_picture(&site, None, &[], 0);
    let swatch_px = Plan::of_site(&site, 960).px([32.6, 0.0])[0] + 38.0;
    let column = picture.colours().skip(swatch_px as usize).step_by(picture.size_px()[0] as usize);
    let shown: BTreeSet<_> = column.map(|colour| colour.0).collect();
    let wanted: BTreeSet<_> = (0..32).map(|route| Colour::of_route(route).0).collect();
    assert!(wanted.len() == 32 && wanted.is_subset(&shown));
}

#[test]
fn extreme_sites_and_names_still_give_a_picture_of_a_usable_size() {
    for area in ["x = [0, 500], y = [0, 0.01]", "x = [0, 0.01], y = [9e6, 9000500]"] {
        let name = "<длинное> 名前 ".repeat(40);
        let zone = "[[-9e6, -9e6], [9e6, -9e6], [0, 9e6]]";
        let text = format!(
            "name = '{name}'\narea = {{ {area} }}\nroute = [{{ name = '{name}', zone = {zone} }}]"
        );
        let site = Site::parse(&text, "test").unwrap();
        let picture = tracks_picture(&site, Some(&|_, _| Some(f64::NAN)), &[Trail::new(None)], 1);
        assert!(picture.size_px().iter().all(|side| (300..1500).contains(side)));
    }
}

#[test]
fn a_failure_to_save_names_the_file_and_keeps_the_systems_error() {
    let error = Canvas::new(1, 1).save_png("no-such-folder/a.png".as_ref()).unwrap_err();
    assert!(error.to_string().starts_with("no-such-folder/a.png: cannot write: "), "{error}");
    let source = error.source().unwrap().downcast_ref::<io::Error>().unwrap();
    assert_eq!([error.kind(), source.kind()], [io::ErrorKind::NotFound; 2]);
}

#[test]
fn an_animation_keeps_its_pace_and_its_colours() {
    let (mut canvas, mut bytes) = (Canvas::new(8, 8), Vec::new());
    canvas.disc([4.0, 4.0], 20.0, Colour::series(1));
    let mut animation = Animation::new(&mut bytes, &canvas).unwrap();
    (0..30).for_each(|_| animation.push(&canvas, 1.0 / 30.0).unwrap());
    animation.finish().unwrap();

    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let frames: Vec<_> =
        options.read_info(&bytes[..]).unwrap().into_iter().map(Result::unwrap).collect();
    assert_eq!((frames.len(), frames.iter().map(|frame| frame.delay).sum()), (30, 100_u16));
    assert_eq!(frames[29].buffer[..4], Colour::series(1).0);
}
