//! How two faces meet along an edge.

use std::f64::consts::PI;

use crate::brep::{Body, CurveKind, Face, Joint, SurfaceKind};

/// Faces whose normals differ by less meet smoothly, in radians. It is under the least draft in use.
const SMOOTH: f64 = 0.008;
/// Likewise beside a free surface, which exporters make only roughly tangent.
const SMOOTH_FREE: f64 = 0.04;
/// Normals this near to opposite may be either side of it by rounding.
const CUSP: f64 = 1e-5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Convexity {
    Convex,
    Concave,
    Smooth,
}

/// What the graph knows of an edge.
pub(crate) struct Crease {
    pub joint: Joint,
    pub kind: CurveKind,
    pub length: f64,
    /// The angle through the material, in radians: π/2 at the edge of a cube, π where smooth.
    pub dihedral: f64,
    pub convexity: Convexity,
}

impl Crease {
    pub(super) fn of(body: &Body, joint: Joint) -> Self {
        let edge = body.edge(joint.edge);
        let [a, b] = joint.sides.map(|side| body.face(side.face));
        let turn_at = |share: f64| {
            let (point, tangent) = edge.at(share);
            let (from, to) = (a.normal_near(point), b.normal_near(point));
            let turn = from.cross(to).dot(tangent).atan2(from.dot(to));
            match turn {
                // Where faces meet back to back, only their curving tells a knife edge from a crack.
                _ if turn.abs() > PI - CUSP => {
                    let bulge =
                        |face: &Face| face.curvatures(face.surface.locate(point, None)).iter().sum::<f64>();
                    if bulge(a) + bulge(b) > 0.0 { -PI } else { PI }
                }
                _ if joint.sides[0].forward => turn,
                _ => -turn,
            }
        };
        let free = [a, b].iter().any(|face| face.surface.kind() == SurfaceKind::Freeform);
        let turn = if edge.kind() == CurveKind::Other || free {
            // The angle may change along such an edge, and vanish at one place.
            let mut turns = [0.17, 0.5, 0.83].map(turn_at);
            turns.sort_unstable_by(f64::total_cmp);
            turns[1]
        } else {
            turn_at(0.5)
        };
        let convexity = match turn {
            _ if turn.abs() <= if free { SMOOTH_FREE } else { SMOOTH } => Convexity::Smooth,
            0.0.. => Convexity::Convex,
            _ => Convexity::Concave,
        };
        let dihedral = PI - turn;
        Self { joint, kind: edge.kind(), length: edge.length, dihedral, convexity }
    }
}
