//! R-trees over the faces of a body: by place, and by the plane or axis that each lies on.

use std::cell::OnceCell;

use glam::DVec3;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, ParentNode, RTree, RTreeNode, RTreeObject, SelectionFunction};
use smallvec::SmallVec;

use crate::brep::{Body, Face, FaceId, Surface};
use crate::math::deadline;
use crate::math::{Aabb, Axis, Interval};

pub(super) type Boxed<T> = GeomWithData<Rectangle<[f64; 3]>, T>;

pub(super) fn boxed<T>(bounds: Aabb, data: T) -> Boxed<T> {
    GeomWithData::new(Rectangle::from_corners(bounds.min.into(), bounds.max.into()), data)
}

pub(super) fn envelope(bounds: Aabb) -> AABB<[f64; 3]> {
    AABB::from_corners(bounds.min.into(), bounds.max.into())
}

fn bounds(envelope: &AABB<[f64; 3]>) -> Aabb {
    Aabb { min: envelope.lower().into(), max: envelope.upper().into() }
}

/// Where a ray first meets the body.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hit {
    pub face: FaceId,
    pub distance: f64,
}

pub(super) struct SpatialIndex {
    places: RTree<Boxed<FaceId>>,
    planes: OnceCell<Carriers>,
    axes: OnceCell<Carriers>,
    /// The loops of each face that has been asked about.
    loops: Vec<OnceCell<Box<RTree<Boxed<usize>>>>>,
}

impl SpatialIndex {
    pub fn new(body: &Body) -> Self {
        // Bulk loading splits along all three axes alike, which on a flat part makes the boxes overlap.
        let mut places = RTree::new();
        body.face_ids().for_each(|id| places.insert(boxed(body.face(id).bounds, id)));
        let loops = body.faces.iter().map(|_| OnceCell::new()).collect();
        Self { places, planes: OnceCell::new(), axes: OnceCell::new(), loops }
    }

    /// The faces whose boxes meet `window`.
    pub fn near(&self, window: Aabb) -> impl Iterator<Item = FaceId> {
        deadline::check();
        self.places.locate_in_envelope_intersecting(envelope(window)).map(|entry| entry.data)
    }

    /// The faces whose boxes reach past `level` along `direction`.
    pub fn beyond(&self, direction: DVec3, level: f64) -> impl Iterator<Item = FaceId> {
        self.places.locate_with_selection_function(Beyond { direction, level }).map(|entry| entry.data)
    }

    /// The greatest `point · direction` on the body.
    pub fn support(&self, body: &Body, direction: DVec3) -> f64 {
        let mut reached = f64::NEG_INFINITY;
        reach(self.places.root(), body, direction, &mut reached);
        reached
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

    pub fn cast(&self, body: &Body, ray: &Axis, mut range: Interval) -> Option<Hit> {
        deadline::check();
        let mut nearest = None;
        search(self.places.root(), body, &Ray::new(*ray), &mut range, &mut nearest);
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

/// A ray that is ready to be tested against many boxes, with no division and no branch.
struct Ray {
    axis: Axis,
    inverse: DVec3,
}

impl Ray {
    fn new(axis: Axis) -> Self {
        Self { axis, inverse: axis.direction.map(|x| if x.abs() > 1e-200 { x.recip() } else { 1e200 }) }
    }

    /// The distance in `range` at which it is first in the box.
    fn entry(&self, bounds: Aabb, range: Interval) -> Option<f64> {
        let [a, b] = [bounds.min, bounds.max].map(|corner| (corner - self.axis.origin) * self.inverse);
        let entry = a.min(b).max_element().max(range.lo);
        (entry <= a.max(b).min_element().min(range.hi)).then_some(entry)
    }
}

/// Visits the nearer boxes first, so that a hit soon cuts the rest of the ray off.
fn search(
    node: &ParentNode<Boxed<FaceId>>,
    body: &Body,
    ray: &Ray,
    range: &mut Interval,
    nearest: &mut Option<Hit>,
) {
    let mut entered: SmallVec<[(f64, &RTreeNode<_>); 8]> = SmallVec::new();
    for child in node.children() {
        if let Some(entry) = ray.entry(bounds(&child.envelope()), *range) {
            entered.push((entry, child));
        }
    }
    entered.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    for (entry, child) in entered {
        match child {
            _ if entry > range.hi => break,
            RTreeNode::Parent(parent) => search(parent, body, ray, range, nearest),
            RTreeNode::Leaf(leaf) => {
                if let Some((distance, _)) = body.face(leaf.data).hit(&ray.axis, *range) {
                    range.hi = distance;
                    *nearest = Some(Hit { face: leaf.data, distance });
                }
            }
        }
    }
}

/// Visits the farthest boxes first, so that most others need not be opened.
fn reach(node: &ParentNode<Boxed<FaceId>>, body: &Body, direction: DVec3, reached: &mut f64) {
    let mut children: SmallVec<[(f64, &RTreeNode<_>); 8]> =
        node.children().iter().map(|child| (bounds(&child.envelope()).reach(direction), child)).collect();
    children.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    for (most, child) in children {
        match child {
            _ if most <= *reached => break,
            RTreeNode::Parent(parent) => reach(parent, body, direction, reached),
            RTreeNode::Leaf(leaf) => {
                *reached = reached.max(body.face(leaf.data).extent(&body.edges, direction).hi)
            }
        }
    }
}

struct Beyond {
    direction: DVec3,
    level: f64,
}

impl SelectionFunction<Boxed<FaceId>> for Beyond {
    fn should_unpack_parent(&self, envelope: &AABB<[f64; 3]>) -> bool {
        bounds(envelope).reach(self.direction) > self.level
    }

    fn should_unpack_leaf(&self, leaf: &Boxed<FaceId>) -> bool {
        self.should_unpack_parent(&leaf.envelope())
    }
}

/// Planes or axes as points in four dimensions: the foot of the body's centre on each, and a
/// number that depends on its direction but not on which way that points.
struct Carriers(RTree<GeomWithData<[f64; 4], FaceId>>);

impl Carriers {
    fn key(body: &Body, carrier: Axis) -> glam::DVec4 {
        let lean = carrier.direction.dot(DVec3::new(0.267, 0.535, 0.802)).abs();
        carrier.origin.extend(lean * body.bounds.diagonal())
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
