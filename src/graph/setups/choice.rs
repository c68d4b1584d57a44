//! Chooses the directions one by one, each time the one whose jobs make most of what is left.

use std::f64::consts::PI;

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::jobs::Job;
use super::{FaceReading, Machining, Role};
use crate::graph::{Aag, PatchId};
use crate::math::deadline;

/// The directions of this many of the largest jobs are tried in each round.
const CANDIDATES: usize = 12;
/// Directions with this dot product are the same.
const SAME_WAY: f64 = 1.0 - 1e-6;
/// A curved or sloping floor may look this far from its setup, as a cosine.
const MAX_FLOOR_TILT: f64 = 0.85;
/// Floors on the far side speak this much for a direction, as turning a part over is the plainest
/// second setup.
const FAR_SIDE_WEIGHT: f64 = 0.3;

/// A ledge in a bore covers less than this share of its section.
const MAX_LEDGE_AREA: f64 = 0.5;

/// One direction, with all the faces that a tool makes from it.
#[derive(Clone)]
pub(super) struct Pass {
    pub direction: DVec3,
    pub faces: Vec<PatchId>,
    pub only_drills: bool,
}

/// What one job makes of one wall.
struct Share {
    wall: PatchId,
    area: f64,
    weight: f64,
}

pub(super) struct Choice<'a> {
    graph: &'a Aag<'a>,
    readings: Vec<Option<FaceReading>>,
    passes: Vec<Pass>,
    /// That of the faces which are read now.
    precedence: usize,
}

impl<'a> Choice<'a> {
    pub fn make(graph: &'a Aag<'a>) -> Machining {
        let jobs = graph.jobs();
        let mut choice =
            Self { graph, readings: vec![None; graph.patch_ids().len()], passes: Vec::new(), precedence: 0 };
        choice.take_skins();
        choice.run(jobs.iter().filter(|job| !job.is_hidden).collect());
        let passes = choice.passes.clone();

        choice.find_floors_of_profiles(&jobs);
        Machining { readings: choice.readings, passes }
    }

    /// A profile has no floor in its setup. Its sizes and its walls' heights are still taken from
    /// one, so it is read again as if it were cut through its mouth.
    fn find_floors_of_profiles(&mut self, jobs: &[Job]) {
        let first = self.readings.clone();
        let is_wall = |id: &PatchId| first[id.index()].is_none_or(|reading| reading.role == Role::Wall);
        let profiles = self.graph.hollows().sets.iter().filter(|hollow| hollow.iter().all(is_wall));
        let faces: Vec<PatchId> = profiles.flatten().copied().collect();
        faces.iter().for_each(|id| self.readings[id.index()] = None);
        self.run(jobs.iter().filter(|job| job.floor.is_some()).collect());
        for id in faces {
            let reading = self.readings[id.index()].or(first[id.index()]);
            let is_profile = first[id.index()].is_some();
            self.readings[id.index()] = reading.map(|reading| FaceReading { is_profile, ..reading });
        }
    }

    /// On a turned part, a diameter that is larger than the shoulders on it is their floor. A bore is
    /// so only for narrow ledges, as the wall of a cup stands on its bottom. The bays inside a
    /// stiffened barrel are floors in the same way, though they look at each other.
    fn take_skins(&mut self) {
        let graph = self.graph;
        let Some(axis) = graph.bar_axis() else { return };
        for skin in graph.patch_ids().filter(|&id| graph.is_about(id, &axis) && graph.easing(id).is_none()) {
            let walls: Vec<PatchId> = graph.risers(skin).map(|join| join.beyond).collect();
            let radius = graph.bend(skin).abs().recip();
            let most = match graph.bend(skin) > 0.0 {
                true => graph.patch(skin).area,
                false => graph.patch(skin).area.min(MAX_LEDGE_AREA * PI * radius * radius),
            };
            if walls.is_empty() || walls.iter().any(|&wall| graph.patch(wall).area >= most) {
                continue;
            }
            let is_ring = graph.is_ring(skin);
            if is_ring || graph.is_barrel_bay(skin, radius) {
                self.read(skin, Role::Floor, axis.direction);
                let own = walls.into_iter().filter(|&wall| !is_ring || graph.is_turned_about(wall, &axis));
                own.for_each(|wall| self.read(wall, Role::Wall, axis.direction));
            }
        }
    }

    fn run(&mut self, mut jobs: Vec<&Job>) {
        loop {
            deadline::check();
            jobs.retain(|job| self.is_open(job));
            let only_drills = jobs.iter().all(|job| job.is_drilled);
            let voters: Vec<&Job> =
                jobs.iter().copied().filter(|job| job.is_drilled == only_drills).collect();
            let Some(direction) = self.best_direction(&voters) else { return };
            let (mut taken, rest): (Vec<&Job>, _) =
                jobs.into_iter().partition(|job| self.suits(job, direction));
            jobs = rest;
            // A floor goes before a profile of the same faces, and a level one before one that slopes.
            let rank = |job: &Job| (job.floor.is_none(), job.direction.dot(direction) < SAME_WAY);
            taken.sort_by_key(|job| rank(job));
            self.precedence += 1;
            let mut faces = Vec::new();
            for job in taken {
                if self.is_open(job) {
                    self.take(job, &mut faces);
                }
            }
            self.follow_walls(direction, &jobs, &mut faces);
            faces.sort_unstable();
            faces.dedup();
            let easings = self.graph.easings_among(&faces);
            faces.extend(easings);
            self.passes.push(Pass { direction, faces, only_drills });
        }
    }

    fn is_unread(&self, id: PatchId) -> bool {
        self.readings[id.index()].is_none()
    }

