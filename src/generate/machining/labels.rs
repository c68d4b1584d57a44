//! Writes the truth of a finished part. A size is kept only if the solid still shows it.

use glam::DVec3;

use super::class::Class;
use crate::brep::{Body, Face, FaceId, Surface};
use crate::generate::built::{Kind, Operation, Work};
use crate::generate::workpiece::{Maker, Workpiece};
use crate::graph::{Aag, Convexity};
use crate::math::Interval;
use crate::truth::{FaceTruth, FeatureTruth, Truth};

/// What a feature's faces must have for one of its sizes to be measurable.
#[derive(Clone, Copy)]
pub(super) enum Evidence {
    /// They span the size in this direction.
    Extent(DVec3),
    Radius(f64),
    /// A cone of this included angle, in degrees.
    Cone(f64),
    /// A flat face at 45° to two neighbours that are still this far set back.
    SquareChamfer(f64),
}

/// Sizes that have their name only beside another: a length is the greater of two, and a
/// counterbore the wider of two bores.
const PAIRED: [(&str, &str); 3] =
    [("length", "width"), ("width", "length"), ("counterbore_diameter", "diameter")];

/// What was meant by one operation.
pub(super) struct Record {
    pub class: Class,
    kind: &'static str,
    /// The direction along which its bottom faces look.
    pub bottom: Option<DVec3>,
    sizes: Vec<(&'static str, f64, Evidence)>,
}

impl Record {
    pub fn new(class: Class, kind: &'static str) -> Self {
        Self { class, kind, bottom: None, sizes: Vec::new() }
    }

    pub fn size(mut self, name: &'static str, value: f64, evidence: Evidence) -> Self {
        self.sizes.push((name, value, evidence));
        self
    }

    pub fn extent(self, name: &'static str, value: f64, direction: DVec3) -> Self {
        self.size(name, value, Evidence::Extent(direction))
    }

    pub fn diameter(self, name: &'static str, radius: f64) -> Self {
        self.size(name, 2.0 * radius, Evidence::Radius(radius))
    }

    pub fn has(&self, name: &str) -> bool {
        self.sizes.iter().any(|size| size.0 == name)
    }

    fn is_bottom(&self, face: &Face) -> bool {
        match face.surface {
            Surface::Plane(frame) => {
                self.class != Class::ThroughHole
                    && self.bottom.is_some_and(|direction| near(direction.dot(frame.z).abs(), 1.0))
            }
            Surface::Cone { half_angle, .. } => self
                .sizes
                .iter()
                .any(|size| size.0 == "tip_angle" && near(size.1, 2.0 * half_angle.to_degrees())),
            _ => false,
        }
    }
}

fn near(a: f64, b: f64) -> bool {
    (a - b).abs() < 1e-6
}

fn holds(evidence: Evidence, value: f64, graph: &Aag<'_>, ids: &[FaceId]) -> bool {
    let body: &Body = graph.body;
    let mut faces = ids.iter().map(|&id| body.face(id));
    let extent = |face: &Face, direction: DVec3| face.extent(&body.edges, direction);
    match evidence {
        Evidence::Extent(direction) => near(faces.map(|face| extent(face, direction)).fold(Interval::EMPTY, Interval::union).length(), value),
        Evidence::Radius(radius) => faces.any(|face| face.ball_radius().is_some_and(|found| near(found.abs(), radius))),
        Evidence::Cone(angle) => faces.any(|face| matches!(face.surface, Surface::Cone { half_angle, .. } if near(2.0 * half_angle.to_degrees(), angle))),
        Evidence::SquareChamfer(size) => ids.iter().all(|&id| {
            let patch = graph.patch_of(id);
            let at_45 = graph.borders(patch).filter(|border| {
                border.crease.convexity != Convexity::Smooth && near((border.crease.dihedral.to_degrees() - 180.0).abs(), 45.0)
            });
            let normals = at_45.filter_map(|border| graph.normal(border.beyond));
            normals.filter(|&direction| near(graph.extent(patch, direction).length(), size)).count() >= 2
        }),
    }
}

/// `records` are in the order of their makers, after the stock.
pub(super) fn truth(piece: &Workpiece, records: &[Record]) -> Truth {
    let (body, mut truth) = (piece.view(), Truth::default());
    let graph = Aag::new(body);
    for id in body.face_ids() {
        let record = piece.maker(id).index().checked_sub(1).and_then(|place| records.get(place));
        let class = Some(record.map_or("stock", |record| record.class.name()).into());
        let bottom = Some(record.is_some_and(|record| record.is_bottom(body.face(id))));
        truth.faces.insert(body.face(id).id, FaceTruth { class, bottom });
    }
    for (place, record) in records.iter().enumerate() {
        let ids: Vec<FaceId> =
            body.face_ids().filter(|&id| piece.maker(id) == Maker::new(place + 1)).collect();
        let stands = |name: &str| {
            record.sizes.iter().all(|size| size.0 != name || holds(size.2, size.1, &graph, &ids))
        };
        let partner = |name: &str| PAIRED.iter().find(|pair| pair.0 == name).map(|pair| pair.1);
        let shown = record.sizes.iter().filter(|size| stands(size.0) && partner(size.0).is_none_or(stands));
        truth.features.extend((!ids.is_empty()).then(|| FeatureTruth {
            class: Some(record.class.name().into()),
            kind: Some(record.kind.into()),
            faces: ids.iter().map(|&id| body.face(id).id).collect(),
            sizes: shown.map(|(name, value, _)| ((*name).into(), (*value).into())).collect(),
        }));
    }
    truth
}

/// The stock's, and then those of the records.
pub(super) fn operations(records: &[Record]) -> Vec<Operation> {
    let stock = Operation::STOCK.or(&[Kind::Boss, Kind::Shaft, Kind::Taper, Kind::Ball, Kind::Flats]);
    let operation = |record: &Record| {
        let (work, rivals) = match Kind::of_class(record.class.name()) {
            Some((Kind::Pocket, rivals)) => (Work::Bay(Some(Kind::Pocket)), rivals),
            Some((kind, rivals)) => (Work::Makes(kind), rivals),
            None => (Work::Vague, &[][..]),
        };
        Operation::new(work, record.bottom.unwrap_or(DVec3::Z)).or(rivals)
    };
    [stock].into_iter().chain(records.iter().map(operation)).collect()
}
