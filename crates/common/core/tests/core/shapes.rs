use pedway_core::{Site, Timestamp};

fn parse(rest: &str) -> Result<Site, String> {
    let text = format!("{rest}\n[area]\nx = [0, 4]\ny = [0, 2]\n");
    Site::parse(&text, "site.toml").map_err(|error| error.to_string())
}

fn line(points: &str) -> String {
    format!("[[line]]\nname = 'gate'\npoints = {points}\n")
}

fn zone(polygon: &str) -> String {
    format!("[[zone]]\nname = 'queue'\npolygon = {polygon}\n")
}

#[test]
fn a_shape_that_cannot_count_is_refused_by_name_and_line() {
    let (gate, queue) = (line("[[1, 0], [1, 2]]"), zone("[[0, 0], [1, 0], [1, 1]]"));
    for (text, words) in [
        (line("[[1, 1], [1, 1]]"), "line 3: line \"gate\": `points` make a line of no length"),
        (line("[[1, 1]]"), "no length"),
        (line("[]"), "no length"),
        (line("[[5, 0], [5, 2]]"), "outside the area"),
        (line("[[4, 0], [4, 2]]"), "on its edge"),
        (line("[[1, nan], [1, 2]]"), "no place on the floor"),
        (line("[[0, 0], [2, 2], [2, 0], [0, 2]]"), "cross their own line at [1.00, 1.00]"),
        (gate.repeat(2), "line 5: line \"gate\": `name` is used twice"),
        (zone("[[0, 0], [2, 2], [2, 0], [0, 2]]"), "\"queue\": `polygon` crosses itself at [1.00"),
        (zone("[[0, 0], [1, 1], [3, 2], [3, 0], [1, 1], [0, 2]]"), "crosses itself at [1.00"),
        (zone("[[0, 0], [1, 1], [2, 2]]"), "encloses nothing"),
        (zone("[[400, 0], [500, 0], [500, 100]]"), "outside the area"),
        (queue.repeat(2), "zone \"queue\": `name` is used twice"),
        (queue.clone() + "max_density_per_m2 = 0", "`max_density_per_m2` is 0"),
        ("timezone = 'Europe/Eindhoven'".into(), "line 1: `timezone` is \"Europe/Eindhoven\""),
    ] {
        let refusal = parse(&text).unwrap_err();
        assert!(refusal.contains(words), "{text}: {refusal}");
    }
}

#[test]
fn only_the_part_of_a_shape_inside_the_area_is_measured() {
    let closed = zone("[[3, -1], [9, -1], [9, 1], [3, 1], [3, -1]]");
    let site = parse(&(line("[[1, -5], [1, 1], [9, 1]]") + &closed)).unwrap();
    assert!((site.lines[0].length_m(&site.area) - 4.0).abs() < 1e-12);
    assert!((site.zones[0].area_m2(&site.area) - 1.0).abs() < 1e-12);
    assert_eq!(Site::parse(&site.to_toml(), "again").unwrap(), site);
}

#[test]
fn a_route_that_earlier_releases_took_still_opens_and_is_doubted_by_name() {
    for (polygon, words) in [
        ("[[0, 0], [3, 2], [3, 0], [0, 1]]", "route \"A\" crosses itself"),
        ("[[9, 0], [12, 0], [12, 2]]", "route \"A\" lies outside the area"),
    ] {
        let site = parse(&format!("[[route]]\nname = 'A'\nzone = {polygon}")).unwrap();
        assert!(site.doubts()[0].contains(words), "{:?}", site.doubts());
    }
    assert_eq!(Site::glow().doubts(), [""; 0]);
}

#[test]
fn the_two_hours_that_share_a_name_when_daylight_saving_ends_are_told_apart() {
    let local = parse("timezone = 'europe/amsterdam'").unwrap().local_time();
    let first = Timestamp::from_micros(1_572_136_200_000_000);
    assert_eq!(local.name(), "Europe/Amsterdam");
    assert_eq!(local.show(first), "2019-10-27 02:30:00 CEST");
    assert_eq!(local.show(first.plus_secs(3600.0)), "2019-10-27 02:30:00 CET");
    assert_eq!(parse("").unwrap().local_time().show(first), "2019-10-27 00:30:00 UTC");
}
