//! Alerts on the crowd.
//!
//! One frame proves nothing: the model's band leaves out a tenth of them by design, and a crowd
//! that is outside it stays so for seconds on end. An alert therefore needs its condition to hold
//! through most of a long window. `docs/alerts.md` gives the false-alarm rates that the test
//! `false_alarms` measures.

use std::collections::VecDeque;

use pedway_core::Site;
use pedway_core::site::ModelSettings;
use pedway_model::RouteExpectation;
use pedway_pipeline::downstream::LiveFrame;

use crate::event::{Event, FrameTime};

/// The share of a window in which a condition must hold to raise an alert, and to keep it.
const RAISE_SHARE: f64 = 0.8;
const KEEP_SHARE: f64 = 0.5;

/// Evidence older than this many windows is forgotten, however little has come since.
const STALE_WINDOWS: f64 = 3.0;

/// A crowd is one in which the model leaves path B empty no more often than this.
const CROWD_P_B_EMPTY: f64 = 0.05;

/// The band is not judged for fewer people, where one wrong label would decide.
const FEWEST_FOR_SPLIT: usize = 5;

/// What an alert looks at in one frame set.
#[derive(Clone, Default)]
pub(super) struct Observation {
    n: usize,
    split: [usize; 2],
    band: [usize; 2],
    p_b_empty: f64,
    /// Each route's count, and what is expected of it.
    routes: Vec<(usize, Option<RouteExpectation>)>,
    cameras_ok: usize,
    zone_densities_per_m2: Vec<f64>,
}

impl From<&LiveFrame> for Observation {
    fn from(live: &LiveFrame) -> Self {
        let row = &live.occupancy;
        let (split, band) = ([row.n_a_live, row.n_b_live], [row.n_a_low, row.n_a_high]);
        Self {
            n: row.n,
            split,
            band,
            p_b_empty: row.p_b_empty,
            routes: live.route_counts.iter().copied().zip(live.expected.iter().copied()).collect(),
            cameras_ok: row.cameras_ok,
            zone_densities_per_m2: live.zones.iter().map(|zone| zone.density_per_m2).collect(),
        }
    }
}

/// Whether the condition holds in a frame set; `None` if the set has no bearing on it.
type Condition = Box<dyn Fn(&Observation) -> Option<bool> + Send>;

pub(super) struct Alert {
    pub(super) name: String,
    message: String,
    condition: Condition,
    window_secs: f64,
    window_sets: usize,
    /// The newest sets that had a bearing, and in how many of them the condition held.
    evidence: VecDeque<(FrameTime, bool)>,
    held: usize,
    pub(super) raised: Option<Event>,
}

/// The alerts that make sense at `site`.
pub(super) fn of_site(site: &Site) -> Vec<Alert> {
    let (live, cameras) = (&site.live, site.cameras.len());
    let alert = |name: &str, message, window_secs: f64, condition| {
        let window_sets = (window_secs * site.fps).ceil() as usize;
        Alert {
            name: name.to_owned(),
            message,
            condition,
            window_secs,
            window_sets,
            evidence: VecDeque::new(),
            held: 0,
            raised: None,
        }
    };
    let most = live.max_density_per_m2 * site.area.size_m().iter().product::<f64>();
    let is_dense: Condition = Box::new(move |it| (it.cameras_ok > 0).then_some(it.n as f64 > most));
    let message = format!("Density is over {} people/m²", live.max_density_per_m2);
    let mut alerts = vec![alert("density", message, live.density_window_secs, is_dense)];
    for (index, zone) in site.zones.iter().enumerate() {
        let Some(most) = zone.max_density_per_m2 else { continue };
        let is_dense: Condition =
            Box::new(move |it| (it.cameras_ok > 0).then(|| it.zone_densities_per_m2[index] > most));
        let name = format!("density:{}", zone.name);
        let message = format!("Density in {} is over {most} people/m²", zone.name);
        alerts.push(alert(&name, message, live.density_window_secs, is_dense));
    }

    let [a, b, ..] = &site.routes[..] else { return alerts };
    let is_unfitted = site.is_model_unfitted();
    // Glow's parameters describe a one-way fork. At any other site their alerts would be false.
    if is_unfitted && !pedway_route::is_one_way(site) {
        return alerts;
    }
    let mut add = |name: &str, mut message: String, condition: Condition| {
        if is_unfitted {
            message = format!("{message}. {}", ModelSettings::UNFITTED_NOTE);
        }
        // A camera that is down hides one route more than another.
        let condition =
            Box::new(move |it: &Observation| condition(it).filter(|_| it.cameras_ok == cameras));
        alerts.push(alert(name, message, live.split_window_secs, condition));
    };
    let takes = |amount: &str, route: &str| {
        format!("{amount} people take route {route} than the model expects")
    };
    add("split_high", takes("More", &a.name), at_fork(|it| Some(it.split[0] > it.band[1])));
    add("split_low", takes("Fewer", &a.name), at_fork(|it| Some(it.split[0] < it.band[0])));
    let is_unused = at_fork(|it| (it.p_b_empty <= CROWD_P_B_EMPTY).then_some(it.split[1] == 0));
    add("b_unused", format!("Route {} is unused in a crowd", b.name), is_unused);

    for stream in site.streams() {
        // Of two routes, too many on one are too few on the other. A and B have their alerts above.
        let watched = match stream.routes[..] {
            [0, 1] | [1, 0] => &[],
            [_, _] => &stream.routes[..1],
            _ => &stream.routes[..],
        };
        for (&route, name) in watched.iter().map(|it| (it, &site.routes[*it].name)) {
            add(
                &format!("split_high:{name}"),
                takes("More", name),
                on_route(route, |n, it| n > it.high),
            );
            add(
                &format!("split_low:{name}"),
                takes("Fewer", name),
                on_route(route, |n, it| n < it.low),
            );
        }
    }
    alerts
}

