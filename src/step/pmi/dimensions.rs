//! Sizes, distances and angles, with their limits.

use super::index::{Index, Link, in_order, is_a, own_args, owner_of};
use super::measures::{Measure, value_of};
use super::{Dimension, Purpose, fits};
use crate::math::rounded;
use crate::step::{Arg, Entity, Fault, printable};

pub(super) fn read<'a>(
    index: &Index<'a>,
    entity: Entity<'a>,
    warnings: &mut Vec<String>,
) -> Result<Dimension, Fault> {
    let mut dimension = without_values(index, entity)?;
    for representation in index.follow(Link::Representation, entity)? {
        for item in own_args(representation, "REPRESENTATION").at(1).each(Arg::entity)? {
            add_item(index, &mut dimension, item, 0)?;
        }
    }
    for limits in index.follow(Link::Limits, entity)? {
        add_limits(&mut dimension, limits)?;
    }
    if let (Some(fit), None, None) = (&dimension.fit, dimension.lower, dimension.upper) {
        match dimension.nominal.and_then(|nominal| Some((nominal, fits::deviations(fit, nominal)?))) {
            Some((nominal, deviations)) => {
                [dimension.lower, dimension.upper] = deviations.map(|by| Some(rounded(nominal + by, 6)))
            }
            None => warnings.push(format!(
                "the dimension {} has no limits: the fit {} is not known for its size",
                entity.id(),
                printable(fit)
            )),
        }
    }
    if dimension.lower.zip(dimension.upper).is_some_and(|(lower, upper)| lower > upper) {
        std::mem::swap(&mut dimension.lower, &mut dimension.upper);
    }
    Ok(dimension)
}

fn without_values<'a>(index: &Index<'a>, entity: Entity<'a>) -> Result<Dimension, Fault> {
    let has = |word: &[u8]| entity.kinds().any(|kind| kind.windows(word.len()).any(|own| own == word));
    // Such an entity is a shape aspect first, with the four arguments of that.
    let inherited = if entity.kind().ends_with(b"_WITH_DATUM_FEATURE") { 4 } else { 0 };
    let (name, aspects) = if has(b"_LOCATION") {
        let args = own_args(entity, "SHAPE_ASPECT_RELATIONSHIP").skip(inherited);
        ("distance".into(), vec![args.at(2).entity()?, args.at(3).entity()?])
    } else {
        let args = own_args(entity, "DIMENSIONAL_SIZE").skip(inherited);
        (args.at(1).string().trim().to_lowercase().replace(' ', "_"), vec![args.at(0).entity()?])
    };
    let faces: Vec<_> = aspects.iter().map(|&aspect| index.faces(aspect)).collect::<Result<_, _>>()?;
    Ok(Dimension {
        id: entity.id(),
        name: match name {
            _ if has(b"ANGULAR_") => "angle".into(),
            name if name.is_empty() => "size".into(),
            name => name,
        },
        nominal: None,
        lower: None,
        upper: None,
        fit: None,
        purpose: Purpose::Toleranced,
        notes: Vec::new(),
        faces: in_order(faces.concat()),
        ends: faces.try_into().ok(),
        rounding: 0.0,
        owner: owner_of(aspects[0]),
    })
}

/// A value, a note, or a set of notes. Their order varies, so values go by their names.
fn add_item<'a>(
    index: &Index<'a>,
    dimension: &mut Dimension,
    item: Entity<'a>,
    depth: usize,
) -> Result<(), Fault> {
    item.spend(1)?;
    if is_a(item, "COMPOUND_REPRESENTATION_ITEM") {
        let depth = item.deeper(depth)?;
        return item
            .args()
            .at(1)
            .items()
            .into_iter()
            .try_for_each(|inner| add_item(index, dimension, inner.entity()?, depth));
    }
    if is_a(item, "DESCRIPTIVE_REPRESENTATION_ITEM") {
        match item.args().at(1).string().trim() {
            "theoretical" => dimension.purpose = Purpose::Basic,
            "auxiliary" => dimension.purpose = Purpose::Reference,
            note => dimension.notes.extend((!note.is_empty()).then(|| note.into())),
        }
    } else if is_a(item, "MEASURE_REPRESENTATION_ITEM") {
        let Measure { value, rounding } = Measure::of(item)?;
        match own_args(item, "REPRESENTATION_ITEM").at(0).string().trim().to_lowercase().as_str() {
            "lower limit" => dimension.lower = Some(value),
            "upper limit" => dimension.upper = Some(value),
            name if name == "nominal value" || dimension.nominal.is_none() => {
                (dimension.nominal, dimension.rounding) = (Some(value), rounding);
                for qualifier in qualifiers(index, item)? {
                    dimension.lower = dimension.lower.or((qualifier == "minimum").then_some(value));
                    dimension.upper = dimension.upper.or((qualifier == "maximum").then_some(value));
                }
            }
            _ => {}
        }
    }
    Ok(())
}

fn qualifiers<'a>(index: &Index<'a>, item: Entity<'a>) -> Result<Vec<String>, Fault> {
    let mut all = index.follow(Link::Qualifier, item)?;
    if let Some(args) = item.part("QUALIFIED_REPRESENTATION_ITEM") {
        all.extend(args.at(0).each(Arg::entity)?);
    }
    Ok(all.iter().filter_map(|qualifier| Some(qualifier.part("TYPE_QUALIFIER")?.at(0).string())).collect())
}

fn add_limits(dimension: &mut Dimension, limits: Entity<'_>) -> Result<(), Fault> {
    if let Some(args) = limits.part("LIMITS_AND_FITS") {
        // The grade belongs in the third field, and is often written after the letter in the first.
        let class =
            args.at(0).string().trim().to_owned() + args.at(2).string().trim().trim_start_matches("IT");
        dimension.fit = Some(match args.at(1).string().trim() {
            "hole" => class.to_uppercase(),
            "shaft" => class.to_lowercase(),
            _ => class,
        });
        return Ok(());
    }
    let args = limits.expect("TOLERANCE_VALUE")?;
    let deviations = [value_of(args.at(0).entity()?)?, value_of(args.at(1).entity()?)?];
    if let Some(nominal) = dimension.nominal {
        [dimension.lower, dimension.upper] = deviations.map(|by| Some(rounded(nominal + by, 6)));
    }
    Ok(())
}
