use std::fs::{self, File};
use std::io::BufReader;
use std::path::Path;

use tempfile::tempdir;

use super::save;
use crate::support::{exits_with, fails_saying, succeeds};

fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// Pixels in the full colour of route B, which only the legend and the people have.
fn orange_pixels(picture: &Path) -> usize {
    let mut reader =
        png::Decoder::new(BufReader::new(File::open(picture).unwrap())).read_info().unwrap();
    let mut rgb = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut rgb).unwrap();
    rgb.chunks(3).filter(|pixel| *pixel == [0xe6, 0x9f, 0x00]).count()
}

#[test]
fn a_folder_gets_the_frames_asked_for_with_people_marked_once_confirmed() {
    let Some(recording) = pedway_testkit::shared_data("grid-sample") else { return };
    let out = tempdir().unwrap();
    save(out.path(), "notes.txt", "mine");
    succeeds(&[&"render", &recording, &"--out", &out.path(), &"--last", &"7", &"--every", &"6"]);
    assert_eq!(names_in(out.path()), ["frame-000000.png", "frame-000006.png", "notes.txt"]);
    let [first, later] =
        ["frame-000000.png", "frame-000006.png"].map(|name| orange_pixels(&out.path().join(name)));
    assert!(later > first + 200, "{first} and then {later}");

    fails_saying(&[&"render", &recording, &"--out", &out.path()], &["--force"]);
    succeeds(&[
        &"render",
        &recording,
        &"--out",
        &out.path(),
        &"--first",
        &"1",
        &"--last",
        &"1",
        &"--force",
    ]);
    assert_eq!(names_in(out.path()), ["frame-000001.png", "notes.txt"]);
}

#[test]
fn a_gif_is_written_whole_or_not_at_all() {
    let Some(recording) = pedway_testkit::shared_data("grid-sample") else { return };
    let folder = tempdir().unwrap();
    let gif = folder.path().join("film.gif");
    fails_saying(
        &[&"render", &recording, &"--out", &gif, &"--first", &"99"],
        &["none of the frames"],
    );
    exits_with(2, &[&"render", &recording, &"--out", &folder.path().join("film.mp4")]);
    assert!(names_in(folder.path()).is_empty());

    succeeds(&[&"render", &recording, &"--out", &gif, &"--last", &"2", &"--size", &"200"]);
    let bytes = fs::read(gif).unwrap();
    assert!(bytes.starts_with(b"GIF89a") && bytes.ends_with(b";"));
}
