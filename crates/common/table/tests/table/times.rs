use crate::table;

/// The last of `cells` as pedway prints it, or the first error.
fn last_time(heading: &str, cells: &[&str]) -> Result<String, String> {
    let mut table = table(format!("id;{heading}\n1;{}", cells.join("\n1;")), &["time"]).unwrap();
    let (time, mut last) = (table.column("time").unwrap(), String::new());
    while let Some(row) = table.next_row().unwrap() {
        last = row.time(time).map_err(|error| error.to_string())?.to_string();
    }
    Ok(last)
}

#[test]
fn every_clear_spelling_gives_the_same_instant() {
    for cell in [
        "2019-11-13 18:00:48.250000",
        "2019-11-13T18:00:48.25Z",
        "2019-11-13T23:30:48.250000000+05:30",
        "2019/11/13 17:00:48,25 -0100",
        "2019-11-13 18:00:48.25 UTC",
        "13.11.2019 18:00:48.25",
        "13/11/2019 18:00:48.25",
        "11/13/2019 6:00:48.25 PM",
        "13-Nov-2019 18:00:48.25",
        "November 13, 2019 18:00:48.25",
        "1573668048.25",
        "1573668048250",
        "1573668048250000",
        "1573668048250000000",
    ] {
        assert_eq!(last_time("time", &[cell]).unwrap(), "2019-11-13 18:00:48.250000", "{cell}");
    }
}

#[test]
fn small_numbers_count_from_the_start_in_the_unit_of_the_heading() {
    assert_eq!(last_time("time", &["0", "43200.5"]).unwrap(), "2000-01-01 12:00:00.500000");
    assert_eq!(last_time("time (ms)", &["43778"]).unwrap(), "2000-01-01 00:00:43.778000");
}

#[test]
fn an_earlier_row_settles_whether_the_day_comes_first() {
    let cells = ["30/11/2019 23:59", "01/12/2019 00:00"];
    assert_eq!(last_time("time", &cells).unwrap(), "2019-12-01 00:00:00.000000");
}

#[test]
fn unclear_and_impossible_times_are_refused() {
    for (cell, words) in [
        ("09/11/2019 18:00:48", "day or the month first"),
        ("43778.75", "count of days"),
        ("2019-02-30 18:00:48.000000", "not a date"),
        ("2019-11-09 18:00:48 CET", "not a date"),
        ("09/11/19 18:00:48", "not a date"),
        ("00:48.3", "not a date"),
    ] {
        let message = last_time("time", &[cell]).unwrap_err();
        assert!(message.contains(words), "{cell}: {message}");
    }
}
