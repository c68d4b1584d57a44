//! A body as triangles and lines, for the page.

use glam::DVec3;

use super::thickness_map::ThicknessMap;
use crate::brep::{CurveKind, FaceMesh};
use crate::graph::Aag;
use crate::rules::Found;

#[derive(Clone, Debug)]
pub(crate) struct Drawing {
    /// In order of entity number, as in the results.
    pub faces: Vec<FaceMesh>,
    /// For each vertex of each face, how thick the wall is there; 0 where there is no wall.
    pub thicknesses: Vec<Vec<f32>>,
    pub edges: Vec<Vec<DVec3>>,
    pub centre: DVec3,
}

impl Drawing {
    pub(super) fn of(graph: &Aag<'_>, features: &[Found<'_>]) -> Self {
        let body = graph.body;
        let mut faces: Vec<_> = body.face_ids().collect();
        faces.sort_unstable_by_key(|&face| body.face(face).id);
        let mut shown = vec![false; body.edges.len()];
        for face in &body.faces {
            // A seam is used twice by its face, and is no edge of the part.
            let mut used: Vec<usize> = face.coedges().map(|coedge| coedge.edge.index()).collect();
            used.sort_unstable();
            used.chunk_by(usize::eq).filter(|uses| uses.len() == 1).for_each(|uses| shown[uses[0]] = true);
        }
        let edges = body.edges.iter().zip(shown).filter(|(_, shown)| *shown).map(|(edge, _)| {
            edge.points().step_by(if edge.kind() == CurveKind::Line { 2 } else { 1 }).collect()
        });
        let map = ThicknessMap::new(graph, features);
        let painted = faces.into_iter().map(|face| map.paint(face, FaceMesh::of(body.face(face), body)));
        let (faces, thicknesses) = painted.unzip();
        Self { faces, thicknesses, edges: edges.collect(), centre: body.bounds.centre() }
    }
}
