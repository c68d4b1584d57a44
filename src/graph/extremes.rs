//! Finds where on a trimmed face some quantity is least or greatest.
//!
//! The quantity is first sampled over the face and along each edge. The best samples are then moved
//! downhill, with steps that halve whenever no step helps. That needs no derivatives, and it also
//! ends at the border of the area in which the quantity is defined.

use glam::{DVec2, DVec3};

use crate::brep::{Body, CurveKind, Edge, Face, Surface};
use crate::math::{Aabb, Interval};

/// How many samples of a face's inside, and of its edges, are improved. More than one is needed
/// where two hollows are nearly as deep.
const STARTS: usize = 2;
/// A sample is worth improving if it is within this share of the range from the best.
const PROMISING: f64 = 0.3;
/// How often the step is halved. Inside a face the quantity levels off at its extreme, so fewer will do.
const HALVINGS_INSIDE: usize = 9;
const HALVINGS_ON_EDGE: usize = 17;
/// More than the chords of an edge stray from it, in mm.
const EDGE_MARGIN: f64 = 0.1;
/// A bound on the steps that help, for a search that follows a long valley.
const MOST_MOVES: usize = 60;

/// A point of a face, with the outward normal.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub point: DVec3,
    pub normal: DVec3,
}

/// A value of the quantity, and where it is taken.
#[derive(Clone, Copy)]
pub(super) struct Extreme {
    pub value: f64,
    pub spot: Spot,
}

/// Where a sample lies, and the distance to the next.
#[derive(Clone, Copy)]
enum Place<'a> {
    Inside { uv: DVec2, step: DVec2 },
    OnEdge { edge: &'a Edge, share: f64, step: f64, near: DVec2 },
}

/// The samples of a quantity on one face.
pub(super) struct Survey<'a, Q> {
    body: &'a Body,
    face: &'a Face,
    quantity: Q,
    samples: Vec<(Place<'a>, Extreme)>,
}

impl<'a, Q: Fn(Spot) -> Option<f64>> Survey<'a, Q> {
    /// Samples the inside and the edges.
    pub fn of_face(body: &'a Body, face: &'a Face, quantity: Q) -> Self {
        let lines = match &face.surface {
            Surface::Freeform(freeform) => freeform.pieces[0].max(freeform.pieces[1]).clamp(8, 20),
            _ => 8,
        };
        let step = DVec2::from(face.region.bounds.map(Interval::length)) / lines as f64;
        let mut survey = Self::of_edges(body, face, face.bounds, quantity);
        for sample in face.sample(lines) {
            survey.add(Place::Inside { uv: sample.uv, step });
        }
        survey
    }

    /// Samples only those edges that meet `window`.
    pub fn of_edges(body: &'a Body, face: &'a Face, window: Aabb, quantity: Q) -> Self {
        let mut survey = Self { body, face, quantity, samples: Vec::new() };
        let edges = face.coedges().map(|coedge| body.edge(coedge.edge));
        for edge in edges.filter(|edge| Aabb::of(edge.points()).meets(window)) {
            let count = if edge.kind() == CurveKind::Line { 8 } else { edge.points().len().clamp(8, 24) };
            let mut near = None;
            for share in Interval::new(0.0, 1.0).steps(count) {
                let near = *near.insert(face.surface.locate(edge.at(share).0, near));
                survey.add(Place::OnEdge { edge, share, step: 1.0 / count as f64, near });
            }
        }
        survey
    }

    fn add(&mut self, place: Place<'a>) {
        self.samples.extend(self.measure(place).map(|sample| (place, sample)));
    }

    fn measure(&self, place: Place<'_>) -> Option<Extreme> {
        let uv = match place {
            Place::Inside { uv, .. } => Some(uv).filter(|&uv| self.face.region.contains(uv))?,
            Place::OnEdge { edge, share, near, .. } => self.face.surface.slide(edge.at(share).0, near),
        };
        let (point, normal) = self.face.at(uv);
        let spot = Spot { point, normal };
        Some(Extreme { value: (self.quantity)(spot)?, spot })
    }

