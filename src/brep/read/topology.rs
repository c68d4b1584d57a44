//! Walks shells, faces, loops and edges.

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::geometry::read_curve;
use crate::brep::edge::Ends;
use crate::brep::{Coedge, Edge, EdgeId, Loop, Tolerance};
use crate::step::{Arg, Entity, EntityId, Fault, Shape, ShapeKind, Units};

/// The faces of a shape, each with whether its shell uses it the right way round.
pub(super) fn faces_of<'a>(shape: &Shape<'a>) -> Result<Vec<(Entity<'a>, bool)>, Fault> {
    let entity = shape.entity;
    let shells = match (shape.kind, entity.kind()) {
        (ShapeKind::Surfaces, _) => entity.args().at(1).each(Arg::entity)?,
        (_, b"") => {
            let voids = entity.part("BREP_WITH_VOIDS").map(|args| args.at(0));
            solid_shells(entity.expect("MANIFOLD_SOLID_BREP")?.at(0), voids)?
        }
        _ => solid_shells(entity.args().at(1), Some(entity.args().at(2)).filter(|arg| arg.is_set()))?,
    };
    let (mut faces, mut seen) = (Vec::new(), FxHashSet::default());
    for shell in shells {
        let (shell, shell_as_given) = unwrap_oriented(shell, 0)?;
        if !matches!(shell.kind(), b"CLOSED_SHELL" | b"OPEN_SHELL" | b"CONNECTED_FACE_SET") {
            return Err(shell.unexpected("a shell"));
        }
        for face in shell.args().at(1).list()? {
            let (face, as_given) = unwrap_oriented(face.entity()?, 0)?;
            if seen.insert(face.id()) {
                faces.push((face, as_given == shell_as_given));
            }
        }
    }
    Ok(faces)
}

fn solid_shells<'a>(outer: Arg<'a>, voids: Option<Arg<'a>>) -> Result<Vec<Entity<'a>>, Fault> {
    let mut shells = voids.map_or(Ok(Vec::new()), |voids| voids.each(Arg::entity))?;
    shells.insert(0, outer.entity()?);
    Ok(shells)
}

/// What an oriented shell, face or edge stands for, and whether it keeps that one's direction.
fn unwrap_oriented(entity: Entity<'_>, depth: usize) -> Result<(Entity<'_>, bool), Fault> {
    let element = match entity.kind() {
        b"ORIENTED_EDGE" => 3,
        b"ORIENTED_CLOSED_SHELL" | b"ORIENTED_OPEN_SHELL" | b"ORIENTED_FACE" => 2,
        _ => return Ok((entity, true)),
    };
    let args = entity.args();
    let (inner, as_given) = unwrap_oriented(args.at(element).entity()?, entity.deeper(depth)?)?;
    Ok((inner, as_given == args.at(element + 1).flag()?))
}

/// A face whose boundary is read, and whose surface is still to be.
pub(super) struct Outline<'a> {
    pub entity: Entity<'a>,
    /// A facet may leave its plane to its corners.
    pub surface: Option<Entity<'a>>,
    pub outward: bool,
    pub loops: Vec<Loop>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum EdgeKey {
    Curve(EntityId),
    /// The side of a facet, by its corner points.
    Side(EntityId, EntityId),
}

/// The edges of one shape, each read once.
pub(super) struct Topology {
    units: Units,
    edges: Vec<Edge>,
    known: FxHashMap<EdgeKey, EdgeId>,
}

impl Topology {
    pub fn new(units: Units, faces: usize) -> Self {
        let edges = 3 * faces;
        Self {
            units,
            edges: Vec::with_capacity(edges),
            known: FxHashMap::with_capacity_and_hasher(edges, Default::default()),
        }
    }

    pub fn into_edges(self) -> Vec<Edge> {
        self.edges
    }

