use std::io::Read;

use pedway_table::Table;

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
