use pedway_dataset::convert;

use crate::{AS_STATED, converted, fixture, saved, text_of};

#[test]
fn version_1_files_open_whole_and_parquet_loses_nothing() {
    let (_folder, here) = saved("here", "");
    let parquet = converted(&fixture("csv"), &here, "new.parquet");
    for input in [fixture("csv"), fixture("parquet"), parquet] {
        assert_eq!(text_of(&converted(&input, &here, "back.csv")), text_of(&fixture("csv")));
    }
}

#[test]
fn text_by_person_becomes_rows_by_time_with_velocities_that_do_not_span_gaps() {
    let text =
        "# framerate: 10\n# id frame x/m y/m\n2 0 0 5\n2 1 0.1 5\n2 9 3 5\n1 1 7 7\n1 2 7 6.8";
    let (_folder, input) = saved("in.txt", text);
    let csv = text_of(&converted(&input, &input, "out.csv")).replace("00000", "");
    let rows: Vec<&str> = csv.lines().skip(1).map(|row| &row[17..]).collect();
    let expected = [
        "00.0,2,0.0,5.0,0.0,5.0,1.0,0.0,0,,,",
        "00.1,1,7.0,7.0,7.0,7.0,0.0,-2.0,1,,,",
        "00.1,2,0.1,5.0,0.1,5.0,1.0,0.0,1,,,",
        "00.2,1,7.0,6.8,7.0,6.8,0.0,-2.0,2,,,",
        "00.9,2,3.0,5.0,3.0,5.0,,,9,,,",
    ];
    assert_eq!(rows, expected);
}

#[test]
fn a_bad_row_leaves_the_old_output_and_no_draft() {
    let (folder, input) = saved("in.csv", text_of(&fixture("csv")) + "oops\n");
    let output = input.with_file_name("out.parquet");
    std::fs::write(&output, "old").unwrap();
    assert!(convert(&input, &output, AS_STATED).unwrap_err().to_string().contains("in.csv, line"));
    assert_eq!(text_of(&output), "old");
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}