    pub fn outline<'a>(&mut self, entity: Entity<'a>, as_given: bool) -> Result<Outline<'a>, Fault> {
        let args = entity.args();
        let (surface, outward) = match entity.kind() {
            b"ADVANCED_FACE" | b"FACE_SURFACE" => (Some(args.at(2).entity()?), args.at(3).flag()?),
            b"FACE" => (None, true),
            _ => return Err(entity.unexpected("a face")),
        };
        // A face costs as much as several edges, even if it has none.
        entity.spend(8)?;
        let mut loops = Vec::new();
        for bound in args.at(1).list()? {
            let bound = bound.entity()?;
            if !matches!(bound.kind(), b"FACE_BOUND" | b"FACE_OUTER_BOUND") {
                return Err(bound.unexpected("a face bound"));
            }
            let args = bound.args();
            let mut ring = Loop { coedges: self.coedges(args.at(1).entity()?)?, outer: true };
            if args.at(2).flag()? != as_given {
                ring.reverse();
            }
            if !ring.coedges.is_empty() {
                loops.push(ring);
            }
        }
        Ok(Outline { entity, surface, outward: outward == as_given, loops })
    }

    fn coedges(&mut self, ring: Entity<'_>) -> Result<Vec<Coedge>, Fault> {
        let items =
            || ring.args().at(1).each(Arg::entity).and_then(|items| ring.spend(items.len()).map(|()| items));
        match ring.kind() {
            b"VERTEX_LOOP" => Ok(Vec::new()),
            b"EDGE_LOOP" => {
                let items = items()?;
                let coedges = items.iter().map(|&item| self.coedge(item, items.len() == 1));
                let mut coedges = coedges.collect::<Result<Vec<_>, _>>()?;
                self.chain(&mut coedges);
                Ok(coedges)
            }
            b"POLY_LOOP" => {
                let corners = items()?;
                let sides = corners.iter().zip(corners.iter().cycle().skip(1));
                sides.filter(|(a, b)| a.id() != b.id()).map(|(&a, &b)| self.side(a, b)).collect()
            }
            _ => Err(ring.unexpected("a loop")),
        }
    }

    /// Puts edges that an exporter has listed out of order end to end.
    fn chain(&self, coedges: &mut [Coedge]) {
        let end = |coedge: &Coedge, last: bool| {
            self.edges[coedge.edge.index()].corners()[usize::from(coedge.forward == last)]
        };
        let gap = 10.0 * Tolerance::stated(&self.units).max(0.01);
        for i in 1..coedges.len() {
            let reached = end(&coedges[i - 1], true);
            let follows = |coedge: &Coedge| end(coedge, false).distance(reached) <= gap;
            if let Some(next) = coedges[i..].iter().position(follows) {
                coedges[i..=i + next].rotate_right(1);
            }
        }
    }

    fn edge(
        &mut self,
        key: EdgeKey,
        read: impl FnOnce(&Units) -> Result<Edge, Fault>,
    ) -> Result<EdgeId, Fault> {
        if let Some(&id) = self.known.get(&key) {
            return Ok(id);
        }
        let id = EdgeId::new(self.edges.len());
        self.edges.push(read(&self.units)?);
        self.known.insert(key, id);
        Ok(id)
    }

    fn side(&mut self, from: Entity<'_>, to: Entity<'_>) -> Result<Coedge, Fault> {
        let forward = from.id() < to.id();
        let (a, b) = if forward { (from, to) } else { (to, from) };
        let read = |units: &Units| Ok(Edge::straight(a.point(units)?, b.point(units)?));
        Ok(Coedge { edge: self.edge(EdgeKey::Side(a.id(), b.id()), read)?, forward })
    }

    fn coedge(&mut self, oriented: Entity<'_>, alone: bool) -> Result<Coedge, Fault> {
        let (entity, forward) = unwrap_oriented(oriented, 0)?;
        let edge = self.edge(EdgeKey::Curve(entity.id()), |units| read_edge(entity, alone, units))?;
        Ok(Coedge { edge, forward })
    }
}

fn read_edge(entity: Entity<'_>, alone: bool, units: &Units) -> Result<Edge, Fault> {
    let args = entity.expect("EDGE_CURVE")?;
    let vertex = |i: usize| -> Result<DVec3, Fault> {
        args.at(i).entity()?.expect("VERTEX_POINT")?.at(1).entity()?.point(units)
    };
    let (start, end, geometry) = (vertex(1)?, vertex(2)?, args.at(3).entity()?);
    let edge = if geometry.kind() == b"LINE" {
        Edge::straight(start, end)
    } else {
        let (closed, forward) = (alone || start.distance(end) < 1e-9, args.at(4).flag()?);
        let along = |geometry: Entity<'_>| {
            let directed = read_curve(geometry, units, 0)?;
            let ends = Ends { start, end, closed, forward: forward == directed.forward };
            let edge = Edge::on_curve(directed.curve, ends, Tolerance::stated(units));
            let miss = edge.corners()[0].distance(start).max(edge.corners()[1].distance(end));
            if miss > 0.5 + 0.05 * edge.length {
                return Err(geometry.invalid(format!("passes {miss:.3} mm from a vertex of its edge")));
            }
            Ok(edge)
        };
        // A surface curve repeats itself in the parameters of its surfaces.
        let copies = || geometry.args().at(2).each(Arg::entity).unwrap_or_default().into_iter();
        along(geometry).or_else(|fault| copies().find_map(|copy| along(copy).ok()).ok_or(fault))?
    };
    let finite = edge.length < crate::step::limits::LENGTH;
    if finite { Ok(edge) } else { Err(entity.invalid("has no finite length")) }
}
