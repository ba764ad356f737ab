use crate::{heads, utf16};

const CLEAN: [(u64, f64); 2] = [(1, 1.234), (20, -0.5)];

#[test]
fn ordinary_ways_of_saving_give_the_clean_result() {
    for saved in [
        "frame,x\n1,1.234\n20,-0.5",
        "\u{feff}frame,x\r\n1,1.234\r\n20,-0.5\r\n",
        "frame,x\r1,1.234\r20,-0.5\r",
        "sep=;\nframe;x\n1;1,234\n20;-0,5\n",
        "frame\tx\n1\t1,234\n20\t-0,5\n",
        "frame,x\n1,\"1,234\"\n20,\"-0,5\"\n",
        " X (m) , FRAME \n 1.234 , 1 \n \u{2212}0.5 , 20.0\n",
        ",frame,x\n0,1,1.234\n1,20,-5e-1\n",
        "Heads by frame and x\nframe,x,\n\n1,1.234,\n,,\n  \n# lunch\nframe,x,\n20,-0.5,\n",
        "# frame x/m\n# more words\n1\t1.234  9\n 20 -0.5 9\n",
        "\"frame\",\"note\",\"x\"\n1,\"a \"\"b\"\",\nc\",1.234\n20,5'11\",-0.5\n",
    ] {
        assert_eq!(heads(saved).unwrap(), CLEAN, "{saved:?}");
    }
}

#[test]
fn utf16_is_read_in_either_byte_order_with_or_without_a_mark() {
    for mark in ["", "\u{feff}"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let text = format!("{mark}frame\tx\r\n1\t1.234\r\n20\t-0.5\r\n");
            assert_eq!(heads(utf16(&text, order)).unwrap(), CLEAN);
        }
    }
}

#[test]
fn a_legacy_code_page_in_an_unused_column_does_no_harm() {
    assert_eq!(heads(&b"frame,x,r\xe9gion\n1,1.234,caf\xe9\n20,-0.5,\n"[..]).unwrap(), CLEAN);
}

#[test]
fn rows_and_line_numbers_survive_the_ends_of_the_buffer() {
    let rows: String = (0..60_000).map(|frame| format!("{frame},0.5,\"é\r\n\"\r\n")).collect();
    let text = format!("frame,x,note\r\n{rows}");
    for bytes in [text.clone().into_bytes(), utf16(&text, u16::to_le_bytes)] {
        assert!(heads(bytes).unwrap().into_iter().eq((0..60_000).map(|frame| (frame, 0.5))));
    }
    let error = heads(text + "1,oops,").unwrap_err().to_string();
    assert!(error.contains("line 120002:"), "{error}");
}
