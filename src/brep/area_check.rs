//! Holds a face's area against a second estimate, so that a fault in trimming does not pass in silence.

use glam::DVec3;

use super::{Edge, Face, Sample, Surface};

/// Two estimates agree within this share of the greater, or within this many mm².
const AGREEMENT: f64 = 0.05;
const NEGLIGIBLE: f64 = 0.02;
/// A free-form face is sampled on more lines for as long as the samples disagree.
const LINES: [usize; 2] = [24, 96];

impl Face {
    /// Whether its area is far from what its edges span, or from the sum of its samples.
    pub(super) fn has_doubtful_area(&self, edges: &[Edge]) -> bool {
        let differs = |other: f64| (other - self.area).abs() > AGREEMENT * other.max(self.area) + NEGLIGIBLE;
        // No face is smaller than its shadow, and a flat one is no larger.
        let shadow = self.largest_shadow(edges);
        if differs(shadow) && (shadow > self.area || matches!(self.surface, Surface::Plane(_))) {
            return true;
        }
        let sum = |samples: &[Sample]| samples.iter().map(|sample| sample.weight).sum::<f64>();
        matches!(self.surface, Surface::Freeform(_))
            && differs(sum(self.samples()))
            && LINES.into_iter().all(|lines| differs(sum(&self.sample(lines))))
    }

    /// The length of the vector area of its boundary, which needs no surface.
    fn largest_shadow(&self, edges: &[Edge]) -> f64 {
        let mut sum = DVec3::ZERO;
        for coedge in self.coedges() {
            let mut points = edges[coedge.edge.index()].points().map(|point| point - self.centroid);
            let (mut start, mut own) = (points.next().unwrap_or_default(), DVec3::ZERO);
            while let (Some(middle), Some(end)) = (points.next(), points.next()) {
                // A parabola adds four thirds of its triangle to its chord.
                own += start.cross(end) + (middle - start).cross(end - start) * (4.0 / 3.0);
                start = end;
            }
            sum += if coedge.forward { own } else { -own };
        }
        sum.length() / 2.0
    }
}

#[cfg(test)]
mod tests {
    use crate::brep::read_bodies;
    use crate::step::Document;

    #[test]
    fn a_wrong_area_is_noticed_on_flat_and_free_form_faces() {
        let bytes = std::fs::read("tests/unusual/uneven_spline.step").unwrap();
        let mut body = read_bodies(&Document::parse(bytes).unwrap()).unwrap().0.remove(0);
        for face in &mut body.faces {
            assert!(!face.has_doubtful_area(&body.edges));
            face.area *= 0.9;
            assert!(face.has_doubtful_area(&body.edges));
        }
    }
}
