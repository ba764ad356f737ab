//! `.oni` files, one for each camera.

use std::fs;

use pedway_capture::Recording;

use crate::support::*;

fn record(kind: u32, fields: &[&[u8]], payload: &[u8]) -> Vec<u8> {
    let fields = fields.concat();
    let numbers = [kind, 1, 28 + fields.len() as u32, payload.len() as u32, 0, 0];
    [b"NIR\0", numbers.map(u32::to_le_bytes).as_flattened(), &fields, payload].concat()
}

fn counted(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u32).to_le_bytes(), bytes].concat()
}

/// Frames of [`pattern`] in tenths of a millimetre, timed from 0 as OpenNI does.
pub(crate) fn oni_file(camera: usize, frames: usize) -> Vec<u8> {
    let property = |name: &[u8], value: &[u8]| record(6, &[&counted(name), &counted(value)], &[]);
    let mut file = [b"NI10\x01\0\x01\0".as_slice(), &[0; 16]].concat();
    file.extend(record(13, &[&counted(b"Depth\0"), &2_u32.to_le_bytes(), b"16zP", &[0; 28]], &[]));
    file.extend(property(b"xnMapOutputMode\0", [60, 40, 30].map(u32::to_le_bytes).as_flattened()));
    file.extend(property(b"xnFOV\0", [1.0, 0.7].map(f64::to_le_bytes).as_flattened()));
    file.extend(property(b"oniPixelFormat\0", &101_u64.to_le_bytes()));
    for frame in 0..frames {
        let image = pattern(camera, frame);
        let (first, rest) = image.pixels().split_first().unwrap();
        let escaped = rest.iter().flat_map(|pixel| [0xFF, (pixel >> 8) as u8, *pixel as u8]);
        let payload: Vec<u8> = first.to_le_bytes().into_iter().chain(escaped).collect();
        file.extend(record(10, &[&(frame as u64 * 33_333).to_le_bytes(), &[0; 4]], &payload));
    }
    file.extend(record(11, &[], &[]));
    file
}

#[test]
fn files_of_two_cameras_are_paired_by_their_time_offsets() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("cam0.oni"), oni_file(0, 8)).unwrap();
    fs::write(folder.path().join("east door.oni"), oni_file(1, 8)).unwrap();
    assert_eq!(open(folder.path()).site().cameras[1].id, "east_door");
    assert_refused(folder.path(), Some(site(2)), &["cam1.oni", "missing"]);

    let mut site = site(2);
    let second = &mut site.cameras[1];
    (second.file, second.time_offset_secs, second.intrinsics) =
        (Some("east door.oni".into()), 0.1, None);
    let mut recording = Recording::open(folder.path(), Some(site)).unwrap();
    let second = &recording.site().cameras[1];
    assert!((second.intrinsics.unwrap().fx - 30.0 / 0.5_f64.tan()).abs() < 1e-9);
    assert_eq!(second.depth_unit_mm, 0.1);
    let sets = read(&mut recording);
    assert_eq!((sets.len(), &sets[3].2), (11, &vec![Some(pattern(0, 3)), Some(pattern(1, 0))]));
}

#[test]
fn a_file_that_was_cut_short_gives_its_whole_frames_with_a_warning() {
    let (file, bytes) = (tempfile::NamedTempFile::new().unwrap(), oni_file(0, 8));
    fs::write(&file, &bytes[..bytes.len() - 100]).unwrap();
    let mut recording = open(file.path());
    assert_eq!(read(&mut recording).len(), 7);
    assert_warns(&recording, &["cut short"]);
}