    pub fn values(&self) -> impl Iterator<Item = f64> {
        self.samples.iter().map(|sample| sample.1.value)
    }

    /// `all` is the range of the samples of this survey and of any others of the same quantity. With it,
    /// samples that are far from the best are not improved.
    pub fn least(&self, all: Option<Interval>) -> Option<Extreme> {
        self.best(1.0, all.map_or(f64::INFINITY, |all| all.at(PROMISING)))
    }

    pub fn greatest(&self, all: Option<Interval>) -> Option<Extreme> {
        self.best(-1.0, all.map_or(f64::NEG_INFINITY, |all| all.at(1.0 - PROMISING)))
    }

    /// Where `sign` times the quantity is least. Samples that are worse than `bar` are passed over.
    fn best(&self, sign: f64, bar: f64) -> Option<Extreme> {
        let order = |a: &Extreme, b: &Extreme| (sign * a.value).total_cmp(&(sign * b.value));
        let mut ranked: Vec<_> =
            self.samples.iter().filter(|own| sign * (own.1.value - bar) <= 1e-9).collect();
        ranked.sort_by(|a, b| order(&a.1, &b.1));
        let mut found = Vec::new();
        for inside in [true, false] {
            let mut starts: Vec<Place<'a>> = Vec::new();
            for &&(place, sample) in
                ranked.iter().filter(|own| matches!(own.0, Place::Inside { .. }) == inside)
            {
                if starts.len() < STARTS && !starts.iter().any(|start| start.is_beside(&place)) {
                    starts.push(place);
                    let end = self.descend(place, sample, sign);
                    found.push(if inside && self.is_by_edge(end.spot.point) { sample } else { end });
                }
            }
        }
        found.into_iter().min_by(order)
    }

    /// The inside is bounded by chords, so a search from there may stray a little past a curved edge.
    /// The search along the edges is exact there.
    fn is_by_edge(&self, point: DVec3) -> bool {
        self.face.coedges().any(|coedge| self.body.edge(coedge.edge).is_near(point, EDGE_MARGIN))
    }

    fn descend(&self, mut place: Place<'a>, mut best: Extreme, sign: f64) -> Extreme {
        let most = if matches!(place, Place::Inside { .. }) { HALVINGS_INSIDE } else { HALVINGS_ON_EDGE };
        let (mut halvings, mut moves) = (1, 0);
        while halvings <= most && moves < MOST_MOVES {
            let better = place.around(0.5f64.powi(halvings as i32)).find_map(|next| {
                Some((next, self.measure(next).filter(|there| sign * (best.value - there.value) > 1e-9)?))
            });
            match better {
                Some(better) => ((place, best), moves) = (better, moves + 1),
                None => halvings += 1,
            }
        }
        best
    }
}

impl Place<'_> {
    /// The places that lie `scale` steps off in each direction.
    fn around(self, scale: f64) -> impl Iterator<Item = Self> {
        [DVec2::X, DVec2::NEG_X, DVec2::Y, DVec2::NEG_Y].into_iter().filter_map(move |way| match self {
            Self::Inside { uv, step } => Some(Self::Inside { uv: uv + way * step * scale, step }),
            Self::OnEdge { edge, share, step, near } => {
                let next = (share + way.x * step * scale).clamp(0.0, 1.0);
                (next != share).then_some(Self::OnEdge { edge, share: next, step, near })
            }
        })
    }

    /// Whether a search from one would end where a search from the other does.
    fn is_beside(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Inside { uv, step }, Self::Inside { uv: there, .. }) => {
                (uv - there).abs().cmplt(1.6 * step).all()
            }
            (Self::OnEdge { edge, share, step, .. }, Self::OnEdge { edge: own, share: there, .. }) => {
                std::ptr::eq(*edge, *own) && (share - there).abs() < 1.6 * step
            }
            _ => false,
        }
    }
}
