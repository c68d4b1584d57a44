//! Labels the kinds of a part from how it was built. It asks no rule, and nothing of the setups that
//! the recogniser would read, so a network that learns from it does not learn their mistakes.
//!
//! Each face comes from an operation, which says what it made and from which way. Where a planner could
//! name some faces in two ways, they are `arguable`, and teach nothing of that kind.

mod easings;
mod kind;
mod operation;
mod walls;

use std::f64::consts::PI;

use glam::DVec3;
use smallvec::SmallVec;

pub(crate) use kind::Kind;
pub(super) use operation::{Operation, Up, Work};

use super::workpiece::{Maker, Workpiece};
use crate::brep::SurfaceKind;
use crate::graph::{Aag, PatchId};
use crate::truth::{BuiltFeature, Truth};

/// A face looks along a direction if their cosine is over this.
const LOOKS_ALONG: f64 = 0.7;
/// A drilling is a hole if it still wraps this far round, and a bore if it wraps that far.
const HOLE_SWEEP: f64 = 280.0 / 180.0 * PI;
const BORE_SWEEP: f64 = 190.0 / 180.0 * PI;

struct Labeller<'a> {
    graph: Aag<'a>,
    operations: &'a [Operation],
    /// For each patch. It has several where cuts run into each other on one surface.
    makers: Vec<SmallVec<[Maker; 2]>>,
    setups: Vec<DVec3>,
    features: Vec<BuiltFeature>,
}

/// Adds the features as they were built, and the setups. `operations` are in the order of their makers.
pub(super) fn label(piece: &Workpiece, operations: &[Operation], truth: &mut Truth) {
    let graph = Aag::new(piece.view());
    let makers_of = |id: PatchId| {
        let mut makers: SmallVec<_> = graph.patch(id).faces.iter().map(|&face| piece.maker(face)).collect();
        makers.sort_unstable();
        makers.dedup();
        makers
    };
    let makers = graph.patch_ids().map(makers_of).collect();
    let mut labeller = Labeller { graph, operations, makers, setups: Vec::new(), features: Vec::new() };
    labeller.setups = labeller.find_setups();
    (0..operations.len()).for_each(|place| labeller.add_operation(Maker::new(place)));
    labeller.add_fillets();
    labeller.add_chamfers();
    labeller.add_walls();
    truth.setups = labeller.setups.iter().map(DVec3::to_array).collect();
    truth.built = labeller.features;
}

