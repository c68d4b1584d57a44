//! What the network sees of a body: a row of numbers for each patch, and one for each arc.
//!
//! Every number is an angle, a count or a ratio of lengths, taken in the frame of a face or an
//! edge. So none changes when the part is moved, turned, scaled or renumbered. Arcs join patches
//! that touch, and also those that are coplanar, coaxial or in sight of each other. Only a preset
//! that asks for raw coordinates gets rows that depend on how the part lies.

mod arcs;
#[cfg(feature = "train")]
mod blur;
mod coordinates;
mod facets;
mod grid;
mod nodes;
mod window;

use std::cell::RefCell;

use glam::DVec3;
use half::f16;
use half::slice::HalfFloatSliceExt;
use rustc_hash::FxHashMap;

pub(crate) use facets::{FACET_WIDTH, Facets};
pub(crate) use window::{NO_ARC, SIGHTING_WIDTH, Window};

use crate::graph::{Aag, PatchId};
use crate::math::parallel;

/// Names the meaning of the rows. A model is trained for one layout, and fits no other.
pub(crate) const LAYOUT: &str = "boundary-grid-2";
pub(crate) const NODE_WIDTH: usize = 80;
pub(crate) const ARC_WIDTH: usize = 48;
/// The first columns of an arc, which describe the edges between its patches.
pub(crate) const CONTACT_WIDTH: usize = 9;

/// What a network reads besides the usual rows, or in their place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Needs {
    pub coordinates: bool,
    pub facets: bool,
    pub window: bool,
}

impl Needs {
    /// The columns of a node's row that come from its grid. The others are its attributes.
    pub fn grid_columns(self) -> std::ops::Range<usize> {
        if self.coordinates { coordinates::GRID } else { nodes::GRID }
    }
}

/// One or more bodies. Nodes are in the order of their patches.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inputs {
    /// Half precision is enough, and halves what training must hold.
    pub nodes: Vec<f16>,
    /// For each pair, the row that its first node gets from its second, and then the reverse. Each
    /// begins with the shares of their edges that are convex, concave and smooth.
    pub arcs: Vec<f16>,
    /// A node with no other pair is paired with itself.
    pub pairs: Vec<[u32; 2]>,
    /// How many nodes each body has.
    pub sizes: Vec<u32>,
    pub facets: Facets,
    pub window: Window,
}

impl Inputs {
    pub fn of(graph: &Aag<'_>, needs: Needs) -> Self {
        let scene = Scene::new(graph);
        let widths = graph.patch_ids().map(|id| (id, scene.width(id))).collect();
        let grids = parallel::map(widths, |(id, width)| grid::Grid::of(graph, id, width));
        let (mut inputs, gauge) = (Self::default(), grid::gauge(&scene, &grids));
        let pairs = arcs::pairs(&scene, &grids);
        inputs.nodes.reserve_exact(grids.len() * NODE_WIDTH);
        inputs.arcs.reserve_exact(2 * pairs.len() * ARC_WIDTH);
        for id in graph.patch_ids() {
            let row = if needs.coordinates {
                coordinates::node(graph, id)
            } else {
                nodes::row(&scene, id, &grids[id.index()], gauge)
            };
            row.append_to(&mut inputs.nodes);
        }
        for (pair, relations) in pairs {
            let rows = if needs.coordinates {
                coordinates::arcs(graph, pair)
            } else {
                arcs::rows(&scene, pair, &relations)
            };
            rows.iter().for_each(|row| row.append_to(&mut inputs.arcs));
            inputs.pairs.push(pair.map(|id| id.index() as u32));
        }
        inputs.sizes.push(grids.len() as u32);
        if needs.facets {
            inputs.facets = Facets::of(&scene, needs.coordinates);
        }
        if needs.window {
            inputs.window = Window::of(&scene, &inputs.pairs);
        }
        inputs
    }

    /// The least that any network can run on.
    pub fn sample() -> Self {
        let zeros = |count: usize| vec![f16::ZERO; count];
        Self {
            nodes: zeros(NODE_WIDTH),
            arcs: zeros(2 * ARC_WIDTH),
            pairs: vec![[0, 0]],
            sizes: vec![1],
            facets: Facets { rows: zeros(FACET_WIDTH), owners: vec![0], pairs: Vec::new() },
            window: Window { rows: zeros(SIGHTING_WIDTH), sightings: vec![[0, 0, NO_ARC, NO_ARC, NO_ARC]] },
        }
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len() / NODE_WIDTH
    }

    pub fn append(&mut self, other: &Self) {
        let offset = self.node_count() as u32;
        self.facets.append(&other.facets, offset);
        self.window.append(&other.window, offset, 2 * self.pairs.len() as u32);
        self.nodes.extend(&other.nodes);
        self.arcs.extend(&other.arcs);
        self.pairs.extend(other.pairs.iter().map(|pair| pair.map(|node| node + offset)));
        self.sizes.extend(&other.sizes);
    }
}