fn at_fork(condition: fn(&Observation) -> Option<bool>) -> Condition {
    Box::new(move |it| {
        let is_judged =
            !it.p_b_empty.is_nan() && it.split.iter().sum::<usize>() >= FEWEST_FOR_SPLIT;
        condition(it).filter(|_| is_judged)
    })
}

fn on_route(route: usize, holds: fn(usize, RouteExpectation) -> bool) -> Condition {
    Box::new(move |it| {
        let &(count, expected) = it.routes.get(route)?;
        Some(holds(count, expected.filter(|it| it.n >= FEWEST_FOR_SPLIT)?))
    })
}

impl Alert {
    /// Passes its state to its namesake among `heirs`. If it has none, that ends it.
    pub(super) fn hand_over(self, heirs: &mut [Self], at: FrameTime) -> Option<Event> {
        let Some(heir) = heirs.iter_mut().find(|heir| heir.name == self.name) else {
            return self.raised.as_ref().map(|_| self.cleared(at));
        };
        (heir.evidence, heir.held, heir.raised) = (self.evidence, self.held, self.raised);
        None
    }

    fn cleared(&self, at: FrameTime) -> Event {
        at.info("alert_cleared", &self.name, format!("Over: {}", self.message))
    }

    /// Gives an event if this frame set raises or clears the alert.
    pub(super) fn observe(&mut self, at: FrameTime, counts: &Observation) -> Option<Event> {
        if let Some(holds) = (self.condition)(counts) {
            self.evidence.push_back((at, holds));
            self.held += usize::from(holds);
        }
        while let Some(&(oldest, held)) = self.evidence.front()
            && (self.evidence.len() > self.window_sets
                || at.time.secs_since(oldest.time) > STALE_WINDOWS * self.window_secs)
        {
            self.evidence.pop_front();
            self.held -= usize::from(held);
        }
        let share = self.held as f64 / self.window_sets as f64;
        if self.raised.is_none() && share >= RAISE_SHARE {
            self.raised = Some(at.warning("alert_raised", &self.name, self.message.clone()));
            return self.raised.clone();
        }
        self.raised.take_if(|_| share < KEEP_SHARE)?;
        Some(self.cleared(at))
    }
}

#[cfg(test)]
mod tests {
    use pedway_core::Timestamp;
    use pedway_core::site::{Route, Variant, Zone};
    use pedway_model::{Expectations, SiteExpectations};
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;
    use rand_distr::StandardNormal;

    use super::*;

    /// Slower than a camera, to simulate months. The rules count shares, whatever the rate.
    const FPS: f64 = 1.0;

    /// Each change of an alert over `secs` in which `counts` gives each second's counts.
    fn changes(secs: u64, counts: impl FnMut(u64) -> Observation) -> Vec<(u64, String)> {
        changes_at(Site::glow(), secs, counts)
    }

    fn changes_at(
        mut site: Site,
        secs: u64,
        mut counts: impl FnMut(u64) -> Observation,
    ) -> Vec<(u64, String)> {
        site.fps = FPS;
        let (mut alerts, mut changes) = (of_site(&site), Vec::new());
        for frame in 0..secs {
            let (at, counts) =
                (FrameTime { frame, time: Timestamp::of_untimed_frame(frame, FPS) }, counts(frame));
            let events = alerts.iter_mut().filter_map(|alert| alert.observe(at, &counts));
            changes.extend(events.map(|it| (frame, format!("{} {}", it.kind, it.subject))));
        }
        changes
    }

    fn crowd(model: &mut Expectations, n: usize, n_a: usize) -> Observation {
        let expected = model.at(n);
        let (band, p_b_empty) = ([expected.n_a_low, expected.n_a_high], expected.p_b_empty);
        Observation {
            n,
            split: [n_a, n - n_a],
            band,
            p_b_empty,
            cameras_ok: 8,
            ..Observation::default()
        }
    }

    #[test]
    fn a_blocked_route_is_alerted_within_a_window_and_cleared_after_it_opens() {
        let mut model = Expectations::new(&Site::glow().model);
        let [blocked, usual] = [20, 14].map(|n_a| crowd(&mut model, 20, n_a));
        let changes =
            changes(900, |secs| if (300..600).contains(&secs) { &blocked } else { &usual }.clone());
        let expected = [
            (395, "alert_raised split_high"),
            (395, "alert_raised b_unused"),
            (660, "alert_cleared split_high"),
            (660, "alert_cleared b_unused"),
        ];
        assert_eq!(changes, expected.map(|(secs, what)| (secs, what.to_owned())));
    }

