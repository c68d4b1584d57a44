//! Datums, with their features and targets.

use super::index::{Index, Link, in_order, is_a, own_args, owner_of};
use super::{Datum, DatumTarget};
use crate::math::rounded;
use crate::step::{Arg, Entity, Fault, Units};

/// The last argument, whether the entity is simple or complex.
fn last_text(entity: Entity<'_>, kind: &str) -> String {
    let args = own_args(entity, kind);
    args.at(args.len().saturating_sub(1)).string().trim().into()
}

pub(super) fn label(datum: Entity<'_>) -> Result<String, Fault> {
    if !is_a(datum, "DATUM") && !is_a(datum, "COMMON_DATUM") {
        return Err(datum.unexpected("DATUM"));
    }
    Some(last_text(datum, "DATUM"))
        .filter(|label| !label.is_empty())
        .ok_or_else(|| datum.invalid("has no label"))
}

/// Its faces hang on its features, on its targets, or on itself.
pub(super) fn read<'a>(index: &Index<'a>, entity: Entity<'a>) -> Result<Datum, Fault> {
    let (label, mut faces, mut targets) = (label(entity)?, index.faces(entity)?, Vec::new());
    for feature in index.follow(Link::Whole, entity)? {
        faces.extend(index.faces(feature)?);
        if is_a(feature, "PLACED_DATUM_TARGET_FEATURE") {
            let number = last_text(feature, "DATUM_TARGET");
            let label = if number.starts_with(&label) { number } else { format!("{label}{number}") };
            targets.extend(middle_of(index, feature)?.map(|point| DatumTarget { label, point }));
        }
    }
    targets.sort_by(|a, b| a.label.cmp(&b.label));
    Ok(Datum { label, faces: in_order(faces), targets, owner: owner_of(entity) })
}

fn middle_of<'a>(index: &Index<'a>, target: Entity<'a>) -> Result<Option<[f64; 3]>, Fault> {
    for property in index.attached_to(target) {
        for representation in index.follow(Link::Representation, property)? {
            let args = own_args(representation, "REPRESENTATION");
            let placement =
                args.at(1).each(Arg::entity)?.into_iter().find(|&item| is_a(item, "AXIS2_PLACEMENT_3D"));
            if let Some(placement) = placement {
                let origin = placement.frame(&Units::of(args.at(2).entity()?)?)?.origin;
                return Ok(Some(origin.to_array().map(|coordinate| rounded(coordinate, 6))));
            }
        }
    }
    Ok(None)
}
