//! A site as a file for people to edit, with a comment on each thing that they must check.

use std::fmt::{self, Write};

use pedway_core::site::{Flow, Line, Route, Zone};
use pedway_core::{Camera, Site};
use toml_edit::{DocumentMut, Item, Value};

use crate::starter::example_door;

/// The text of a site file, without the settings that are at their defaults.
pub fn commented_site(site: &Site) -> String {
    let mut text = String::new();
    write_site(&mut text, site).expect("a string takes any text");
    text
}

fn write_site(out: &mut String, site: &Site) -> fmt::Result {
    writeln!(
        out,
        "# A pedway site. Lengths are metres in a right-handed world, with z up and the floor at z = 0.\n\
         # Correct the cameras' positions to about 15 cm and their yaw to about 5 degrees, record people\n\
         # walking under them, and let `pedway calibrate` find the rest. `pedway init --draw FILE` draws\n\
         # this file again. `pedway init --example` explains the keys that are left at their defaults.\n\n\
         version = 1 # of the site format\n\
         name = {} # shown in reports\n\
         fps = {} # frame sets a second",
        Value::from(&site.name),
        site.fps,
    )?;
    let about = "an IANA name, for days, hours and all times that people read";
    match &site.timezone {
        Some(name) => writeln!(out, "timezone = {} # {about}", Value::from(name))?,
        None => writeln!(out, "# timezone = \"Europe/Amsterdam\" # {about}; UTC without it")?,
    }
    writeln!(
        out,
        "\n# People are reported while their head is inside this rectangle.\n[area]\nx = {:?}\ny = {:?}",
        site.area.x, site.area.y
    )?;
    write_routes(out, site)?;
    write_shapes(out, site)?;
    if let Some(Item::Table(refine)) = document(site).get("refine") {
        writeln!(
            out,
            "\n# What `pedway analyze` and `fit` leave out. \"mild\" drops only what cannot be a walker;\n\
             # \"paper\" suits a slow crowd that walks one way."
        )?;
        let mut alone = DocumentMut::new();
        alone.insert("refine", Item::Table(refine.clone()));
        write!(out, "{}", alone.to_string().trim_start())?;
    }
    for (index, camera) in site.cameras.iter().enumerate() {
        write_camera(out, camera, index == 0)?;
    }
    write!(out, "{}", changed_settings(site))
}

fn write_routes(out: &mut String, site: &Site) -> fmt::Result {
    if let Some(Flow { direction }) = site.flow {
        writeln!(
            out,
            "\n# The way that people are meant to walk.\n[flow]\ndirection = {direction:?}"
        )?;
    }
    let comment = match site.flow {
        Some(_) => {
            "# The ways out: first path A, then path B. A trajectory takes the route whose polygon holds\n\
             # its downstream end, or its last point if a route leads out against the flow. Delete them\n\
             # if there is no choice to measure.\n"
        }
        None => {
            "# The ways in and out. A trajectory comes from the route whose polygon holds its first point,\n\
             # and takes the one that holds its last. Name them after where they lead.\n"
        }
    };
    for (index, Route { name, zone }) in site.routes.iter().enumerate() {
        let comment = if index == 0 { comment } else { "" };
        writeln!(out, "\n{comment}[[route]]\nname = {}\nzone = {zone:?}", Value::from(name))?;
    }
    if site.flow.is_none() {
        writeln!(
            out,
            "\n# To add a door, draw a polygon over the part of the area's edge where it is:\n\
             # [[route]]\n# name = \"door\"\n# zone = {:?}",
            example_door(site.area)
        )?;
    }
    Ok(())
}

/// Writes the lines and zones, without the keys that are at their defaults.
fn write_shapes(out: &mut String, site: &Site) -> fmt::Result {
    let about_lines = "# Crossings of a line are counted by direction. Look from its first point to its last: a crossing\n\
                       # from your right to your left is \"forward\", as the arrow in the picture shows.\n";
    let about_zones = "# A zone gives occupancy, density and dwell time. Add max_density_per_m2 = 2.0 for a live alert.\n";
    let mut blank = Site::new(site.area);
    (blank.lines, blank.zones) = (vec![Line::new("", Vec::new())], vec![Zone::new("", Vec::new())]);
    let (blank, given) = (document(&blank), document(site));
    for (array, comment) in [("line", about_lines), ("zone", about_zones)] {
        let shapes = given.get(array).and_then(Item::as_array_of_tables).into_iter().flatten();
        for (index, shape) in shapes.enumerate() {
            writeln!(out, "\n{}[[{array}]]", if index == 0 { comment } else { "" })?;
            for (key, value) in shape {
                let text = value.to_string();
                if blank[array][0].get(key).is_none_or(|default| default.to_string() != text) {
                    writeln!(out, "{key} = {}", text.trim())?;
                }
            }
        }
    }
    Ok(())
}

