//! Frames come back exactly, and damage never passes for depth.

// A helper that cannot set a test up should stop it.
#![allow(clippy::unwrap_used)]

use pedway_codec::{Decoder, Encoder, Error, dimensions};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn encoded(width: usize, pixels: &[u16]) -> Vec<u8> {
    let mut bytes = Vec::new();
    Encoder::new().encode(width, pixels.len() / width, pixels, &mut bytes);
    bytes
}

fn decoded(bytes: &[u8]) -> Result<Vec<u16>, Error> {
    let (width, height) = dimensions(bytes)?;
    let mut pixels = vec![0; width * height];
    Decoder::new().decode(bytes, &mut pixels).map(|()| pixels)
}

fn resealed(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.truncate(bytes.len() - 4);
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

/// A width and rows of holes, floor in steps, and wild values.
fn images() -> impl Strategy<Value = (usize, Vec<u16>)> {
    (1_usize..70, 1_usize..20).prop_flat_map(|(width, height)| {
        let pixel = prop_oneof![Just(0), (80_u16..83).prop_map(|step| step * 47), any::<u16>()];
        (Just(width), prop::collection::vec(pixel, width * height))
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn frames_come_back_exactly_whatever_came_before(frames in prop::collection::vec(images(), 3)) {
        let (mut encoder, mut decoder) = (Encoder::new(), Decoder::new());
        for (width, pixels) in frames {
            let (mut bytes, mut back) = (Vec::new(), vec![7; pixels.len()]);
            encoder.encode(width, pixels.len() / width, &pixels, &mut bytes);
            prop_assert_eq!(&bytes, &encoded(width, &pixels));
            decoder.decode(&bytes, &mut back).unwrap();
            prop_assert_eq!(back, pixels);
        }
    }

    #[test]
    fn a_sampled_frame_is_right_at_its_samples((width, pixels) in images(), stride in 1_usize..10) {
        let mut back = vec![7; pixels.len()];
        Decoder::new().decode_sampled(&encoded(width, &pixels), stride.try_into().unwrap(), &mut back).unwrap();
        for at in (0..pixels.len()).filter(|at| at / width % stride == 0 && at % width % stride == 0) {
            prop_assert_eq!(back[at], pixels[at]);
        }
    }

    #[test]
    fn a_changed_or_missing_byte_is_noticed(
        (width, pixels) in images(), place: prop::sample::Index, change in 1_u8..,
    ) {
        let mut bytes = encoded(width, &pixels);
        let place = place.index(bytes.len());
        prop_assert_eq!(decoded(&bytes[..place]), Err(Error::Damaged));
        bytes[place] ^= change;
        prop_assert_eq!(decoded(&bytes), Err(Error::Damaged));
    }

    #[test]
    fn planes_that_are_too_few_or_too_many_are_refused_despite_a_good_checksum(
        (width, pixels) in images(), is_longer: bool,
    ) {
        let mut bytes = encoded(width, &pixels);
        bytes.resize(if is_longer { bytes.len() + 1 } else { bytes.len() - 1 }, 0);
        prop_assert_eq!(decoded(&resealed(bytes)), Err(Error::Malformed));
    }
}

#[test]
fn the_widest_palettes_and_steps_come_back_exactly() {
    for distinct in [0, 1, 32_767, 32_768, 65_535_u32] {
        let rising = (0..65_536).map(|value| value.min(distinct) as u16);
        let pixels: Vec<u16> = rising.clone().chain(rising.rev()).chain([1; 256]).collect();
        assert_eq!(decoded(&encoded(256, &pixels)).unwrap(), pixels, "{distinct} values");
    }
}

#[test]
fn a_floor_that_flickers_by_a_step_with_holes_takes_under_three_bits_a_pixel() {
    let noise = |index: u32| index.wrapping_pow(3).wrapping_mul(2_654_435_761) >> 27;
    let pixels: Vec<u16> = (0..640 * 480)
        .map(|index| if noise(index) == 0 { 0 } else { 4156 + 51 * (noise(index) % 2) as u16 })
        .collect();
    assert!(encoded(640, &pixels).len() * 8 < 3 * pixels.len());
}

#[test]
fn a_later_version_asks_for_an_upgrade() {
    let mut bytes = encoded(2, &[1, 2]);
    bytes[3] = 2;
    assert_eq!(decoded(&resealed(bytes)), Err(Error::UnknownVersion(2)));
}
