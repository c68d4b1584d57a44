//! Measures an inspected size a second time, on the faces that its rule names and with no knowledge
//! of its kind. A machine that is sent to those faces would find this value, whatever the rule says.
//!
//! Only a sure contradiction counts. A length on faces of several sorts, such as a countersink's
//! diameter on a cone and a plane, may be meant in many ways, and passes.

use std::f64::consts::{PI, TAU};

use super::found::Size;
use crate::brep::SurfaceKind;
use crate::graph::Aag;
use crate::math::format_number;
use crate::rules::language::types::Type;

/// Sizes agree within this many millimetres, or within the file's tolerance if that is more.
const AGREEMENT: f64 = 0.001;
/// Angles agree within a hundredth of a degree.
const ANGLE_AGREEMENT: f64 = 0.01 * PI / 180.0;
/// The sine of the angle within which planes are parallel.
const PARALLEL: f64 = 1e-6;

/// Why the faces do not give the size, if they do not.
pub(super) fn contradiction(graph: &Aag<'_>, size: &Size<'_>) -> Option<String> {
    if size.is_profile() {
        return None;
    }
    if size.of == Type::ANGLE {
        let (found, nominal) = (other_angles(graph, size)?, format_number(size.nominal.to_degrees()));
        return Some(format!("its {} is {nominal}°, but {found}", size.name));
    }
    let slack = AGREEMENT.max(graph.body.tolerance.size);
    let lead = *size.faces.first()?;
    let is_flat = size.faces.iter().all(|&face| graph.plane_normal(face).is_some());
    let found = match (size.name.ends_with("radius"), size.name.ends_with("diameter")) {
        (true, _) if is_flat => "the faces to be probed are flat".into(),
        (true, _) => other_radii(graph, size, size.nominal, slack)?,
        // Cylinders on several axes may give the diameter of the circle that they stand on.
        (_, true) if size.faces.iter().all(|&face| graph.coaxial(lead, face)) && !is_flat => {
            other_radii(graph, size, size.nominal / 2.0, slack)?
        }
        _ => other_distances(graph, size, slack)?,
    };
    Some(format!("its {} is {} mm, but {found}", size.name, format_number(size.nominal)))
}

/// What the faces have instead, if they are one cone or two planes. The size may be their angle,
/// half of it, or what either lacks of a right or a straight angle.
fn other_angles(graph: &Aag<'_>, size: &Size<'_>) -> Option<String> {
    let (own, subject) = match size.faces[..] {
        [face] => (graph.cone_angle(face)?, "the cone to be probed has"),
        [a, b] => {
            let (a, b) = (graph.plane_normal(a)?, graph.plane_normal(b)?);
            (a.cross(b).length().atan2(-a.dot(b)), "the planes to be probed meet at")
        }
        _ => return None,
    };
    let readings = [own, PI - own, PI + own, TAU - own, own / 2.0, (PI - own) / 2.0];
    let agrees = readings.iter().any(|reading| (reading - size.nominal).abs() <= ANGLE_AGREEMENT);
    (!agrees).then(|| format!("{subject} {}°", format_number(own.to_degrees())))
}

/// What the faces have instead, if all are cylinders and none has the radius.
fn other_radii(graph: &Aag<'_>, size: &Size<'_>, wanted: f64, slack: f64) -> Option<String> {
    let radius_of = |&face| {
        let patch = graph.patch(face);
        patch.ball_radius.filter(|_| patch.kind == SurfaceKind::Cylinder).map(f64::abs)
    };
    let radii: Vec<f64> = size.faces.iter().map(radius_of).collect::<Option<_>>()?;
    let nearest = radii.into_iter().min_by(|a, b| (a - wanted).abs().total_cmp(&(b - wanted).abs()))?;
    ((nearest - wanted).abs() > slack)
        .then(|| format!("the cylinder to be probed has a radius of {} mm", format_number(nearest)))
}

/// What the faces have instead, if all are parallel planes and no two are the size apart.
fn other_distances(graph: &Aag<'_>, size: &Size<'_>, slack: f64) -> Option<String> {
    let normal = graph.plane_normal(*size.faces.first()?)?;
    let level_of = |&face| {
        let is_parallel = graph.plane_normal(face)?.cross(normal).length() < PARALLEL;
        is_parallel.then(|| graph.patch(face).centroid.dot(normal))
    };
    let mut levels: Vec<f64> = size.faces.iter().map(level_of).collect::<Option<_>>()?;
    levels.sort_by(f64::total_cmp);
    let has_partner = |level: &f64| {
        let wanted = level + size.nominal;
        let first_in_reach = levels.partition_point(|&other| other < wanted - slack);
        levels.get(first_in_reach).is_some_and(|&other| other <= wanted + slack)
    };
    let span = levels.last()? - levels.first()?;
    match (levels.iter().any(has_partner), span <= slack) {
        (true, _) => None,
        (false, true) => Some("the faces to be probed lie in one plane".into()),
        (false, false) => Some(format!("the planes to be probed span {} mm", format_number(span))),
    }
}
