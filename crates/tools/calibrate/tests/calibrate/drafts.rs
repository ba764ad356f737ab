use pedway_calibrate::{Coverage, FloorPlan, Grid, commented_site, pinhole_lens};
use pedway_core::geometry::contains;
use pedway_core::site::{Flow, Refinement};
use pedway_core::{Camera, Intrinsics, Site};

fn cameras(count: usize) -> Vec<Camera> {
    let camera = |index| Camera::new(format!("cam{index}"), Intrinsics::ASTRA, [0.0; 3], [0.0; 3]);
    (0..count).map(camera).collect()
}

fn floor(size_m: [f64; 2], height_m: f64) -> FloorPlan {
    FloorPlan::new(size_m, height_m, pinhole_lens([640, 480], None, Some(90.0))).unwrap()
}

fn route_at(site: &Site, point_m: [f64; 2]) -> Option<&str> {
    site.routes.iter().find(|route| contains(&route.zone, point_m)).map(|route| &*route.name)
}

#[test]
fn without_a_flow_the_routes_are_the_ends_of_the_length_and_the_example_door_can_be_used() {
    let site = floor([12.0, 5.0], 4.0).draft(None);
    assert_eq!((site.flow, site.refine.rules), (None, Refinement::Mild));
    let routes = [[0.1, 2.0], [6.0, 2.0], [11.9, 2.0]].map(|at_m| route_at(&site, at_m));
    assert_eq!(routes, [Some("west"), None, Some("east")]);
    assert_eq!(site.lines[0].points, [[6.0, 5.0], [6.0, 0.0]]);
    assert_eq!(site.zones[0].area_m2(&site.area), 15.0);
    assert_eq!(route_at(&floor([5.0, 12.0], 4.0).draft(None), [2.0, 0.1]), Some("south"));

    let text = commented_site(&site);
    assert_eq!(Site::parse(&text, "draft").unwrap(), site);
    let text = text.replace("# [[route]]\n# name", "[[route]]\nname").replace("# zone =", "zone =");
    assert_eq!(route_at(&Site::parse(&text, "edited").unwrap(), [6.0, 4.9]), Some("door"));
}

#[test]
fn with_a_flow_path_a_is_on_its_right_and_it_crosses_the_line_forward() {
    for [x, y] in [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -2.0], [1.0, 1.0], [-0.3, 1.0]] {
        let site = floor([6.0, 6.0], 4.0).draft(Some(Flow { direction: [x, y] }));
        site.validate("draft").unwrap();
        let beside = [[3.0 + y, 3.0 - x], [3.0 - y, 3.0 + x]].map(|at_m| route_at(&site, at_m));
        assert_eq!(beside, [Some("A"), Some("B")]);
        let [from, to] = [0, 1].map(|end| site.lines[0].points[end]);
        assert!((to[0] - from[0]) * y - (to[1] - from[1]) * x > 0.0);
    }
}

#[test]
fn a_grids_rows_run_across_its_flow_and_its_plain_site_is_a_fork_along_x() {
    let grid = Grid::new(4, 4.2);
    let plain = grid.site(cameras(8)).unwrap();
    let [along_x, along_y] = [[1.0, 0.0], [0.0, 1.0]]
        .map(|direction| grid.draft(cameras(8), Some(Flow { direction })).unwrap());
    assert_eq!((plain.flow, &plain.routes), (along_x.flow, &along_x.routes));
    assert!(plain.lines.is_empty() && plain.refine.rules == Refinement::Paper);
    assert_eq!((along_y.area.x, along_y.area.y), (plain.area.y, plain.area.x));
}

#[test]
fn a_plan_takes_the_orientation_with_fewer_cameras_and_leaves_no_gap() {
    // Two metres above the heads a view is 4 x 3 m, of which 3.7 x 2.7 m can be area.
    let sizes_m = [[3.6, 2.6], [2.6, 3.6], [3.8, 2.8], [7.2, 2.6], [2.6, 7.2], [12.0, 5.0]];
    let counts = sizes_m.map(|size_m| {
        let site = floor(size_m, 3.9).draft(None);
        let coverage = Coverage::of(&site).unwrap();
        assert_eq!((site.area.size_m(), coverage.shares()[0]), (size_m, 0.0));
        assert!(!coverage.to_string().contains("overlap") && coverage.warning().is_none());
        site.cameras.len()
    });
    assert_eq!(counts, [1, 1, 2, 2, 2, 8]);
}

#[test]
fn too_little_room_is_warned_of_with_its_cause() {
    let warning = |count, height_m, fps| {
        let mut site = Grid::new(4, height_m).draft(cameras(count), None).unwrap();
        site.fps = fps;
        site.validate("draft").unwrap();
        Coverage::of(&site).unwrap().warning().unwrap_or_default()
    };
    let low = warning(1, 2.2, 30.0);
    for words in ["do not fit", "only 0.12 x 0.16 m", "3 of the 8 frames", "higher", "wider lens"] {
        assert!(low.contains(words), "{low}");
    }
    let (many, slow) = (warning(40, 2.2, 30.0), warning(1, 3.5, 3.0));
    assert!(many.contains("do not fit") && !many.contains("frames"), "{many}");
    assert!(slow.contains("raise the frame rate") && !slow.contains("do not fit"), "{slow}");
    assert_eq!(warning(1, 3.0, 30.0), "");
}