fn document(site: &Site) -> DocumentMut {
    site.to_toml().parse().expect("a site is TOML")
}

/// The tables such as `[track]` that differ from a new site's.
fn changed_settings(site: &Site) -> DocumentMut {
    let (defaults, mut settings) = (document(&Site::new(site.area)), document(site));
    settings.retain(|key, item| {
        item.is_table()
            && defaults.get(key).is_some_and(|default| default.to_string() != item.to_string())
    });
    settings
}

fn write_camera(out: &mut String, camera: &Camera, is_first: bool) -> fmt::Result {
    if is_first {
        writeln!(
            out,
            "\n# The first camera is the reference: calibration keeps its x, y and yaw, so measure it best."
        )?;
    } else {
        writeln!(out)?;
    }
    writeln!(out, "[[camera]]")?;
    // Only the first camera has comments, and shows the keys that it leaves out.
    let mut key = |key: &str, value: Option<String>, example: &str, comment: &str| match value {
        Some(value) if is_first => writeln!(out, "{key} = {value} # {comment}"),
        Some(value) => writeln!(out, "{key} = {value}"),
        None if is_first && !example.is_empty() => writeln!(out, "# {key} = {example} # {comment}"),
        None => Ok(()),
    };
    let quoted = |text: &str| Value::from(text).to_string();
    let unless = |value: f64, default: f64| (value != default).then(|| format!("{value:?}"));
    key("id", Some(quoted(&camera.id)), "", "names its folder in a recording, and its topic")?;
    key("position", Some(format!("{:?}", camera.position)), "", "x, y and height of the lens")?;
    let rotation = Some(format!("{:?}", camera.rotation_deg));
    key(
        "rotation_deg",
        rotation,
        "",
        "tilt, tilt and yaw; at yaw 0 image right is +x, at 90 it is +y",
    )?;
    key("intrinsics", camera.lens().ok().map(|lens| lens.to_toml()), "", "in pixels")?;
    key(
        "depth_unit_mm",
        unless(camera.depth_unit_mm, 1.0),
        "1.0",
        "millimetres in one step of a pixel's value",
    )?;
    key(
        "mirrored",
        camera.mirrored.then(|| "true".to_owned()),
        "false",
        "true if the images are flipped left to right",
    )?;
    key(
        "time_offset_secs",
        unless(camera.time_offset_secs, 0.0),
        "",
        "added to its times in a recording",
    )?;
    key(
        "applied_offset_secs",
        unless(camera.applied_offset_secs, 0.0),
        "",
        "what the times of a converted recording hold already",
    )?;
    key("topic", camera.topic.as_deref().map(quoted), "", "in ROS")?;
    key(
        "file",
        camera.file.as_ref().map(|file| quoted(&file.to_string_lossy())),
        "",
        "in the recording's folder",
    )?;
    key(
        "serial",
        camera.serial.as_deref().map(quoted),
        "\"17121810154\"",
        "live: the device that hangs here",
    )?;
    key(
        "usb_port",
        camera.usb_port.as_deref().map(quoted),
        "\"2-1.3\"",
        "live: the same, by USB port",
    )?;
    key(
        "address",
        camera.address.as_deref().map(quoted),
        "\"192.0.2.10\"",
        "live: the same, for an Orbbec on Ethernet",
    )?;
    key(
        "sync",
        camera.sync.map(|mode| quoted(&mode.to_string())),
        "\"standalone\"",
        "live: or, on a sync cable, \"primary\" or \"secondary\"",
    )?;
    key(
        "sync_delay_micros",
        (camera.sync_delay_micros != 0).then(|| camera.sync_delay_micros.to_string()),
        "",
        "from the trigger to the exposure",
    )
}
