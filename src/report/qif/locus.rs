//! The ideal geometry that a machine works with: where two features meet, and how far apart they are.

use glam::DVec3;

use crate::inspect::Shape;
use crate::math::Axis;

/// The sine of the angle within which two directions are parallel, or square to each other.
const ALIGNMENT: f64 = 1e-5;
/// Axes that are no farther apart than this are one, in mm.
const SAME_AXIS: f64 = 1e-3;

/// A feature with no bounds.
#[derive(Clone, Copy)]
pub(super) struct Locus {
    pub form: Form,
    /// A plane's normal, or the axis of anything else. That of a cone begins at its apex.
    pub axis: Axis,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Point,
    Line,
    Plane,
    /// With its radius.
    Circle(f64),
    /// Likewise.
    Cylinder(f64),
    /// With half its angle.
    Cone(f64),
}

/// How a distance is taken.
#[derive(Clone, Copy)]
pub(super) struct Ruler {
    pub way: Way,
    pub reach: Reach,
}

#[derive(Clone, Copy)]
pub(super) enum Way {
    Along(DVec3),
    /// In the plane that is square to this.
    Across(DVec3),
    Straight,
}

/// What is taken of a round feature.
#[derive(Clone, Copy)]
pub(super) enum Reach {
    Centre,
    Nearest,
    Farthest,
}

impl Locus {
    pub fn of(shape: &Shape) -> Option<Self> {
        let (form, axis) = match *shape {
            Shape::Plane(frame) => (Form::Plane, frame.axis()),
            Shape::Cylinder { frame, radius, .. } => (Form::Cylinder(radius), frame.axis()),
            Shape::Cone { frame, half_angle, .. } => (Form::Cone(half_angle), frame.axis()),
            Shape::Sphere { centre, .. } => (Form::Point, Axis { origin: centre, direction: DVec3::Z }),
            _ => return None,
        };
        Some(Self { form, axis })
    }

    fn is_parallel_to(&self, other: &Self) -> bool {
        self.axis.direction.cross(other.axis.direction).length() < ALIGNMENT
    }

    fn is_coaxial_with(&self, other: &Self) -> bool {
        self.is_parallel_to(other) && self.axis.distance(other.axis.origin) < SAME_AXIS
    }

    fn radius(&self) -> f64 {
        if let Form::Circle(radius) | Form::Cylinder(radius) = self.form { radius } else { 0.0 }
    }

    /// The line in which two planes meet, or the circle in which a cone meets another surface.
    pub fn meet(&self, other: &Self) -> Option<Self> {
        let (own, offset) = (self.axis, other.axis.origin - self.axis.origin);
        let circle = |height: f64, half_angle: f64| {
            let form = Form::Circle(height * half_angle.tan());
            (height > 0.0).then_some(Self { form, axis: Axis { origin: own.at(height), ..own } })
        };
        match (self.form, other.form) {
            (Form::Plane, Form::Plane) if !self.is_parallel_to(other) => {
                let normal = other.axis.direction;
                let direction = own.direction.cross(normal).normalize();
                let sideways = direction.cross(own.direction);
                let origin = own.origin + sideways * offset.dot(normal) / sideways.dot(normal);
                Some(Self { form: Form::Line, axis: Axis { origin, direction } })
            }
            (Form::Cone(angle), Form::Plane) if self.is_parallel_to(other) => {
                circle(offset.dot(own.direction), angle)
            }
            (Form::Cone(angle), Form::Cylinder(radius)) if self.is_coaxial_with(other) => {
                circle(radius / angle.tan(), angle)
            }
            (Form::Cone(angle), Form::Cone(other_angle)) if self.is_coaxial_with(other) => {
                let slope = other_angle.tan() * own.direction.dot(other.axis.direction).signum();
                let height = offset.dot(own.direction) * slope / (slope - angle.tan());
                circle(height, angle).filter(|_| (slope - angle.tan()).abs() > ALIGNMENT)
            }
            (Form::Plane | Form::Cylinder(_), Form::Cone(_)) => other.meet(self),
            _ => None,
        }
    }

    /// Each distance between the two that is the same wherever it is taken. Two axes are `along` that
    /// direction apart, if it is given.
    pub fn distances(&self, other: &Self, along: Option<DVec3>) -> Vec<(f64, Ruler)> {
        let (direction, offset) = (self.axis.direction, other.axis.origin - self.axis.origin);
        let radii = self.radius() + other.radius();
        let with_sides = |distance: f64, way: Way| {
            let reaches = [(0.0, Reach::Centre), (-radii, Reach::Nearest), (radii, Reach::Farthest)];
            reaches.map(|(by, reach)| (distance + by, Ruler { way, reach })).to_vec()
        };
        let along_to_centre =
            |way: DVec3| vec![(offset.dot(way).abs(), Ruler { way: Way::Along(way), reach: Reach::Centre })];
        let nearest = |distance: f64, way: Way| vec![(distance.abs(), Ruler { way, reach: Reach::Nearest })];
        let is_square = direction.dot(other.axis.direction).abs() < ALIGNMENT;
        match (self.form, other.form) {
            (Form::Plane, Form::Point | Form::Circle(_)) => along_to_centre(direction),
            (Form::Plane, Form::Plane) if self.is_parallel_to(other) => along_to_centre(direction),
            (Form::Plane, Form::Line | Form::Cylinder(_)) if is_square => {
                with_sides(offset.dot(direction).abs(), Way::Along(direction))
            }
            (Form::Plane, _) => Vec::new(),
            (_, Form::Plane) => other.distances(self, along),
            (Form::Point, Form::Point) => with_sides(offset.length(), Way::Straight),
            (Form::Circle(_), Form::Circle(_)) if self.is_coaxial_with(other) => {
                [along_to_centre(direction), nearest(self.radius() - other.radius(), Way::Across(direction))]
                    .concat()
            }
            (Form::Cone(_) | Form::Point, _) | (_, Form::Cone(_) | Form::Point) => Vec::new(),
            _ if let Some(way) = along => with_sides(offset.dot(way).abs(), Way::Along(way)),
            _ if self.is_coaxial_with(other) => {
                nearest(self.radius() - other.radius(), Way::Across(direction))
            }
            _ if self.is_parallel_to(other) => {
                with_sides(self.axis.distance(other.axis.origin), Way::Across(direction))
            }
            _ => along_to_centre(direction.cross(other.axis.direction).normalize()),
        }
    }
}