/// A row being filled; what is left stays zero.
struct Row<const WIDTH: usize> {
    values: [f32; WIDTH],
    filled: usize,
}

impl<const WIDTH: usize> Row<WIDTH> {
    fn new() -> Self {
        Self { values: [0.0; WIDTH], filled: 0 }
    }

    fn numbers<const N: usize>(&mut self, numbers: [f64; N]) {
        for number in numbers {
            self.values[self.filled] = if number.is_finite() { number.clamp(-4.0, 4.0) as f32 } else { 0.0 };
            self.filled += 1;
        }
    }

    fn flags<const N: usize>(&mut self, flags: [bool; N]) {
        self.numbers(flags.map(f64::from));
    }

    fn append_to(&self, rows: &mut Vec<f16>) {
        let mut halves = [f16::ZERO; WIDTH];
        halves.convert_from_f32_slice(&self.values);
        rows.extend(halves);
    }
}

/// Whether two cosines or angles are the same by design.
fn alike(a: f64, b: f64) -> bool {
    (a - b).abs() < 2e-4
}

fn is_parallel(a: DVec3, b: DVec3) -> bool {
    a.cross(b).length_squared() < 4e-8
}

/// A ratio on a scale where 1 is zero and 20 about one.
fn log(ratio: f64) -> f64 {
    f64::from((ratio.max(1e-6) as f32).ln()) / 3.0
}

/// As exact as half precision needs, and some times quicker than the library's.
fn asinh(value: f64) -> f64 {
    f64::from(((value.abs() + (value * value + 1.0).sqrt()) as f32).ln()).copysign(value)
}

/// What all rows of one body are measured against.
struct Scene<'a> {
    graph: &'a Aag<'a>,
    area: f64,
    /// The side of a cube with the body's area.
    size: f64,
    centre: DVec3,
    perimeters: Vec<f64>,
    /// The directions of the large planes: their share of the area, and of that on the hull.
    directions: Vec<(DVec3, [f64; 2])>,
    /// How far the body reaches from its centre, for each direction that has been asked about.
    supports: RefCell<FxHashMap<[i64; 3], f64>>,
}

fn direction_key(direction: DVec3) -> [i64; 3] {
    direction.to_array().map(|part| (part * 1e6 + 1_000_000.5) as i64)
}

impl<'a> Scene<'a> {
    fn new(graph: &'a Aag<'a>) -> Self {
        let patches = || graph.patch_ids().map(|id| graph.patch(id));
        let area: f64 = patches().map(|patch| patch.area).sum();
        let mut scene = Self {
            graph,
            area,
            size: (area / 6.0).sqrt(),
            centre: patches().map(|patch| patch.centroid * patch.area).sum::<DVec3>() / area,
            perimeters: graph
                .patch_ids()
                .map(|id| graph.borders(id).map(|border| border.crease.length).sum())
                .collect(),
            directions: Vec::new(),
            supports: RefCell::default(),
        };
        let mut directions: Vec<(DVec3, [f64; 2])> = Vec::new();
        for id in graph.patch_ids().filter(|&id| graph.patch(id).area > 0.0013 * area) {
            let Some(normal) = graph.plane_normal(id) else { continue };
            let share = graph.patch(id).area / area;
            let on_hull = if scene.is_zero(scene.depth(id, normal)) { share } else { 0.0 };
            match directions.iter_mut().find(|known| is_parallel(known.0, normal)) {
                Some((_, shares)) => *shares = [shares[0] + share, shares[1] + on_hull],
                None => directions.push((normal, [share, on_hull])),
            }
        }
        scene.directions = directions;
        scene
    }

    fn is_zero(&self, length: f64) -> bool {
        length.abs() < 3e-5 * self.size
    }

    /// The normal of a plane, or the axis of a round face.
    fn direction(&self, id: PatchId) -> Option<DVec3> {
        self.graph.plane_normal(id).or_else(|| Some(self.graph.axis(id)?.direction))
    }

    /// The radius of a disc, or the width of a strip.
    fn width(&self, id: PatchId) -> f64 {
        let area = self.graph.patch(id).area;
        (2.0 * area / self.perimeters[id.index()]).min(area.sqrt())
    }

    /// How far the body goes on past a patch's centroid, along `direction`.
    fn depth(&self, id: PatchId, direction: DVec3) -> f64 {
        let from_centre = || self.graph.support(direction) - self.centre.dot(direction);
        let mut supports = self.supports.borrow_mut();
        let support = *supports.entry(direction_key(direction)).or_insert_with(from_centre);
        support - (self.graph.patch(id).centroid - self.centre).dot(direction)
    }
}