    /// Whether a job is still to be done.
    fn is_open(&self, job: &Job) -> bool {
        match job.floor {
            Some((floor, _)) => self.is_unread(floor),
            None => job.walls.iter().any(|&wall| self.is_unread(wall) && self.graph.easing(wall).is_none()),
        }
    }

    /// Whether a job can be done from a direction. A flat floor may slope if no wall overhangs it.
    fn suits(&self, job: &Job, direction: DVec3) -> bool {
        let alignment = job.direction.dot(direction);
        let overhangs =
            |&wall: &PatchId| self.graph.normal(wall).is_some_and(|normal| normal.dot(direction) < -0.02);
        let may_tilt =
            |(floor, _)| self.graph.plane_normal(floor).is_none() || !job.walls.iter().any(overhangs);
        alignment >= SAME_WAY || alignment >= MAX_FLOOR_TILT && job.floor.is_some_and(may_tilt)
    }

    fn best_direction(&self, jobs: &[&Job]) -> Option<DVec3> {
        let mut largest: Vec<(f32, DVec3)> =
            jobs.iter().map(|&job| (self.gain([job]) as f32, job.direction)).collect();
        largest.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut candidates: Vec<DVec3> = Vec::new();
        for (_, way) in largest {
            if candidates.len() < CANDIDATES && candidates.iter().all(|known| known.dot(way) < SAME_WAY) {
                candidates.push(way);
            }
        }
        candidates.extend(candidates.first().and_then(|&way| self.middle_of_curved_floors(jobs, way)));
        let score = |way: DVec3| {
            let from = |way: DVec3| jobs.iter().copied().filter(move |job| self.suits(job, way));
            let own = self.gain(from(way));
            let is_turned_over = self.passes.iter().any(|pass| -pass.direction.dot(way) >= SAME_WAY);
            let far_side =
                if is_turned_over { own } else { self.gain(from(-way).filter(|job| job.floor.is_some())) };
            // Of directions that do the same jobs, the one that most of them look to is taken.
            let tilt: f64 =
                from(way).map(|job| job.floor_area * job.direction.cross(way).length().powi(2)).sum();
            (own + FAR_SIDE_WEIGHT * far_side.min(own) - 0.1 * tilt) as f32
        };
        let scored = candidates.into_iter().map(|way| (score(way), way));
        scored.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|best| best.1)
    }

    /// The bays of a curved skin each look another way, and one setup faces the middle of them.
    fn middle_of_curved_floors(&self, jobs: &[&Job], near: DVec3) -> Option<DVec3> {
        let is_curved =
            |job: &&&Job| job.floor.is_some_and(|(floor, _)| self.graph.plane_normal(floor).is_none());
        let curved = jobs.iter().filter(is_curved).filter(|job| job.direction.dot(near) > 0.0);
        let middle = curved.map(|job| job.direction * job.floor_area).sum::<DVec3>().try_normalize()?;
        jobs.iter().any(|job| self.suits(job, middle)).then_some(middle)
    }

    /// The weighted area that some jobs would make, with each face counted once.
    fn gain<'j>(&self, jobs: impl IntoIterator<Item = &'j Job>) -> f64 {
        let (mut floors, mut walls) = (0.0, Vec::new());
        for job in jobs {
            floors += job.weight * job.floor_area;
            let made = job.walls.iter().zip(&job.wall_areas).filter(|(wall, _)| self.is_unread(**wall));
            walls.extend(made.map(|(&wall, &area)| Share { wall, area, weight: job.weight }));
        }
        walls.sort_by(|a, b| a.wall.cmp(&b.wall).then(b.weight.total_cmp(&a.weight)));
        let counted_once = |shares: &[Share]| {
            let mut left = self.graph.patch(shares[0].wall).area;
            let take = |share: &Share| {
                let area = share.area.min(left);
                left -= area;
                share.weight * area
            };
            shares.iter().map(take).sum::<f64>()
        };
        floors + walls.chunk_by(|a, b| a.wall == b.wall).map(counted_once).sum::<f64>()
    }

    fn read(&mut self, id: PatchId, role: Role, up: DVec3) {
        let precedence = self.precedence;
        self.readings[id.index()].get_or_insert(FaceReading { role, up, precedence, is_profile: false });
    }

    fn take(&mut self, job: &Job, faces: &mut Vec<PatchId>) {
        if let Some((floor, role)) = job.floor {
            self.read(floor, role, job.direction);
            faces.push(floor);
        }
        for &wall in &job.walls {
            self.read(wall, Role::Wall, job.direction);
            faces.push(wall);
        }
    }

    /// Adds the faces that the tool's side also makes, though they stand on no floor: the sides of a
    /// tab, or of a window that is flush with a wall. The floor of a job that is `left` stays a floor
    /// if this tool cannot make its walls too.
    fn follow_walls(&mut self, direction: DVec3, left: &[&Job], faces: &mut Vec<PatchId>) {
        let graph = self.graph;
        let is_missed = |&wall: &PatchId| self.is_unread(wall) && !graph.runs_along(wall, direction);
        let needed = left.iter().filter(|job| job.walls.iter().any(is_missed)).filter_map(|job| job.floor);
        let later_floors: FxHashSet<PatchId> = needed.map(|(floor, _)| floor).collect();
        let mut next = 0;
        while let Some(&face) = faces.get(next) {
            next += 1;
            for join in graph.joins(face) {
                let id = join.beyond;
                let is_in_hollow = || graph.hollow_with(id).first() == graph.hollow_with(face).first();
                if self.is_unread(id)
                    && !later_floors.contains(&id)
                    && graph.runs_along(id, direction)
                    && is_in_hollow()
                    && graph.is_in_view(id, direction)
                {
                    self.read(id, Role::Wall, direction);
                    faces.push(id);
                }
            }
        }
    }
}