impl Labeller<'_> {
    fn faces_of(&self, maker: Maker) -> Vec<PatchId> {
        self.graph.patch_ids().filter(|id| self.makers[id.index()].contains(&maker)).collect()
    }

    /// Of several, a bay says most about a face.
    fn operation_of(&self, id: PatchId) -> &Operation {
        let makers = &self.makers[id.index()];
        let all = || makers.iter().map(|maker| &self.operations[maker.index()]);
        all().find(|own| matches!(own.work, Work::Bay(_))).unwrap_or(&self.operations[makers[0].index()])
    }

    /// A point on or near a patch, and its normal there.
    fn sample(&self, id: PatchId) -> (DVec3, DVec3) {
        let face = self.graph.lead(id);
        let sample = face.samples().first().map(|sample| (sample.point, sample.normal));
        sample.unwrap_or_else(|| (face.centroid, face.normal_near(face.centroid)))
    }

    /// The cosine between a patch's normal and the way up.
    fn rise(&self, id: PatchId, up: Up) -> f64 {
        let (point, normal) = self.sample(id);
        normal.dot(up.at(point))
    }

    fn is(&self, id: PatchId, surface: SurfaceKind) -> bool {
        self.graph.patch(id).kind == surface
    }

    /// The ways from which the bays were cut, the one that made most area first.
    fn find_setups(&self) -> Vec<DVec3> {
        let mut areas: Vec<(DVec3, f64)> = Vec::new();
        for id in self.graph.patch_ids() {
            let &Operation { work: Work::Bay(_), up: Up::Along(up), .. } = self.operation_of(id) else {
                continue;
            };
            match areas.iter_mut().find(|(known, _)| known.dot(up) > 0.99) {
                Some((_, area)) => *area += self.graph.patch(id).area,
                None => areas.push((up, self.graph.patch(id).area)),
            }
        }
        areas.sort_by(|(_, a), (_, b)| b.total_cmp(a));
        areas.into_iter().map(|(up, _)| up).collect()
    }

    fn add(&mut self, kind: Kind, faces: &[PatchId]) -> Option<&mut BuiltFeature> {
        let faces = Some(self.graph.entity_ids(faces.iter().copied())).filter(|faces| !faces.is_empty())?;
        self.features.push(BuiltFeature { kind: kind.name().into(), faces, ..BuiltFeature::default() });
        self.features.last_mut()
    }

    fn add_arguable(&mut self, kinds: &[Kind], faces: &[PatchId]) {
        for &kind in kinds {
            self.add(kind, faces).into_iter().for_each(|feature| feature.arguable = true);
        }
    }

    /// With the faces of its kind's `upright_role`.
    fn add_upright(&mut self, kind: Kind, faces: &[PatchId], role: &[PatchId], up: Option<Up>) {
        let role = kind.upright_role().map(|name| (name.into(), self.graph.entity_ids(role.iter().copied())));
        let setup =
            self.setups.iter().position(|&way| matches!(up, Some(Up::Along(up)) if up.dot(way) > 0.99));
        if let Some(feature) = self.add(kind, faces) {
            feature.roles.extend(role);
            feature.setup = setup;
        }
    }

    /// Gives the last feature, if it has any `faces`, the rounds between them.
    fn add_easings(&mut self, faces: &[PatchId], easings: &[PatchId]) {
        let easings = self.graph.entity_ids(easings.iter().copied());
        if let Some(feature) = self.features.last_mut().filter(|_| !faces.is_empty() && !easings.is_empty()) {
            feature.roles.insert("fillet".into(), easings);
        }
    }

    fn add_operation(&mut self, maker: Maker) {
        let (operation, faces) = (self.operations[maker.index()], self.faces_of(maker));
        let (easings, main): (Vec<_>, Vec<_>) = faces.iter().partition(|&&id| self.only_eases(id));
        let those = |test: &dyn Fn(PatchId) -> bool| -> Vec<PatchId> {
            main.iter().copied().filter(|&id| test(id)).collect()
        };
        let rise = |id: PatchId| self.rise(id, operation.up);
        match operation.work {
            Work::Stock { .. } => self.add_stock(&main),
            Work::Bay(Some(kind)) => {
                let floors = those(&|id| rise(id) > LOOKS_ALONG);
                let roofs = those(&|id| rise(id) < -LOOKS_ALONG);
                let known_by = those(&|id| !roofs.contains(&id));
                self.add_upright(kind, &known_by, &floors, Some(operation.up));
                self.add_easings(&known_by, &easings);
                self.add_arguable(&[kind], &roofs);
            }
            Work::Makes(kind) if self.is_closed_in(kind, &main, operation.up) => {
                self.add_arguable(&[Kind::Pocket, Kind::Passage, Kind::Slot, Kind::Step], &main);
            }
            // A plain slot or step looks the same from each of its open sides.
            Work::Makes(kind @ (Kind::Slot | Kind::Step)) => {
                let floors = those(&|id| !main.iter().any(|&other| self.are_opposed(id, other)));
                self.add_upright(kind, &main, &floors, None);
                self.add_easings(&main, &easings);
            }
            Work::Makes(Kind::Hole) => self.add_drilling(&those(&|id| self.is(id, SurfaceKind::Cylinder))),
            Work::Makes(kind @ (Kind::Boss | Kind::Flats)) => {
                let is_wall = |id: PatchId| kind == Kind::Boss || self.is(id, SurfaceKind::Plane);
                let walls = those(&|id| rise(id).abs() < LOOKS_ALONG && is_wall(id));
                self.add(kind, &walls);
                self.add_easings(&walls, &easings);
            }
            // The hole of a lug is drawn with its outline.
            Work::Trim => {
                let is_bore = |id: PatchId| self.is(id, SurfaceKind::Cylinder) && self.graph.bend(id) < 0.0;
                let is_whole = |id: PatchId| self.graph.sweep(id).is_some_and(|sweep| sweep >= HOLE_SWEEP);
                self.add(Kind::Hole, &those(&|id| is_bore(id) && is_whole(id)));
            }
            Work::Makes(Kind::Fillet | Kind::Chamfer) | Work::Bay(None) | Work::Vague => {}
            Work::Makes(kind) => {
                self.add(kind, &main);
                self.add_easings(&main, &easings);
            }
        }
        self.add_arguable(operation.rivals, &main);
    }

    fn are_opposed(&self, a: PatchId, b: PatchId) -> bool {
        self.graph.plane_normal(a).zip(self.graph.plane_normal(b)).is_some_and(|(p, q)| p.dot(q) < -0.99)
    }

    /// Whether a cut has come out with more sides than its kind has, as it ended in other material.
    fn is_closed_in(&self, kind: Kind, faces: &[PatchId], up: Up) -> bool {
        let opposed = || faces.iter().filter(|&&id| faces.iter().any(|&other| self.are_opposed(id, other)));
        let is_square = |a: PatchId, b: PatchId| self.sample(a).1.dot(self.sample(b).1).abs() < LOOKS_ALONG;
        match kind {
            Kind::Step => opposed().next().is_some(),
            Kind::Slot => opposed().any(|&a| opposed().any(|&b| is_square(a, b))),
            Kind::Passage => faces.iter().any(|&id| self.rise(id, up).abs() > LOOKS_ALONG),
            _ => false,
        }
    }

    fn add_stock(&mut self, faces: &[PatchId]) {
        for &id in faces {
            let is_whole = self.graph.sweep(id).is_some_and(|sweep| sweep >= HOLE_SWEEP);
            match self.graph.patch(id).kind {
                SurfaceKind::Cylinder if is_whole && self.graph.bend(id) > 0.0 => {
                    self.add(Kind::Shaft, &[id]);
                }
                SurfaceKind::Cylinder if is_whole => {
                    self.add(Kind::Hole, &[id]);
                }
                SurfaceKind::Cylinder => self.add_arguable(&[Kind::Shaft, Kind::Bore], &[id]),
                SurfaceKind::Cone if self.graph.easing(id).is_none() => {
                    self.add_arguable(&[Kind::Taper], &[id]);
                }
                _ if self.is_in_outline_corner(id) => self.add_arguable(&[Kind::Slot, Kind::Step], &[id]),
                _ => {}
            }
        }
    }

    /// Whether a flat of the stock meets another in an inside corner, as in an L-shaped plate.
    fn is_in_outline_corner(&self, id: PatchId) -> bool {
        let is_stock_flat = |id: PatchId| {
            self.is(id, SurfaceKind::Plane) && matches!(self.operation_of(id).work, Work::Stock { .. })
        };
        is_stock_flat(id)
            && self.graph.joins(id).iter().any(|join| join.is_inside() && is_stock_flat(join.beyond))
    }

    /// Other cuts may have opened its side.
    fn add_drilling(&mut self, walls: &[PatchId]) {
        let widest = walls.iter().filter_map(|&id| self.graph.sweep(id)).fold(0.0, f64::max);
        if widest >= HOLE_SWEEP {
            self.add(Kind::Hole, walls);
        } else if widest >= BORE_SWEEP {
            self.add(Kind::Bore, walls);
            self.add_arguable(&[Kind::Hole], walls);
        } else {
            self.add_arguable(&[Kind::Hole, Kind::Bore, Kind::Slot, Kind::Step], walls);
        }
    }
}
