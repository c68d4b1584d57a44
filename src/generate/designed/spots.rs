//! Finds room for details on the flat faces of a part.

use glam::{DVec2, DVec3};

use crate::brep::{CurveKind, Face, SurfaceKind};
use crate::generate::dice::Dice;
use crate::graph::{Aag, Convexity};
use crate::math::{Aabb, Axis, Frame};

/// The thickest sheet, in mm.
pub(super) const MOST_GAUGE: f64 = 4.0;

/// A flat face, seen in a frame at its centroid with `z` out of the material and `x` along its
/// longest straight edge.
pub(super) struct Flat<'a> {
    face: &'a Face,
    pub frame: Frame,
    sides: Vec<[DVec2; 2]>,
}

impl Flat<'_> {
    /// How far a point is from the nearest edge; 0 if it is off the face.
    pub fn clearance(&self, point: DVec2) -> f64 {
        let to_side = |&[a, b]: &[DVec2; 2]| {
            let share = ((point - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0);
            point.distance(a.lerp(b, share))
        };
        let is_on_face = self.face.region.contains(self.face.surface.locate(self.frame.lift(point), None));
        if is_on_face { self.sides.iter().map(to_side).fold(f64::INFINITY, f64::min) } else { 0.0 }
    }

    /// The least and the greatest corner of the box round it.
    pub fn bounds(&self) -> [DVec2; 2] {
        let corners = || self.sides.iter().map(|side| side[0]);
        [corners().fold(DVec2::INFINITY, DVec2::min), corners().fold(DVec2::NEG_INFINITY, DVec2::max)]
    }

    pub fn frame_at(&self, point: DVec2) -> Frame {
        Frame { origin: self.frame.lift(point), ..self.frame }
    }
}

/// A free rectangle of `half` about the origin of `frame`.
pub(super) struct Spot {
    pub frame: Frame,
    pub half: DVec2,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Material {
    Solid,
    /// It is cut only from its sides, and right through.
    Sheet,
}

pub(super) struct Spots<'a> {
    pub material: Material,
    graph: &'a Aag<'a>,
    /// The room of the details of this round, which are not yet in the part.
    taken: Vec<Aabb>,
}

impl<'a> Spots<'a> {
    pub fn new(graph: &'a Aag<'a>, material: Material) -> Self {
        Self { material, graph, taken: Vec::new() }
    }

    pub fn size(&self) -> f64 {
        self.graph.body.bounds.diagonal()
    }

    pub fn flat(&self, dice: &mut Dice) -> Option<Flat<'a>> {
        let body = self.graph.body;
        let flats: Vec<&Face> =
            body.faces.iter().filter(|face| face.surface.kind() == SurfaceKind::Plane).collect();
        let face = *dice.weighted(&flats, |face| face.area.powf(0.8))?;
        let (edges, normal) =
            (|| face.coedges().map(|coedge| body.edge(coedge.edge)), face.normal(DVec2::ZERO));
        let longest = edges()
            .filter(|edge| edge.kind() == CurveKind::Line)
            .max_by(|a, b| a.length.total_cmp(&b.length));
        let along = longest.map_or(normal.any_orthonormal_vector(), |edge| edge.at(1.0).0 - edge.at(0.0).0);
        let frame = Frame::new(face.centroid, normal, along);
        let sides = edges().flat_map(|edge| edge.points().zip(edge.points().skip(1)));
        Some(Flat { face, frame, sides: sides.map(|(a, b)| [frame.flatten(a), frame.flatten(b)]).collect() })
    }

    /// A rectangle in the midst of a flat. Designers like the middle.
    pub fn inside(&self, dice: &mut Dice) -> Option<Spot> {
        let flat = self.flat(dice)?;
        let [lo, hi] = flat.bounds();
        let centre =
            DVec2::from([0, 1].map(|i| if dice.chance(0.4) { 0.0 } else { dice.between(lo[i], hi[i]) }));
        let room = Some(flat.clearance(centre)).filter(|&room| room > 0.02 * self.size())?;
        let width = room * dice.between(0.25, 0.7);
        let has_room = |steps: &u32| {
            [-1.0, 1.0].iter().all(|side| {
                flat.clearance(centre + DVec2::X * side * width * f64::from(*steps) / 2.0) > 1.42 * width
            })
        };
        let most = (1..=dice.count(0, 8) as u32).take_while(has_room).last().unwrap_or(0);
        Some(Spot {
            frame: flat.frame_at(centre),
            half: DVec2::new(width * (1.0 + f64::from(most) / 2.0), width),
        })
    }

    /// The middle of a straight outside edge, with `x` along it and `y` into a flat. `half` has half
    /// the edge's length, and how far the flat goes on.
    pub fn on_edge(&self, dice: &mut Dice) -> Option<Spot> {
        let body = self.graph.body;
        let creases = self.graph.faces.edge_weights();
        let creases: Vec<_> =
            creases.filter(|c| c.kind == CurveKind::Line && c.convexity == Convexity::Convex).collect();
        let crease = dice.weighted(&creases, |crease| crease.length)?;
        let side = dice.pick(&crease.joint.sides)?;
        let face = Some(body.face(side.face)).filter(|face| face.surface.kind() == SurfaceKind::Plane)?;
        let [from, to] =
            [!side.forward, side.forward].map(|end| body.edge(crease.joint.edge).at(f64::from(end)).0);
        let frame = Frame::new(from.midpoint(to), face.normal(DVec2::ZERO), to - from);
        let reach = self.distance(frame.origin + (frame.y - frame.z) * 1e-3, frame.y)?;
        Some(Spot { frame, half: DVec2::new(crease.length / 2.0, reach) })
    }

    fn distance(&self, origin: DVec3, direction: DVec3) -> Option<f64> {
        self.graph.cast(&Axis { origin, direction }, f64::INFINITY).map(|hit| hit.distance)
    }

    /// The least and the greatest depth of the material under a spot. The edge of a sheet has none.
    pub fn depths(&self, spot: &Spot) -> Option<[f64; 2]> {
        let under = |at: [f64; 2]| {
            self.distance(spot.frame.lift(spot.half * DVec2::from(at)) - spot.frame.z * 1e-3, -spot.frame.z)
        };
        let depths =
            [[0.0, 0.0], [0.9, 0.9], [0.9, -0.9], [-0.9, 0.9], [-0.9, -0.9]].into_iter().filter_map(under);
        let range = depths
            .map(|depth| [depth + 1e-3; 2])
            .reduce(|[lo, hi], [depth, _]| [lo.min(depth), hi.max(depth)]);
        range.filter(|range| self.material == Material::Solid || range[1] < MOST_GAUGE + 0.1)
    }

    /// How much air there is above a spot.
    pub fn headroom(&self, spot: &Spot) -> f64 {
        self.distance(spot.frame.origin + spot.frame.z * 1e-3, spot.frame.z).unwrap_or(f64::INFINITY)
    }

    /// Takes the room of a spot between two heights, if it is still free.
    pub fn take(&mut self, spot: &Spot, heights: [f64; 2]) -> Option<()> {
        let corners = [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]]
            .map(|at| spot.frame.lift(spot.half * DVec2::from(at)));
        let room =
            Aabb::of(corners.into_iter().flat_map(|corner| heights.map(|z| corner + spot.frame.z * z)))
                .grown(0.1);
        self.taken.iter().all(|other| !other.meets(room)).then(|| self.taken.push(room))
    }
}
