//! The truth of a designed part: what each operation made. The faces of the blank have no label,
//! since what they are depends on all that was cut from it.

use petgraph::unionfind::UnionFind;

use super::Operation::{self, *};
use crate::generate::workpiece::Workpiece;
use crate::graph::Aag;
use crate::truth::{FaceTruth, FeatureTruth, Truth};

/// With the kind of what it makes, and its class if one of the 24 is sure to fit.
const LABELS: [(Operation, &str, Option<&str>); 11] = [
    (Boss, "boss", None),
    (Pocket, "pocket", None),
    (Passage, "passage", None),
    (Slot, "slot", None),
    (Step, "step", None),
    (Flats, "flats", None),
    (Groove, "groove", Some("o_ring")),
    (ThroughHole, "hole", Some("through_hole")),
    (BlindHole, "hole", Some("blind_hole")),
    (Round, "fillet", None),
    (Chamfer, "chamfer", None),
];

/// The faces of one operation that touch are one feature.
pub(super) fn truth(piece: &Workpiece) -> Truth {
    let (graph, mut truth) = (Aag::new(piece.view()), Truth::default());
    let maker = |id| piece.maker(graph.patch(id).faces[0]);
    let mut features = UnionFind::new(graph.patch_ids().count());
    for id in graph.patch_ids() {
        for border in graph.borders(id).filter(|border| maker(border.beyond) == maker(id)) {
            features.union(id.index(), border.beyond.index());
        }
    }
    let mut by_leader = vec![FeatureTruth::default(); graph.patch_ids().count()];
    for id in graph.patch_ids() {
        let label = LABELS.iter().find(|label| label.0.maker() == maker(id));
        let class = label.and_then(|label| label.2).map(String::from);
        let feature = &mut by_leader[features.find_mut(id.index())];
        (feature.kind, feature.class) = (label.map(|label| label.1.into()), class.clone());
        for face in graph.faces_of(id) {
            feature.faces.push(face.id);
            truth.faces.insert(face.id, FaceTruth { class: class.clone(), bottom: None });
        }
    }
    truth.features = by_leader.into_iter().filter(|feature| feature.kind.is_some()).collect();
    truth
}
