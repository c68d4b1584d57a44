//! A STEP file as network inputs, from the cache if it has been prepared before.

use std::hash::{BuildHasher, Hasher};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::turn::turned;
use crate::brep::read_bodies;
use crate::graph::Aag;
use crate::model::archive::{Reader, Writer};
use crate::model::inputs::{ARC_WIDTH, Inputs, LAYOUT, NODE_WIDTH, Needs};
use crate::step::{self, Document, EntityId, Fault};

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct PreparedFace {
    pub id: EntityId,
    /// The node of its patch; none if the face was not understood.
    pub node: Option<u32>,
    /// Its name, if that is a number, as the labels of MFCAD++ are.
    pub number: Option<usize>,
}

pub(super) struct Prepared {
    /// Of the file's bytes.
    pub hash: u64,
    pub inputs: Inputs,
    /// In the order of their shells.
    pub faces: Vec<PreparedFace>,
}

impl Prepared {
    /// `cache` is a folder of prepared graphs. With `is_turned`, the part is first rotated at random.
    pub fn new(
        mut bytes: Vec<u8>,
        needs: Needs,
        is_turned: bool,
        cache: Option<&Path>,
    ) -> Result<Self, Fault> {
        let mut hasher = rustc_hash::FxBuildHasher.build_hasher();
        hasher.write(&bytes);
        let hash = hasher.finish();
        let variant = u8::from(needs.coordinates) + 2 * u8::from(is_turned);
        let name = format!("{LAYOUT}-{}-{hash:016x}-{}-{variant}", env!("CARGO_PKG_VERSION"), bytes.len());
        // Facets and windows are large, and take little longer to make than to read.
        let entry = cache.filter(|_| !needs.facets && !needs.window).map(|folder| folder.join(name));
        if let Some(cached) = entry.as_ref().and_then(|entry| Self::from_cache(hash, entry)) {
            return Ok(cached);
        }
        if is_turned {
            bytes = turned(&String::from_utf8_lossy(&step::part21_text(bytes)?), hash).into();
        }
        let prepared = Self::from_step(hash, bytes, needs)?;
        if let Some(entry) = entry {
            let (Inputs { nodes, arcs, pairs, sizes, .. }, mut writer) =
                (&prepared.inputs, Writer::default());
            writer.add("nodes", NODE_WIDTH, nodes).add("arcs", ARC_WIDTH, arcs).add("sizes", 1, sizes);
            // A cache that cannot be written only costs time.
            writer.add("pairs", 2, pairs.as_flattened()).save(&prepared.faces, &entry).ok();
        }
        Ok(prepared)
    }

    fn from_cache(hash: u64, entry: &Path) -> Option<Self> {
        let bytes = std::fs::read(entry).ok()?;
        let reader = Reader::new(&bytes).ok()?;
        let inputs = Inputs {
            nodes: reader.get("nodes", NODE_WIDTH).ok()?,
            arcs: reader.get("arcs", ARC_WIDTH).ok()?,
            pairs: reader.get::<u32>("pairs", 2).ok()?.as_chunks().0.to_vec(),
            sizes: reader.get("sizes", 1).ok()?,
            ..Inputs::default()
        };
        let faces: Vec<PreparedFace> = serde_json::from_str(&reader.description).ok()?;
        let mut nodes = inputs.pairs.iter().flatten().chain(faces.iter().flat_map(|face| &face.node));
        let sound = inputs.arcs.len() == 2 * ARC_WIDTH * inputs.pairs.len()
            && inputs.sizes.iter().map(|&size| size as usize).sum::<usize>() == inputs.node_count()
            && nodes.all(|&node| (node as usize) < inputs.node_count());
        sound.then_some(Self { hash, inputs, faces })
    }

    fn from_step(hash: u64, bytes: Vec<u8>, needs: Needs) -> Result<Self, Fault> {
        let document = Document::parse(bytes)?;
        let (mut inputs, mut faces) = (Inputs::default(), Vec::new());
        let face = |id: EntityId, node: Option<u32>| PreparedFace {
            id,
            node,
            number: document.get(id).and_then(|face| face.args().at(0).string().trim().parse().ok()),
        };
        for body in read_bodies(&document)?.0 {
            let (graph, first) = (Aag::new(&body), inputs.node_count());
            faces.extend(
                body.face_ids()
                    .map(|id| face(body.face(id).id, Some((first + graph.patch_of(id).index()) as u32))),
            );
            faces.extend(body.unread.iter().map(|&id| face(id, None)));
            inputs.append(&Inputs::of(&graph, needs));
        }
        Ok(Self { hash, inputs, faces })
    }
}
