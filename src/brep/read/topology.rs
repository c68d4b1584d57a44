//! Walks shells, faces, loops and edges.

use rustc_hash::{FxHashMap, FxHashSet};

use super::edges::{Course, read_edge, unwrap_oriented};
use super::loops::{Chain, Verdict};
use crate::brep::{Coedge, CurveKind, Edge, EdgeId, Loop, Tolerance};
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

/// A face whose boundary is read, and whose surface is still to be.
#[derive(Clone)]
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
pub(super) struct Topology<'a> {
    units: Units,
    edges: Vec<Edge>,
    known: FxHashMap<EdgeKey, EdgeId>,
    /// For each edge: whether a loop has closed with it as the file has it.
    is_proven: Vec<bool>,
    /// The edges that had to be turned round to close a loop.
    turned: Vec<(EdgeId, Entity<'a>)>,
    /// The curved edges that are shorter than the file's uncertainty.
    tiny: Vec<(EdgeId, Entity<'a>)>,
}

pub(super) struct Edges {
    pub edges: Vec<Edge>,
    /// The arcs whose ends were named in the wrong order.
    pub swapped: Vec<EntityId>,
    /// For an arc that seems to have next to no length, the whole circle that may be meant.
    pub alternatives: FxHashMap<EdgeId, Edge>,
}

impl<'a> Topology<'a> {
    pub fn new(units: Units, faces: usize) -> Self {
        let edges = 3 * faces;
        Self {
            units,
            edges: Vec::with_capacity(edges),
            known: FxHashMap::with_capacity_and_hasher(edges, Default::default()),
            is_proven: Vec::with_capacity(edges),
            turned: Vec::new(),
            tiny: Vec::new(),
        }
    }

    /// An arc that runs against all its loops has its ends swapped, so the rest of its circle is meant.
    pub fn into_edges(mut self) -> Edges {
        let mut swapped = Vec::new();
        for (id, entity) in self.turned {
            if !std::mem::replace(&mut self.is_proven[id.index()], true)
                && self.edges[id.index()].is_on_closed_curve()
                && let Ok(rest) = read_edge(entity, Course::OtherWayRound, &self.units)
            {
                self.edges[id.index()] = rest;
                swapped.push(entity.id());
            }
        }
        let whole = |(id, entity)| Some((id, read_edge(entity, Course::AllRound, &self.units).ok()?));
        Edges { alternatives: self.tiny.into_iter().filter_map(whole).collect(), edges: self.edges, swapped }
    }

    pub fn outline(&mut self, entity: Entity<'a>, as_given: bool) -> Result<Outline<'a>, Fault> {
        let args = entity.args();
        let (surface, outward) = surface_of(entity, 0)?;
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

    fn coedges(&mut self, ring: Entity<'a>) -> Result<Vec<Coedge>, Fault> {
        let items =
            || ring.args().at(1).each(Arg::entity).and_then(|items| ring.spend(items.len()).map(|()| items));
        match ring.kind() {
            b"VERTEX_LOOP" => Ok(Vec::new()),
            b"EDGE_LOOP" => {
                let items = items()?;
                let coedges = items.iter().map(|&item| self.coedge(item, items.len() == 1));
                let mut coedges = coedges.collect::<Result<Vec<_>, _>>()?;
                self.mend(&mut coedges, &items)?;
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

    /// `items` are the oriented edges of `coedges`.
    fn mend(&mut self, coedges: &mut [Coedge], items: &[Entity<'a>]) -> Result<(), Fault> {
        let chain = Chain { edges: &self.edges, gap: 10.0 * Tolerance::stated(&self.units).max(0.01) };
        let (turned, is_sure) = match chain.mend(coedges) {
            Verdict::Sure(turned) => (turned, true),
            Verdict::Guessed(turned) => (turned, false),
            Verdict::Open => return Ok(()),
        };
        for (place, coedge) in coedges.iter().enumerate() {
            match turned.binary_search(&place) {
                Ok(_) => self.turned.push((coedge.edge, unwrap_oriented(items[place], 0)?.0)),
                Err(_) => self.is_proven[coedge.edge.index()] |= is_sure,
            }
        }
        Ok(())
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
        self.is_proven.push(false);
        self.known.insert(key, id);
        Ok(id)
    }

    fn side(&mut self, from: Entity<'_>, to: Entity<'_>) -> Result<Coedge, Fault> {
        let forward = from.id() < to.id();
        let (a, b) = if forward { (from, to) } else { (to, from) };
        let read = |units: &Units| Ok(Edge::straight(a.point(units)?, b.point(units)?));
        Ok(Coedge { edge: self.edge(EdgeKey::Side(a.id(), b.id()), read)?, forward })
    }

    fn coedge(&mut self, oriented: Entity<'a>, alone: bool) -> Result<Coedge, Fault> {
        let (entity, forward) = unwrap_oriented(oriented, 0)?;
        let (course, count) = (if alone { Course::AllRound } else { Course::AsWritten }, self.edges.len());
        let edge = self.edge(EdgeKey::Curve(entity.id()), |units| read_edge(entity, course, units))?;
        if let Some(new) = self.edges.get(count)
            && new.kind() == CurveKind::Circle
            && new.length < Tolerance::stated(&self.units)
        {
            self.tiny.push((edge, entity));
        }
        Ok(Coedge { edge, forward })
    }
}

/// A face's surface, and whether its normal points outwards. A subface has those of its parent.
fn surface_of(face: Entity<'_>, depth: usize) -> Result<(Option<Entity<'_>>, bool), Fault> {
    let args = face.args();
    match face.kind() {
        b"ADVANCED_FACE" | b"FACE_SURFACE" => Ok((Some(args.at(2).entity()?), args.at(3).flag()?)),
        b"SUBFACE" => surface_of(args.at(2).entity()?, face.deeper(depth)?),
        b"FACE" => Ok((None, true)),
        _ => Err(face.unexpected("a face")),
    }
}
