//! From which ways a tool makes a body, and so which faces are floors and which are walls.
//!
//! 1. `jobs` lists what a tool could do from one direction: clear a floor with the walls round it,
//!    or follow a profile that has no floor.
//! 2. `choice` takes the direction whose jobs make most area, then the best for what is left, and
//!    so on. A face that is a wall of one job can be the floor of no later one.
//! 3. `footing` says what each wall stands on.
//! 4. Here the faces that a lathe makes are moved to a setup of their own.

mod choice;
mod footing;
mod jobs;

use glam::DVec3;
use smallvec::SmallVec;

use super::{Aag, PatchId};
use crate::brep::Sample;
use crate::math::{Axis, canonical_direction};
use choice::Choice;

/// A face is turned or drilled if it wraps this far round its axis. A slit may take the rest.
const MIN_TURNED_SWEEP: f64 = 280_f64.to_radians();

/// One way from which a tool comes.
pub(crate) struct Setup {
    /// From the part to the tool, or along the axis if it is turned.
    pub direction: DVec3,
    pub turned: bool,
    /// The faces that no earlier setup makes.
    pub faces: Vec<PatchId>,
}

/// What a face is to the tool that makes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Floor,
    /// It looks at the tool, and is the top of something that stands out from a wall, such as a tab.
    Top,
    Wall,
}

/// How one face is read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FaceReading {
    pub role: Role,
    /// The way from which it is seen so.
    pub up: DVec3,
    /// How many directions were chosen before that one.
    pub precedence: usize,
    /// Whether its setup sees no floor in its hollow.
    pub is_profile: bool,
}

/// The reading of a whole body.
pub(super) struct Machining {
    readings: Vec<Option<FaceReading>>,
    passes: Vec<choice::Pass>,
}

/// A body's setups, the one that makes most area first and those that only drill last.
#[derive(Default)]
pub(crate) struct Setups {
    pub list: Vec<Setup>,
    /// For each patch, the places in `list` of the setups that could make it.
    makers: Vec<SmallVec<[usize; 2]>>,
}

impl Setups {
    /// The first setup that makes all of some faces. Those that no tool need touch do not count.
    pub fn making(&self, faces: &[PatchId]) -> Option<usize> {
        let makers = || {
            faces.iter().filter_map(|face| self.makers.get(face.index())).filter(|makers| !makers.is_empty())
        };
        makers().next()?.iter().copied().filter(|place| makers().all(|other| other.contains(place))).min()
    }
}

impl Aag<'_> {
    fn machining(&self) -> &Machining {
        self.machining.get_or_init(|| Choice::make(self))
    }

    /// None for a face that is in no hollow, or that no tool reaches.
    pub fn reading_of(&self, id: PatchId) -> Option<FaceReading> {
        self.machining().readings[id.index()]
    }

    pub fn has_role(&self, id: PatchId, role: Role) -> bool {
        self.reading_of(id).is_some_and(|reading| reading.role == role)
    }

    /// An open surface has none.
    pub fn setups(&self) -> &Setups {
        self.setups.get_or_init(|| if self.body.solid { self.rank_setups() } else { Setups::default() })
    }

    fn rank_setups(&self) -> Setups {
        let mut passes = self.machining().passes.clone();
        self.fold_oblique(&mut passes);
        let mut turned = None;
        if let Some(axis) = self.bar_axis() {
            let is_turned: Vec<bool> = self.patch_ids().map(|id| self.is_turned_about(id, &axis)).collect();
            passes.iter_mut().for_each(|pass| pass.faces.retain(|face| !is_turned[face.index()]));
            let along = passes
                .iter()
                .map(|pass| pass.direction)
                .find(|way| way.cross(axis.direction).length() < 1e-3);
            let direction = along.unwrap_or(canonical_direction(axis.direction));
            let faces = self.patch_ids().filter(|id| is_turned[id.index()]).collect();
            turned = Some(choice::Pass { direction, faces, only_drills: false });
        }
        let mut is_made = vec![false; self.patch_ids().len()];
        let mut ranked = Vec::new();
        for (pass, turned) in
            turned.into_iter().map(|pass| (pass, true)).chain(passes.into_iter().map(|pass| (pass, false)))
        {
            let mut faces = pass.faces.clone();
            faces.retain(|face| !std::mem::replace(&mut is_made[face.index()], true));
            let area: f64 = faces.iter().map(|&face| self.patch(face).area).sum();
            if !faces.is_empty() {
                ranked.push((Setup { direction: pass.direction, turned, faces }, pass, area as f32));
            }
        }
        ranked.sort_by(|a, b| a.1.only_drills.cmp(&b.1.only_drills).then(b.2.total_cmp(&a.2)));
        let mut setups = Setups { list: Vec::new(), makers: vec![SmallVec::new(); is_made.len()] };
        for (setup, pass, _) in ranked {
            pass.faces.iter().for_each(|face| setups.makers[face.index()].push(setups.list.len()));
            setups.list.push(setup);
        }
        setups
    }

    /// Facets and slopes need no setup of their own if a tool reaches them from those that are
    /// square to the stock.
    fn fold_oblique(&self, passes: &mut [choice::Pass]) {
        let spans = self.overall_size().into_iter().flatten();
        let is_square = |way: DVec3| spans.clone().any(|span| span.direction.cross(way).length() < 1e-3);
        let (square, oblique): (Vec<usize>, Vec<usize>) = (0..passes.len())
            .filter(|&place| !passes[place].only_drills)
            .partition(|&place| is_square(passes[place].direction));
        for place in oblique {
            let host = |&face: &PatchId| {
                let looks = |way: DVec3| self.normal(face).is_some_and(|normal| normal.dot(way) > -0.01);
                let reaches = |way: DVec3| looks(way) && self.is_in_view(face, way);
                square.iter().copied().find(|&host| host < place && reaches(passes[host].direction))
            };
            let Some(hosts) = passes[place].faces.iter().map(host).collect::<Option<Vec<_>>>() else {
                continue;
            };
            for (face, host) in std::mem::take(&mut passes[place].faces).into_iter().zip(hosts) {
                passes[host].faces.push(face);
            }
        }
    }

    /// Whether a face is a whole ring about some axis.
    fn is_ring(&self, id: PatchId) -> bool {
        self.sweep(id).is_some_and(|sweep| sweep >= MIN_TURNED_SWEEP)
    }

    /// Whether a hollow face is in clear view from its axis, and hidden from outside.
    fn is_barrel_bay(&self, id: PatchId, radius: f64) -> bool {
        let lift = 20.0 * self.body.tolerance.fit;
        let sees_axis = |at: &Sample| {
            self.cast(&Axis { origin: at.point + at.normal * lift, direction: at.normal }, radius).is_none()
        };
        self.bend(id) < 0.0
            && self.covered(id).is_some_and(|covered| covered > 0.5)
            && self.lead(id).sample(3).iter().all(sees_axis)
    }

    /// Whether a lathe leaves a face: it is round about the axis, or a flat between such faces.
    fn is_turned_about(&self, id: PatchId, axis: &Axis) -> bool {
        let is_round = |id: PatchId| {
            self.is_about(id, axis) && (self.bend(id) > 0.0 || self.is_ring(id) || self.axis(id).is_none())
        };
        let Some(normal) = self.plane_normal(id) else { return is_round(id) };
        let outline = || self.borders(id).filter(|border| border.own.outer);
        let round: f64 =
            outline().filter(|border| is_round(border.beyond)).map(|border| border.crease.length).sum();
        normal.cross(axis.direction).length() < 1e-3
            && 2.0 * round > outline().map(|border| border.crease.length).sum()
    }
}
