//! A solid being worked on, which remembers the operation that made each face.

use std::collections::BTreeMap;

use arris::Control;
use arris::check::{Level, check};
use arris::ops::{self, OpError};
use arris::topo::{Edge, EntityId, FaceId, Model, Origin, Provenance, Relation};
use glam::DVec3;

use super::outline::{EdgeFinish, Tool, edge_points};
use crate::brep::{self, read_bodies};
use crate::math::index_type;
use crate::step::Document;

index_type!(
    /// The operation that made a face. The stock is the first.
    Maker
);

type KernelBody = arris::topo::Body;

/// Steps of work that the kernel may spend on one operation; a count, so that runs repeat exactly.
const BUDGET: u64 = 20_000_000;

pub(super) struct Workpiece {
    model: Model,
    state: State,
    budget: u64,
}

struct State {
    body: KernelBody,
    makers: BTreeMap<FaceId, Maker>,
    step: String,
    /// The STEP text as our own reader sees it, with its faces in the kernel's order.
    view: brep::Body,
    order: Vec<FaceId>,
}

pub(super) fn read(step: &str) -> Option<brep::Body> {
    let (mut bodies, warnings) = read_bodies(&Document::parse(step.into()).ok()?).ok()?;
    bodies.pop().filter(|_| warnings.is_empty())
}

/// Whether each edge separates two faces, and none is a sliver.
pub(super) fn is_sound(body: &brep::Body) -> bool {
    let mut uses = vec![0; body.edges.len()];
    body.faces.iter().flat_map(brep::Face::coedges).for_each(|coedge| uses[coedge.edge.index()] += 1);
    uses.iter().all(|&count| count == 2) && body.edges.iter().all(|edge| edge.length > 1e-3)
}

impl State {
    /// `None` unless the body is one closed, manifold solid with no slivers.
    fn of(model: &Model, body: KernelBody, maker_of: impl Fn(arris::topo::Face) -> Maker) -> Option<Self> {
        let faces = model.faces(body).ok()?;
        if model.shells(body).ok()?.len() != 1 {
            return None;
        }
        let step = arris::io::step::write(model, &[body]).ok()?;
        let view = read(&step).filter(|view| view.faces.len() == faces.len())?;
        let sound = is_sound(&view);
        let makers = faces.iter().map(|&face| (face.id, maker_of(face))).collect();
        sound.then(|| Self { body, makers, step, view, order: faces.iter().map(|face| face.id).collect() })
    }
}

impl Workpiece {
    pub fn new(stock: &Tool) -> Option<Self> {
        let mut model = Model::default();
        let body = stock.build(&mut model)?;
        Some(Self { state: State::of(&model, body, |_| Maker::new(0))?, model, budget: BUDGET })
    }

    /// With fewer steps for each operation. A few that cross curved faces take most of the time.
    pub fn with_budget(self, budget: u64) -> Self {
        Self { budget, ..self }
    }

    pub fn view(&self) -> &brep::Body {
        &self.state.view
    }

    pub fn copy_of_view(&self) -> Option<brep::Body> {
        read(&self.state.step)
    }

    pub fn maker(&self, face: brep::FaceId) -> Maker {
        self.state.makers[&self.state.order[face.index()]]
    }

    pub fn edges(&self) -> Vec<(Edge, [DVec3; 5])> {
        edge_points(&self.model, self.state.body)
    }

    /// Gives some faces of the stock to other makers, so that a turned blank can have features.
    pub fn reassign(&mut self, maker_of: impl Fn(&brep::Body, &brep::Face) -> Option<Maker>) {
        let State { makers, view, order, .. } = &mut self.state;
        for (id, face) in order.iter().zip(&view.faces) {
            makers.extend(maker_of(view, face).map(|maker| (*id, maker)));
        }
    }

    /// Leaves the piece as it was, and gives `None`, if the operation fails or spoils it. A face that
    /// comes from no earlier one, and from no tool, is `maker`'s.
    fn apply(
        &mut self,
        maker: Maker,
        operation: impl FnOnce(&mut Model, KernelBody, &Control<'_>) -> Result<(KernelBody, Provenance), OpError>,
    ) -> Option<()> {
        let (body, provenance) =
            operation(&mut self.model, self.state.body, &Control::budget(self.budget)).ok()?;
        let known = |id: &FaceId| self.state.makers.get(id).copied();
        let inherited = |(relation, origin): (Relation, Origin)| match (relation, origin) {
            (_, Origin::Entity(shape)) if let EntityId::Face(id) = shape.id => {
                known(&id).filter(|_| relation == Relation::Modified || !self.state.order.contains(&id))
            }
            _ => None,
        };
        let maker_of = |face: arris::topo::Face| {
            let origins = || provenance.origins(arris::topo::Face::forward(face.id)).into_iter();
            known(&face.id).or_else(|| origins().filter_map(inherited).min()).unwrap_or(maker)
        };
        self.state = State::of(&self.model, body, maker_of)?;
        Some(())
    }

    /// Builds some tools, and notes their faces as their makers'.
    fn build(&mut self, tools: &[(Maker, Tool)]) -> Option<Vec<KernelBody>> {
        let build = |(maker, tool): &(Maker, Tool)| {
            let body = tool.build(&mut self.model)?;
            self.state.makers.extend(self.model.faces(body).ok()?.iter().map(|face| (face.id, *maker)));
            Some(body)
        };
        tools.iter().map(build).collect()
    }

    pub fn cut(&mut self, maker: Maker, tools: &[Tool]) -> Option<()> {
        self.cut_each(&tools.iter().map(|tool| (maker, tool.clone())).collect::<Vec<_>>())
    }

    pub fn cut_each(&mut self, tools: &[(Maker, Tool)]) -> Option<()> {
        let (&(maker, _), tools) = (tools.first()?, self.build(tools)?);
        self.apply(maker, |model, body, control| ops::cut_many(model, body, &tools, control))
    }

    pub fn fuse(&mut self, maker: Maker, tool: &Tool) -> Option<()> {
        let tool = tool.build(&mut self.model)?;
        self.apply(maker, |model, body, control| ops::fuse(model, body, tool, control))
    }

    pub fn fuse_each(&mut self, tools: &[(Maker, Tool)]) -> Option<()> {
        let (&(maker, _), tools) = (tools.first()?, self.build(tools)?);
        self.apply(maker, |model, body, control| {
            ops::fuse_many(model, &[&[body], &tools[..]].concat(), control)
        })
    }

    pub fn ease(&mut self, maker: Maker, edges: &[Edge], ease: EdgeFinish) -> Option<()> {
        self.apply(maker, |model, body, _| ease.apply(model, body, edges))
    }

    /// The STEP text, if the kernel's own checker passes the solid too.
    pub fn finish(self) -> Option<String> {
        check(&self.model, self.state.body, Level::Fast).is_ok().then_some(self.state.step)
    }
}
