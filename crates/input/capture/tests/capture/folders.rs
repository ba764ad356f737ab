//! Folders of images, with and without times.

use std::fs;
use std::path::Path;

use pedway_capture::Recording;
use pedway_core::Timestamp;

use crate::support::*;

fn write_png(path: &Path, size: [u32; 2], colour: png::ColorType, depth: png::BitDepth) {
    let mut encoder = png::Encoder::new(fs::File::create(path).unwrap(), size[0], size[1]);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    let len = (size[0] * size[1]) as usize * colour.samples() * (depth as usize / 8);
    encoder.write_header().unwrap().write_image_data(&vec![1; len]).unwrap();
}

#[test]
fn a_folder_reads_back_with_its_site_times_and_absences() {
    let mut sets = steady_sets(12);
    sets[3].2[1] = None;
    sets[6].2 = vec![None, None];
    let (_guard, path) = recorded("take", &sets);
    let mut recording = Recording::open(&path, None).unwrap();
    assert_eq!(recording.site(), &site(2));
    let back = read(&mut recording);
    assert_eq!((&back[..6], &back[6].2, &back[7..]), (&sets[..6], &sets[6].2, &sets[7..]));
}

#[test]
fn without_times_the_kth_file_in_natural_order_is_set_k() {
    let (_guard, path) = recorded("take", &steady_sets(12));
    for camera in ["cam0", "cam1"].map(|id| path.join(id)) {
        fs::remove_file(camera.join("timestamps.csv")).unwrap();
        fs::write(camera.join("._d1.png"), "a twin from macOS").unwrap();
        for k in 0..12 {
            fs::rename(camera.join(format!("{k:06}.png")), camera.join(format!("d{k}.png")))
                .unwrap();
        }
    }
    fs::remove_file(path.join("cam1/d11.png")).unwrap();
    let mut expected = steady_sets(12);
    expected.iter_mut().for_each(|set| set.1 = Timestamp::of_untimed_frame(set.0, 30.0));
    expected[11].2[1] = None;
    let mut recording = open(&path);
    assert_eq!(read(&mut recording), expected);
    assert_warns(&recording, &["differ in their number of images"]);
}

#[test]
fn fifteen_hertz_where_the_site_says_thirty_is_measured_and_told() {
    let mut sets = steady_sets(20);
    sets.iter_mut().for_each(|set| set.1 = START.plus_secs(set.0 as f64 / 15.0));
    let (_guard, path) = recorded("take", &sets);
    let mut recording = open(&path);
    assert_eq!(recording.site().fps, 15.0);
    assert_eq!(read(&mut recording), sets);
    assert_warns(&recording, &["15 Hz", "30"]);
}

#[test]
fn a_time_offset_in_the_site_moves_a_camera() {
    let (_guard, path) = recorded("take", &steady_sets(8));
    let mut site = site(2);
    site.cameras[1].time_offset_secs = 0.1;
    let sets = read(&mut Recording::open(&path, Some(site)).unwrap());
    assert_eq!((sets.len(), &sets[3].2), (11, &vec![Some(pattern(0, 3)), Some(pattern(1, 0))]));
}

#[test]
fn cameras_on_different_clocks_are_told_of() {
    let (_guard, path) = recorded("take", &steady_sets(2));
    let mut site = site(2);
    site.cameras[1].time_offset_secs = 3600.0;
    assert_warns(
        &Recording::open(&path, Some(site)).unwrap(),
        &["\"cam1\" starts 3600.000 s after"],
    );
}

#[test]
fn timestamps_as_a_spreadsheet_saves_them_give_the_same_sets() {
    let sets = steady_sets(12);
    let (_guard, path) = recorded("take", &sets);
    let row = |set: &Set| {
        let secs = format!("{:.6}", set.1.micros() as f64 / 1e6).replace('.', ",");
        format!("{0};{secs};cam0\\{0:06}.PNG\r\n", set.0)
    };
    let rows: String = sets.iter().rev().map(row).collect();
    fs::write(
        path.join("cam0/timestamps.csv"),
        format!("\u{feff}Tuesday\r\n;Time;File\r\n{rows};;"),
    )
    .unwrap();
    assert_eq!(read(&mut open(&path)), sets);
}

