//! The datums of the document, with their targets and reference frames.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::xml::Xml;
use super::{Context, Plan, QifId, id_list};
use crate::inspect::{Element, Shape};
use crate::recognize::{Body, DatumSource};
use crate::step::DatumTarget;

const PRECEDENCES: [&str; 6] = ["PRIMARY", "SECONDARY", "TERTIARY", "QUATERNARY", "QUINARY", "SENARY"];

/// A datum of a frame: its label, which is `A-B` for a common one, and its material condition.
pub(super) type Compartment = (String, &'static str);

#[derive(Default)]
pub(super) struct Datums {
    definitions: Vec<Xml>,
    targets: Vec<Xml>,
    frames: Vec<Xml>,
    /// These two are of the body that is being written.
    by_label: FxHashMap<String, QifId>,
    known_frames: FxHashMap<Vec<Compartment>, QifId>,
}

impl Datums {
    pub fn lists(self) -> impl Iterator<Item = Xml> {
        let lists = [
            Xml::list("DatumDefinitions", self.definitions),
            Xml::list("DatumTargetDefinitions", self.targets),
            Xml::list("DatumReferenceFrames", self.frames),
        ];
        lists.into_iter().flatten()
    }
}

impl Plan {
    pub(super) fn add_datums(&mut self, body: &Body, prefix: &str) {
        self.datums.by_label.clear();
        self.datums.known_frames.clear();
        for datum in &body.datums {
            let Some(probes) = &datum.probes else { continue };
            let name = format!("DATUM_{}", datum.label);
            let context = Context { body, prefix, name: &name, kind: "datum", probes };
            let own = body.pmi.iter().flat_map(|pmi| &pmi.datums).filter(|own| own.label == datum.label);
            let places: Vec<&DatumTarget> = own.flat_map(|own| &own.targets).collect();
            let (mut features, mut targets) = (Vec::new(), Vec::new());
            for (element, number) in probes.elements.iter().zip(1..) {
                let suffix = if number == 1 { String::new() } else { format!("_{number}") };
                let feature = self.add_element(&context, &suffix, element).nominal;
                features.push(feature);
                targets.extend(
                    target_at(element, &places).map(|target| self.add_target(prefix, target, feature)),
                );
            }
            self.add_datum(
                prefix,
                &datum.label,
                [id_list("DatumTargetIds", targets), id_list("FeatureNominalIds", features)],
            );
        }
        // The file's own frames come with its tolerances.
        let chosen = body.datums.iter().filter(|datum| datum.source != DatumSource::File);
        self.frame(prefix, chosen.map(|datum| (datum.label.clone(), "NONE")).collect());
    }

    fn add_target(&mut self, prefix: &str, target: &DatumTarget, feature: QifId) -> QifId {
        let id = self.next_id();
        let parts = [
            Xml::text("DatumTargetLabel", format!("{prefix}{}", target.label)),
            Xml::text("FeatureNominalId", feature),
        ];
        self.datums.targets.push(Xml::new("DatumTarget", parts).with("id", id));
        id
    }

    fn add_datum(&mut self, prefix: &str, label: &str, lists: [Option<Xml>; 2]) -> QifId {
        let id = self.next_id();
        // The schema wants one word.
        let word = format!("{prefix}{label}").replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let parts = [Xml::text("DatumLabel", word)].into_iter().chain(lists.into_iter().flatten());
        self.datums.definitions.push(Xml::new("DatumDefinition", parts).with("id", id));
        self.datums.by_label.insert(label.into(), id);
        id
    }

    /// The frame of some datums, which is written when it is first needed.
    pub(super) fn frame(&mut self, prefix: &str, datums: Vec<Compartment>) -> Option<QifId> {
        if let Some(&known) = self.datums.known_frames.get(&datums) {
            return Some(known);
        }
        let compartments = datums.iter().zip(PRECEDENCES).map(|((label, condition), precedence)| {
            let precedence = Xml::new("Precedence", [Xml::text("PrecedenceEnum", precedence)]);
            Xml::new("Datum", [self.compartment(prefix, label, condition), precedence])
        });
        let (list, id) = (Xml::list("Datums", compartments)?, self.next_id());
        self.datums.frames.push(Xml::new("DatumReferenceFrame", [list]).with("id", id));
        self.datums.known_frames.insert(datums, id);
        Some(id)
    }

    fn compartment(&mut self, prefix: &str, label: &str, condition: &str) -> Xml {
        let known = self.datums.by_label.get(label).copied();
        if known.is_none() && label.split('-').all(|own| !own.is_empty()) && label.contains('-') {
            let members: Vec<Xml> = (label.split('-').zip(1..))
                .map(|(own, number)| {
                    Xml::new(
                        "Datum",
                        [self.compartment(prefix, own, condition), Xml::text("SequenceNumber", number)],
                    )
                })
                .collect();
            let count = members.len();
            return Xml::new("CompoundDatum", members).with("n", count);
        }
        // A frame may name a datum that another body has, or that could not be read.
        let id = known.unwrap_or_else(|| self.add_datum(prefix, label, [None, None]));
        let parts = [
            Xml::text("DatumDefinitionId", id),
            Xml::text("MaterialModifier", condition),
            Xml::text("ReferencedComponent", "ACTUAL"),
        ];
        Xml::new("SimpleDatum", parts)
    }
}

/// The target that a datum's point stands for.
fn target_at<'a>(element: &Element, targets: &[&'a DatumTarget]) -> Option<&'a DatumTarget> {
    let Shape::Point(spot) = element.shape else { return None };
    let distance = |target: &DatumTarget| DVec3::from(target.point).distance(spot.origin);
    targets.iter().copied().min_by(|a, b| distance(a).total_cmp(&distance(b)))
}
