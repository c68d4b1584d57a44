//! Triangles on a trimmed face. They are for looking at; nothing is measured on them.

use glam::{DVec2, DVec3};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::trim::{Detail, Region, Trimmed, trim};
use super::{Body, Edge, EdgeId, Face, Surface};
use crate::math::{Interval, angle_between};

/// How far the surface may turn across one cell of the inner grid, in radians.
const MOST_TURN: f64 = 0.2;
/// A mesh whose area is off by a greater share is made again, finer.
const AREA_SLACK: f64 = 0.012;
const MOST_CELLS: f64 = 160.0;

#[derive(Clone, Debug, Default)]
pub(crate) struct FaceMesh {
    /// Points with their outward normals.
    pub vertices: Vec<[DVec3; 2]>,
    /// Anticlockwise, seen from outside.
    pub triangles: Vec<[u32; 3]>,
}

impl FaceMesh {
    pub fn of(face: &Face, body: &Body) -> Self {
        let mut best = Self::default();
        let miss = |mesh: &Self| (mesh.area() - face.area).abs();
        for fineness in [1, 2, 4, 12] {
            if let Some(mesh) = Self::at(fineness, face, body).filter(|mesh| miss(mesh) < miss(&best)) {
                best = mesh;
            }
            if miss(&best) <= AREA_SLACK * face.area {
                break;
            }
        }
        best
    }

    fn area(&self) -> f64 {
        let corners = self.triangles.iter().map(|triangle| triangle.map(|i| self.vertices[i as usize][0]));
        corners.map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum()
    }

    /// Triangulates the boundary and a grid within it, and keeps the triangles that are inside.
    fn at(fineness: usize, face: &Face, body: &Body) -> Option<Self> {
        let Trimmed { region, verticals, .. } = retrim(face, body, fineness)?;
        let grid = Grid::new(&face.surface, &region, fineness);
        let boundary = region.segments().iter().chain(&verticals).map(|ends| ends.map(|uv| grid.flatten(uv)));
        let mut points: Vec<Point2<f64>> = boundary.filter(|[from, to]| from != to).flatten().collect();
        let sides = (0..points.len()).step_by(2).map(|from| [from, from + 1]).collect();
        points.extend(grid.inner_points(&face.surface, &region).map(|uv| grid.flatten(uv)));
        // A side that crosses another is left out.
        let plane =
            ConstrainedDelaunayTriangulation::<Point2<f64>>::try_bulk_load_cdt(points, sides, |_| {}).ok()?;
        let places: Vec<DVec2> = plane.vertices().map(|vertex| grid.lift(vertex.position())).collect();
        // Rounding leaves slivers along a straight boundary, which on a curved face are wide chords.
        let is_sliver =
            |[a, b, c]: [DVec2; 3]| (b - a).perp_dot(c - a) < 1e-8 * (a.distance(b) + a.distance(c));
        let proper = plane
            .inner_faces()
            .filter(|triangle| !is_sliver(triangle.positions().map(|p| DVec2::new(p.x, p.y))));
        let triangles = (proper.map(|triangle| triangle.vertices().map(|vertex| vertex.index())))
            .filter(|corners| region.contains(corners.iter().map(|&i| places[i]).sum::<DVec2>() / 3.0))
            .map(|[a, b, c]| if face.outward { [a, b, c] } else { [a, c, b] }.map(|i| i as u32));
        let triangles = triangles.collect();
        let vertices = places.iter().map(|&uv| [face.surface.point(uv), face.normal(uv)]).collect();
        Some(Self { vertices, triangles })
    }
}

fn retrim(face: &Face, body: &Body, fineness: usize) -> Option<Trimmed> {
    let mut used: Vec<EdgeId> = face.coedges().map(|coedge| coedge.edge).collect();
    used.sort_unstable();
    used.dedup();
    let edges: Vec<Edge> = used.iter().map(|&id| body.edge(id).refined(fineness)).collect();
    let mut loops = face.loops.clone();
    for coedge in loops.iter_mut().flat_map(|ring| &mut ring.coedges) {
        coedge.edge = EdgeId::new(used.binary_search(&coedge.edge).ok()?);
    }
    trim(&face.surface, face.outward, &mut loops, &edges, body.tolerance.fit, Detail::All).ok()
}

/// Cells over which the surface turns little. Triangulating with square cells gives triangles
/// that are long where the surface is straight.
struct Grid {
    bounds: [Interval; 2],
    counts: [usize; 2],
    origin: DVec2,
    cell: DVec2,
}

impl Grid {
    fn new(surface: &Surface, region: &Region, fineness: usize) -> Self {
        let bounds = region.bounds;
        let counts = [0, 1].map(|along| {
            let least = if matches!(surface, Surface::Freeform(_)) { 3.0 } else { 0.0 };
            let turns =
                bounds[1 - along].middles(3).map(|other| turning(surface, along, bounds[along], other));
            ((turns.fold(0.0, f64::max) / MOST_TURN).max(least) * fineness as f64)
                .ceil()
                .clamp(1.0, MOST_CELLS) as usize
        });
        let cell = DVec2::from([0, 1].map(|i| bounds[i].length().max(1e-12) / counts[i] as f64));
        let cell = if matches!(surface, Surface::Plane(_)) { DVec2::splat(cell.max_element()) } else { cell };
        Self { bounds, counts, origin: DVec2::from(bounds.map(|range| range.lo)), cell }
    }

    /// Rounds too, so that the ends of edges that meet are one point.
    fn flatten(&self, uv: DVec2) -> Point2<f64> {
        const STEPS: f64 = (1u64 << 30) as f64;
        (((uv - self.origin) / self.cell * STEPS).round() / STEPS).to_array().into()
    }

    fn lift(&self, point: Point2<f64>) -> DVec2 {
        self.origin + DVec2::new(point.x, point.y) * self.cell
    }

    /// The corners of cells that are well inside. A pole, or the cut in a closed surface, is no boundary.
    fn inner_points(&self, surface: &Surface, region: &Region) -> impl Iterator<Item = DVec2> {
        let (closure, margin) = (surface.closure(), 1e-4 * self.cell.y);
        let poles = Interval::new(closure.floor.unwrap_or(f64::MIN), closure.ceiling.unwrap_or(f64::MAX))
            .grown(-margin);
        let is_inner = move |uv: &DVec2| {
            let around = [[0.3, 0.0], [-0.3, 0.0], [0.0, 0.3], [0.0, -0.3]]
                .map(|offset| uv + self.cell * DVec2::from(offset));
            around.iter().all(|near| region.contains(DVec2::new(near.x, poles.clamp(near.y))))
        };
        let column = |u: f64| self.bounds[1].steps(self.counts[1]).map(move |v| DVec2::new(u, v));
        self.bounds[0].steps(self.counts[0]).flat_map(column).filter(is_inner)
    }
}

/// How far the tangent turns on a line of one parameter.
fn turning(surface: &Surface, along: usize, range: Interval, other: f64) -> f64 {
    let place = |t: f64| if along == 0 { DVec2::new(t, other) } else { DVec2::new(other, t) };
    let tangents: Vec<DVec3> = range.steps(24).map(|t| surface.at(place(t))[1 + along]).collect();
    tangents.windows(2).map(|pair| angle_between(pair[0], pair[1])).sum()
}
