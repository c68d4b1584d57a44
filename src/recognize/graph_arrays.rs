//! What the network sees of a body, for those who train networks of their own.

use half::slice::HalfFloatSliceExt;

use crate::graph::Aag;
use crate::model::inputs::{ARC_WIDTH, Inputs, NODE_WIDTH, Needs};
use crate::step::EntityId;

/// A body's graph, with the network's inputs as flat arrays. Its nodes are patches: faces that lie side
/// by side on one surface are one node.
///
/// ```
/// let report = recognize::Recognizer::default().with_graphs().read_file("examples/frame.step")?;
/// let graph = report.bodies[0].graph.as_ref().expect("it was asked for");
/// assert_eq!(graph.nodes.len(), graph.faces.len() * graph.node_width);
/// # Ok::<(), recognize::ReadError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GraphArrays {
    /// The faces of each node.
    pub faces: Vec<Vec<EntityId>>,
    /// A row of `node_width` numbers for each node.
    pub nodes: Vec<f32>,
    /// How many numbers a node has.
    pub node_width: usize,
    /// The source and the target of each arc. Each pair of nodes has one each way.
    pub arcs: Vec<[u32; 2]>,
    /// A row of `arc_width` numbers for each arc. The first three are the shares of the edges between the
    /// two that are convex, concave and smooth; all are 0 for nodes that do not touch.
    pub arc_rows: Vec<f32>,
    /// How many numbers an arc has.
    pub arc_width: usize,
}

impl GraphArrays {
    pub(super) fn of(graph: &Aag<'_>) -> Self {
        let inputs = Inputs::of(graph, Needs::default());
        Self {
            faces: graph.patch_ids().map(|patch| graph.entity_ids([patch])).collect(),
            nodes: inputs.nodes.to_f32_vec(),
            node_width: NODE_WIDTH,
            arcs: inputs
                .pairs
                .iter()
                .flat_map(|&[first, second]| [[second, first], [first, second]])
                .collect(),
            arc_rows: inputs.arcs.to_f32_vec(),
            arc_width: ARC_WIDTH,
        }
    }
}
