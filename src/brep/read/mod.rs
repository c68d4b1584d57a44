//! Builds bodies from the entities of a STEP file.

mod edges;
mod geometry;
mod loops;
mod splines;
mod surfaces;
mod topology;

use rustc_hash::{FxHashMap, FxHashSet};

use super::face::boundary_points;
use super::stitch::{Loose, stitch};
use super::{Body, Edge, EdgeId, Face, Tolerance, orient};
use crate::math::{Aabb, parallel};
use crate::step::{Contents, Document, Entity, EntityId, Fault, Omission, Shape, ShapeKind, contents};
use topology::{Edges, Outline, Topology};

/// A surface model counts as a solid while less than this share of its edges' length is open.
const OPEN_SHARE: f64 = 0.15;
/// Beside true solids, surfaces are mostly there for construction, so less of them may be open.
const OPEN_SHARE_BESIDE_SOLIDS: f64 = 0.02;

/// What one file holds.
pub(crate) struct Reading {
    pub bodies: Vec<Body>,
    /// About what could not be used, or had to be mended.
    pub warnings: Vec<String>,
    /// The parts that are in the file's assembly, but are no B-rep of its own.
    pub omissions: Vec<Omission>,
}

impl Reading {
    /// It has no bodies only if it refers to other files.
    pub fn of(document: &Document) -> Result<Self, Fault> {
        let Contents { shapes, omissions } = contents(document)?;
        let (bodies, warnings) =
            if shapes.is_empty() { Default::default() } else { bodies_of(document, &shapes)? };
        Ok(Self { bodies, warnings, omissions })
    }
}

/// The bodies of a file that must have some of its own, and warnings about what could not be used.
pub(crate) fn read_bodies(document: &Document) -> Result<(Vec<Body>, Vec<String>), Fault> {
    let Reading { bodies, warnings, .. } = Reading::of(document)?;
    if bodies.is_empty() {
        Err(Fault::NoBody("; it refers to other files, so give those instead"))
    } else {
        Ok((bodies, warnings))
    }
}

fn bodies_of<'a>(document: &'a Document, shapes: &[Shape<'a>]) -> Result<(Vec<Body>, Vec<String>), Fault> {
    let has_solids = shapes.iter().any(|shape| shape.kind == ShapeKind::Solid);
    let open_share = if has_solids { OPEN_SHARE_BESIDE_SOLIDS } else { OPEN_SHARE };
    let mut reader = Reader { document, warnings: Vec::new(), open_share };
    let mut bodies = Vec::new();
    // Surfaces may be stitched to any others that share their coordinates.
    let mut groups: Vec<Vec<&Shape<'_>>> = Vec::new();
    for shape in shapes {
        let alike = |other: &Shape<'_>| {
            let scales = |shape: &Shape<'_>| (shape.units.millimetres, shape.units.radians);
            other.placements == shape.placements && scales(other) == scales(shape)
        };
        match (shape.kind, groups.iter_mut().find(|group| alike(group[0]))) {
            (ShapeKind::Solid, _) => bodies.extend(reader.solid(shape)?),
            (ShapeKind::Surfaces, Some(group)) => group.push(shape),
            (ShapeKind::Surfaces, None) => groups.push(vec![shape]),
        }
    }
    for group in groups {
        bodies.extend(reader.surfaces(&group)?);
    }
    if bodies.is_empty() {
        let first = reader.warnings.into_iter().next();
        return Err(first.map_or(Fault::NoBody("; its shells are empty"), Fault::NoFace));
    }
    if shapes.iter().any(|shape| !shape.units.stated) {
        reader.warnings.push("the file states no length unit; millimetres are assumed".into());
    }
    Ok((bodies, reader.warnings))
}

struct Reader<'a> {
    document: &'a Document,
    warnings: Vec<String>,
    open_share: f64,
}

/// Faces and edges that are not yet known to make a body.
struct Pieces {
    faces: Vec<Face>,
    edges: Vec<Edge>,
    unread: Vec<EntityId>,
    tolerance: Tolerance,
}

impl<'a> Reader<'a> {
    fn solid(&mut self, shape: &Shape<'a>) -> Result<Option<Body>, Fault> {
        let faces = self.faces_of(shape)?;
        let pieces = self.pieces(shape, faces)?;
        Ok((!pieces.faces.is_empty()).then(|| self.body(shape, pieces)))
    }

