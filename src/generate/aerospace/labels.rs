//! Labels an airframe part from how it was milled: by the stage that made each face, the way it
//! looks, and the thicknesses that its walls were given.

use petgraph::unionfind::UnionFind;

use super::layout::Layout;
use crate::brep::SurfaceKind;
use crate::generate::built::{Kind, Work};
use crate::generate::job::Job;
use crate::graph::{Aag, Filling, PatchId};
use crate::truth::{AEROSPACE_CLASSES, FaceTruth, FeatureTruth, Truth};

/// Larger than any fillet that is milled, and smaller than any curved rib, in mm.
const BLEND_RADIUS: f64 = 20.0;

/// In the order of `AEROSPACE_CLASSES`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    RibTop,
    RibSide,
    FlangeSide,
    Web,
    Fillet,
    Hole,
    Other,
}

impl Class {
    fn name(self) -> String {
        AEROSPACE_CLASSES[self as usize].into()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Stock,
    Pockets,
    Holes,
}

struct Labeller<'a> {
    graph: Aag<'a>,
    job: &'a Job,
    classes: Vec<Class>,
    instances: UnionFind<usize>,
    sized: Vec<FeatureTruth>,
}

pub(super) fn truth(job: &Job, layout: &Layout) -> Truth {
    let graph = Aag::new(job.piece.view());
    let instances = UnionFind::new(graph.patch_ids().count());
    let mut labeller = Labeller { graph, job, classes: Vec::new(), instances, sized: Vec::new() };
    labeller.classes = labeller.graph.patch_ids().map(|id| labeller.plain_class(id)).collect();
    for id in labeller.graph.patch_ids() {
        labeller.walls(id, layout);
        labeller.round_faces(id);
    }
    labeller.finish()
}

impl Labeller<'_> {
    fn made_by(&self, id: PatchId, stage: Stage) -> bool {
        match self.job.operation_of(self.graph.patch(id).faces[0]).work {
            Work::Stock { .. } => stage == Stage::Stock,
            Work::Bay(_) | Work::Makes(Kind::Passage) => stage == Stage::Pockets,
            Work::Makes(Kind::Hole) => stage == Stage::Holes,
            _ => false,
        }
    }

    fn rise(&self, id: PatchId) -> f64 {
        self.graph.normal(id).map_or(0.0, |normal| normal.z)
    }

    /// The class that a face has by itself. Sides are `Other` until they are paired.
    fn plain_class(&self, id: PatchId) -> Class {
        let patch = self.graph.patch(id);
        let floor_above = || {
            let opposite = self.graph.near_side(id, Filling::Solid, 5.0).into_iter();
            opposite
                .filter(|&other| self.made_by(other, Stage::Pockets) && self.rise(other) > 0.99)
                .any(|other| self.is_wall(id, other))
        };
        match patch.kind {
            _ if self.made_by(id, Stage::Holes) => Class::Hole,
            _ if patch.ball_radius.is_some_and(|radius| radius.abs() < BLEND_RADIUS) => Class::Fillet,
            SurfaceKind::Plane if self.rise(id).abs() > 0.5 => {
                let is_floor = self.made_by(id, Stage::Pockets) || (self.rise(id) < 0.0 && floor_above());
                if is_floor { Class::Web } else { Class::RibTop }
            }
            _ => Class::Other,
        }
    }

    fn is_wall(&self, a: PatchId, b: PatchId) -> bool {
        self.graph
            .gap(a, b)
            .is_some_and(|gap| gap.filling == Some(Filling::Solid) && gap.sampled.range.hi <= 5.001)
    }

    fn add_sized(&mut self, kind: &str, patches: &[PatchId], name: &str, value: f64) {
        let faces = patches.iter().flat_map(|&id| self.graph.faces_of(id)).map(|face| face.id).collect();
        let sizes = [(name.into(), ((value * 1e6).round() / 1e6).into())].into();
        self.sized.push(FeatureTruth { class: None, kind: Some(kind.into()), faces, sizes });
    }

    /// Pairs a side of a pocket with the faces behind it that are a designed thickness away.
    fn walls(&mut self, id: PatchId, layout: &Layout) {
        let is_side = |this: &Self, id: PatchId| {
            matches!(this.classes[id.index()], Class::Other | Class::RibSide | Class::FlangeSide)
        };
        if !is_side(self, id) || !self.made_by(id, Stage::Pockets) {
            return;
        }
        for other in self.graph.near_side(id, Filling::Solid, 5.0) {
            let outside = self.made_by(other, Stage::Stock);
            if !is_side(self, other) || !(outside || id < other) || !self.is_wall(id, other) {
                continue;
            }
            let Some(gap) = self.graph.gap(id, other) else { continue };
            let designed = layout.thicknesses.iter().find(|&&wall| {
                (gap.sampled.range.lo - wall).abs().max((gap.sampled.range.hi - wall).abs()) < 1e-4
            });
            if let Some(&thickness) = designed {
                let (class, kind) =
                    if outside { (Class::FlangeSide, "flange") } else { (Class::RibSide, "rib") };
                (self.classes[id.index()], self.classes[other.index()]) = (class, class);
                self.instances.union(id.index(), other.index());
                self.add_sized(kind, &[id, other], "thickness", thickness);
            }
        }
    }

    fn round_faces(&mut self, id: PatchId) {
        let Some(radius) = self.graph.patch(id).ball_radius else { return };
        match self.classes[id.index()] {
            Class::Hole => self.add_sized("hole", &[id], "diameter", 2.0 * radius.abs()),
            Class::Fillet => {
                let same = |other: &PatchId| {
                    self.graph.patch(*other).ball_radius.is_some_and(|r| (r - radius).abs() < 1e-6)
                };
                for other in self.graph.borders(id).map(|border| border.beyond).filter(same) {
                    self.instances.union(id.index(), other.index());
                }
                self.add_sized("fillet", &[id], "radius", radius.abs());
            }
            _ => {}
        }
    }

    fn finish(mut self) -> Truth {
        let mut truth = Truth::default();
        let mut instances = vec![FeatureTruth::default(); self.classes.len()];
        for id in self.graph.patch_ids() {
            let class = self.classes[id.index()];
            let is_floor = class == Class::Web && self.made_by(id, Stage::Pockets);
            for face in self.graph.faces_of(id) {
                truth.faces.insert(face.id, FaceTruth { class: Some(class.name()), bottom: Some(is_floor) });
                // One top or underside may serve the whole part, so it is in no instance.
                if is_floor || !matches!(class, Class::RibTop | Class::Web | Class::Other) {
                    let instance = &mut instances[self.instances.find_mut(id.index())];
                    instance.class = Some(class.name());
                    instance.faces.push(face.id);
                }
            }
        }
        truth.features =
            instances.into_iter().filter(|instance| instance.class.is_some()).chain(self.sized).collect();
        truth.complete = ["rib", "flange", "fillet", "hole"].map(String::from).into();
        truth
    }
}
