//! What a tool could do from one direction, before any direction is chosen.

use glam::DVec3;

use super::Role;
use crate::brep::SurfaceKind;
use crate::graph::{Aag, Convexity, Join, PatchId};
use crate::math::{Axis, Frame, Interval};

/// At least this share of a floor is in open view. A lip or a cap may hide the rest.
const MIN_OPEN: f64 = 0.2;
/// Of two faces in a corner, one is the better floor if this much more of it is in open view.
const OPEN_MARGIN: f64 = 0.2;
/// A blend is a bend in a floor if it looks this nearly the way of the flats beside it, as a cosine.
const MAX_FLOOR_BEND: f64 = 0.97;
/// A floor counts this much more than a wall, so that of two ways into a cut the shallower wins.
const FLOOR_BONUS: f64 = 0.2;
/// A wall that could be a floor itself counts up to this many times the area of its floor.
const MAX_REACH: f64 = 3.0;
/// A cutter follows a profile to this many times its width, if there is another way to cut it.
const MAX_PROFILE_DEPTH: f64 = 2.0;
/// A profile through a plate counts this many times, as the plate's outline is cut that way too.
const PLATE_WEIGHT: f64 = 1.5;

/// Faces that a tool makes together.
pub(super) struct Job {
    /// From the part to the tool.
    pub direction: DVec3,
    /// With its role; none for a profile.
    pub floor: Option<(PatchId, Role)>,
    /// How much its floor speaks for the direction, as an area.
    pub floor_area: f64,
    pub walls: Vec<PatchId>,
    /// For each wall, the area that the tool makes of it. A gusset's side is no floor of a whole leg.
    pub wall_areas: Vec<f64>,
    /// How much each unit of its area speaks for the direction.
    pub weight: f64,
    pub is_drilled: bool,
    /// Whether no tool sees its floor, which only carries on others, as under a hat stiffener.
    pub is_hidden: bool,
}

/// A face that could be a floor, with the evidence for that.
struct Bay {
    floor: PatchId,
    up: DVec3,
    walls: Vec<PatchId>,
    /// The share of the floor that is in open view.
    open: f64,
    /// Whether an end mill could leave its rounds.
    fits_cutter: bool,
    /// Whether it lies along the stock or along its rim.
    is_level: bool,
}

impl Bay {
    /// Whether it is clearly the better floor of the corner that it has with another.
    fn beats(&self, other: &Self) -> bool {
        match self.open - other.open {
            lead if lead.abs() > OPEN_MARGIN => lead > 0.0,
            _ if self.fits_cutter != other.fits_cutter => self.fits_cutter,
            _ => self.is_level && !other.is_level,
        }
    }
}