    #[test]
    fn a_blocked_third_route_is_alerted_by_its_name() {
        let mut site = Site::glow();
        site.routes.push(Route { name: "C".to_owned(), ..site.routes[1].clone() });
        (site.model.variant, site.model.lambda) = (Variant::Deterministic, 1.0);
        let counts = [6, 6, 0];
        let routes =
            counts.into_iter().zip(SiteExpectations::new(&site).of_routes(&counts)).collect();
        let blocked = Observation { routes, cameras_ok: 8, ..Observation::default() };
        let expected =
            ["high:A", "high:B", "low:C"].map(|it| (95, format!("alert_raised split_{it}")));
        assert_eq!(changes_at(site, 200, |_| blocked.clone()), expected);
    }

    #[test]
    fn a_camera_that_is_down_raises_no_split_alert_and_an_empty_area_ends_one() {
        let mut model = Expectations::new(&Site::glow().model);
        let (shunned, empty) = (crowd(&mut model, 20, 2), crowd(&mut model, 0, 0));
        assert_eq!(changes(600, |_| Observation { cameras_ok: 7, ..shunned.clone() }), []);
        let changes = changes(900, |secs| if secs < 120 { &shunned } else { &empty }.clone());
        assert_eq!(
            changes,
            [(95, "alert_raised split_low".into()), (421, "alert_cleared split_low".into())]
        );
    }

    #[test]
    fn density_is_alerted_when_it_lasts_and_not_when_it_flickers() {
        let with = |n| Observation {
            n,
            split: [1, 1],
            band: [0, n],
            p_b_empty: 1.0,
            cameras_ok: 8,
            ..Observation::default()
        };
        assert_eq!(changes(100, |secs| with(if secs % 10 < 5 { 53 } else { 52 })), []);
        assert_eq!(changes(100, |_| with(53)), [(7, "alert_raised density".into())]);
    }

    #[test]
    fn only_a_zone_with_a_limit_of_its_own_is_alerted() {
        let mut site = Site::glow();
        let square = vec![[2.0, 2.0], [3.0, 2.0], [3.0, 3.0], [2.0, 3.0]];
        site.zones = ["hall", "queue"].map(|name| Zone::new(name, square.clone())).into();
        site.zones[1].max_density_per_m2 = Some(3.0);
        let with = |density| Observation {
            cameras_ok: 8,
            zone_densities_per_m2: vec![9.0, density],
            ..Observation::default()
        };
        assert_eq!(
            changes_at(site, 100, |secs| with(if secs < 50 { 4.0 } else { 3.0 })),
            [(7, "alert_raised density:queue".into()), (55, "alert_cleared density:queue".into())]
        );
    }

    #[test]
    fn an_unfitted_fork_is_told_so_and_an_unfitted_two_way_site_has_no_split_alert() {
        let mut site = Site::glow();
        site.area.y[1] += 1.0;
        let alerts = of_site(&site);
        assert!(
            alerts.len() == 4 && alerts[1..].iter().all(|it| it.message.contains("not fitted"))
        );
        site.flow = None;
        assert_eq!(of_site(&site).len(), 1);
    }

    /// The worst crowd that fits the model: always large, outside the band for a full 5% of the
    /// time on either side, and with B empty whenever it is above. Its lean towards A is a Gaussian
    /// process that forgets itself in `memory_secs`.
    fn false_alarms_a_day(days: u64, memory_secs: f64) -> f64 {
        const LEAN_AT_5_PERCENT: f64 = 1.645;
        let mut model = Expectations::new(&Site::glow().model);
        let [low, usual, high] = [2, 14, 20].map(|n_a| crowd(&mut model, 20, n_a));
        let (mut random, mut lean) = (ChaCha8Rng::seed_from_u64(1), 0.0);
        let kept = (-1.0 / FPS / memory_secs).exp();
        let changes = changes(days * 86_400, |_| {
            lean =
                kept * lean + (1.0 - kept * kept).sqrt() * random.sample::<f64, _>(StandardNormal);
            match lean.abs() > LEAN_AT_5_PERCENT {
                true if lean > 0.0 => high.clone(),
                true => low.clone(),
                false => usual.clone(),
            }
        });
        // `b_unused` is raised together with `split_high`, and is not counted again.
        let alarms = changes.iter().filter(|(_, what)| what.starts_with("alert_raised split"));
        alarms.count() as f64 / days as f64
    }

    #[test]
    fn a_week_of_crowds_that_fit_the_model_raises_no_alert() {
        assert_eq!(false_alarms_a_day(7, 4.0), 0.0);
    }

    #[test]
    #[ignore = "a measurement: it prints the table of docs/alerts.md"]
    fn false_alarms() {
        for memory_secs in [4.0, 10.0, 20.0, 40.0] {
            println!("memory {memory_secs} s: {:.2} a day", false_alarms_a_day(100, memory_secs));
        }
    }
}
