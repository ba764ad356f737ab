use pedway_core::Timestamp;
use pedway_table::{Scanner, parse_time, push_decimal, text_cell};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{heads, table};

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn numbers_equal_the_standard_parser(text in "-?[0-9]{1,10}(\\.[0-9]{1,10})?(e-?[0-9])?") {
        let expected: f64 = text.parse().unwrap();
        prop_assert_eq!(heads(format!("frame,x\n0,{text}")).unwrap(), [(0, expected)]);
    }

    #[test]
    fn the_scanner_gives_the_standard_parsers_number_or_none(
        text in "[-+]?[0-9]{0,8}[0-9/:][./-][0-9]{2}[0-9/:e][0-9]{3}",
    ) {
        let is_ours = !text.contains(['+', 'e']) && text.contains('.');
        let expected = text.parse().ok().filter(|value: &f64| is_ours && value.abs() < 1e7);
        prop_assert_eq!(Scanner::new(text.as_bytes()).decimal(), expected);
    }

    #[test]
    fn written_decimals_equal_the_standard_formatter(millionths in -(1i64 << 52)..1 << 52, shift in 0..52) {
        let (value, mut line) = ((millionths >> shift) as f64 / 1e6, Vec::new());
        push_decimal(&mut line, value);
        prop_assert_eq!(String::from_utf8(line).unwrap(), format!("{value:.6}"));
    }

    #[test]
    fn printed_times_are_read_back(micros in 0i64..4_000_000_000_000_000) {
        let time = Timestamp::from_micros(micros);
        prop_assert_eq!(parse_time(&time.to_string()), Ok(time));
        let mut table = table(format!("time\n{time}"), &["time"]).unwrap();
        let column = table.column("time").unwrap();
        prop_assert_eq!(table.next_row().unwrap().unwrap().time(column).unwrap(), time);
    }

    #[test]
    fn names_are_no_formulas_and_are_read_back(name in "[-=+@'#\"aé][-=,;'\"a \n]{0,8}[a\"]") {
        let text = format!("name,x\n{},1\n", text_cell(&name));
        let seen = csv::Reader::from_reader(text.as_bytes()).records().next().unwrap().unwrap();
        prop_assert!(!seen[0].starts_with(['=', '+', '-', '@']) && &seen[1] == "1");
        let mut table = table(text, &["name"]).unwrap();
        let column = table.column("name").unwrap();
        prop_assert_eq!(table.next_row().unwrap().unwrap().text(column).unwrap(), name);
    }

    #[test]
    fn any_text_gives_rows_or_an_error_that_names_the_file(
        header in "(frame[,;\t ]x\n|# frame x\n)?",
        body in "[-0-9.,;:\"#eé \t\r\n]{0,60}",
    ) {
        match heads(header + &body) {
            Ok(rows) => prop_assert!(rows.iter().all(|(_, x)| x.is_finite())),
            Err(error) => prop_assert!(error.to_string().starts_with("heads.csv")),
        }
    }

    #[test]
    fn any_time_that_is_accepted_prints_as_itself(
        text in "(2019-11-09|[0-9]{1,2}[/.][0-9]{1,2}[/.]2019)[ T][0-9]{1,2}:[0-9]{2}[-+:.0-9 zpmé]{0,9}",
    ) {
        if let Ok(time) = parse_time(&text) {
            prop_assert_eq!(parse_time(&time.to_string()), Ok(time));
        }
    }
}
