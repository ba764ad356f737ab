//! Commands that describe a site and place its cameras.

#[cfg(feature = "opencv")]
mod calibrating;
mod drafting;

#[test]
#[cfg(not(feature = "opencv"))]
fn without_opencv_calibrate_says_how_to_get_it() {
    let args: crate::support::Args = &[&"calibrate", &"recording", &"--out", &"site.toml"];
    crate::support::fails_saying(args, &["without OpenCV", "libopencv-dev"]);
}
