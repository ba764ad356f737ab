//! Weighs the evidence of floors and seams, and names the camera at fault.

use glam::DVec3;
use pedway_core::{DepthImage, Detection, LocalTime, MissingIntrinsics, Site, Timestamp};

use crate::finding::{Fault, Finding};
use crate::floor_monitor::FloorMonitor;
use crate::seam_monitor::SeamMonitor;
use crate::view::{View, overlaps};

/// Seams are sought at the height of a child's head, where they are widest.
const LOWEST_HEAD_M: f64 = 1.1;

/// A camera is named when two or more of its seams have this much disagreement each, and this much
/// in all.
const SUSPECT_SEAM_DISAGREEMENT: u32 = 3;
const CAMERA_DISAGREEMENT: u32 = 12;
/// A seam that no other bears out needs this much disagreement.
const LONE_SEAM_DISAGREEMENT: u32 = 18;
/// A seam that agreed within this many looks clears both its cameras.
const RECENT_LOOKS: u64 = 10;
/// Seams with this many net agreements were once right, so a camera has moved since.
const AGREEMENTS_OF_A_GOOD_START: i64 = 4;

/// Checks the cameras against the site and each other. The same looks give the same findings.
pub struct Watch {
    cameras: Vec<CameraState>,
    /// The overlaps between cameras. Those of a camera that has been named are dropped, so as not
    /// to blame its neighbours.
    seams: Vec<SeamMonitor>,
    least_score: f64,
    /// The tops of the heads of one look, by x.
    tops_m: Vec<DVec3>,
    looks: u64,
    findings: Vec<Finding>,
    local_time: LocalTime,
}

struct CameraState {
    id: String,
    view: View,
    floor: FloorMonitor,
    is_known_bumped: bool,
}

impl Watch {
    /// Starts watching the cameras of `site`. Fails if one has no intrinsics.
    pub fn new(site: &Site) -> Result<Self, MissingIntrinsics> {
        let mut cameras = Vec::new();
        for camera in &site.cameras {
            let (id, view) = (camera.id.clone(), View::of(camera)?);
            cameras.push(CameraState {
                id,
                view,
                floor: FloorMonitor::new(&view),
                is_known_bumped: false,
            });
        }
        let bounds: Vec<_> =
            cameras.iter().map(|camera| camera.view.bounds(LOWEST_HEAD_M)).collect();
        Ok(Self {
            cameras,
            seams: overlaps(&bounds).map(|(pair, shared)| SeamMonitor::new(pair, shared)).collect(),
            least_score: site.detect.threshold,
            tops_m: Vec::new(),
            looks: 0,
            findings: Vec::new(),
            local_time: site.local_time(),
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
            if let Some(fault) = camera.floor.look(image) {
                self.report(time, &[index], fault);
            }
        }
        self.compare_heads(&by_camera, heads);
        while let Some((cameras, fault)) =
            self.find_faulty_camera().or_else(|| self.find_faulty_seam())
        {
            // In heavy traffic the seams are quicker than the floor, which says more.
            let tipping = self.cameras[cameras[0]].floor.tipping().filter(|_| cameras.len() == 1);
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
            let view_and_image = |index: usize| Some((&self.cameras[index].view, images[index]?));
            let [Some(a), Some(b)] = seam.cameras.map(view_and_image) else { continue };
            let [from, to] =
                seam.bounds.x.map(|x_m| self.tops_m.partition_point(|top| top.x < x_m));
            seam.look(self.looks, [a, b], self.tops_m[from..to].iter().copied());
        }
    }

    fn seams_of(&self, camera: usize) -> impl Iterator<Item = &SeamMonitor> + Clone {
        self.seams.iter().filter(move |seam| seam.cameras.contains(&camera))
    }

    fn find_faulty_camera(&self) -> Option<(Vec<usize>, Fault)> {
        let is_suspect = |seam: &&SeamMonitor| seam.disagreement >= SUSPECT_SEAM_DISAGREEMENT;
        let suspect_seams = |camera| self.seams_of(camera).filter(is_suspect);
        let disagreement =
            |&camera: &usize| suspect_seams(camera).map(|seam| seam.disagreement).sum::<u32>();
        let suspects = self.seams.iter().filter(is_suspect).flat_map(|seam| seam.cameras);
        let camera = suspects
            .filter(|&camera| suspect_seams(camera).count() > 1)
            .max_by_key(disagreement)?;
        (disagreement(&camera) >= CAMERA_DISAGREEMENT)
            .then(|| (vec![camera], fault_at(suspect_seams(camera))))
    }

    fn find_faulty_seam(&self) -> Option<(Vec<usize>, Fault)> {
        let seam = self.seams.iter().find(|seam| seam.disagreement >= LONE_SEAM_DISAGREEMENT)?;
        let agreed_recently =
            |other: &SeamMonitor| other.last_agreed_look > self.looks.saturating_sub(RECENT_LOOKS);
        let cameras = match seam.cameras.map(|camera| self.seams_of(camera).any(agreed_recently)) {
            [false, true] => &seam.cameras[..1],
            [true, false] => &seam.cameras[1..],
            _ => &seam.cameras,
        };
        Some((cameras.to_vec(), fault_at([seam].into_iter())))
    }

    fn report(&mut self, time: Timestamp, cameras: &[usize], fault: Fault) {
        let ids = cameras.iter().map(|&camera| self.cameras[camera].id.clone()).collect();
        let finding = Finding { time, cameras: ids, fault, local_time: self.local_time.clone() };
        if let [camera] = cameras {
            self.cameras[*camera].is_known_bumped = finding.is_bump();
        }
        self.seams.retain(|seam| !cameras.iter().all(|camera| seam.cameras.contains(camera)));
        self.findings.push(finding);
    }
}

fn fault_at<'a>(seams: impl Iterator<Item = &'a SeamMonitor> + Clone) -> Fault {
    let total = |part: fn(&SeamMonitor) -> i64| seams.clone().map(part).sum::<i64>();
    if total(|seam| seam.net_agreements) >= AGREEMENTS_OF_A_GOOD_START {
        Fault::Shifted
    } else if 3 * total(|seam| seam.absences.into()) >= 2 * total(|seam| seam.disagreement.into()) {
        Fault::LikelyMirrored
    } else {
        Fault::PoorPose
    }
}