    /// Each connected set of faces is a body, named after the model that holds its first face.
    fn surfaces(&mut self, group: &[&Shape<'a>]) -> Result<Vec<Body>, Fault> {
        let (mut faces, mut owners) = (Vec::new(), FxHashMap::default());
        for &shape in group {
            for face in self.faces_of(shape)? {
                if owners.insert(face.0.id(), shape).is_none() {
                    faces.push(face);
                }
            }
        }
        let stated = |shape: &&&Shape<'a>| Tolerance::stated(&shape.units);
        let loosest = group.iter().max_by(|a, b| stated(a).total_cmp(&stated(b))).unwrap_or(&group[0]);
        let all = self.pieces(loosest, faces)?;
        let shells =
            orient::shell_labels(all.faces.len(), &stitch(&all.faces, &all.edges, all.tolerance.fit).joints);
        let bodies = split(all, &shells).into_iter().map(|pieces| {
            let owner = owners.get(&pieces.faces[0].id).unwrap_or(&group[0]);
            self.body(owner, pieces)
        });
        Ok(bodies.collect())
    }

    /// The faces of a shape, each with whether its shell uses it the right way round.
    fn faces_of(&self, shape: &Shape<'a>) -> Result<Vec<(Entity<'a>, bool)>, Fault> {
        topology::faces_of(shape)
            .map_err(|fault| self.document.check_references(shape.entity).err().unwrap_or(fault))
    }

    fn pieces(&mut self, shape: &Shape<'a>, faces: Vec<(Entity<'a>, bool)>) -> Result<Pieces, Fault> {
        let mut topology = Topology::new(shape.units, faces.len());
        let (mut outlines, mut unread) = (Vec::new(), Vec::new());
        for (entity, as_given) in faces {
            match topology.outline(entity, as_given) {
                Ok(outline) => outlines.push(outline),
                Err(fault) => self.give_up(entity, fault, &mut unread)?,
            }
        }
        let Edges { mut edges, swapped, alternatives } = topology.into_edges();
        if !swapped.is_empty() {
            let arcs = listing("arc", swapped.into_iter());
            self.warnings.push(format!(
                "body {} had the ends of {arcs} swapped, which was put right",
                shape.entity.id()
            ));
        }
        // A ball or a ring has no edges to tell its size by, so the file's own tolerance is used.
        let diagonal = Aabb::of(edges.iter().flat_map(Edge::points)).diagonal();
        let tolerance = Tolerance::new(&shape.units, if diagonal > 0.0 { diagonal } else { 100.0 });
        let build = |outline: Outline<'a>, edges: &[Edge]| build_face(outline, edges, shape, &tolerance);
        for outline in outlines.iter().filter(|_| !alternatives.is_empty()) {
            // An arc of no length is a whole circle if its face makes sense only so.
            for id in outline.loops.iter().flat_map(|ring| &ring.coedges).map(|coedge| coedge.edge) {
                if let Some(whole) = alternatives.get(&id).filter(|_| build(outline.clone(), &edges).is_err())
                {
                    let tiny = std::mem::replace(&mut edges[id.index()], whole.clone());
                    if build(outline.clone(), &edges).is_err() {
                        edges[id.index()] = tiny;
                    }
                }
            }
        }
        let built = parallel::map(outlines, |outline| (outline.entity, build(outline, &edges)));
        let mut faces = Vec::with_capacity(built.len());
        for (entity, face) in built {
            match face {
                Ok(face) => faces.push(face),
                Err(fault) => self.give_up(entity, fault, &mut unread)?,
            }
        }
        Ok(Pieces { faces, edges, unread, tolerance })
    }

    /// A face that we cannot understand costs only itself. Broken references mean a damaged file.
    fn give_up(&mut self, face: Entity<'a>, fault: Fault, unread: &mut Vec<EntityId>) -> Result<(), Fault> {
        self.document.spend(0)?;
        self.document.check_references(face)?;
        self.warnings.push(format!("face {} was not understood: {fault}", face.id()));
        unread.push(face.id());
        Ok(())
    }

