//! Finds a free rectangle on a flat face, which a tool can reach, to sketch a feature in.

use glam::{DVec2, DVec3};

use super::class::{Anchor, Class};
use super::{CLEARANCE, LEAST, OVERSHOOT, Style};
use crate::brep::{CurveKind, Face, FaceId, SurfaceKind};
use crate::generate::dice::Dice;
use crate::graph::{Aag, Convexity};
use crate::math::{Axis, Frame, Interval};

/// How often a blind hole of the crossed style is drilled so near an edge that it breaks out of the side.
const BREAKOUT_CHANCE: f64 = 0.35;

/// The rectangle from the frame's origin to `size`. `z` is out of the material, and an edge that
/// the feature opens on runs along `x`; in a corner, another runs along `y`.
pub(super) struct Site {
    pub frame: Frame,
    pub size: DVec2,
    pub depth: f64,
}

/// A straight convex edge, with its face on the left.
#[derive(Clone, Copy)]
struct ConvexEdge {
    face: FaceId,
    from: DVec3,
    to: DVec3,
}

pub(super) struct Finder<'a> {
    /// The part to sketch on, and the part as it is now, which limits the depth.
    graph: &'a Aag<'a>,
    now: &'a Aag<'a>,
    planes: Vec<FaceId>,
    convex_edges: Vec<ConvexEdge>,
}

/// A random part of `room`, no less than the least size.
fn part_of(dice: &mut Dice, room: f64) -> Option<f64> {
    (room >= LEAST).then(|| (room * dice.between(0.1, 1.0)).max(LEAST))
}

impl<'a> Finder<'a> {
    pub fn new(graph: &'a Aag<'a>, now: &'a Aag<'a>) -> Self {
        let body = graph.body;
        let flat = |face: &FaceId| body.face(*face).surface.kind() == SurfaceKind::Plane;
        let sharp = graph
            .faces
            .edge_weights()
            .filter(|c| c.kind == CurveKind::Line && c.convexity == Convexity::Convex);
        let convex_edges = sharp.flat_map(|crease| {
            let ends = [0.0, 1.0].map(|share| body.edge(crease.joint.edge).at(share).0);
            let sides = crease.joint.sides.into_iter().filter(|side| side.outer && flat(&side.face));
            sides.map(move |side| ConvexEdge {
                face: side.face,
                from: ends[usize::from(!side.forward)],
                to: ends[usize::from(side.forward)],
            })
        });
        Self {
            graph,
            now,
            convex_edges: convex_edges.collect(),
            planes: body.face_ids().filter(flat).collect(),
        }
    }

