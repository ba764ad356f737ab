//! Cameras that are down or slow, and overload, as the frame sets show them.

use pedway_core::{Site, Timestamp};
use serde::Serialize;

use crate::event::{Event, FrameTime};

/// A camera that is missing from the sets for this long, and from three of them, is down.
const DOWN_SECS: f64 = 1.0;

const RATE_WINDOW_SECS: f64 = 2.0;

/// A camera below this share of the site's rate, in two windows running, is slow.
pub(crate) const SLOW_SHARE: f64 = 0.85;

/// Overload is over when no set has been dropped for this long.
const CALM_SECS: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum CameraStatus {
    Ok,
    Slow,
    Down,
}

pub(super) struct Camera {
    pub(super) id: String,
    pub(super) status: CameraStatus,
    pub(super) fps: f64,
    pub(super) frames_missing: u64,
    missing_since: Option<FrameTime>,
    frames_in_window: u32,
    slow_windows: u32,
}

pub(crate) struct Outages {
    fps: f64,
    pub(super) cameras: Vec<Camera>,
    /// Its first set, and how many of its sets were not dropped.
    window: Option<(FrameTime, u32)>,
    dropped_sets: u64,
    /// During overload: the newest drop, and the count before the first.
    overload: Option<(Timestamp, u64)>,
}

impl Outages {
    pub(crate) fn new(site: &Site) -> Self {
        let camera = |camera: &pedway_core::Camera| Camera {
            id: camera.id.clone(),
            status: CameraStatus::Ok,
            fps: site.fps,
            frames_missing: 0,
            missing_since: None,
            frames_in_window: 0,
            slow_windows: 0,
        };
        let cameras = site.cameras.iter().map(camera).collect();
        Self { fps: site.fps, cameras, window: None, dropped_sets: 0, overload: None }
    }

    /// Takes which cameras `delivered` to a set, or `None` if it was dropped.
    pub(crate) fn observe(
        &mut self,
        at: FrameTime,
        delivered: Option<&[bool]>,
        events: &mut Vec<Event>,
    ) {
        events.extend(self.follow_load(at, delivered.is_none()));
        let Some(delivered) = delivered else { return };
        let (first, sets) = *self.window.get_or_insert((at, 0));
        let secs = at.time.secs_since(first.time);
        if secs >= RATE_WINDOW_SECS {
            // Dropped sets count as delivered in the same share as the others.
            let sets_per_sec = (at.frame - first.frame) as f64 / secs;
            for camera in &mut self.cameras {
                let share =
                    f64::from(std::mem::take(&mut camera.frames_in_window)) / f64::from(sets);
                events.extend(camera.judge_rate(at, share * sets_per_sec, self.fps));
            }
            self.window = None;
        }
        self.window.get_or_insert((at, 0)).1 += 1;
        let cameras = self.cameras.iter_mut().zip(delivered);
        events.extend(cameras.filter_map(|(camera, &delivered)| camera.observe(at, delivered)));
    }

    pub(crate) fn dropped_sets(&self) -> u64 {
        self.dropped_sets
    }

    pub(super) fn is_overloaded(&self) -> bool {
        self.overload.is_some()
    }

    fn follow_load(&mut self, at: FrameTime, was_dropped: bool) -> Option<Event> {
        if !was_dropped {
            let (_, before) =
                self.overload.take_if(|(newest, _)| at.time.secs_since(*newest) > CALM_SECS)?;
            let message =
                format!("caught up, after dropping {} frame sets", self.dropped_sets - before);
            return Some(at.info("caught_up", "", message));
        }
        let earlier = self.overload.map(|(_, before)| before);
        self.overload = Some((at.time, earlier.unwrap_or(self.dropped_sets)));
        self.dropped_sets += 1;
        let message = "dropping frame sets to keep up; the processor or the disk is too slow";
        earlier.is_none().then(|| at.warning("overloaded", "", message.to_owned()))
    }
}

impl Camera {
    fn observe(&mut self, at: FrameTime, delivered: bool) -> Option<Event> {
        let (id, is_down) = (&self.id, self.status == CameraStatus::Down);
        if delivered {
            self.frames_in_window += 1;
            let secs = at.time.secs_since(self.missing_since.take().filter(|_| is_down)?.time);
            (self.status, self.slow_windows) = (CameraStatus::Ok, 0);
            return Some(at.info("camera_up", id, format!("{id} is back after {secs:.1} s")));
        }
        self.frames_missing += 1;
        let since = *self.missing_since.get_or_insert(at);
        let is_long = at.time.secs_since(since.time) >= DOWN_SECS && at.frame - since.frame >= 2;
        (is_long && !is_down).then(|| {
            self.status = CameraStatus::Down;
            since.warning("camera_down", id, format!("{id} is down"))
        })
    }

    fn judge_rate(&mut self, at: FrameTime, fps: f64, site_fps: f64) -> Option<Event> {
        let is_slow = fps < SLOW_SHARE * site_fps;
        (self.fps, self.slow_windows) =
            (fps, if is_slow { self.slow_windows.saturating_add(1) } else { 0 });
        let (id, status) = (&self.id, &mut self.status);
        match *status {
            CameraStatus::Ok if self.slow_windows >= 2 => {
                *status = CameraStatus::Slow;
                Some(at.warning(
                    "camera_slow",
                    id,
                    format!("{id} gives {fps:.0} Hz of {site_fps:.0}"),
                ))
            }
            CameraStatus::Slow if !is_slow => {
                *status = CameraStatus::Ok;
                Some(at.info("camera_up", id, format!("{id} is back at {fps:.0} Hz")))
            }
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The events of a minute in which the first camera delivers as `first` says.
    fn events(first: impl Fn(u64) -> Option<bool>) -> Vec<(&'static str, u64)> {
        let (mut outages, mut events) = (Outages::new(&Site::glow()), Vec::new());
        for frame in 0..1800 {
            let at = FrameTime { frame, time: Timestamp::of_untimed_frame(frame, 30.0) };
            let delivered =
                first(frame).map(|first| [first, true, true, true, true, true, true, true]);
            outages.observe(at, delivered.as_ref().map(|it| &it[..]), &mut events);
        }
        events.iter().map(|event| (event.kind, event.at.frame)).collect()
    }

    #[test]
    fn an_outage_is_marked_from_its_first_missing_frame_and_a_stutter_not_at_all() {
        let outage = events(|frame| Some(!(100..400).contains(&frame)));
        assert_eq!(outage, [("camera_down", 100), ("camera_up", 400)]);
        assert_eq!(events(|frame| Some(!(100..110).contains(&frame))), []);
    }

    #[test]
    fn half_the_rate_is_a_slow_camera_but_dropped_sets_blame_none() {
        assert_eq!(events(|frame| Some(frame % 2 == 0)), [("camera_slow", 120)]);
        let overload = events(|frame| (frame % 2 == 0 || frame > 600).then_some(true));
        assert_eq!(overload, [("overloaded", 1), ("caught_up", 900)]);
    }
}
