//! Whether a machine can fit a round surface to its points. Those on a narrow strip may leave it all but free.

use glam::DVec3;

use crate::inspect::{Element, Probes, Shape};

/// A change of the surface by 1 mm that its other unknowns cannot make up for must move the points
/// this far off it, in mm.
const LEAST_EFFECT: f64 = 5e-4;
/// A cone's angle counts by what it does over this length, in mm.
const ANGLE_LEVER: f64 = 30.0;

/// True too of a surface with no points: the user may yet touch it with a smaller ball.
pub(super) fn is_fixed(element: &Element, probes: &Probes) -> bool {
    let (Shape::Cylinder { frame, .. } | Shape::Cone { frame, .. } | Shape::Torus { frame, .. }) =
        element.shape
    else {
        return true;
    };
    let touches = element.points.iter().map(|&place| probes.points[place]);
    let touches: Vec<(DVec3, DVec3)> = touches
        .map(|touch| (frame.local(touch.point.into()), frame.local_vector(touch.normal.into())))
        .collect();
    // How far each point moves off the surface with each unknown: the axis's place and tilt, and then the sizes.
    let effects = |&(point, normal): &(DVec3, DVec3)| {
        let tilt = point.cross(normal);
        let sizes = match element.shape {
            Shape::Cone { .. } => vec![1.0, point.length() / ANGLE_LEVER],
            Shape::Torus { .. } => {
                vec![normal.z, normal.truncate().dot(point.truncate().normalize_or_zero()), 1.0]
            }
            _ => vec![1.0],
        };
        [vec![normal.x, normal.y, tilt.x, tilt.y], sizes].concat()
    };
    let rows: Vec<Vec<f64>> = touches.iter().map(effects).collect();
    let Some(unknowns) = rows.first().map(Vec::len) else { return true };
    // Gram and Schmidt's method leaves of each unknown what the earlier ones cannot do.
    let mut earlier: Vec<Vec<f64>> = Vec::new();
    (0..unknowns).all(|unknown| {
        let mut own: Vec<f64> = rows.iter().map(|row| row[unknown]).collect();
        for other in &earlier {
            let shared: f64 = own.iter().zip(other).map(|(a, b)| a * b).sum();
            own.iter_mut().zip(other).for_each(|(a, b)| *a -= shared * b);
        }
        let length = own.iter().map(|a| a * a).sum::<f64>().sqrt();
        earlier.push(own.iter().map(|a| a / length).collect());
        length >= LEAST_EFFECT
    })
}
