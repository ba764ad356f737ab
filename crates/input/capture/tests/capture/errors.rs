//! Errors that a caller can act on without reading their messages.

use std::error::Error;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::{fs, io};

use pedway_capture::{
    CaptureError, DecodeErrorKind, Decoder, EncodedFrame, Recording, RecordingWriter,
};
use pedway_core::{DepthImage, Site};

use crate::support::*;

fn refusal(path: &Path, site: Option<Site>) -> CaptureError {
    Recording::open(path, site).err().expect("it opened")
}

#[test]
fn a_missing_recording_gives_the_io_error_as_its_source() {
    let error = refusal(&tempfile::tempdir().unwrap().path().join("take.mcap"), None);
    let source = error.source().unwrap().downcast_ref::<io::Error>().unwrap();
    assert_eq!(source.kind(), io::ErrorKind::NotFound);
}

#[test]
fn files_that_cannot_be_read_are_told_apart() {
    let folder = tempfile::tempdir().unwrap();
    let refusal_of = |bytes: &[u8]| {
        fs::write(folder.path().join("take"), bytes).unwrap();
        refusal(&folder.path().join("take"), Some(site(1)))
    };
    assert!(matches!(refusal_of(b"some notes"), CaptureError::NotARecording { .. }));
    assert!(matches!(refusal_of(b"\x28\xB5\x2F\xFD"), CaptureError::Unsupported { .. }));
    assert!(matches!(refusal_of(b"SQLite format 3\0"), CaptureError::Damaged { .. }));
    assert!(matches!(refusal_of(b"NI10"), CaptureError::NoFrames { .. }));
}

#[test]
fn a_missing_site_or_missing_intrinsics_can_be_matched() {
    let (_guard, path) = recorded("take", &steady_sets(1));
    fs::remove_file(path.join("site.toml")).unwrap();
    assert!(matches!(refusal(&path, None), CaptureError::NoSite { .. }));
    let mut without = site(2);
    without.cameras[1].intrinsics = None;
    let error = refusal(&path, Some(without));
    assert!(matches!(error, CaptureError::NoIntrinsics { camera, .. } if camera == "cam1"));
}

#[test]
fn a_camera_that_the_recording_lacks_is_named_in_every_layout() {
    let (folder, own) = recorded("take.mcap", &steady_sets(1));
    assert!(matches!(
        refusal(&own, Some(site(3))),
        CaptureError::MissingCamera { camera, recorded, .. }
            if camera == "cam2" && recorded == ["cam0", "cam1"]
    ));

    let images = folder.path().join("images");
    write(&images, &steady_sets(1));
    assert!(matches!(
        refusal(&images, Some(site(3))),
        CaptureError::MissingCameraPath { camera, is_file: false, .. } if camera == "cam2"
    ));

    let bag = folder.path().join("ros.mcap");
    let mut writer = RecordingWriter::create_ros(&bag, &site(2)).unwrap();
    fill(&mut writer, &steady_sets(1));
    writer.finish().unwrap();
    assert!(matches!(
        refusal(&bag, Some(site(3))),
        CaptureError::MissingTopic { topic, depth_topics, .. }
            if topic == "/cam2/depth/image_raw" && depth_topics.len() == 2
    ));
}

#[test]
fn an_image_that_does_not_decode_gives_its_kind() {
    let (_guard, path) = recorded("take", &steady_sets(1));
    for (file, kind) in [
        (&b"\x89PNG\n\x1a\n"[..], DecodeErrorKind::Damaged),
        (b"P2 1 1 255 7", DecodeErrorKind::NotDepth),
        (b"P2 1 1 65535 7", DecodeErrorKind::WrongSize),
        (b"P2 100000 1 65535 7", DecodeErrorKind::Unsupported),
    ] {
        fs::write(path.join("cam0/000000.png"), file).unwrap();
        assert_eq!(read_leniently(&mut open(&path)).1[0].kind(), kind);
    }
}

#[test]
fn a_frame_of_a_later_codec_gives_the_codecs_error_as_its_source() {
    fn codec_error(error: impl Error + Sync + UnwindSafe + RefUnwindSafe) -> pedway_codec::Error {
        *error.source().unwrap().downcast_ref().unwrap()
    }
    let bytes = [&b"PWD\x09"[..], &crc32fast::hash(b"PWD\x09").to_le_bytes()].concat();
    let frame = EncodedFrame::from_wire(bytes);
    let error = Decoder::new().decode(&frame, &mut DepthImage::default()).unwrap_err();
    assert_eq!(error.kind(), DecodeErrorKind::NewerFormat);
    assert_eq!(codec_error(error), pedway_codec::Error::UnknownVersion(9));
}