impl Aag<'_> {
    pub(super) fn jobs(&self) -> Vec<Job> {
        let mut jobs = self.floor_jobs();
        let mut has_floor = vec![false; self.patch_ids().len()];
        jobs.iter()
            .filter(|job| !job.is_hidden)
            .filter_map(|job| job.floor)
            .for_each(|(floor, _)| has_floor[floor.index()] = true);
        for hollow in &self.hollows().sets {
            jobs.extend(self.profile_jobs(hollow, hollow.iter().any(|id| has_floor[id.index()])));
        }
        jobs
    }

    /// Each floor in open view, unless one of its walls is clearly the better floor of their corner.
    fn floor_jobs(&self) -> Vec<Job> {
        let bays: Vec<Option<Bay>> = self.patch_ids().map(|id| self.as_bay(id)).collect();
        let is_beaten = |bay: &Bay| {
            let mut rivals = bay.walls.iter().filter_map(|wall| bays[wall.index()].as_ref());
            bay.open < MIN_OPEN || rivals.any(|rival| rival.beats(bay))
        };
        // A strip of skin beside a capped rib, or in the tunnel under a hat, is a floor if the other
        // strips are.
        let may_carry_on = |bay: &Bay| bay.fits_cutter && (bay.open >= MIN_OPEN || self.is_tunnel(bay.floor));
        let mut is_floor = vec![false; bays.len()];
        let mut is_plane_done = vec![false; bays.len()];
        for bay in bays.iter().flatten().filter(|bay| !is_beaten(bay)) {
            is_floor[bay.floor.index()] = true;
            if is_plane_done[bay.floor.index()] {
                continue;
            }
            for id in self.coplanar_with(bay.floor) {
                is_plane_done[id.index()] = true;
                is_floor[id.index()] =
                    is_floor[id.index()] || bays[id.index()].as_ref().is_some_and(may_carry_on);
            }
        }
        let job = |bay: &Bay| Job {
            direction: bay.up,
            floor: Some((bay.floor, if self.is_top(bay) { Role::Top } else { Role::Floor })),
            walls: bay.walls.clone(),
            floor_area: (1.0 + FLOOR_BONUS) * self.area_before_walls(bay),
            wall_areas: self.areas_above(bay, &bays),
            weight: (bay.open + OPEN_MARGIN).min(1.0),
            is_hidden: bay.open < MIN_OPEN,
            is_drilled: bay.walls.iter().all(|&wall| self.is_drilled(wall)),
        };
        bays.iter().flatten().filter(|bay| is_floor[bay.floor.index()]).map(job).collect()
    }

    /// How much of each wall stands over its root on the bay's floor. A wall that is in open view
    /// itself counts only as high as a cutter would reach for so small a floor.
    fn areas_above(&self, bay: &Bay, bays: &[Option<Bay>]) -> Vec<f64> {
        let mut areas = vec![0.0; bay.walls.len()];
        for root in self.risers(bay.floor) {
            if let Ok(place) = bay.walls.binary_search(&root.beyond) {
                let height = self.extent(root.beyond, bay.up).hi - root.point.dot(bay.up);
                let most = match &bays[root.beyond.index()] {
                    Some(rival) if rival.open >= bay.open => MAX_REACH * self.patch(bay.floor).area,
                    _ => f64::INFINITY,
                };
                let area = areas[place] + root.length * height.max(0.0);
                areas[place] = area.min(most).min(self.patch(root.beyond).area);
            }
        }
        areas
    }

    /// How much of a floor lies before its walls. A tab does not make a floor of a whole flange.
    fn area_before_walls(&self, bay: &Bay) -> f64 {
        let whole = self.patch(bay.floor).area;
        let mut area = 0.0;
        for root in self.risers(bay.floor) {
            let away = self.normal_at(root.beyond, root.point);
            area += root.length * (self.extent(bay.floor, away).hi - root.point.dot(away)).max(0.0);
            if area >= whole {
                return whole;
            }
        }
        area
    }

    fn is_tunnel(&self, id: PatchId) -> bool {
        let hollow = self.hollow_with(id);
        self.common_run(hollow).is_some_and(|run| self.profile_weight(hollow, run, true).is_none())
    }

    fn as_bay(&self, floor: PatchId) -> Option<Bay> {
        let up =
            self.normal(floor).filter(|_| !self.hollow_with(floor).is_empty() && !self.is_ring(floor))?;
        // A blend may be a floor only where it is a slight bend in one.
        let lands = self.easing(floor).map_or(self.flanks(floor), |easing| &easing.lands);
        let turns_from = |&land: &PatchId| {
            self.bend(land).abs() <= self.bend(floor).abs()
                && self.normal_at(land, self.patch(floor).centroid).dot(up) < MAX_FLOOR_BEND
        };
        if lands.iter().any(turns_from) {
            return None;
        }
        // A blend that runs out from a flat rises from it, and not the other way round.
        let rises = |join: &&Join| !join.runs_out || self.bend(join.beyond) < self.bend(floor);
        let mut walls: Vec<PatchId> = self.risers(floor).filter(rises).map(|join| join.beyond).collect();
        walls.dedup();
        if walls.is_empty() {
            return None;
        }
        let open = 1.0 - self.covered(floor)?;
        let is_in_view = open >= MIN_OPEN;
        Some(Bay {
            floor,
            up,
            open,
            fits_cutter: self.fits_cutter(floor, &walls),
            is_level: is_in_view && self.is_level(floor, up, &walls),
            walls,
        })
    }

    /// Whether a floor lies along the stock, or along the rim at the top of one of its walls.
    fn is_level(&self, floor: PatchId, up: DVec3, walls: &[PatchId]) -> bool {
        let is_up = |way: DVec3| way.cross(up).length() < 1e-3;
        let mut rims = walls.iter().flat_map(|&wall| self.joins(wall)).filter(|join| !join.is_inside());
        match self.patch(floor).kind {
            SurfaceKind::Plane => {
                self.overall_size().into_iter().flatten().any(|span| is_up(span.direction))
                    || rims.any(|rim| self.plane_normal(rim.beyond).is_some_and(is_up))
            }
            SurfaceKind::Freeform => true,
            _ => rims.any(|rim| self.coaxial(rim.beyond, floor)),
        }
    }

    /// An end mill leaves its own radius in the corners between walls, and no greater one at the floor.
    fn fits_cutter(&self, floor: PatchId, walls: &[PatchId]) -> bool {
        let radius =
            |easing: Option<PatchId>| easing.and_then(|id| self.patch(id).ball_radius).map_or(0.0, f64::abs);
        let at_floor =
            self.risers(floor).filter(|join| join.outer).map(|join| radius(join.easing)).fold(0.0, f64::max);
        let between_walls =
            walls.iter().filter(|&&wall| self.easing(wall).is_none()).flat_map(|&wall| self.risers(wall));
        let is_corner = |id: PatchId| walls.binary_search(&id).is_ok() && self.easing(id).is_none();
        let corners = between_walls.filter(|join| is_corner(join.beyond)).map(|join| radius(join.easing));
        at_floor == 0.0 || corners.reduce(f64::max).is_none_or(|corner| 1.01 * corner >= at_floor)
    }

    /// Whether each wall goes on down at both ends of the floor, as it does round a tab or a low rib.
    fn is_top(&self, bay: &Bay) -> bool {
        let edges =
            self.joins(bay.floor).iter().filter(|join| join.outer && join.convexity == Convexity::Convex);
        let mut drops: Vec<PatchId> = edges.map(|join| join.beyond).collect();
        drops.dedup();
        let goes_on_down = |&wall: &PatchId| {
            let beside = || drops.iter().filter(move |&&drop| self.meet(drop, wall, Convexity::Concave));
            beside().count() >= 2
                || beside().any(|&drop| self.bend(drop) > 0.0 && self.easing(drop).is_none())
        };
        let mut walls = bay.walls.iter().filter(|&&wall| self.easing(wall).is_none()).peekable();
        walls.peek().is_some() && walls.all(goes_on_down)
    }

    fn is_drilled(&self, id: PatchId) -> bool {
        self.bend(id) < 0.0 && self.is_ring(id)
    }

    /// The ways to make a hollow with the side or the point of a tool: along it, or through its mouth.
    fn profile_jobs(&self, hollow: &[PatchId], has_floor: bool) -> Vec<Job> {
        let job = |direction: DVec3, weight: f64, is_drilled: bool| Job {
            direction,
            floor: None,
            floor_area: 0.0,
            walls: hollow.into(),
            wall_areas: hollow.iter().map(|&id| self.patch(id).area).collect(),
            weight,
            is_drilled,
            is_hidden: false,
        };
        let bore = hollow.iter().copied().find(|&id| self.is_drilled(id));
        let is_all_round = |bore: &PatchId| {
            hollow.iter().all(|&id| self.coaxial(id, *bore) || self.patch(id).kind == SurfaceKind::Sphere)
        };
        if let Some(bore) = bore.filter(is_all_round) {
            return self.ways_to_drill(bore, hollow).into_iter().map(|way| job(way, 1.0, true)).collect();
        }
        let run = self.common_run(hollow);
        let weight = run.and_then(|run| self.profile_weight(hollow, run, has_floor));
        let along = run.zip(weight).into_iter().flat_map(|(run, weight)| [(run, weight), (-run, weight)]);
        let ways = along.chain(self.mouth_of_trough(hollow).map(|way| (way, 1.0 + 2.0 * FLOOR_BONUS)));
        let largest =
            hollow.iter().copied().max_by(|&a, &b| self.patch(a).area.total_cmp(&self.patch(b).area));
        ways.filter(|way| largest.is_some_and(|id| self.is_in_view(id, way.0)))
            .map(|(way, weight)| job(way, weight, false))
            .collect()
    }

    /// A V or a round trough has no floor to say where its mouth is. It looks the way of its land.
    fn mouth_of_trough(&self, hollow: &[PatchId]) -> Option<DVec3> {
        if hollow.len() > 3 || hollow.iter().any(|&id| self.is_ring(id)) {
            return None;
        }
        let looks = hollow.iter().filter_map(|&id| Some(self.normal(id)? * self.patch(id).area));
        let mean = looks.sum::<DVec3>().try_normalize()?;
        let beyond = hollow.iter().flat_map(|&id| self.joins(id)).map(|join| join.beyond);
        let mut lands = beyond.filter(|id| !hollow.contains(id)).filter_map(|id| self.plane_normal(id));
        lands.find(|normal| normal.dot(mean) > 0.999)
    }

    /// None if the profile is too deep for a cutter that could come from a floor's side instead.
    fn profile_weight(&self, hollow: &[PatchId], run: DVec3, has_floor: bool) -> Option<f64> {
        let side = hollow.iter().find_map(|&id| self.plane_normal(id)).or_else(|| self.normal(hollow[0]));
        let frame = Frame::new(DVec3::ZERO, run, side.unwrap_or_default());
        let extent = |way: DVec3| {
            hollow.iter().map(|&id| self.extent(id, way)).fold(Interval::EMPTY, Interval::union).length()
        };
        let is_through_plate = self.overall_size().is_some_and(|[_, width, height]| {
            height.direction.cross(run).length() < 1e-3 && MAX_PROFILE_DEPTH * height.length <= width.length
        });
        // A cutter that comes from a floor's side instead need reach only across the narrower way.
        let across = if has_floor { f64::min } else { f64::max };
        let depth = extent(run) / across(extent(frame.x), extent(frame.y));
        match is_through_plate {
            true => Some(PLATE_WEIGHT),
            false => (depth <= MAX_PROFILE_DEPTH || !has_floor)
                .then(|| (1.0 / (MAX_PROFILE_DEPTH * depth)).min(1.0)),
        }
    }

    /// The ends from which a drill makes a hole. A through hole is drilled from its counterbore.
    fn ways_to_drill(&self, bore: PatchId, hollow: &[PatchId]) -> Vec<DVec3> {
        let Some(axis) = self.axis(bore) else { return Vec::new() };
        let looks = |id: PatchId, point: DVec3, way: DVec3| self.normal_at(id, point).dot(way);
        let is_undercut = |way: DVec3| {
            hollow.iter().any(|&id| self.normal(id).is_some_and(|normal| normal.dot(way) < -0.5))
        };
        let mut ways = vec![axis.direction, -axis.direction];
        // A ray on the very axis could slip through the apex of a drill point.
        let origin = axis.origin + axis.direction.any_orthonormal_vector() * 20.0 * self.body.tolerance.fit;
        let is_clear = |direction: DVec3| self.cast(&Axis { origin, direction }, f64::INFINITY).is_none();
        ways.retain(|&way| !is_undercut(way) && is_clear(way));
        let is_widened = |way: &DVec3| {
            self.borders(bore).any(|border| {
                let point = self.body.edge(border.crease.joint.edge).at(0.5).0;
                let next = self.hollow_with(border.beyond);
                next.len() <= 4
                    && next.iter().any(|&id| self.coaxial(id, bore))
                    && looks(border.beyond, point, *way) > 0.1
            })
        };
        if ways.len() == 2 && ways.iter().any(is_widened) {
            ways.retain(is_widened);
        }
        ways
    }

    /// Whether a tool that comes from `way` sees some of a face.
    pub(super) fn is_in_view(&self, id: PatchId, way: DVec3) -> bool {
        let lift = 20.0 * self.body.tolerance.fit;
        self.lead(id).sample(3).iter().any(|at| {
            let ray = Axis { origin: at.point + at.normal * lift, direction: way };
            at.normal.dot(way) > -0.01 && self.cast(&ray, f64::INFINITY).is_none()
        })
    }
}
