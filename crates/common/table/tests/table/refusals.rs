use std::error::Error;
use std::io::{self, Read};
use std::panic::{RefUnwindSafe, UnwindSafe};

use pedway_table::{Headings, Table, TableError, TableErrorKind};

use crate::heads;

#[test]
fn what_cannot_be_read_in_one_way_is_refused_with_its_place_and_cause() {
    for (saved, words) in [
        ("", "heads.csv: the file is empty"),
        ("1,2\n", "no header found"),
        ("PK\x03\x04", "workbook"),
        ("frame,y\n", "line 1 has no column `x`"),
        ("frame,x,X\n", "two columns `x`"),
        ("frame,x (cm)\n", "unit of column \"x (cm)\""),
        ("frame,x\n1,1,5\n", "line 2: has 3 cells where the header has 2"),
        ("frame,x\n1,1.5\n\n2", "line 4: has 1 cells"),
        ("frame,x\n1,NaN\n", "line 2: \"NaN\" in column `x` is not a finite number"),
        ("frame,x\n#N/A,1\n", "\"#N/A\" in column `frame`"),
        ("frame,x\n-1,1\n", "is negative"),
        ("frame,x\n1.5,1\n", "whole number"),
        ("frame,x\n1.23457E+11,1\n", "exact whole number"),
        ("frame;x\n1.000;1\n", "thousands separator"),
        ("frame,x\n1,\"1,234\"\n", "thousands separator"),
        ("frame;x\n1;0,5\n2;1.234\n", "line 3: \"1.234\" in column `x` could hold"),
        ("frame,x\n1,\"2\n3,4\n", "line 2: a quote opens"),
    ] {
        let message = heads(saved).unwrap_err().to_string();
        assert!(message.contains(words), "{saved:?} gave: {message}");
    }
}

#[test]
fn an_endless_line_is_refused_without_reading_it_all() {
    let endless = b"frame,x\n".chain(std::io::repeat(b'1'));
    let mut table = Table::from_reader(endless, "heads.csv", &["x"]).unwrap();
    let message = table.next_row().err().unwrap().to_string();
    assert!(message.contains("line 2: the line is longer than 65536 bytes"), "{message}");
}

#[test]
fn an_error_gives_its_kind_and_line() {
    for (saved, kind, line) in [
        ("", TableErrorKind::NoHeader, None),
        ("frame,y\n", TableErrorKind::MissingColumn, None),
        ("frame,x,X\n", TableErrorKind::DuplicateColumn, None),
        ("frame,x (cm)\n", TableErrorKind::UnsupportedUnit, None),
        ("frame,x\n1,1,5\n", TableErrorKind::BadRow, Some(2)),
        ("frame,x\n1,1\n2,oops\n", TableErrorKind::BadCell, Some(3)),
    ] {
        let error = heads(saved).unwrap_err();
        assert_eq!((error.kind(), error.line()), (kind, line), "{saved:?}");
    }
}

#[test]
fn a_missing_file_gives_the_io_error_as_its_source_and_stays_unwind_safe() {
    fn io_kind(error: impl Error + Send + Sync + UnwindSafe + RefUnwindSafe) -> io::ErrorKind {
        error.source().unwrap().downcast_ref::<io::Error>().unwrap().kind()
    }
    let error: TableError = Table::open("no such table.csv".as_ref(), &["x"]).err().unwrap();
    assert_eq!(error.kind(), TableErrorKind::Io);
    assert_eq!(io_kind(error), io::ErrorKind::NotFound);
}

#[test]
fn a_missing_column_is_reported_alike_for_text_and_for_other_files() {
    let error = crate::table("frame,X\n", &["frame"]).unwrap().column("y|north").unwrap_err();
    assert_eq!(error.kind(), TableErrorKind::MissingColumn);
    let headings = Headings::new(["frame", "X"]);
    assert_eq!(headings.require("east|x"), Ok(()));
    let cause = headings.require("y|north").unwrap_err();
    assert_eq!(cause, "has no column `y` or `north`; add or rename it");
    assert_eq!(error.to_string(), format!("heads.csv: {cause}"));
}
