use crate::{Folder, says, walk};

#[test]
fn neither_the_order_of_rows_nor_their_division_into_files_changes_the_tables() {
    let folder = Folder::new();
    let tables = |inputs: &[_]| {
        folder.measure(inputs);
        ["zones.csv", "crossings.csv", "visits.csv", "trips.csv"].map(|name| folder.result(name))
    };
    let mut rows = [walk(0, 0), walk(1, 15), walk(2, 100)].concat();
    let by_person = [folder.timed("a.csv", &rows[..40]), folder.timed("b.csv", &rows[40..])];
    rows.sort_by_key(|row| row.0);
    let expected = tables(&[folder.timed("whole.csv", &rows)]);
    assert_eq!(expected[0].lines().count(), 1 + 140);

    assert_eq!(tables(&by_person), expected);
    assert_eq!(
        tables(&[folder.timed("late.csv", &rows[25..]), folder.timed("early.csv", &rows[..25])]),
        expected
    );
    rows.reverse();
    assert_eq!(tables(&[folder.timed("reversed.csv", &rows)]), expected);
}

#[test]
fn files_without_times_are_separate_recordings() {
    let folder = Folder::new();
    let summary = folder
        .measure(&[folder.untimed("a.csv", &walk(0, 0)), folder.untimed("b.csv", &walk(0, 0))]);
    assert_eq!((summary.people, &folder.json()["zones"]["middle"]["peak_n"]), (2, &1.into()));
    assert!(says(&summary.notes, "separate recordings") && says(&summary.notes, "no real times"));
}

#[test]
fn what_would_count_twice_is_refused() {
    let folder = Folder::new();
    let [one, copy] = ["one.csv", "copy.csv"].map(|name| folder.timed(name, &walk(0, 0)));
    let doubled = folder.timed("doubled.csv", &[walk(0, 0), walk(0, 39)].concat());
    let cases = [
        (vec![one.clone(), one.clone()], "one.csv: is given twice"),
        (vec![one, copy], "copy.csv: shares times and ids"),
        (vec![doubled], "id 0 is in frame 39 twice"),
    ];
    for (inputs, words) in cases {
        let message = folder.try_measure(&inputs, None).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
        assert_eq!(folder.0.path().join("out").read_dir().unwrap().count(), 0);
    }
}

#[test]
fn an_input_is_never_replaced() {
    let folder = Folder::new();
    let refusal = folder.try_measure(&[folder.timed("out/trips.csv", &walk(0, 0))], None);
    assert!(refusal.unwrap_err().to_string().contains("is what is being read"));
}

#[test]
fn a_lull_has_empty_frames_but_a_break_has_none() {
    let folder = Folder::new();
    let rows = [walk(0, 0), walk(2, 100), walk(0, 1_000_000_000)].concat();
    let summary = folder.measure(&[folder.untimed("gaps.csv", &rows)]);
    assert_eq!((folder.rows("zones.csv", "").len(), summary.people), (180, 3));
    assert!(says(&summary.notes, "Nothing was recorded"));
}

#[test]
fn a_file_with_every_fifth_frame_is_no_emptier_for_it() {
    let folder = Folder::new();
    let rows: Vec<_> = walk(0, 0).into_iter().step_by(5).collect();
    folder.measure(&[folder.untimed("sparse.csv", &rows)]);
    let json = folder.json();
    assert!(
        json["watched_secs"] == 4.0 && json["zones"]["middle"]["mean_density"] == 0.125,
        "{json}"
    );
}

#[test]
fn rows_outside_the_area_are_cut_and_counted_unless_it_is_fitted_to_them() {
    let folder = Folder::new();
    let rows = [walk(0, 0), vec![(40, 0, [4.05, 0.6]), (40, 9, [8.0, 1.0])]].concat();
    let input = [folder.untimed("long.csv", &rows)];
    let summary = folder.measure(&input);
    assert_eq!((summary.people, summary.rows_outside_area), (1, 2));
    assert!(folder.result("report.html").contains("2 of 42 rows"));

    let summary = folder.try_measure(&input, None).unwrap();
    assert_eq!((summary.people, summary.rows_outside_area), (2, 0));
    assert!(says(&summary.warnings, "fitted to the data"));
    assert!(folder.result("report.html").contains("[[line]]"));
    assert!(!folder.0.path().join("out/line-flow.svg").exists());
}

#[test]
fn a_file_with_no_rows_gives_a_report_that_says_so() {
    let folder = Folder::new();
    let summary = folder.measure(&[folder.timed("none.csv", &[])]);
    assert!(says(&summary.warnings, "nobody") && !folder.result("report.html").contains("NaN"));
}