    fn body(&mut self, shape: &Shape<'a>, Pieces { mut faces, edges, unread, tolerance }: Pieces) -> Body {
        let id = shape.entity.id();
        let stitched = stitch(&faces, &edges, tolerance.fit);
        let (mut joints, open) = (stitched.joints, stitched.open);
        let is_closed = shape.kind == ShapeKind::Solid && open.is_empty() && unread.is_empty();
        let flipped = orient::make_consistent(&mut faces, &edges, &mut joints, tolerance.fit, is_closed);
        let length = |edge: EdgeId| edges[edge.index()].length;
        let open_length: f64 = open.iter().map(|(edge, _): &Loose| length(*edge)).sum();
        let joined_length: f64 = joints.iter().map(|joint| length(joint.edge)).sum();
        // A long sleeve has little edge at its open ends, but no face that is clear of them.
        let at_openings: FxHashSet<_> = open.iter().map(|(_, side)| side.face).collect();
        let solid = shape.kind == ShapeKind::Solid
            || open_length <= self.open_share * (open_length + joined_length)
                && at_openings.len() < faces.len()
                && orient::has_volume(&faces, tolerance.fit);
        // Exporters differ on which way a void faces, and loose surfaces face any way.
        let hollow = shape.entity.part("BREP_WITH_VOIDS").is_some() && open.is_empty();
        if hollow || (solid && shape.kind == ShapeKind::Surfaces) {
            orient::face_outwards(&mut faces, &mut joints);
        }
        if !solid {
            self.warnings.push(format!("body {id} is an open surface with no inside, so it has no features"));
        } else if !open.is_empty() && unread.is_empty() {
            let names = listing("face", open.iter().map(|(_, side)| faces[side.face.index()].id));
            self.warnings.push(format!("body {id} is not closed at {names}; sizes there may be missing"));
        }
        if shape.kind == ShapeKind::Solid && !stitched.mended.is_empty() {
            let names = listing("face", stitched.mended.iter().map(|face| faces[face.index()].id));
            self.warnings.push(format!("body {id} had a seam open between {names}, which was stitched"));
        }
        if shape.kind == ShapeKind::Solid && !flipped.is_empty() {
            let names = listing("face", flipped.iter().map(|face| faces[face.index()].id));
            self.warnings.push(format!("body {id} had {names} inside out, which was put right"));
        }
        let doubtful: Vec<_> =
            faces.iter().filter(|face| face.has_doubtful_area(&edges)).map(|face| face.id).collect();
        if !doubtful.is_empty() {
            let names = listing("face", doubtful.into_iter());
            self.warnings.push(format!(
                "body {id}: two estimates of the area of {names} differ, so sizes there may be wrong"
            ));
        }
        let bounds = faces.iter().map(|face| face.bounds).fold(Aabb::EMPTY, Aabb::union);
        let (name, part_number, placements) =
            (shape.name.clone(), shape.part_number.clone(), shape.placements.clone());
        Body { id, name, part_number, placements, faces, edges, joints, unread, solid, bounds, tolerance }
    }
}

fn build_face(
    outline: Outline<'_>,
    edges: &[Edge],
    shape: &Shape<'_>,
    tolerance: &Tolerance,
) -> Result<Face, Fault> {
    let Outline { entity, surface, outward, loops } = outline;
    // No plane needs them, and a plate's may have a great many.
    let is_plane = surface.is_some_and(|surface| surface.kind() == b"PLANE");
    let boundary: Vec<_> = if is_plane { Vec::new() } else { boundary_points(&loops, edges).collect() };
    let (surface, agrees) = geometry::read_surface(surface, &boundary, &shape.units, tolerance)?;
    Face::new(entity.id(), surface, outward == agrees, loops, edges, tolerance.fit)
        .map_err(|what| entity.invalid(what))
}

/// Splits faces by their labels; each part takes the edges that it uses.
fn split(all: Pieces, labels: &[usize]) -> Vec<Pieces> {
    let Pieces { faces, edges, mut unread, tolerance } = all;
    let (mut parts, mut part_of, mut moved) = (Vec::new(), FxHashMap::default(), FxHashMap::default());
    for (mut face, label) in faces.into_iter().zip(labels) {
        let index = *part_of.entry(label).or_insert_with(|| {
            let unread = std::mem::take(&mut unread);
            parts.push(Pieces { faces: Vec::new(), edges: Vec::new(), unread, tolerance });
            parts.len() - 1
        });
        let part: &mut Pieces = &mut parts[index];
        for coedge in face.loops.iter_mut().flat_map(|ring| &mut ring.coedges) {
            coedge.edge = *moved.entry((index, coedge.edge)).or_insert_with(|| {
                part.edges.push(edges[coedge.edge.index()].clone());
                EdgeId::new(part.edges.len() - 1)
            });
        }
        part.faces.push(face);
    }
    parts
}

/// "face #4" or "faces #4, #9 and 12 more".
fn listing(noun: &str, ids: impl Iterator<Item = EntityId>) -> String {
    const SHOWN: usize = 12;
    let mut ids: Vec<EntityId> = ids.collect::<FxHashSet<_>>().into_iter().collect();
    ids.sort_unstable();
    let shown: Vec<String> = ids.iter().take(SHOWN).map(EntityId::to_string).collect();
    match ids.len() {
        1 => format!("{noun} {}", shown[0]),
        count if count > SHOWN => format!("{noun}s {} and {} more", shown.join(", "), count - SHOWN),
        _ => format!("{noun}s {}", shown.join(", ")),
    }
}
