//! The plan of one body: its features' sizes, its own, the file's tolerances, and its datums.

use super::options::{Datums, OVERALL, Options};
use super::overall::overall_sizes;
use super::results::{DatumFeature, DatumSource};
use crate::graph::{Aag, PatchId, Span};
use crate::inspect::{Alignment, Characteristic, Holder, Planner, Probes, patches_by_face, patches_of, tie};
use crate::math::Frame;
use crate::rules::Found;
use crate::step::Pmi;

/// What is inspected on a feature or on the body as a whole, and where it is touched.
pub(super) type Inspection = (Vec<Characteristic>, Option<Probes>);

pub(super) struct Plan {
    /// In the order in which the features were given.
    pub features: Vec<Inspection>,
    pub overall: Inspection,
    pub datums: Vec<DatumFeature>,
    /// That of the datums which the user named or asked for.
    pub frame: Option<Frame>,
    pub warnings: Vec<String>,
}

impl Plan {
    /// It takes the features' sizes from them.
    pub fn of(
        graph: &Aag<'_>,
        found: &mut [Found<'_>],
        spans: Option<[Span; 3]>,
        pmi: Option<&Pmi>,
        options: &Options,
    ) -> Self {
        let overall =
            spans.filter(|_| graph.body.solid).map(|spans| overall_sizes(spans, found)).unwrap_or_default();
        let mut holders: Vec<Holder<'_>> = (found.iter_mut())
            .map(|found| Holder {
                faces: found.faces.clone(),
                demands: found.sizes.drain(..).map(Into::into).collect(),
            })
            .chain([Holder { faces: Vec::new(), demands: overall }])
            .collect();
        let mut warnings = pmi.map(|pmi| tie(graph, pmi, &mut holders)).unwrap_or_default();

        let own_datums = pmi.map_or(&[][..], |pmi| &pmi.datums);
        let chosen = chosen_datums(graph, options, !own_datums.is_empty())
            .map_err(|why| warnings.push(why.into()))
            .unwrap_or_default();
        let faces: Vec<PatchId> = chosen.iter().map(|datum| datum.1).collect();
        let alignment = (!faces.is_empty()).then(|| Alignment::of(graph, &faces)).transpose();
        let alignment = alignment
            .map_err(|why| warnings.push(format!("the datums give no positions, as {why}")))
            .ok()
            .flatten();
        if let Some(alignment) = &alignment {
            for holder in &mut holders {
                holder.demands.extend(alignment.positions(graph, holder));
            }
        }

        let mut planner = Planner::new(graph, options.tolerance, options.probe);
        planner.foresee(holders.iter().flat_map(|holder| &holder.demands));
        let kinds = found.iter().map(|found| found.kind).chain([OVERALL]);
        let mut features: Vec<Inspection> = holders
            .iter()
            .zip(kinds)
            .map(|(holder, kind)| planner.plan(&holder.demands, options.reports(kind)))
            .collect();
        let mut datum = |label: &str, source: DatumSource, faces: &[PatchId], targets: &[_]| DatumFeature {
            label: label.into(),
            source,
            faces: graph.entity_ids(faces.iter().copied()),
            probes: planner.probe_datum(faces, targets),
        };
        let by_face = if own_datums.is_empty() { Default::default() } else { patches_by_face(graph) };
        let mut datums: Vec<_> = own_datums
            .iter()
            .map(|own| datum(&own.label, DatumSource::File, &patches_of(&by_face, &own.faces), &own.targets))
            .collect();
        let source =
            if options.datums == Some(Datums::Proposed) { DatumSource::Proposed } else { DatumSource::User };
        datums.extend(chosen.iter().map(|(label, face)| datum(label, source, &[*face], &[])));
        let overall = features.pop().unwrap_or_default();
        Self { features, overall, datums, frame: alignment.map(|alignment| alignment.frame), warnings }
    }
}

/// The label and the face of each datum that the options ask for on this body. The error is a warning.
fn chosen_datums(
    graph: &Aag<'_>,
    options: &Options,
    has_own: bool,
) -> Result<Vec<(String, PatchId)>, &'static str> {
    match &options.datums {
        Some(Datums::Named(named)) => {
            let by_face = patches_by_face(graph);
            let own: Vec<_> =
                named.iter().filter_map(|(label, face)| Some((label.clone(), *by_face.get(face)?))).collect();
            let refusal = "the file has datums of its own, which stand; add --no-pmi to use yours";
            if has_own && !own.is_empty() { Err(refusal) } else { Ok(own) }
        }
        Some(Datums::Proposed) if graph.body.solid && !has_own => {
            let faces =
                Alignment::propose(graph).ok_or("no three of its flat and round faces make a datum frame")?;
            Ok(["A", "B", "C"].map(String::from).into_iter().zip(faces).collect())
        }
        _ => Ok(Vec::new()),
    }
}
