//! Finds a part's labels: in its truth file, or as the public sets publish them.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;

use super::TrainError;
use super::graphs::PreparedFace;
use crate::step::decode_unicode;
use crate::truth::{self, FaceTruth, FeatureTruth, MACHINING_CLASSES, Truth};

/// The labels of one part of MFInstSeg. Faces go by their place in the shell.
#[derive(Deserialize)]
struct InstSeg {
    seg: BTreeMap<usize, usize>,
    /// Whether each two faces are of one feature.
    inst: Vec<Vec<u8>>,
    bottom: BTreeMap<usize, u8>,
}

fn json<T: serde::de::DeserializeOwned>(path: &Path) -> Result<T, TrainError> {
    let bytes = std::fs::read(path).map_err(|error| TrainError::at(path, error))?;
    serde_json::from_slice(&decode_unicode(bytes))
        .map_err(|error| TrainError::at(path, format!("these are no valid labels: {error}")))
}

/// `None` if the part has no labels.
pub(super) fn find(part: &Path, faces: &[PreparedFace]) -> Result<Option<Truth>, TrainError> {
    let own = part.with_extension(truth::EXTENSION);
    if own.is_file() {
        let truth: Truth = json(&own)?;
        let known: std::collections::BTreeSet<_> = faces.iter().map(|face| face.id).collect();
        return match truth
            .faces
            .keys()
            .chain(truth.features.iter().flat_map(|f| &f.faces))
            .find(|id| !known.contains(id))
        {
            Some(id) => {
                Err(TrainError::at(&own, format!("the part has no face {id}; was it exported again?")))
            }
            None => Ok(Some(truth)),
        };
    }
    let beside = part.with_extension("json");
    let apart =
        beside.parent().zip(beside.file_name()).map(|(folder, name)| folder.join("../labels").join(name));
    if let Some(path) = [Some(beside), apart].into_iter().flatten().find(|path| path.is_file()) {
        let [(_, labels)]: [(serde::de::IgnoredAny, InstSeg); 1] = json(&path)?;
        let misfit = || {
            TrainError::at(
                &path,
                format!("the labels do not fit the part's {} faces and the 25 classes", faces.len()),
            )
        };
        return from_inst_seg(&labels, faces).map(Some).ok_or_else(misfit);
    }
    Ok(from_face_names(faces))
}

fn class_name(number: usize) -> Option<String> {
    MACHINING_CLASSES.get(number).map(|&name| name.into())
}

fn from_inst_seg(labels: &InstSeg, faces: &[PreparedFace]) -> Option<Truth> {
    let whole = labels.seg.len() == faces.len() && faces.iter().all(|face| face.node.is_some());
    let mut truth = whole.then(Truth::default)?;
    for (place, face) in faces.iter().enumerate() {
        let class = Some(class_name(*labels.seg.get(&place)?)?);
        let row = labels.inst.get(place).filter(|row| row.len() == faces.len())?;
        if row.iter().position(|&linked| linked == 1) == Some(place) {
            let members = faces.iter().zip(row).filter(|(_, linked)| **linked == 1).map(|(face, _)| face.id);
            truth.features.push(FeatureTruth {
                class: class.clone(),
                faces: members.collect(),
                ..FeatureTruth::default()
            });
        }
        truth.faces.insert(face.id, FaceTruth { class, bottom: Some(*labels.bottom.get(&place)? == 1) });
    }
    Some(truth)
}

/// MFCAD++ names each face by its class. Names that are all different only count the faces.
fn from_face_names(faces: &[PreparedFace]) -> Option<Truth> {
    let label = |face: &PreparedFace| {
        Some((face.id, FaceTruth { class: Some(class_name(face.number?)?), bottom: None }))
    };
    let repeats = faces
        .iter()
        .enumerate()
        .any(|(i, face)| faces[..i].iter().take(25).any(|other| other.number == face.number));
    Some(Truth {
        faces: faces.iter().map(label).collect::<Option<_>>().filter(|_| repeats)?,
        ..Truth::default()
    })
}
