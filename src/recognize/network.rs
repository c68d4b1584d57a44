//! Runs networks on one body. Several packs may be tried on it, so inputs and readings are kept.

use std::sync::Arc;

use crate::graph::Aag;
use crate::model::inputs::{Inputs, Needs};
use crate::model::{Device, Model, Reading};

pub(super) struct NetworkCache<'a> {
    graph: &'a Aag<'a>,
    device: &'a Device,
    inputs: Option<(Needs, Inputs)>,
    reading: Option<(&'a Model, Arc<Reading>)>,
}

impl<'a> NetworkCache<'a> {
    pub fn new(graph: &'a Aag<'a>, device: &'a Device) -> Self {
        Self { graph, device, inputs: None, reading: None }
    }

    pub fn inputs(&mut self, model: &Model) -> &Inputs {
        let needs = model.preset().needs();
        self.inputs.take_if(|known| known.0 != needs);
        &self.inputs.get_or_insert_with(|| (needs, Inputs::of(self.graph, needs))).1
    }

    pub fn reading(&mut self, model: &'a Model) -> Arc<Reading> {
        let known = self.reading.take().filter(|known| std::ptr::eq(known.0, model));
        let known =
            known.unwrap_or_else(|| (model, Arc::new(model.read_on(self.device, self.inputs(model)))));
        self.reading.insert(known).1.clone()
    }
}
