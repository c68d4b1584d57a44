//! Whether there is room round a point.

use glam::DVec3;
use petgraph::unionfind::UnionFind;

use super::Aag;
use crate::brep::FaceId;
use crate::math::Aabb;

impl Aag<'_> {
    /// Whether no face comes within `radius` of `centre`.
    pub fn is_clear(&self, centre: DVec3, radius: f64) -> bool {
        !self.index.near(Aabb::of([centre]).grown(radius)).any(|id| {
            let face = self.body.face(id);
            let foot = face.surface.locate(centre, None);
            face.surface.point(foot).distance(centre) < radius
                && (face.region.contains(foot) || self.has_edge_near(id, centre, radius))
        })
    }

    /// Whether an edge of the face comes within `radius` of `point`.
    pub fn has_edge_near(&self, id: FaceId, point: DVec3, radius: f64) -> bool {
        // Boxes round a curve's nodes may fall short of the curve by a little.
        let window = Aabb::of([point]).grown(1.05 * radius + 0.05);
        let loops = self
            .index
            .loops_near(self.body, id, window)
            .into_iter()
            .map(|place| &self.body.face(id).loops[place]);
        loops.flat_map(|ring| &ring.coedges).any(|coedge| self.body.edge(coedge.edge).is_near(point, radius))
    }

    /// For each face, whether it lines a closed void: its shell lies within another.
    pub fn in_voids(&self) -> Vec<bool> {
        let mut shells = UnionFind::new(self.body.faces.len());
        for joint in &self.body.joints {
            shells.union(joint.sides[0].face.index(), joint.sides[1].face.index());
        }
        let shell_of = shells.into_labeling();
        let mut bounds = vec![Aabb::EMPTY; shell_of.len()];
        for (face, &shell) in self.body.faces.iter().zip(&shell_of) {
            bounds[shell] = bounds[shell].union(face.bounds);
        }
        let whole = self.body.bounds;
        let is_within = |inner: Aabb| inner.min.cmpgt(whole.min).all() && inner.max.cmplt(whole.max).all();
        let largest =
            (0..bounds.len()).max_by(|&a, &b| bounds[a].diagonal().total_cmp(&bounds[b].diagonal()));
        shell_of.iter().map(|&shell| Some(shell) != largest && is_within(bounds[shell])).collect()
    }
}
