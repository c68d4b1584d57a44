//! Ties a file's dimensions and tolerances to the features that have their faces.
//!
//! A dimension that a feature already inspects only gives that size its limits. Anything else becomes a
//! size of the smallest feature that holds its faces, or of the body. A pattern's item goes to each member.

use rustc_hash::FxHashMap;

use super::actual::{nearest_reading, radius_share};
use super::demand::{Demand, Gauging, Holder, Item};
use crate::graph::{Aag, PatchId};
use crate::math::format_number;
use crate::rules::{Size, Type};
use crate::step::{Dimension, EntityId, Pmi, Purpose, Tolerance};

/// Sizes that differ by no more than this are one, in mm or degrees.
const SAME: f64 = 1e-3;
/// A tolerance that holds all over is probed on so many of the largest faces.
const MOST_ALL_OVER: usize = 40;

pub(crate) fn patches_by_face(graph: &Aag<'_>) -> FxHashMap<EntityId, PatchId> {
    graph.body.face_ids().map(|id| (graph.body.face(id).id, graph.patch_of(id))).collect()
}

pub(crate) fn patches_of(by_face: &FxHashMap<EntityId, PatchId>, faces: &[EntityId]) -> Vec<PatchId> {
    let mut patches: Vec<PatchId> = faces.iter().filter_map(|face| by_face.get(face).copied()).collect();
    patches.sort_unstable();
    patches.dedup();
    patches
}

/// The last of `holders` is the body. Gives a warning for each dimension that contradicts the geometry.
pub(crate) fn tie<'a>(graph: &Aag<'_>, pmi: &'a Pmi, holders: &mut [Holder<'a>]) -> Vec<String> {
    let mut held_by = vec![Vec::new(); graph.patch_ids().len()];
    let mut by_size: Vec<usize> = (0..holders.len()).collect();
    by_size.sort_by_key(|&place| holders[place].faces.len());
    for place in by_size {
        holders[place].faces.iter().for_each(|face| held_by[face.index()].push(place));
    }
    let mut ties = Ties { graph, by_face: patches_by_face(graph), held_by, holders };
    // Where two dimensions are of one size, that with limits of its own takes it.
    let mut dimensions: Vec<&Dimension> = pmi.dimensions.iter().collect();
    dimensions.sort_by_key(|dimension| dimension.lower.or(dimension.upper).is_none());
    let warnings = dimensions.into_iter().filter_map(|dimension| ties.add_dimension(dimension)).collect();
    pmi.tolerances.iter().for_each(|tolerance| ties.add_tolerance(tolerance));
    warnings
}

struct Ties<'t, 'a> {
    graph: &'t Aag<'t>,
    by_face: FxHashMap<EntityId, PatchId>,
    /// For each patch, the features that hold it, the smallest first.
    held_by: Vec<Vec<usize>>,
    holders: &'t mut [Holder<'a>],
}