    /// A site inside a face is near `beside`, if that is given.
    pub fn site(&self, dice: &mut Dice, class: Class, style: Style, beside: Option<&Site>) -> Option<Site> {
        let (frame, size) = match class.anchor() {
            Anchor::Inside => self.inside(dice, class, style, beside)?,
            anchor => self.on_edge(dice, anchor)?,
        };
        let inset = |share: [f64; 2]| frame.lift(size * (0.002 + 0.996 * DVec2::from(share)));
        let corners = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [0.5, 0.5]];
        if corners.iter().any(|&at| self.distance(inset(at), frame.z).is_some()) {
            return None;
        }
        if class.is_through() {
            let bounds = self.graph.body.bounds;
            let longest = (bounds.max - bounds.min).max_element() + OVERSHOOT;
            return Some(Site {
                frame,
                size,
                depth: if style == Style::Crossed { longest } else { bounds.diagonal() },
            });
        }
        let grid = Interval::new(0.0, 1.0)
            .steps(6)
            .flat_map(|x| Interval::new(0.0, 1.0).steps(6).map(move |y| [x, y]));
        let rooms = Interval::of(grid.filter_map(|at| self.distance(inset(at), -frame.z)));
        // In a shop's parts a blind feature may break into another.
        let room = if style == Style::Shop && dice.chance(0.15) { rooms.hi } else { rooms.lo };
        Some(Site {
            frame,
            size,
            depth: dice.within(LEAST, room - CLEARANCE).filter(|depth| depth.is_finite())?,
        })
    }

    fn distance(&self, origin: DVec3, direction: DVec3) -> Option<f64> {
        self.now.cast(&Axis { origin, direction }, f64::INFINITY).map(|hit| hit.distance)
    }

    fn sides(&self, face: &'a Face) -> impl Iterator<Item = (DVec3, DVec3)> {
        face.coedges().flat_map(|coedge| {
            let points = self.graph.body.edge(coedge.edge).points();
            points.clone().zip(points.skip(1))
        })
    }

    fn inside(
        &self,
        dice: &mut Dice,
        class: Class,
        style: Style,
        beside: Option<&Site>,
    ) -> Option<(Frame, DVec2)> {
        let body = self.graph.body;
        let (face, uv) = match beside {
            Some(other) => {
                let around = DVec2::from([0; 2].map(|_| dice.between(-0.3, 1.3)));
                let point = other.frame.lift(other.size * around);
                let mut faces =
                    self.planes.iter().map(|&id| (body.face(id), body.face(id).surface.locate(point, None)));
                faces.find(|(face, uv)| face.surface.distance(point) < 1e-6 && face.region.contains(*uv))?
            }
            None => {
                let face = body.face(*dice.weighted(&self.planes, |&id| body.face(id).area.sqrt())?);
                (face, DVec2::from(face.region.bounds.map(|range| range.at(dice.between(0.1, 0.9)))))
            }
        };
        let centre = Some(face.surface.point(uv)).filter(|_| face.region.contains(uv))?;
        let feet = face.coedges().map(|coedge| body.edge(coedge.edge).nearest(centre).0);
        let nearest = feet.min_by(|a, b| a.distance(centre).total_cmp(&b.distance(centre)))?;
        let room = 2.0 * (nearest.distance(centre) - CLEARANCE);
        let frame = Frame::new(centre, face.normal(uv), nearest - centre);
        // Milled pockets are often long, and may leave only a thin wall.
        let long = style == Style::Shop && dice.chance(0.5);
        let ahead = |direction: DVec3| {
            self.headroom(
                face,
                &Frame::new(centre, frame.z, direction),
                Interval::new(-room / 2.0, room / 2.0),
            )
        };
        let length = if long { 2.0 * (ahead(frame.x).min(ahead(-frame.x)) - CLEARANCE) } else { room };
        let size = DVec2::new(part_of(dice, room)?, part_of(dice, length)?);
        if style == Style::Crossed && class == Class::BlindHole && dice.chance(BREAKOUT_CHANCE) {
            let inset = size.min_element() / 2.0 * dice.between(0.1, 0.95);
            let middle = DVec2::X * (nearest.distance(centre) - inset);
            return Some((Frame { origin: frame.lift(middle - size / 2.0), ..frame }, size));
        }
        let slack = DVec2::new(room, length) - size;
        let corner = -DVec2::new(room, length) / 2.0
            + slack * DVec2::new(dice.between(0.0, 1.0), dice.between(0.0, 1.0));
        let frame = Frame { origin: frame.lift(corner), ..frame };
        let blocked = self.headroom(face, &frame, Interval::new(0.0, size.x)) < size.y + CLEARANCE / 4.0;
        let fits = !blocked && face.region.contains(face.surface.locate(frame.origin, None));
        (fits || style == Style::Crossed).then_some((frame, size))
    }

    fn on_edge(&self, dice: &mut Dice, anchor: Anchor) -> Option<(Frame, DVec2)> {
        let length_of = |edge: &ConvexEdge| edge.from.distance(edge.to);
        let edge =
            *dice.weighted(
                &self.convex_edges,
                |edge| if anchor == Anchor::Edge { length_of(edge) } else { 1.0 },
            )?;
        let (face, length) = (self.graph.body.face(edge.face), length_of(&edge));
        let frame = Frame::new(edge.from, face.normal(DVec2::ZERO), edge.to - edge.from);
        let square_at = |corner: DVec3| {
            let upright = |a: DVec3, b: DVec3| {
                a.distance(corner) < 1e-6 && (b - a).normalize().dot(frame.y) > 1.0 - 1e-9
            };
            let mut others = self.convex_edges.iter().filter(|other| other.face == edge.face);
            others.find(|other| upright(other.from, other.to) || upright(other.to, other.from)).map(length_of)
        };
        let (start, width, most) = match anchor {
            Anchor::Corner => (0.0, part_of(dice, length - CLEARANCE)?, square_at(edge.from)?),
            Anchor::Side => (0.0, length, square_at(edge.from)?.min(square_at(edge.to)?)),
            _ => {
                let stretch = (length - 2.0 * CLEARANCE) * dice.between(0.05, 1.0).sqrt();
                let width = part_of(dice, stretch)?;
                (dice.within(CLEARANCE, length - CLEARANCE - width)?, width, f64::INFINITY)
            }
        };
        let room = self.headroom(face, &frame, Interval::new(start, start + width).grown(-1e-4)).min(most);
        let size = DVec2::new(width, part_of(dice, room - CLEARANCE)?);
        (width >= LEAST && size.is_finite())
            .then_some((Frame { origin: frame.lift(DVec2::X * start), ..frame }, size))
    }

    /// How far the face goes on along `y`, over the whole `strip` of `x`.
    fn headroom(&self, face: &'a Face, frame: &Frame, strip: Interval) -> f64 {
        let heights = self.sides(face).flat_map(|(a, b)| {
            let (a, b) = (frame.flatten(a), frame.flatten(b));
            let meets = a.x.max(b.x) >= strip.lo && a.x.min(b.x) <= strip.hi;
            let clipped = |p: DVec2| {
                if strip.contains(p.x) {
                    p.y
                } else {
                    a.y + (b.y - a.y) * (strip.clamp(p.x) - a.x) / (b.x - a.x)
                }
            };
            meets.then(|| [clipped(a), clipped(b)]).into_iter().flatten()
        });
        heights.filter(|&height| height > 1e-6).fold(f64::INFINITY, f64::min)
    }
}
