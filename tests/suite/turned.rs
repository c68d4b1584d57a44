//! Stepped shafts in many sizes: the lengths along the axis abut, and never overlap.

use proptest::prelude::*;
use recognize::Feature;

use crate::support::writer::Writer;
use crate::support::{features, recognize, seeded};

/// How a diameter leads to the next larger one.
#[derive(Clone, Copy, Debug)]
enum Rise {
    Shoulder,
    /// With a groove at the foot of the smaller.
    Undercut,
    /// With a chamfer on the larger.
    Chamfered,
    /// A cone of 45°.
    Cone,
    /// A slender cone, which has a length of its own.
    Taper,
}

/// An outline of radii and heights, from the thin end up, with the length that each radius has.
#[derive(Default)]
struct Shaft {
    corners: Vec<[f64; 2]>,
    lengths: Vec<[f64; 2]>,
}

impl Shaft {
    fn of(first_radius: f64, steps: &[(f64, Rise, f64)], last_length: f64) -> Self {
        let mut shaft = Self { corners: vec![[first_radius, 0.0]], ..Self::default() };
        let mut radius = first_radius;
        let mut start = 0.0;
        for &(plain_length, rise, growth) in steps {
            let top = shaft.height() + plain_length;
            shaft.corners.push([radius, top]);
            let mut end = top;
            let next = radius + growth;
            match rise {
                Rise::Shoulder => shaft.corners.push([next, top]),
                Rise::Undercut => {
                    end += plain_length / 3.0;
                    shaft.corners.extend([[0.9 * radius, top], [0.9 * radius, end], [next, end]]);
                }
                Rise::Chamfered => {
                    shaft.corners.extend([[next - growth / 3.0, top], [next, top + growth / 3.0]])
                }
                Rise::Cone => shaft.corners.push([next, top + growth]),
                Rise::Taper => shaft.corners.push([next, top + 5.0 * growth]),
            }
            shaft.lengths.push([radius, end - start]);
            start = if matches!(rise, Rise::Taper) { shaft.height() } else { end };
            radius = next;
        }
        shaft.corners.push([radius, shaft.height() + last_length]);
        shaft.lengths.push([radius, shaft.height() - start]);
        shaft
    }

    fn height(&self) -> f64 {
        self.corners.last().map_or(0.0, |corner| corner[1])
    }

    fn step(&self) -> String {
        let mut w = Writer::default();
        let rings: Vec<String> = self.corners.iter().map(|&[radius, z]| w.ring(radius, z)).collect();
        let mut faces =
            vec![w.cap(&[&rings[0]], 0.0, false), w.cap(&[&rings[rings.len() - 1]], self.height(), true)];
        for (pair, ends) in self.corners.windows(2).zip(rings.windows(2)) {
            let ([radius, z], [next_radius, next_z]) = (pair[0], pair[1]);
            let place = w.level(z);
            let slope = (next_radius - radius).atan2(next_z - z);
            faces.push(if next_z > z {
                let surface = match next_radius > radius {
                    true => w.add(format!("CONICAL_SURFACE('',{place},{radius:?},{slope:?})")),
                    false => w.add(format!("CYLINDRICAL_SURFACE('',{place},{radius:?})")),
                };
                w.band(&ends[0], &ends[1], &surface, true)
            } else if next_radius > radius {
                w.cap(&[&ends[1], &ends[0]], z, false)
            } else {
                w.cap(&[&ends[0], &ends[1]], z, true)
            });
        }
        let solid = w.solid(&faces);
        w.part(&solid)
    }
}

fn radius_and_length(feature: &Feature) -> [f64; 2] {
    let length = feature.number("height").or(feature.number("length"));
    [feature.number("diameter").expect("a diameter") / 2.0, length.expect("a length")]
}

fn step() -> impl Strategy<Value = (f64, Rise, f64)> {
    let rises = [Rise::Shoulder, Rise::Undercut, Rise::Chamfered, Rise::Cone, Rise::Taper];
    (prop_oneof![0.6..3.0, 3.0..60.0], prop::sample::select(rises.to_vec()), prop_oneof![0.3..2.0, 2.0..12.0])
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn each_diameter_has_its_own_stretch_of_the_axis(
        radius in 1.0..30.0,
        steps in prop::collection::vec(step(), 1..4),
        last_length in 1.0..40.0,
    ) {
        let shaft = Shaft::of(radius, &steps, last_length);
        let report = recognize(&shaft.step());
        let rounds = [features(&report, "boss"), features(&report, "shaft")].concat();
        let mut found: Vec<[f64; 2]> = rounds.into_iter().map(radius_and_length).collect();
        found.sort_by(|a, b| a[0].total_cmp(&b[0]));
        prop_assert_eq!(found.len(), shaft.lengths.len(), "{:?}", found);
        for (got, wanted) in found.as_flattened().iter().zip(shaft.lengths.as_flattened()) {
            prop_assert!((got - wanted).abs() < 1e-3, "{:?} for {:?}", found, shaft.lengths);
        }
    }
}
