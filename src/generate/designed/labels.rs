//! What each operation on a designed part made, with its class if one of the 24 is sure to fit.

use crate::generate::job::Job;
use crate::truth::{FaceTruth, FeatureTruth, Truth};

pub(super) fn truth(job: &Job) -> Truth {
    let (body, mut truth) = (job.piece.view(), Truth::default());
    let mut by_maker = vec![FeatureTruth::default(); job.operations().len()];
    for id in body.face_ids() {
        let (operation, face) = (job.operation_of(id), body.face(id).id);
        let class = operation.class.map(String::from);
        let feature = &mut by_maker[job.piece.maker(id).index()];
        feature.kind = operation.kind().map(|kind| kind.name().into());
        feature.class.clone_from(&class);
        feature.faces.push(face);
        truth.faces.insert(face, FaceTruth { class, bottom: None });
    }
    truth.features = by_maker.into_iter().filter(|feature| feature.kind.is_some()).collect();
    truth
}
