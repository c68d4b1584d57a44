//! The file's geometric tolerances as QIF's characteristics.

use glam::DVec3;

use super::characteristics::Entry;
use super::locus::{Form, Locus};
use super::shapes::Geometry;
use super::xml::Xml;
use super::{Context, Plan};
use crate::inspect::Characteristic;
use crate::recognize::Status;
use crate::step::{Control, Tolerance, Zone};

impl Plan {
    /// QIF cannot hold one that has no value.
    pub(super) fn add_tolerance(
        &mut self,
        context: &Context<'_>,
        status: Status,
        size: &Characteristic,
        tolerance: &Tolerance,
    ) {
        let Some(value) = tolerance.value else { return };
        let conditions = tolerance.datum_modifiers.iter().map(|modifiers| material_condition(modifiers));
        let frame = self.frame(context.prefix, tolerance.datums.iter().cloned().zip(conditions).collect());
        let frame = frame.map(|id| Xml::text("DatumReferenceFrameId", id));
        let (of, own) = Parts { tolerance, value, geometry: Geometry(self.unit) }.of_control(frame);
        let flags = [
            ("free_state", "FreeState"),
            ("statistical_tolerance", "StatisticalCharacteristic"),
            ("common_zone", "CommonZone"),
        ];
        let flags = flags
            .into_iter()
            .filter(|flag| tolerance.has_modifier(flag.0))
            .map(|flag| Xml::text(flag.1, true));

        let elements = size.elements.iter().map(|&place| &context.probes.elements[place]);
        let cut = || {
            Xml::direction(
                "Vector",
                cutting_direction(elements.clone().filter_map(|own| Locus::of(&own.shape))),
            )
        };
        let entry = Entry {
            of,
            definition: flags.chain(own.into_iter().flatten()).collect(),
            nominal: (tolerance.control == Control::LineProfile).then(cut).into_iter().collect(),
            features: elements.map(|element| self.add_element(context, "", element)).collect(),
            spot: None,
            is_by_hand: size.elements.is_empty(),
        };
        self.add_entry(context, status, size, entry);
    }
}

/// The normal of the planes in which the profile of a line is judged. STEP files seldom give it, so it
/// is taken to be the way in which the faces run.
fn cutting_direction(loci: impl Iterator<Item = Locus>) -> DVec3 {
    let (flat, round): (Vec<Locus>, Vec<Locus>) = loci.partition(|locus| locus.form == Form::Plane);
    let first = flat.first().map_or(DVec3::X, |locus| locus.axis.direction);
    let along_flats = flat.iter().find_map(|locus| first.cross(locus.axis.direction).try_normalize());
    round.first().map(|locus| locus.axis.direction).or(along_flats).unwrap_or(first.any_orthonormal_vector())
}

fn material_condition(modifiers: &[String]) -> &'static str {
    let has = |modifier: &str| modifiers.iter().any(|own| own == modifier);
    match [
        has("maximum_material_requirement"),
        has("least_material_requirement"),
        has("reciprocity_requirement"),
    ] {
        [true, _, false] => "MAXIMUM",
        [true, _, true] => "MAXIMUM_RPR",
        [_, true, false] => "LEAST",
        [_, true, true] => "LEAST_RPR",
        _ => "NONE",
    }
}

struct Parts<'a> {
    tolerance: &'a Tolerance,
    value: f64,
    geometry: Geometry,
}

