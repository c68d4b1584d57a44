//! Sorts the faces of an inspected size into the things that a machine measures one at a time.

use rustc_hash::FxHashMap;

use super::actual::radius_share;
use crate::brep::SurfaceKind;
use crate::graph::{Aag, Filling, PatchId};
use crate::rules::{Size, Type};

/// Beyond this many faces, no pairs are looked for.
const MOST_PAIRED: usize = 400;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Gauge {
    /// Faces on one surface.
    Surface(Vec<PatchId>),
    /// The two sides of a wall or a gap, each on one surface.
    Sides([Vec<PatchId>; 2], Filling),
    /// A free-form blend. No machine can fit it whole, so its radius is taken in cuts across it.
    Blend(Vec<PatchId>),
}

impl Gauge {
    pub fn faces(&self) -> impl Iterator<Item = PatchId> + Clone {
        let sides: &[Vec<PatchId>] = match self {
            Self::Surface(faces) | Self::Blend(faces) => std::slice::from_ref(faces),
            Self::Sides(sides, _) => sides,
        };
        sides.iter().flatten().copied()
    }
}

/// A radius or diameter is taken on the faces that have it, and a distance between facing faces on
/// those. Any other size is taken on all its faces.
pub(crate) fn gauges(graph: &Aag<'_>, size: &Size<'_>) -> Vec<Gauge> {
    let share = radius_share(size.name);
    let has_radius = |face: &PatchId| {
        let own = graph.patch(*face).ball_radius.map(f64::abs);
        own.zip(share)
            .is_some_and(|(own, share)| (own - share * size.nominal).abs() <= graph.body.tolerance.fit)
    };
    let round: Vec<PatchId> = size.faces.iter().copied().filter(has_radius).collect();
    let is_free_form = |face: &PatchId| graph.patch(*face).kind == SurfaceKind::Freeform;
    if size.name.ends_with("radius") && size.faces.iter().all(is_free_form) {
        return size.faces.iter().map(|&face| Gauge::Blend(vec![face])).collect();
    }
    let walls = if share.is_none() && size.of == Type::LENGTH { facing(graph, size) } else { Vec::new() };
    if walls.is_empty() { apart(graph, if round.is_empty() { &size.faces } else { &round }) } else { walls }
}

/// Each surface by itself.
pub(crate) fn apart(graph: &Aag<'_>, faces: &[PatchId]) -> Vec<Gauge> {
    by_surface(graph, faces).into_iter().map(Gauge::Surface).collect()
}

/// Likewise, but two flats that are the sides of a slot or a tab are one feature, with a middle plane.
pub(crate) fn as_feature(graph: &Aag<'_>, faces: &[PatchId]) -> Vec<Gauge> {
    let as_sides = || {
        let sides: [Vec<PatchId>; 2] = by_surface(graph, faces).try_into().ok()?;
        let [a, b] = [sides[0][0], sides[1][0]];
        let is_opposed = graph.plane_normal(a)?.distance(-graph.plane_normal(b)?) < 1e-6;
        Some(vec![Gauge::Sides(sides, graph.gap(a, b).filter(|_| is_opposed)?.filling?)])
    };
    as_sides().unwrap_or_else(|| apart(graph, faces))
}

fn by_surface(graph: &Aag<'_>, faces: &[PatchId]) -> Vec<Vec<PatchId>> {
    let are_alike = |a: PatchId, b: PatchId| {
        let (lead, other) = (graph.lead(a), graph.lead(b));
        let on_it =
            |sample: &crate::brep::Sample| lead.surface.distance(sample.point) <= graph.body.tolerance.fit;
        graph.coplanar(a, b)
            || graph.coaxial(a, b)
                && lead.outward == other.outward
                && lead.surface.kind() == other.surface.kind()
                && other.samples().iter().all(on_it)
    };
    let (mut groups, mut led_by): (Vec<Vec<PatchId>>, FxHashMap<PatchId, usize>) = Default::default();
    for &face in faces {
        let fits = |group: &usize| are_alike(groups[*group][0], face);
        // The index keeps a pattern of thousands of holes from being compared pair by pair.
        let own = if groups.len() < 16 {
            (0..groups.len()).find(fits)
        } else {
            let related = graph.coplanar_with(face).into_iter().chain(graph.coaxial_with(face));
            related.filter_map(|other| led_by.get(&other).copied()).filter(fits).min()
        };
        match own {
            Some(group) => groups[group].push(face),
            None => {
                led_by.insert(face, groups.len());
                groups.push(vec![face]);
            }
        }
    }
    groups
}

fn facing(graph: &Aag<'_>, size: &Size<'_>) -> Vec<Gauge> {
    if size.faces.len() > MOST_PAIRED {
        return Vec::new();
    }
    let filling = |a: PatchId, b: PatchId| {
        let in_reach = graph.patch(a).bounds.grown(size.nominal).meets(graph.patch(b).bounds);
        let gap = in_reach.then(|| graph.gap(a, b))??;
        gap.filling
            .filter(|_| graph.thickness(&gap).range.grown(graph.body.tolerance.fit).contains(size.nominal))
    };
    let surfaces = by_surface(graph, &size.faces);
    let mut found = Vec::new();
    for (place, near) in surfaces.iter().enumerate() {
        for far in &surfaces[place + 1..] {
            let fillings = near.iter().flat_map(|&a| far.iter().filter_map(move |&b| filling(a, b)));
            found.extend(fillings.take(1).map(|filling| Gauge::Sides([near.clone(), far.clone()], filling)));
        }
    }
    found
}
