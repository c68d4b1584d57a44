//! Geometric tolerances, with their zones, modifiers and datum references.

use super::index::{Index, Link, is_a, own_args, owner_of};
use super::measures::value_of;
use super::{Control, Tolerance, Zone, datums};
use crate::step::{Arg, Entity, Fault};

pub(super) fn read<'a>(index: &Index<'a>, entity: Entity<'a>) -> Result<Tolerance, Fault> {
    let control = entity.kinds().find_map(Control::of_entity);
    let args = own_args(entity, "GEOMETRIC_TOLERANCE");
    let length = |arg: Arg<'_>| arg.is_set().then(|| value_of(arg.entity()?)).transpose();
    let length_in =
        |part: &str, place: usize| entity.part(part).map_or(Ok(None), |args| length(args.at(place)));
    let aspects = toleranced_aspects(args.at(3).entity()?)?;
    let references =
        entity.part("GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE").map_or(args.at(4), |own| own.at(0));
    let (datums, datum_modifiers) = datum_references(references)?.into_iter().unzip();

    let mut modifiers =
        entity.part("GEOMETRIC_TOLERANCE_WITH_MODIFIERS").map_or(Ok(Vec::new()), |own| words(own.at(0)))?;
    for (kind, modifier) in
        [("ALL_AROUND_SHAPE_ASPECT", "all_around"), ("PRODUCT_DEFINITION_SHAPE", "all_over")]
    {
        modifiers.extend(is_a(aspects[0], kind).then(|| modifier.into()));
    }
    let zone = index.attached_to(entity).find(|zone| !is_a(*zone, "PROPERTY_DEFINITION"));
    let projection = zone.map(|zone| index.follow(Link::Projection, zone)).transpose()?.unwrap_or_default();
    let area = entity.part("GEOMETRIC_TOLERANCE_WITH_DEFINED_AREA_UNIT");
    let unit_size = length_in("GEOMETRIC_TOLERANCE_WITH_DEFINED_UNIT", 0)?;
    let second_size = match &area {
        Some(area) if area.at(0).word() == b"SQUARE" => unit_size,
        _ => length_in("GEOMETRIC_TOLERANCE_WITH_DEFINED_AREA_UNIT", 1)?,
    };
    let faces: Vec<_> = aspects.iter().map(|&aspect| index.faces(aspect)).collect::<Result<_, _>>()?;
    Ok(Tolerance {
        id: entity.id(),
        control: control.ok_or_else(|| entity.invalid("does not say what it controls"))?,
        value: length(args.at(2))?,
        datums,
        modifiers,
        datum_modifiers,
        zone: zone.map(shape_of).transpose()?.flatten(),
        projected: projection.first().map(|&length| value_of(length)).transpose()?,
        per_unit: [unit_size, second_size].into_iter().flatten().collect(),
        displacement: length_in("UNEQUALLY_DISPOSED_GEOMETRIC_TOLERANCE", 0)?,
        maximum: length_in("GEOMETRIC_TOLERANCE_WITH_MAXIMUM_TOLERANCE", 0)?,
        refines: index.follow(Link::UpperFrame, entity)?.first().map(|upper| upper.id()),
        faces: super::index::in_order(faces.concat()),
        is_per_area: area.is_some(),
        owner: owner_of(aspects[0]),
    })
}

/// A tolerance may be on a dimension, and so on what that is of.
fn toleranced_aspects(target: Entity<'_>) -> Result<Vec<Entity<'_>>, Fault> {
    Ok(match target.kind() {
        b"DIMENSIONAL_SIZE" | b"ANGULAR_SIZE" => vec![target.args().at(0).entity()?],
        b"DIMENSIONAL_LOCATION" => vec![target.args().at(2).entity()?, target.args().at(3).entity()?],
        _ => vec![target],
    })
}

fn shape_of(zone: Entity<'_>) -> Result<Option<Zone>, Fault> {
    Ok(match zone.args().at(5).entity()?.args().at(0).string().trim().to_lowercase().as_str() {
        "cylindrical or circular" | "within a cylinder" | "within a circle" | "cylindrical" => {
            Some(Zone::Diameter)
        }
        "spherical" | "within a sphere" => Some(Zone::SphericalDiameter),
        _ => None,
    })
}

/// The enumerations of a list, in lower case. One that has a value is an entity.
fn words(list: Arg<'_>) -> Result<Vec<String>, Fault> {
    let word = |item: Arg<'_>| {
        let item = if item.id().is_some() { item.entity()?.args().at(0) } else { item.untyped() };
        Ok(String::from_utf8_lossy(item.word()).to_lowercase())
    };
    list.items().into_iter().filter(|item| item.is_set()).map(word).collect()
}

/// The label of each datum in order of precedence, with its modifiers.
fn datum_references(references: Arg<'_>) -> Result<Vec<(String, Vec<String>)>, Fault> {
    let mut numbered = Vec::new();
    for reference in references.items().into_iter().filter(|item| item.is_set()) {
        let reference = reference.entity()?;
        if is_a(reference, "DATUM_SYSTEM") {
            let compartments = reference.args().at(4).each(Arg::entity)?;
            return compartments.into_iter().map(|own| compartment(own, 0)).collect();
        }
        // Files from before AP242 number their references.
        let args = reference.args();
        let modifiers = match args.at(2).word() {
            b"MAXIMUM_MATERIAL_CONDITION" => vec!["maximum_material_requirement".into()],
            b"LEAST_MATERIAL_CONDITION" => vec!["least_material_requirement".into()],
            _ => Vec::new(),
        };
        numbered.push((args.at(0).count(9)?, (datums::label(args.at(1).entity()?)?, modifiers)));
    }
    numbered.sort();
    Ok(numbered.into_iter().map(|reference| reference.1).collect())
}

/// Its base is a datum, or the elements of a common one, which have modifiers of their own.
fn compartment(entity: Entity<'_>, depth: usize) -> Result<(String, Vec<String>), Fault> {
    entity.spend(1)?;
    let (mut labels, mut modifiers) = (Vec::new(), words(entity.args().at(5))?);
    for base in entity.args().at(4).items() {
        let base = base.entity()?;
        let (label, more) = match is_a(base, "DATUM_REFERENCE_ELEMENT") {
            true => compartment(base, entity.deeper(depth)?)?,
            false => (datums::label(base)?, Vec::new()),
        };
        labels.push(label);
        for modifier in more {
            if !modifiers.contains(&modifier) {
                modifiers.push(modifier);
            }
        }
    }
    Ok((labels.join("-"), modifiers))
}
