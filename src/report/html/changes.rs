//! The page of two revisions. It has the bodies of both, with only the features that differ.

use std::io;

use super::data::{Feature, Page};
use crate::math::LengthUnit;
use crate::recognize::{Body, Placement, Report};
use crate::revision::{Change, Diff};

impl<'a> Page<'a> {
    pub fn of_changes(
        diff: &Diff,
        reports: [&'a Report; 2],
        remarks: &'a [String],
        describe: &dyn Fn(&Change) -> String,
        unit: LengthUnit,
    ) -> io::Result<Self> {
        let mut pages = [Page::of(reports[0], unit)?, Page::of(reports[1], unit)?];
        for (side, page) in pages.iter_mut().enumerate() {
            for body in &mut page.bodies {
                (body.is_old, body.unexplained, body.features, body.datums) =
                    (side == 0, &[], Vec::new(), Vec::new());
            }
            for (change, (place, feature)) in
                diff.changes.iter().filter_map(|change| Some((change, change.sides[side]?)))
            {
                let (Some(body), Some(shown)) = (reports[side].bodies.get(place), page.bodies.get_mut(place))
                else {
                    continue;
                };
                let mut own = subject(body, feature, unit);
                (own.change, own.summary) = (Some(change.change), describe(change));
                if change.kind == "body" {
                    own.faces = body.faces.iter().map(|face| face.id).collect();
                }
                shown.features.push(own);
            }
        }
        // An old body is turned to lie as the new one does.
        for pair in &diff.bodies {
            if let Some((old, new)) = pages[0].bodies.get_mut(pair.old).zip(reports[1].bodies.get(pair.new)) {
                old.placements =
                    new.placements.iter().map(|own| Placement::of(own.motion() * pair.motion)).collect();
            }
        }
        let [mut old, new] = pages;
        old.bodies.extend(new.bodies);
        Ok(Self { file: new.file, old_file: Some(old.file), warnings: remarks, rows: Vec::new(), ..old })
    }
}

fn subject(body: &Body, feature: Option<usize>, unit: LengthUnit) -> Feature<'_> {
    match feature.and_then(|feature| body.features.get(feature)) {
        Some(feature) => Feature::of(body, feature, unit),
        None => Feature::overall(body, body.as_subject(), unit),
    }
}
