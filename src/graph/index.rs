//! Trees over the faces of a body: by place, and by the plane or axis that each lies on.

use std::sync::OnceLock;

use glam::DVec3;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::brep::{Body, Face, FaceId, Surface};
use crate::math::deadline;
use crate::math::{Aabb, Axis, BoxTree, Interval};

type Boxed<T> = GeomWithData<Rectangle<[f64; 3]>, T>;

fn boxed<T>(bounds: Aabb, data: T) -> Boxed<T> {
    GeomWithData::new(Rectangle::from_corners(bounds.min.into(), bounds.max.into()), data)
}

fn envelope(bounds: Aabb) -> AABB<[f64; 3]> {
    AABB::from_corners(bounds.min.into(), bounds.max.into())
}

/// Where a ray first meets the body.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hit {
    pub face: FaceId,
    pub distance: f64,
}

pub(super) struct SpatialIndex {
    places: BoxTree,
    planes: OnceLock<Carriers>,
    axes: OnceLock<Carriers>,
    /// The loops of each face that has been asked about.
    loops: Vec<OnceLock<Box<RTree<Boxed<usize>>>>>,
}

impl SpatialIndex {
    pub fn new(body: &Body) -> Self {
        let places = BoxTree::new(body.faces.iter().map(|face| face.bounds));
        let loops = body.faces.iter().map(|_| OnceLock::new()).collect();
        Self { places, planes: OnceLock::new(), axes: OnceLock::new(), loops }
    }

    /// The faces whose boxes meet `window`.
    pub fn near(&self, window: Aabb) -> impl Iterator<Item = FaceId> {
        deadline::check();
        let mut faces = Vec::new();
        self.places.within(window, |place| faces.push(FaceId::new(place)));
        faces.into_iter()
    }

    /// Whether the body reaches past `level` along `direction`.
    pub fn passes(&self, body: &Body, direction: DVec3, level: f64) -> bool {
        self.reach(body, direction, level, level) > level
    }

    /// The greatest `point · direction` on the body.
    pub fn support(&self, body: &Body, direction: DVec3) -> f64 {
        self.reach(body, direction, f64::NEG_INFINITY, f64::INFINITY)
    }

    /// The greatest of `least` and every `point · direction`, or the first found that exceeds `enough`.
    fn reach(&self, body: &Body, direction: DVec3, least: f64, enough: f64) -> f64 {
        let mut most = least;
        self.places.beyond(direction, least, |place, level| {
            most = most.max(body.faces[place].extent(&body.edges, direction).hi);
            *level = if most > enough { f64::INFINITY } else { most };
        });
        most
    }

    /// The places in a face's list of the loops that matter within `window`.
    pub fn loops_near(&self, body: &Body, id: FaceId, window: Aabb) -> Vec<usize> {
        let loops = &body.face(id).loops;
        if loops.len() < 8 {
            return (0..loops.len()).collect();
        }
        let tree = self.loops[id.index()].get_or_init(|| {
            let entries = loops.iter().enumerate().map(|(place, ring)| {
                let points = ring.coedges.iter().flat_map(|coedge| body.edge(coedge.edge).points());
                boxed(Aabb::of(points), place)
            });
            Box::new(RTree::bulk_load(entries.collect()))
        });
        tree.locate_in_envelope_intersecting(envelope(window)).map(|entry| entry.data).collect()
    }

    pub fn cast(&self, body: &Body, ray: &Axis, range: Interval) -> Option<Hit> {
        deadline::check();
        let mut nearest = None;
        self.places.along(ray, range, |place, range| {
            if let Some((distance, _)) = body.faces[place].hit(ray, *range) {
                (range.hi, nearest) = (distance, Some(Hit { face: FaceId::new(place), distance }));
            }
        });
        nearest
    }

    /// Planar faces that may lie in the plane through `point`.
    pub fn on_plane(&self, body: &Body, point: DVec3, normal: DVec3) -> impl Iterator<Item = FaceId> {
        let centre = body.bounds.centre();
        let carrier = move |point: DVec3, normal: DVec3| Axis {
            origin: normal * (point - centre).dot(normal),
            direction: normal,
        };
        let of_face = |face: &Face| match face.surface {
            Surface::Plane(frame) => Some(carrier(frame.origin, frame.z)),
            _ => None,
        };
        self.planes.get_or_init(|| Carriers::new(body, of_face)).near(body, carrier(point, normal))
    }

    /// Round faces that may have `axis` as their own.
    pub fn on_axis(&self, body: &Body, axis: Axis) -> impl Iterator<Item = FaceId> {
        let centre = body.bounds.centre();
        let carrier = move |axis: Axis| Axis { origin: axis.foot(centre) - centre, ..axis };
        let of_face = |face: &Face| face.surface.axis().map(carrier);
        self.axes.get_or_init(|| Carriers::new(body, of_face)).near(body, carrier(axis))
    }
}

/// Planes or axes as points in four dimensions: the foot of the body's centre on each, and a
/// number that depends on its direction but not on which way that points.
struct Carriers(RTree<GeomWithData<[f64; 4], FaceId>>);

impl Carriers {
    fn key(body: &Body, carrier: Axis) -> glam::DVec4 {
        let tilt = carrier.direction.dot(DVec3::new(0.267, 0.535, 0.802)).abs();
        carrier.origin.extend(tilt * body.bounds.diagonal())
    }

    fn new(body: &Body, carrier: impl Fn(&Face) -> Option<Axis>) -> Self {
        let entry = |id: FaceId| Some(GeomWithData::new(Self::key(body, carrier(body.face(id))?).into(), id));
        Self(RTree::bulk_load(body.face_ids().filter_map(entry).collect()))
    }

    fn near(&self, body: &Body, carrier: Axis) -> impl Iterator<Item = FaceId> + use<'_> {
        let lever = body.bounds.diagonal() + carrier.origin.length();
        let (key, slack) =
            (Self::key(body, carrier), 2.0 * (body.tolerance.fit + body.tolerance.angle * lever));
        let window = AABB::from_corners((key - slack).into(), (key + slack).into());
        self.0.locate_in_envelope(window).map(|entry| entry.data)
    }
}