#[test]
fn timestamps_that_cannot_be_right_are_refused_with_their_line() {
    let (_guard, path) = recorded("take", &steady_sets(3));
    let file = path.join("cam1/timestamps.csv");
    for (rows, words) in [
        ("000000.png,5\n000001.png,soon", ["line 3", "soon"]),
        ("000000.png,5\n000000.png,6", ["line 3", "same image"]),
        ("000000.png,3605\n000001.png,5", ["line 3", "3600 s earlier"]),
        ("000000.png,5\n000001.png,5\n000002.png,5", ["line 4", "rounded"]),
        ("other.png,5", ["names none", "000000.png"]),
    ] {
        fs::write(&file, format!("file,time\n{rows}\n")).unwrap();
        assert_refused(&path, None, &["timestamps.csv", words[0], words[1]]);
    }
    fs::remove_file(file).unwrap();
    assert_refused(&path, None, &["\"cam1\" has none"]);
}

#[test]
fn images_and_times_that_lack_each_other_are_skipped_and_told() {
    let (_guard, path) = recorded("take", &steady_sets(8));
    fs::rename(path.join("cam0/000004.png"), path.join("cam0/stray.png")).unwrap();
    let mut recording = open(&path);
    assert_eq!(read(&mut recording)[4].2, [None, Some(pattern(1, 4))]);
    assert_warns(&recording, &["stray.png", "not there"]);
}

#[test]
fn a_missing_folder_or_site_is_named() {
    let (_guard, path) = recorded("take", &steady_sets(2));
    assert_refused(&path, Some(site(3)), &["take/cam2", "folder", "missing"]);
    fs::remove_file(path.join("site.toml")).unwrap();
    assert_refused(&path, None, &["take", "--site"]);
    assert_eq!(read(&mut open(&path)), steady_sets(2));
    assert_refused(&path.join("nowhere"), None, &["nowhere", "No such file"]);
}

#[test]
fn an_image_of_the_wrong_kind_is_named_and_is_not_mere_damage() {
    use png::{BitDepth, ColorType};
    let (_guard, path) = recorded("take", &steady_sets(1));
    for (size, colour, depth, cause) in [
        (
            [30, 20],
            ColorType::Grayscale,
            BitDepth::Sixteen,
            "30x20, but its camera's intrinsics say 60x40",
        ),
        ([60, 40], ColorType::Grayscale, BitDepth::Eight, "8-bit"),
        ([60, 40], ColorType::Rgb, BitDepth::Sixteen, "colour"),
        ([4097, 1], ColorType::Grayscale, BitDepth::Sixteen, "the limit is 4096"),
    ] {
        write_png(&path.join("cam1/000000.png"), size, colour, depth);
        let (_, errors) = read_leniently(&mut open(&path));
        assert_says(&errors[0], &["cam1/000000.png", cause]);
        assert!(!errors[0].is_damage());
    }
}

#[test]
fn writing_over_a_folder_leaves_no_frame_of_the_longer_recording_before() {
    let (_guard, path) = recorded("take", &steady_sets(5));
    write(&path, &steady_sets(2));
    assert_eq!(entries(&path.join("cam0")).len(), 3);
}

#[test]
fn png_pgm_and_tiff_from_opencv_give_its_pixels() {
    let folder = tempfile::tempdir().unwrap();
    let Some(_) = reference("write_images.py", &[&folder.path()]) else { return };
    let bytes = fs::read(folder.path().join("pixels")).unwrap();
    let expected: Vec<u16> =
        bytes.as_chunks().0.iter().map(|pair| u16::from_le_bytes(*pair)).collect();
    let images = read(&mut open(&folder.path().join("good"))).remove(0).2;
    assert_eq!(images.len(), 7);
    assert!(images.iter().all(|image| image.as_ref().unwrap().pixels() == expected));
    for (kind, count) in [("8-bit", 2), ("colour", 1)] {
        let (_, errors) = read_leniently(&mut open(&folder.path().join(kind)));
        let is_told = |error: &&pedway_capture::DecodeError| {
            error.to_string().contains(&format!(" {kind} image"))
        };
        assert_eq!(errors.iter().filter(is_told).count(), count, "{errors:?}");
    }
}

#[test]
fn real_and_rendered_png_files_give_what_the_png_crate_gives() {
    for name in ["walker-kinect/cam0", "grid-sample/cam3"] {
        let Some(folder) = pedway_testkit::shared_data(name) else { return };
        let (mut recording, mut image) = (open(&folder), pedway_core::DepthImage::default());
        for file in entries(&folder).iter().take(5) {
            let frame = recording.next_set().unwrap().unwrap().frames.remove(0).unwrap();
            pedway_capture::Decoder::new().decode(&frame, &mut image).unwrap();
            let mut expected = vec![0; 2 * image.pixels().len()];
            let reader =
                png::Decoder::new(std::io::Cursor::new(fs::read(file).unwrap())).read_info();
            reader.unwrap().next_frame(&mut expected).unwrap();
            assert!(image.pixels().iter().flat_map(|pixel| pixel.to_be_bytes()).eq(expected));
        }
    }
}
