//! The features of the document: those that are probed, and those constructed from them.

use rustc_hash::FxHashMap;

use super::method::{Construction, Operand};
use super::shapes::{Geometry, Typed};
use super::xml::Xml;
use super::{Aspects, Context, Plan, QifId, attributes};
use crate::inspect::{Element, Shape};
use crate::step::EntityId;

#[derive(Clone, Copy)]
pub(super) struct FeatureIds {
    pub nominal: QifId,
    pub item: QifId,
}

/// A probed feature's faces. A point or an arc is one of many on its face, so it has its place too.
type Key = (Vec<EntityId>, Option<[u64; 3]>);

#[derive(Default)]
pub(super) struct Features {
    aspects: Aspects,
    point_sets: Vec<Xml>,
    known: FxHashMap<Key, FeatureIds>,
}

impl Features {
    /// Bodies from different files may have the same face numbers.
    pub fn begin_body(&mut self) {
        self.known.clear();
    }

    pub fn into_xml(self) -> Option<Xml> {
        let points = Xml::list("NominalPointSets", self.point_sets);
        (!self.aspects.items.is_empty())
            .then(|| Xml::new("Features", self.aspects.lists("Feature").chain(points)))
    }
}

impl Plan {
    /// `suffix` follows the name of the context, if the feature is new.
    pub(super) fn add_operand(
        &mut self,
        context: &Context<'_>,
        suffix: &str,
        operand: &Operand,
    ) -> FeatureIds {
        let (how, locus, bases) = match operand {
            Operand::Probed(element) => return self.add_element(context, suffix, element),
            Operand::Constructed(how, locus, bases) => (*how, locus, bases),
        };
        let bases: Vec<FeatureIds> = (bases.iter().zip(1..))
            .map(|(base, number)| self.add_operand(context, &format!("{suffix}_{number}"), base))
            .collect();
        let mut typed = Geometry(self.unit).constructed(locus);
        typed.nominal.push(construction(how, "NOMINAL", bases.iter().map(|base| base.nominal)));
        let details =
            Xml::new("CheckDetails", [construction(how, "ACTUAL", bases.iter().map(|base| base.item))]);
        self.add_feature(context, suffix, typed, [None, None, Some(details)])
    }

    pub(super) fn add_element(
        &mut self,
        context: &Context<'_>,
        suffix: &str,
        element: &Element,
    ) -> FeatureIds {
        let place = match element.shape {
            Shape::Point(spot) => Some(spot.origin),
            Shape::Arc { frame, .. } => Some(frame.origin),
            _ => None,
        };
        let key = (element.faces.clone(), place.map(|place| place.to_array().map(f64::to_bits)));
        if let Some(&known) = self.features.known.get(&key) {
            return known;
        }
        let reach = if element.points.is_empty() { "out of reach" } else { "reached" };
        let ball = self.unit.format(context.probes.ball);
        let about = attributes([
            ("body", format!("{} {}", context.body.id, context.body.name)),
            ("kind", context.kind.into()),
            ("faces", element.faces.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")),
            ("probe", format!("{reach} with a {ball} {} ball", self.unit.name())),
        ]);
        let points = self.add_points(context, element);
        let points = points.and_then(|id| Xml::list("PointList", [Xml::text("WholePointSetId", id)]));
        let ids = self.add_feature(
            context,
            suffix,
            Geometry(self.unit).typed(&element.shape),
            [about, points, None],
        );
        self.features.known.insert(key, ids);
        ids
    }

    fn add_feature(
        &mut self,
        context: &Context<'_>,
        suffix: &str,
        typed: Typed,
        [about, points, details]: [Option<Xml>; 3],
    ) -> FeatureIds {
        let name = format!("{}{}{suffix}", context.prefix, context.name);
        let [definition, nominal, item] = [(); 3].map(|()| self.next_id());
        let tag = |aspect: &str| format!("{}Feature{aspect}", typed.name);
        let named = [Xml::text("Name", &name), Xml::text("FeatureDefinitionId", definition)];
        let nominal_parts = about.into_iter().chain(named).chain(points).chain(typed.nominal);
        let mode = Xml::new("DeterminationMode", [Xml::new("Checked", details)]);
        let item_parts = [Xml::text("FeatureNominalId", nominal), Xml::text("FeatureName", name), mode];
        let Aspects { definitions, nominals, items } = &mut self.features.aspects;
        definitions.push(Xml::new(tag("Definition"), typed.definition).with("id", definition));
        nominals.push(Xml::new(tag("Nominal"), nominal_parts).with("id", nominal));
        items.push(Xml::new(tag("Item"), item_parts).with("id", item));
        FeatureIds { nominal, item }
    }

    fn add_points(&mut self, context: &Context<'_>, element: &Element) -> Option<QifId> {
        let points = element.points.iter().map(|&place| {
            let probe = context.probes.points[place];
            let parts = [
                Geometry(self.unit).point("Point", probe.point.into()),
                Xml::direction("Normal", probe.normal.into()),
            ];
            Xml::new("MeasurePoint", parts).with("id", self.next_id())
        });
        let (set, id) = (Xml::list("NominalPointSet", points)?, self.next_id());
        self.features.point_sets.push(set.with("id", id));
        Some(id)
    }
}

/// A nominal is constructed from nominals, and an item from what the machine finds for other items.
fn construction(how: Construction, component: &str, bases: impl ExactSizeIterator<Item = QifId>) -> Xml {
    let count = bases.len();
    let listed = |tag: &'static str, is_numbered: bool| {
        bases.zip(1..).map(move |(id, number)| {
            let parts = [Xml::text("ReferencedComponent", component), Xml::text("FeatureId", id)];
            Xml::new(tag, parts.into_iter().chain(is_numbered.then(|| Xml::text("SequenceNumber", number))))
        })
    };
    let method = match how {
        Construction::Intersection => Xml::new("Intersection", listed("IntersectionFeature", true)),
        Construction::BestFit => Xml::new("BestFit", listed("BaseFeature", true)).with("n", count),
        Construction::Cast => Xml::new("Cast", listed("BaseFeature", false)),
    };
    Xml::new("Constructed", [method])
}