impl<'a> Ties<'_, 'a> {
    fn add_dimension(&mut self, dimension: &'a Dimension) -> Option<String> {
        let faces = patches_of(&self.by_face, &dimension.faces);
        let ends = match &dimension.ends {
            Some(ends) => ends.each_ref().map(|end| patches_of(&self.by_face, end)),
            None => [faces.clone(), faces.clone()],
        };
        let limits = [dimension.lower, dimension.upper];
        let stated =
            dimension.nominal.or_else(|| Some(limits[0].or(limits[1])?.midpoint(limits[1].or(limits[0])?)));
        let reading = nearest_reading(self.graph, dimension, [&ends[0], &ends[1]], stated.unwrap_or(0.0));
        let nominal = reading.map(|reading| reading.value).or(stated)?;

        // Without a reading, only the file's rounded value can tell which size it is.
        let slack = SAME + if reading.is_none() { dimension.rounding } else { 0.0 };
        let left = self.tie_sizes(dimension, &ends, nominal, slack, faces);
        if let Some(left) = left.filter(|_| dimension.purpose == Purpose::Toleranced) {
            let is_round = radius_share(&dimension.name).is_some();
            for (holder, faces) in self.shares(left, is_round) {
                let mut demand = Demand::length(&dimension.name, nominal, faces);
                if dimension.is_angle() {
                    (demand.size.of, demand.size.nominal) = (Type::ANGLE, nominal.to_radians());
                }
                let gauging = if dimension.ends.is_some() { Gauging::Apart } else { Gauging::ByName };
                let (item, along) =
                    (Some(Item::Dimension(dimension)), reading.and_then(|reading| reading.along));
                self.holders[holder].demands.push(Demand { gauging, item, along, ..demand });
            }
        }
        contradiction(dimension, stated?, reading?.value)
    }

    /// Gives the dimension to each size that it is of. Returns the faces that still need it, if any do.
    fn tie_sizes(
        &mut self,
        dimension: &'a Dimension,
        ends: &[Vec<PatchId>; 2],
        nominal: f64,
        slack: f64,
        faces: Vec<PatchId>,
    ) -> Option<Vec<PatchId>> {
        let (graph, share) = (self.graph, radius_share(&dimension.name));
        let is_of = |size: &Size<'_>| {
            let value = if size.of == Type::ANGLE { size.nominal.to_degrees() } else { size.nominal };
            let has = |end: &[PatchId]| {
                end.iter()
                    .filter(|&&own| size.faces.iter().any(|&face| face == own || graph.coplanar(face, own)))
                    .count()
            };
            let has_radius = |face: &PatchId| {
                graph
                    .patch(*face)
                    .ball_radius
                    .zip(share)
                    .is_none_or(|(radius, share)| (radius.abs() / share - value).abs() <= SAME)
            };
            (size.of == Type::ANGLE) == dimension.is_angle()
                && radius_share(size.name) == share
                && (value - nominal).abs() <= slack
                && match dimension.ends {
                    Some(_) => ends.iter().all(|end| has(end) > 0),
                    None if share.is_some() || dimension.is_angle() => {
                        faces.iter().any(|face| size.faces.contains(face) && has_radius(face))
                    }
                    None => has(&faces) >= faces.len().clamp(1, 2),
                }
        };
        let (mut left, mut is_tied) = (faces.clone(), false);
        for demand in self.holders.iter_mut().flat_map(|holder| &mut holder.demands) {
            let is_needed = !is_tied
                || dimension.ends.is_none() && left.iter().any(|face| demand.size.faces.contains(face));
            let adds_nothing = dimension.lower.or(dimension.upper).is_none();
            if is_needed && (demand.item.is_none() || adds_nothing) && is_of(&demand.size) {
                (demand.item, is_tied) = (demand.item.or(Some(Item::Dimension(dimension))), true);
                left.retain(|face| !demand.size.faces.contains(face));
            }
        }
        (!is_tied || share.is_some() && !left.is_empty()).then_some(left)
    }

    fn add_tolerance(&mut self, tolerance: &'a Tolerance) {
        let mut faces = patches_of(&self.by_face, &tolerance.faces);
        if tolerance.has_modifier("all_over") {
            faces = self.graph.patch_ids().collect();
            faces.sort_by(|&a, &b| self.graph.patch(b).area.total_cmp(&self.graph.patch(a).area));
            faces.truncate(MOST_ALL_OVER);
        }
        let is_whole_round = |&face: &PatchId| self.graph.sweep(face).is_some_and(|sweep| sweep > 4.0);
        for (holder, faces) in self.shares(faces.clone(), faces.iter().all(is_whole_round)) {
            let demand = Demand::length(tolerance.control.name(), 0.0, faces);
            // The file's own profile takes the place of a rule's.
            let repeats = |own: &Demand<'_>| {
                own.item.is_none()
                    && own.size.is_profile()
                    && own.size.faces.iter().all(|face| demand.size.faces.contains(face))
            };
            self.holders[holder].demands.retain(|own| !(demand.size.is_profile() && repeats(own)));
            let item = Some(Item::Tolerance(tolerance));
            self.holders[holder].demands.push(Demand { gauging: Gauging::AsFeature, item, ..demand });
        }
    }

    /// The holders of some faces, each with its own. Unless they `may_part`, they stay together.
    fn shares(&self, faces: Vec<PatchId>, may_part: bool) -> Vec<(usize, Vec<PatchId>)> {
        let body = self.holders.len() - 1;
        if !may_part || faces.is_empty() {
            let holds_all = |&&holder: &&usize| {
                faces.iter().all(|face| self.holders[holder].faces.binary_search(face).is_ok())
            };
            let holder = faces.first().and_then(|face| self.held_by[face.index()].iter().find(holds_all));
            return vec![(holder.copied().unwrap_or(body), faces)];
        }
        let holder = |face: &PatchId| self.held_by[face.index()].first().copied().unwrap_or(body);
        let mut faces = faces;
        faces.sort_by_key(holder);
        faces.chunk_by(|a, b| holder(a) == holder(b)).map(|own| (holder(&own[0]), own.into())).collect()
    }
}

/// A part may be modelled anywhere within its limits.
fn contradiction(dimension: &Dimension, stated: f64, actual: f64) -> Option<String> {
    let has_limits = dimension.lower.or(dimension.upper).is_some();
    let is_within = dimension.lower.is_none_or(|lower| actual >= lower - SAME)
        && dimension.upper.is_none_or(|upper| actual <= upper + SAME);
    let is_one_sided = dimension.lower.is_none() != dimension.upper.is_none() || dimension.nominal.is_none();
    let is_lopsided = dimension
        .lower
        .zip(dimension.upper)
        .is_some_and(|(lower, upper)| (lower.midpoint(upper) - stated).abs() > SAME);
    let agrees = (stated - actual).abs() <= dimension.rounding + SAME
        || has_limits && is_within && (is_one_sided || is_lopsided);
    let [stated, actual] =
        [stated, actual].map(|value| format_number(value) + if dimension.is_angle() { "°" } else { " mm" });
    (!agrees).then(|| format!("the dimension {} says {stated}, but its faces give {actual}", dimension.id))
}