impl Parts<'_> {
    /// The name of the type, and the elements of its definition in the schema's order.
    fn of_control(&self, frame: Option<Xml>) -> (&'static str, Vec<Option<Xml>>) {
        let tolerance = self.tolerance;
        let length =
            |name: &str, length: Option<f64>| length.map(|length| self.geometry.length(name, length));
        let value = length("ToleranceValue", Some(self.value));
        let condition = Some(Xml::text("MaterialCondition", material_condition(&tolerance.modifiers)));
        let most = length("MaximumToleranceValue", tolerance.maximum);
        let projected = length("ProjectedToleranceZoneValue", tolerance.projected);
        let name = match tolerance.control {
            Control::Angularity => "Angularity",
            Control::CircularRunout => "CircularRunout",
            Control::Coaxiality => "Coaxiality",
            Control::Concentricity => "Concentricity",
            Control::Cylindricity => "Cylindricity",
            Control::Flatness => "Flatness",
            Control::LineProfile => "LineProfile",
            Control::Parallelism => "Parallelism",
            Control::Perpendicularity => "Perpendicularity",
            Control::Position => "Position",
            Control::Roundness => "Circularity",
            Control::Straightness => "Straightness",
            Control::SurfaceProfile => "SurfaceProfile",
            Control::Symmetry => "Symmetry",
            Control::TotalRunout => "TotalRunout",
        };
        let parts = match tolerance.control {
            Control::Angularity | Control::Parallelism | Control::Perpendicularity => {
                let tangent =
                    tolerance.has_modifier("tangent_plane").then(|| Xml::text("TangentPlane", true));
                vec![value, frame, condition, self.zone("PlanarZone"), tangent, most, projected]
            }
            Control::Position => {
                vec![value, frame, condition, self.zone("NonDiametricalZone"), most, projected]
            }
            Control::Coaxiality | Control::Concentricity => {
                vec![value, frame, self.zone("NonDiametricalZone")]
            }
            Control::CircularRunout | Control::TotalRunout | Control::Symmetry => vec![value, frame],
            Control::Cylindricity => vec![self.per_length("ToleranceZonePerUnitLength").or(value)],
            Control::Roundness => vec![self.per_length("ToleranceZonePerUnitArcLength").or(value)],
            Control::Flatness => vec![self.per_area().or(value), condition, most],
            Control::Straightness => {
                vec![
                    self.per_length("ToleranceZonePerUnitLength").or(value),
                    condition,
                    self.zone("NonDiametricalZone"),
                    most,
                ]
            }
            Control::LineProfile | Control::SurfaceProfile => {
                let extent =
                    ["all_over", "all_around"].into_iter().find(|extent| tolerance.has_modifier(extent));
                let extent =
                    extent.map(|extent| Xml::new("Extent", [Xml::text("ExtentEnum", extent.to_uppercase())]));
                vec![value, length("OuterDisposition", tolerance.displacement), frame, extent]
            }
        };
        (name, parts)
    }

    /// `flat` is the type's name for a zone that is not round.
    fn zone(&self, flat: &str) -> Option<Xml> {
        let may_be_sphere = matches!(self.tolerance.control, Control::Position | Control::Concentricity);
        let shape = match self.tolerance.zone {
            Some(Zone::SphericalDiameter) if may_be_sphere => "SphericalZone",
            Some(_) => "DiametricalZone",
            None => flat,
        };
        Some(Xml::new("ZoneShape", [Xml::new(shape, [])]))
    }

    fn per_length(&self, name: &str) -> Option<Xml> {
        let unit = self.geometry.length("UnitLength", *self.tolerance.per_unit.first()?);
        Some(Xml::new(name, [self.geometry.length("ToleranceValuePerUnit", self.value), unit]))
    }

    fn per_area(&self) -> Option<Xml> {
        let length = |name: &str, length: f64| self.geometry.length(name, length);
        let area = match self.tolerance.per_unit[..] {
            [across] => Xml::new("CircularUnitArea", [length("CircularUnitAreaDiameter", across)]),
            [long, wide] => Xml::new(
                "RectangularUnitArea",
                [length("RectangularUnitAreaLength", long), length("RectangularUnitAreaWidth", wide)],
            ),
            _ => return None,
        };
        Some(Xml::new("ToleranceZonePerUnitArea", [length("ToleranceValuePerUnit", self.value), area]))
    }
}
