//! Hierarchical CADNet's level of facets, and the transfers between it and the faces.

use std::rc::Rc;

use dfdx::prelude::Tape;
use half::slice::HalfFloatSliceExt;

use super::pass::{Pass, Rows};
use crate::model::inputs::{FACET_WIDTH, Inputs};
use crate::model::ops::{LANES, Ops, SparseMatrix};

pub(super) struct Level<O: Ops> {
    facets: Rows<O>,
    down: Rc<SparseMatrix>,
    across: Rc<SparseMatrix>,
    up: Rc<SparseMatrix>,
}

impl<O: Ops, T: Tape<f32, O::Device>> Pass<'_, O, T> {
    /// In `subgraphs`, facets meet only those of their own face.
    pub fn facet_level(&mut self, inputs: &Inputs, subgraphs: bool) -> Level<O> {
        let facets = &inputs.facets;
        let (mut beside, mut owned) =
            (vec![Vec::new(); facets.owners.len()], vec![Vec::new(); inputs.node_count()]);
        for &[a, b] in &facets.pairs {
            if !subgraphs || facets.owners[a as usize] == facets.owners[b as usize] {
                beside[a as usize].push(b);
                beside[b as usize].push(a);
            }
        }
        (0..).zip(&facets.owners).for_each(|(facet, &owner)| owned[owner as usize].push(facet));
        self.scope = "facets".into();
        Level {
            facets: self.relu_of_data("0", &self.data(facets.rows.to_f32_vec(), FACET_WIDTH), LANES),
            down: SparseMatrix::picking(facets.owners.iter().copied()),
            across: SparseMatrix::means(beside.into_iter().map(Vec::into_iter)),
            up: SparseMatrix::means(owned.into_iter().map(Vec::into_iter)),
        }
    }

    /// Down to the facets, between them, and up again.
    pub fn transfer(&mut self, state: &Rows<O>, level: &mut Level<O>) -> Rows<O> {
        let x = self.normalize(state);
        let from_faces = self.linear("facets.down", &x, LANES);
        let from_faces = self.mix_rows(&from_faces, &level.down);
        let own = self.linear_plus("facets.own", &level.facets, &from_faces);
        let gathered = self.mix_rows(&own, &level.across);
        level.facets = self.relu_plus("facets.across", &gathered, &own);
        let pooled = self.mix_rows(&level.facets, &level.up);
        self.linear_plus("facets.update", &pooled, state)
    }
}
