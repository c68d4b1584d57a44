//! The characteristics of the document: sizes, distances and angles.

use super::features::FeatureIds;
use super::locus::{Reach, Ruler, Way};
use super::method::{Method, Operand, Taken, methods};
use super::xml::Xml;
use super::{Aspects, Context, Plan, attributes, id_list};
use crate::inspect::Characteristic;
use crate::recognize::Status;
use crate::report::requirement::Requirement;
use crate::report::words;
use crate::step::Purpose;

/// The name of a type of characteristic, and what its definition and its nominal hold of their own.
pub(super) struct Entry {
    pub of: &'static str,
    pub definition: Vec<Xml>,
    pub nominal: Vec<Xml>,
    pub features: Vec<FeatureIds>,
    /// Its place among the spots of one size, from 1.
    pub spot: Option<usize>,
    pub is_by_hand: bool,
}

impl Plan {
    pub(super) fn add_size(&mut self, context: &Context<'_>, status: Status, size: &Characteristic) {
        let methods = methods(size, context.probes);
        for (method, place) in methods.iter().zip(1..) {
            let spot = (methods.len() > 1).then_some(place);
            let (of, operands, analysis): (_, &[Operand], _) = match &method.taken {
                Taken::On(of, operands) | Taken::ByHand(of, operands) => (*of, operands, Vec::new()),
                Taken::Distance(ruler, pairs) => ("DistanceBetween", pairs.as_flattened(), analysis(*ruler)),
                Taken::Angle(pair) => {
                    ("AngleBetween", pair, vec![Xml::text("AnalysisMode", "THREEDIMENSIONAL")])
                }
            };
            let number = designator(size, spot);
            let features: Vec<FeatureIds> = (operands.iter().zip(1..))
                .map(|(operand, side)| self.add_operand(context, &format!("_{number}_{side}"), operand))
                .collect();
            let pair = |pair: &[FeatureIds]| {
                Xml::new(
                    "FeaturePair",
                    [Xml::text("FirstFeature", pair[0].nominal), Xml::text("SecondFeature", pair[1].nominal)],
                )
            };
            let pairs =
                Xml::list("FeatureNominalPairs", features.chunks(2).filter(|_| is_between(of)).map(pair));
            let target = Xml::text("TargetValue", words::exact(method.nominal, size.unit, self.unit));
            let entry = Entry {
                of,
                definition: self.limits(context, size, method),
                nominal: [target].into_iter().chain(pairs).chain(analysis).collect(),
                features,
                spot,
                is_by_hand: matches!(method.taken, Taken::ByHand(..)),
            };
            self.add_entry(context, status, size, entry);
        }
    }

    fn limits(&self, context: &Context<'_>, size: &Characteristic, method: &Method) -> Vec<Xml> {
        let purpose = match context.body.dimension_of(size).map(|dimension| dimension.purpose) {
            Some(Purpose::Basic) => Some("BASIC_OR_TED"),
            Some(Purpose::Reference) => Some("REFERENCE_OR_AUXILIARY"),
            _ => None,
        };
        let [lower, upper] = method.limits(size);
        let limit = |(name, limit): (&str, Option<f64>)| {
            Some(Xml::text(name, words::exact(limit?, size.unit, self.unit)))
        };
        let limits: Vec<Xml> =
            [("MaxValue", upper), ("MinValue", lower)].into_iter().filter_map(limit).collect();
        let tolerance = match limits.is_empty() {
            true => Xml::text("NonTolerance", "MEASURED"),
            false => Xml::new("Tolerance", limits.into_iter().chain([Xml::text("DefinedAsLimit", true)])),
        };
        purpose.map(|purpose| Xml::text("DimensionType", purpose)).into_iter().chain([tolerance]).collect()
    }

    pub(super) fn add_entry(
        &mut self,
        context: &Context<'_>,
        status: Status,
        size: &Characteristic,
        entry: Entry,
    ) {
        let [definition, nominal, item] = [(); 3].map(|()| self.next_id());
        let tag = |aspect: &str| format!("{}Characteristic{aspect}", entry.of);
        let spot = entry.spot.map(|spot| format!(" {spot}")).unwrap_or_default();
        let name = format!("{}{} {}{spot}", context.prefix, context.name, size.name);
        let unpaired = entry.features.iter().filter(|_| !is_between(entry.of));
        let nominal_parts = [
            Some(Xml::text("CharacteristicDefinitionId", definition)),
            id_list("FeatureNominalIds", unpaired.map(|ids| ids.nominal)),
            Some(Xml::text("Name", &name)),
        ];
        let about = [
            Some(("status", status.name().into())),
            Some(("requirement", Requirement::of(context.body, size, self.unit).to_string())),
            size.limits_from.map(|source| ("limits_from", source.name().into())),
            entry.is_by_hand.then(|| ("method", "by hand".into())),
        ];
        let item_parts = [
            attributes(about.into_iter().flatten()),
            Some(Xml::text("Name", name)),
            Some(Xml::new(
                "CharacteristicDesignator",
                [Xml::text("Designator", designator(size, entry.spot))],
            )),
            id_list("FeatureItemIds", entry.features.iter().map(|ids| ids.item)),
            Some(Xml::text("CharacteristicNominalId", nominal)),
        ];
        let Aspects { definitions, nominals, items } = &mut self.characteristics;
        definitions.push(Xml::new(tag("Definition"), entry.definition).with("id", definition));
        let nominal_parts = nominal_parts.into_iter().flatten().chain(entry.nominal);
        nominals.push(Xml::new(tag("Nominal"), nominal_parts).with("id", nominal));
        items.push(Xml::new(tag("Item"), item_parts.into_iter().flatten()).with("id", item));
    }
}

/// These types list their features in pairs.
fn is_between(of: &str) -> bool {
    of.ends_with("Between")
}

fn designator(size: &Characteristic, spot: Option<usize>) -> String {
    spot.map_or_else(|| size.number.to_string(), |spot| format!("{}.{spot}", size.number))
}

fn analysis(ruler: Ruler) -> Vec<Xml> {
    let (vector, mode) = match ruler.way {
        Way::Along(vector) => (Some(vector), "ONEDIMENSIONAL"),
        Way::Across(vector) => (Some(vector), "TWODIMENSIONAL"),
        Way::Straight => (None, "THREEDIMENSIONAL"),
    };
    let directive = match ruler.reach {
        Reach::Centre => None,
        Reach::Nearest => Some("MINIMUM"),
        Reach::Farthest => Some("MAXIMUM"),
    };
    let parts = [
        vector.map(|vector| Xml::direction("AnalysisVector", vector)),
        Some(Xml::text("AnalysisMode", mode)),
        directive.map(|own| Xml::new("MeasurementDirective", [Xml::text("MeasurementDirectiveEnum", own)])),
    ];
    parts.into_iter().flatten().collect()
}
