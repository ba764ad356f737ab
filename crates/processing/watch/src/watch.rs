//! Weighs the evidence of floors and seams, and names the camera at fault.

use glam::DVec3;
use pedway_core::{DepthImage, Detection, MissingIntrinsics, Site, Timestamp};

use crate::finding::{Fault, Finding};
use crate::level::Level;
use crate::seam::Seam;
use crate::view::{View, overlaps};

/// Seams are sought at the height of a child's head, where they are widest.
const LOWEST_HEAD_M: f64 = 1.1;

/// A camera is named when two or more of its seams have this much doubt each, and this much in all.
const DOUBT_OF_A_WITNESS: u32 = 3;
const DOUBT_OF_A_CAMERA: u32 = 12;
/// A seam that no other bears out needs more.
const DOUBT_OF_A_LONE_SEAM: u32 = 18;
/// A seam that was sound within this many looks speaks for its cameras.
const LOOKS_OF_AN_ALIBI: u64 = 10;
/// With this much credit, the seams in doubt were once sound.
const CREDIT_OF_A_GOOD_START: i64 = 4;

/// Checks the cameras against the site and each other. The same looks give the same findings.
pub struct Watch {
    cameras: Vec<Watched>,
    /// Those of a camera that has been named are dropped, so as not to blame its neighbours.
    seams: Vec<Seam>,
    least_score: f64,
    /// The tops of the heads of one look, by x.
    tops_m: Vec<DVec3>,
    looks: u64,
    findings: Vec<Finding>,
}

struct Watched {
    id: String,
    view: View,
    level: Level,
    is_known_bumped: bool,
}

impl Watch {
    /// For a site whose cameras all have their intrinsics.
    pub fn new(site: &Site) -> Result<Self, MissingIntrinsics> {
        let mut cameras = Vec::new();
        for camera in &site.cameras {
            let (id, view) = (camera.id.clone(), View::of(camera)?);
            cameras.push(Watched { id, view, level: Level::new(&view), is_known_bumped: false });
        }
        let bounds: Vec<_> =
            cameras.iter().map(|camera| camera.view.bounds(LOWEST_HEAD_M)).collect();
        Ok(Self {
            cameras,
            seams: overlaps(&bounds).map(|(pair, shared)| Seam::new(pair, shared)).collect(),
            least_score: site.detect.threshold,
            tops_m: Vec::new(),
            looks: 0,
            findings: Vec::new(),
        })
    }

    /// Takes one look, of about two a second: an image from each camera that has one, by index in
    /// the site, and the heads that were found in them. Weak heads and images of the wrong size are
    /// passed over. Returns the findings that are new.
    pub fn look<'a>(
        &mut self,
        time: Timestamp,
        images: impl IntoIterator<Item = (usize, &'a DepthImage)>,
        heads: &[Detection],
    ) -> &[Finding] {
        let known = self.findings.len();
        self.looks += 1;
        let mut by_camera = vec![None; self.cameras.len()];
        for (index, image) in images {
            let Some(camera) = self.cameras.get_mut(index) else { continue };
            let k = camera.view.lens.intrinsics();
            if [image.width(), image.height()] != [k.width, k.height] || camera.is_known_bumped {
                continue;
            }
            by_camera[index] = Some(image);
            if let Some(fault) = camera.level.look(image) {
                self.report(time, &[index], fault);
            }
        }
        self.compare_heads(&by_camera, heads);
        while let Some((cameras, fault)) = self.blame_a_camera().or_else(|| self.blame_a_seam()) {
            // In heavy traffic the seams are quicker than the floor, which says more.
            let tipping = self.cameras[cameras[0]].level.tipping().filter(|_| cameras.len() == 1);
            self.report(time, &cameras, tipping.unwrap_or(fault));
        }
        &self.findings[known..]
    }

    /// All findings so far, oldest first. A camera has at most one from its start and one bump,
    /// besides those that it shares with a neighbour.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    fn compare_heads(&mut self, images: &[Option<&DepthImage>], heads: &[Detection]) {
        let sure = heads.iter().filter(|head| head.score >= self.least_score);
        self.tops_m.clear();
        self.tops_m.extend(sure.map(|head| DVec3::new(head.x_m, head.y_m, head.height_m)));
        self.tops_m.sort_by(|a, b| a.x.total_cmp(&b.x));
        for seam in &mut self.seams {
            let sight = |index: usize| Some((&self.cameras[index].view, images[index]?));
            let [Some(a), Some(b)] = seam.cameras.map(sight) else { continue };
            let [from, to] =
                seam.bounds.x.map(|x_m| self.tops_m.partition_point(|top| top.x < x_m));
            seam.look(self.looks, [a, b], self.tops_m[from..to].iter().copied());
        }
    }

    fn seams_of(&self, camera: usize) -> impl Iterator<Item = &Seam> + Clone {
        self.seams.iter().filter(move |seam| seam.cameras.contains(&camera))
    }

    fn blame_a_camera(&self) -> Option<(Vec<usize>, Fault)> {
        let is_witness = |seam: &&Seam| seam.doubt >= DOUBT_OF_A_WITNESS;
        let witnesses = |camera| self.seams_of(camera).filter(is_witness);
        let doubt = |&camera: &usize| witnesses(camera).map(|seam| seam.doubt).sum::<u32>();
        let suspects = self.seams.iter().filter(is_witness).flat_map(|seam| seam.cameras);
        let camera = suspects.filter(|&camera| witnesses(camera).count() > 1).max_by_key(doubt)?;
        (doubt(&camera) >= DOUBT_OF_A_CAMERA).then(|| (vec![camera], fault_at(witnesses(camera))))
    }

    fn blame_a_seam(&self) -> Option<(Vec<usize>, Fault)> {
        let seam = self.seams.iter().find(|seam| seam.doubt >= DOUBT_OF_A_LONE_SEAM)?;
        let is_alibi = |other: &Seam| other.sound_at > self.looks.saturating_sub(LOOKS_OF_AN_ALIBI);
        let cameras = match seam.cameras.map(|camera| self.seams_of(camera).any(is_alibi)) {
            [false, true] => &seam.cameras[..1],
            [true, false] => &seam.cameras[1..],
            _ => &seam.cameras,
        };
        Some((cameras.to_vec(), fault_at([seam].into_iter())))
    }

    fn report(&mut self, time: Timestamp, cameras: &[usize], fault: Fault) {
        let ids = cameras.iter().map(|&camera| self.cameras[camera].id.clone()).collect();
        let finding = Finding { time, cameras: ids, fault };
        if let [camera] = cameras {
            self.cameras[*camera].is_known_bumped = finding.is_bump();
        }
        self.seams.retain(|seam| !cameras.iter().all(|camera| seam.cameras.contains(camera)));
        self.findings.push(finding);
    }
}

fn fault_at<'a>(seams: impl Iterator<Item = &'a Seam> + Clone) -> Fault {
    let total = |part: fn(&Seam) -> i64| seams.clone().map(part).sum::<i64>();
    if total(|seam| seam.credit) >= CREDIT_OF_A_GOOD_START {
        Fault::Shifted
    } else if 3 * total(|seam| seam.absences.into()) >= 2 * total(|seam| seam.doubt.into()) {
        Fault::LikelyMirrored
    } else {
        Fault::PoorPose
    }
}
