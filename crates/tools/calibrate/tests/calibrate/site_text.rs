use pedway_calibrate::{amend_site_text, commented_site};
use pedway_core::Site;
use pedway_core::site::{Line, Refinement, Zone};

#[test]
fn amending_changes_only_the_values_that_differ() {
    let text = "area = { x = [0, 4], y = [0, 4] } # the hall\n\n\
                [[camera]] # by the door\nid = 'a'\nposition = [ 1, 2.50, 4 ] # by tape\n\n\
                # the far one\n[[camera]]\nid = 'b'\nmirrored = true # really?\nposition = [3, 2, 4]\n";
    let before = Site::parse(text, "text").unwrap();
    let mut after = before.clone();
    (after.cameras[0].position[2], after.cameras[0].rotation_deg[0]) = (4.125, -1.5);
    after.cameras[1].mirrored = false;

    let expected = text
        .replace("4 ] # by tape\n", "4.125 ] # by tape\nrotation_deg = [-1.5, 0.0, 0.0]\n")
        .replace("true #", "false #");
    assert_eq!(amend_site_text(text, &before, &after).unwrap(), expected);
}

#[test]
fn cameras_in_an_inline_array_are_amended_too() {
    let text = "area = { x = [0, 4], y = [0, 4] }\ncamera = [{ id = 'a', position = [1, 2, 4] }]\n";
    let before = Site::parse(text, "text").unwrap();
    let mut after = before.clone();
    (after.cameras[0].depth_unit_mm, after.cameras[0].rotation_deg) = (0.25, [1.0, 2.0, 3.0]);
    let amended = amend_site_text(text, &before, &after).unwrap();
    assert_eq!(Site::parse(&amended, "amended").unwrap(), after);
}

#[test]
fn a_commented_site_reads_back_whole() {
    let mut site = Site::glow();
    (site.name, site.detect.threshold) = ("two\nlines \"quoted\"".to_owned(), 0.7);
    for camera in &mut site.cameras[..2] {
        (camera.mirrored, camera.depth_unit_mm, camera.time_offset_secs) = (true, 0.1, -2.0);
        camera.applied_offset_secs = 5.0;
        (camera.topic, camera.file) = (Some("/depth".into()), Some("C:\\a.oni".into()));
        (camera.serial, camera.usb_port) = (Some(camera.id.clone()), Some(camera.id.clone()));
    }
    (site.timezone, site.refine.rules) = (Some("Asia/Kolkata".into()), Refinement::Mild);
    for name in ["plain", "it's \"#1\" \\ ]] '''"] {
        site.lines.push(Line::new(name, vec![[2.0, 3.0], [3.0, 4.5], [2.0, 1e-7]]));
        site.zones.push(Zone::new(name, vec![[2.0, 3.0], [3.0, 4.5], [2.0, 6.0]]));
    }
    (site.lines[1].sway_m, site.zones[1].sway_m) = (0.0, 1.0);
    site.zones[1].max_density_per_m2 = Some(2.5);
    let text = commented_site(&site);
    assert_eq!(Site::parse(&text, "commented").unwrap(), site);
    assert!(!text.contains("[track]"), "{text}");
}
