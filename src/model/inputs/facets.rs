//! A second level under the patches: the triangles of their meshes, each with its plane.

use glam::DVec3;
use half::f16;
use rustc_hash::FxHashMap;

use super::{Row, Scene, coordinates, log};
use crate::brep::FaceMesh;

pub(crate) const FACET_WIDTH: usize = 16;
/// Of a patch with more triangles, only the largest are kept.
const MOST_FACETS: usize = 16;

#[derive(Clone, Debug, Default)]
pub(crate) struct Facets {
    pub rows: Vec<f16>,
    /// The node of each, in order.
    pub owners: Vec<u32>,
    /// Those that share a side.
    pub pairs: Vec<[u32; 2]>,
}

impl Facets {
    /// Unless it is `raw`, a plane's equation is taken in axes that turn with the part: the patch's
    /// own direction, and the line from the body's centre.
    pub(super) fn of(scene: &Scene<'_>, raw: bool) -> Self {
        let (graph, mut facets, mut sides) = (scene.graph, Self::default(), FxHashMap::default());
        let cross = |[a, b, c]: &[DVec3; 3]| (b - a).cross(c - a);
        for id in graph.patch_ids() {
            let mut triangles: Vec<[DVec3; 3]> = Vec::new();
            for mesh in graph.faces_of(id).map(|face| FaceMesh::of(face, graph.body)) {
                triangles.extend(
                    mesh.triangles.iter().map(|corners| corners.map(|i| mesh.vertices[i as usize][0])),
                );
            }
            triangles.sort_by(|a, b| cross(b).length().total_cmp(&cross(a).length()));
            for corners in triangles.iter().take(MOST_FACETS) {
                let (normal, middle, patch) =
                    (cross(corners).normalize(), corners.iter().sum::<DVec3>() / 3.0, graph.patch(id));
                let (mut row, outwards) = (Row::<FACET_WIDTH>::new(), (middle - scene.centre) / scene.size);
                if raw {
                    row.numbers(normal.extend(-normal.dot(coordinates::scaled(graph, middle))).to_array());
                } else {
                    let own = scene.direction(id).map_or(0.0, |direction| direction.dot(normal).abs());
                    let offset = normal.dot(middle - patch.centroid) / patch.area.sqrt();
                    row.numbers([own, normal.dot(outwards.normalize()), offset, normal.dot(outwards)]);
                }
                row.numbers([log(cross(corners).length() / patch.area)]);
                row.append_to(&mut facets.rows);
                let place = facets.owners.len() as u32;
                for side in 0..3 {
                    let key = ((corners[side] + corners[(side + 1) % 3] - 2.0 * scene.centre) / scene.size
                        * 31_415.9)
                        .round()
                        .as_ivec3();
                    facets.pairs.extend(sides.insert(key, place).map(|other| [other, place]));
                }
                facets.owners.push(id.index() as u32);
            }
        }
        if facets.owners.is_empty() {
            Row::<FACET_WIDTH>::new().append_to(&mut facets.rows);
            facets.owners.push(0);
        }
        facets
    }

    pub(super) fn append(&mut self, other: &Self, first_node: u32) {
        let first = self.owners.len() as u32;
        self.rows.extend(&other.rows);
        self.owners.extend(other.owners.iter().map(|owner| owner + first_node));
        self.pairs.extend(other.pairs.iter().map(|pair| pair.map(|facet| facet + first)));
    }
}
