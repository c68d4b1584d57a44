//! How thick the walls are at each vertex of the page's triangles.
//!
//! A face of one thickness keeps its triangles. On any other, such as a taper or the underside of
//! several webs, they are split until the thickness is nearly linear within each.

use glam::DVec3;

use crate::brep::{FaceId, FaceMesh};
use crate::graph::Aag;
use crate::math::{Axis, Interval};
use crate::rules::Found;

/// About how many of the finest triangles would cover all faces that need them.
const MOST_TRIANGLES: f64 = 30_000.0;
/// A triangle that is this many times as long as the finest is split, lest it hide a pad.
const COARSEST: f64 = 6.0;
/// The share by which a thickness may differ from the one that is shown.
const SLACK: f64 = 0.01;

/// A point with its normal.
type Vertex = [DVec3; 2];

pub(super) struct ThicknessMap<'a> {
    graph: &'a Aag<'a>,
    /// For each patch, the range of all thicknesses that are measured on it.
    ranges: Vec<Interval>,
    /// The length of the finest triangles.
    finest: f64,
}

impl<'a> ThicknessMap<'a> {
    /// A wall is whatever has a `thickness` that is inspected.
    pub fn new(graph: &'a Aag<'a>, features: &[Found<'_>]) -> Self {
        let mut ranges = vec![Interval::EMPTY; graph.patch_ids().len()];
        for feature in features {
            let ends =
                feature.measures.iter().filter(|own| ["min_thickness", "max_thickness"].contains(&own.0));
            let range = Interval::of(ends.filter_map(|end| end.2.number()));
            for size in feature.sizes.iter().filter(|size| size.name == "thickness") {
                for face in &size.faces {
                    ranges[face.index()] = ranges[face.index()].union(range.with(size.nominal));
                }
            }
        }
        let uneven = graph.patch_ids().filter(|id| is_uneven(ranges[id.index()]));
        let area: f64 = uneven.map(|id| graph.patch(id).area).sum();
        let finest = (4.0 * area / MOST_TRIANGLES).sqrt().max(graph.body.bounds.diagonal() / 250.0);
        Self { graph, ranges, finest }
    }

    /// The face's triangles, and the thickness at each vertex.
    pub fn paint(&self, face: FaceId, mesh: FaceMesh) -> (FaceMesh, Vec<f32>) {
        let range = self.ranges[self.graph.patch_of(face).index()];
        if !is_uneven(range) {
            let thicknesses = vec![if range.is_empty() { 0.0 } else { range.lo as f32 }; mesh.vertices.len()];
            return (mesh, thicknesses);
        }
        let (mut split, mut thicknesses) = (FaceMesh::default(), Vec::new());
        let corners = |triangle: &[u32; 3]| triangle.map(|corner| mesh.vertices[corner as usize]);
        let mut waiting: Vec<[Vertex; 3]> = mesh.triangles.iter().map(corners).collect();
        while let Some(mut triangle) = waiting.pop() {
            let length = |first: usize| triangle[first][0].distance(triangle[(first + 1) % 3][0]);
            let longest = (0..3).max_by(|&a, &b| length(a).total_cmp(&length(b))).unwrap_or(0);
            let size = length(longest) / self.finest;
            match (size <= COARSEST).then(|| self.thicknesses(face, range, triangle, size <= 1.0)).flatten() {
                Some(own) => {
                    split.triangles.push([0, 1, 2].map(|corner| (split.vertices.len() + corner) as u32));
                    split.vertices.extend(triangle);
                    thicknesses.extend(own.map(|thickness| thickness as f32));
                }
                None => {
                    triangle.rotate_left(longest);
                    let [a, b, c] = triangle;
                    let middle = [a[0].midpoint(b[0]), (a[1] + b[1]).normalize_or(a[1])];
                    waiting.extend([[a, middle, c], [middle, b, c]]);
                }
            }
        }
        (split, thicknesses)
    }

    /// The thickness at each corner; none if the triangle should be split. Where a rib or a fillet
    /// lies behind the face, there is no wall.
    fn thicknesses(
        &self,
        face: FaceId,
        range: Interval,
        triangle: [Vertex; 3],
        is_finest: bool,
    ) -> Option<[f64; 3]> {
        let centre = triangle.iter().map(|vertex| vertex[0]).sum::<DVec3>() / 3.0;
        let at = |point: DVec3| {
            self.depth(face, point).filter(|&depth| range.grown(0.15 * range.hi).contains(depth))
        };
        let at = |point: DVec3| at(point).map_or(0.0, |depth| range.clamp(depth));
        // A ray from the very edge would graze the next face.
        let (corners, middle) = (triangle.map(|vertex| at(vertex[0].lerp(centre, 0.02))), at(centre));
        let is_linear = corners.iter().all(|&corner| (corner > 0.0) == (middle > 0.0))
            && (corners.iter().sum::<f64>() / 3.0 - middle).abs() <= SLACK * middle;
        if is_linear { Some(corners) } else { is_finest.then_some([middle; 3]) }
    }

    /// How deep the material is behind a point near a face, if another side of a wall lies there.
    fn depth(&self, face: FaceId, point: DVec3) -> Option<f64> {
        let face = self.graph.body.face(face);
        let (origin, normal) = face.at(face.surface.locate(point, None));
        let hit = self.graph.cast(&Axis { origin, direction: -normal }, f64::INFINITY)?;
        (!self.ranges[self.graph.patch_of(hit.face).index()].is_empty()).then_some(hit.distance)
    }
}

fn is_uneven(range: Interval) -> bool {
    !range.is_empty() && range.length() > SLACK * range.lo
}
