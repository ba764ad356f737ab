use pedway_link::{Body, Header, Message, MessageError};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const VERSION_1: &[u8] = b"\x01\x01\x07\0\0\0\0\0\0\0\x02\x01\0\0\0\0\0\0\xff\xff\xff\xff\xff\xff\xff\xff\x02AB\x032-1depth";

#[test]
fn version_1_is_laid_out_as_documented() {
    let (serial, usb_port) = (Some("AB".to_owned()), Some("2-1".to_owned()));
    let header = Header { epoch: 7, sequence: 258, device_micros: -1, serial, usb_port };
    assert_eq!(header.encode(Body::Frame(b"depth")), VERSION_1);
    assert_eq!(Message::parse(VERSION_1), Ok(Message { header, body: Body::Frame(b"depth") }));
}

#[test]
fn a_cut_header_or_another_version_is_refused() {
    for len in 0..VERSION_1.len() - b"depth".len() {
        assert_eq!(Message::parse(&VERSION_1[..len]), Err(MessageError::Malformed), "{len}");
    }
    assert_eq!(Message::parse(&[9, 0]), Err(MessageError::Version(9)));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn whatever_parses_after_damage_encodes_to_the_same_bytes(place in 0..VERSION_1.len(), byte: u8) {
        let mut bytes = VERSION_1.to_vec();
        bytes[place] = byte;
        if let Ok(message) = Message::parse(&bytes) && message.body != Body::Stamp {
            prop_assert_eq!(message.header.encode(message.body), &bytes[..]);
        }
    }
}
