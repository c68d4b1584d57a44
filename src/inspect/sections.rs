//! Probe points in cuts across a free-form blend.

use glam::DVec2;

use super::Shape;
use super::probe::{Prober, Touch};
use crate::brep::FaceId;
use crate::graph::PatchId;

/// Where along the blend it is cut, in shares of its length.
const STATIONS: [f64; 3] = [0.2, 0.5, 0.8];
/// How far a cut reaches to each side of its middle, in shares of the blend's width. The widest that
/// the ball can touch is taken.
const REACHES: [f64; 3] = [0.35, 0.25, 0.15];
/// An arc runs straight across the blend if its radius is within this share of the tightest there.
const MOST_SLANT: f64 = 0.05;

impl Prober<'_> {
    /// Three points for each cut that the ball can reach.
    pub(super) fn sections(&self, patch: PatchId) -> Vec<[Touch; 3]> {
        let body = self.graph.body;
        let faces = self.graph.patch(patch).faces.iter().copied();
        let Some(face) = faces.max_by(|&a, &b| body.face(a).area.total_cmp(&body.face(b).area)) else {
            return Vec::new();
        };
        // Kernels run one parameter of a blend across it, but not all the same one.
        let cut = |station: f64| {
            let mut ways = REACHES.iter().flat_map(|&reach| [(DVec2::X, reach), (DVec2::Y, reach)]);
            ways.find_map(|(across, reach)| {
                let middle = across * 0.5 + (DVec2::ONE - across) * station;
                self.section(face, [middle - across * reach, middle, middle + across * reach])
            })
        };
        STATIONS.into_iter().filter_map(cut).collect()
    }

    /// `places` are shares of the face's two parameters.
    fn section(&self, id: FaceId, places: [DVec2; 3]) -> Option<[Touch; 3]> {
        let face = self.graph.body.face(id);
        let [us, vs] = face.region.bounds;
        let places = places.map(|place| DVec2::new(us.at(place.x), vs.at(place.y)));
        let touches = places.map(|uv| {
            let (point, normal) = face.at(uv);
            Touch { face: id, point, normal }
        });
        let [least, most] = face.curvatures(places[1]);
        let radius = arc_of(&touches)?.radius()?;
        let is_across = (radius * least.abs().max(most.abs()) - 1.0).abs() <= MOST_SLANT;
        let is_touched = |(&uv, touch): (&DVec2, &Touch)| face.region.contains(uv) && self.can_reach(touch);
        (is_across && least * self.radius > -1.0 && places.iter().zip(&touches).all(is_touched))
            .then_some(touches)
    }
}

/// The arc through the three points of a cut.
pub(super) fn arc_of(touches: &[Touch; 3]) -> Option<Shape> {
    let [first, middle, last] = touches.map(|touch| touch.point);
    let is_hollow = (first.midpoint(last) - middle).dot(touches[1].normal) > 0.0;
    Shape::arc_through([first, middle, last], is_hollow)
}
