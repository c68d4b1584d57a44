//! Which part of its surface a face covers, worked out from the 3D edges alone.
//!
//! First `chart` projects each loop into the surface's parameters `(u, v)`, as directed segments with the
//! face on their left. Where the surface is periodic, the segments are moved into one period. Then
//! `moments` sums the signed strips of surface below the segments, which by Green's theorem gives the
//! area and the centroid. Last, a [`Region`] keeps the segments, and tells whether a point is inside by
//! the signed count of those above it. "Above" means at greater `v`.
//!
//! No step needs seams, so a missing seam or a vertex loop is no special case.

mod chart;
mod moment_grid;
mod moments;
mod region;

use glam::{DVec2, DVec3, DVec4};

pub(crate) use region::Region;

use super::closure::Closure;
use super::{Edge, Loop, Surface};
use crate::math::{Interval, widest_gap};
use chart::Path;

/// From this many loops on, a region keeps them in a tree.
const MANY_LOOPS: usize = 24;

pub(super) type Segment = [DVec2; 2];

/// A segment along `v` lies above no point, so a region leaves it out.
fn is_vertical([a, b]: &Segment) -> bool {
    a.x == b.x
}

/// How many points an edge gets where it is straight in parameters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Detail {
    Least,
    /// As a mesh needs.
    All,
}

pub(super) struct Trimmed {
    pub region: Region,
    /// The segments along `v`, which the region has no need of.
    pub verticals: Vec<Segment>,
    pub area: f64,
    pub centroid: DVec3,
}

/// Trims `surface` by `loops`, turning round any loop that runs the wrong way.
pub(super) fn trim(
    surface: &Surface,
    outward: bool,
    loops: &mut [Loop],
    edges: &[Edge],
    fit: f64,
    detail: Detail,
) -> Result<Trimmed, String> {
    let closure = surface.closure();
    let trace = |ring: &Loop| Path::trace(surface, closure, ring, edges, outward, fit, detail);
    let mut paths: Vec<Path> = loops.iter().map(trace).collect::<Result<_, _>>()?;
    let is_closed = closure.ceiling.is_some() || closure.v_cycle.is_some();
    let whole = is_closed && loops.iter().all(only_seams);
    if paths.is_empty() && !whole {
        return Err("has no boundary".into());
    }
    orient_loops(loops, &mut paths, closure, is_closed);

    let mut segments: Vec<Segment> = Vec::with_capacity(paths.iter().map(|path| path.points.len()).sum());
    paths.iter().for_each(|path| segments.extend(path.segments()));
    let mut window = [None; 2];
    for (axis, cycle) in [(1, closure.v_cycle), (0, closure.u_cycle)] {
        window[axis] = cycle.map(|cycle| wrap_segments(&mut segments, axis, cycle));
    }
    let mut bounds = [0, 1].map(|i| Interval::of(segments.iter().flatten().map(|end| end[i])));
    let floor = window[1].map(|window| window.lo).or(closure.floor);
    let ceiling = window[1].map(|window| window.hi).or(closure.ceiling);
    let heights = Interval::new(floor.unwrap_or(bounds[1].lo), ceiling.unwrap_or(bounds[1].hi));
    let strips = moments::Strips::new(
        surface,
        [window[0].filter(|_| ceiling.is_some()).unwrap_or(bounds[0]), heights],
    );
    let mut sum: DVec4 = segments.iter().map(|&segment| strips.below(segment)).sum();
    sum += paths.iter().map(|path| path.chord_correction).sum::<DVec4>();

    // On a surface that closes overhead, the strips give the area only up to whole surfaces.
    let mut above = 0;
    if let (Some(round), Some(ceiling)) = (window[0], ceiling) {
        let all = strips.below([DVec2::new(round.hi, ceiling), DVec2::new(round.lo, ceiling)]);
        let share = sum.w / all.w;
        let sliver = !whole && share.abs() < 1e-7;
        above = if whole {
            1 - share.round() as i32
        } else if sliver {
            0
        } else {
            1 - share.ceil() as i32
        };
        sum += all * f64::from(above);
        if above != 0 {
            bounds = [round, bounds[1].with(ceiling)];
        }
    }
    if let Some(round) = window[0] {
        let turns = segments.iter().map(|[a, b]| a.x - b.x).sum::<f64>() / round.length();
        match floor {
            Some(floor) if turns + f64::from(above) > 1e-6 => bounds[1] = bounds[1].with(floor),
            None if turns.abs() > 0.5 => return Err("goes round its surface but has no far end".into()),
            _ => {}
        }
    }
    if !sum.is_finite() || bounds.iter().any(|range| range.is_empty()) {
        return Err("has a boundary that encloses nothing".into());
    }
    let middle = || surface.point(DVec2::from(bounds.map(|range| range.at(0.5))));
    let centroid = if sum.w > fit * fit { sum.truncate() / sum.w } else { middle() };
    let verticals = segments.extract_if(.., |segment| is_vertical(segment)).collect();
    let mut region = Region::new(segments, above, window, bounds);
    if paths.len() >= MANY_LOOPS && window == [None; 2] {
        region = region
            .with_loops(paths.iter().map(|path| Region::of_loop(path.segments(), path.bounds())).collect());
    }
    Ok(Trimmed { region, verticals, area: sum.w.abs(), centroid })
}

/// Whether the loop goes back along every edge that it goes out on.
fn only_seams(ring: &Loop) -> bool {
    let uses = |edge| ring.coedges.iter().filter(|coedge| coedge.edge == edge).count();
    ring.coedges.iter().all(|coedge| uses(coedge.edge) == 2)
}

/// Marks the outer loops. On an open surface the loop with most below it must be the outline and
/// the others holes, so their directions can be put right; on a closed one either side may be meant.
fn orient_loops(loops: &mut [Loop], paths: &mut [Path], closure: Closure, is_closed: bool) {
    let heights = Interval::of(paths.iter().flat_map(|path| &path.points).map(|point| point.y));
    let floor = closure.floor.unwrap_or(heights.lo - heights.length() - 1.0);
    let areas: Vec<f64> = paths.iter().map(|path| path.area_above(floor)).collect();
    let Some(outline) = (0..areas.len()).max_by(|&a, &b| areas[a].abs().total_cmp(&areas[b].abs())) else {
        return;
    };
    let reach = paths[outline].bounds();
    for (i, (ring, path)) in loops.iter_mut().zip(paths).enumerate() {
        let apart = closure.u_cycle.is_none()
            && path.points.iter().all(|p| !reach[0].contains(p.x) || !reach[1].contains(p.y));
        let encloses = i == outline || apart;
        if !is_closed && (areas[i] > 0.0) != encloses && areas[i].abs() > 1e-12 * areas[outline].abs() {
            ring.reverse();
            path.reverse();
        }
        ring.outer = path.winds() || if is_closed { areas[i] > 0.0 } else { encloses };
    }
}

/// Cuts a closed direction open where the boundary is thinnest and moves the segments into that
/// one cycle, which it returns.
fn wrap_segments(segments: &mut Vec<Segment>, axis: usize, cycle: f64) -> Interval {
    let spans = segments.iter().map(|[a, b]| Interval::of([a[axis], b[axis]]));
    let ends = segments.iter().map(|[a, _]| Interval::of([a[axis]]));
    let gap = widest_gap(spans, cycle).or_else(|| widest_gap(ends, cycle));
    let start = gap.map_or(0.0, |gap| gap.at(0.5));
    let window = Interval::new(start, start + cycle);
    let mut folded = Vec::with_capacity(segments.len() + 4);
    let period = |point: DVec2| ((point[axis] - start) / cycle).floor();
    let shifted = |mut point: DVec2, period: f64| {
        point[axis] -= period * cycle;
        point
    };
    for &[a, b] in segments.iter() {
        if let [period, other] = [period(a), period(b)]
            && period == other
        {
            folded.push([shifted(a, period), shifted(b, period)]);
            continue;
        }
        let line = start + period(a).max(period(b)) * cycle;
        let cut = a.lerp(b, (line - a[axis]) / (b[axis] - a[axis]));
        folded.extend([
            [shifted(a, period(a)), shifted(cut, period(a))],
            [shifted(cut, period(b)), shifted(b, period(b))],
        ]);
        if axis == 1 {
            // The cut is now the top of the face; what closes it runs to one common place.
            let [here, common] = [cut.x, segments[0][0].x].map(|u| DVec2::new(u, window.hi));
            let [from, to] = if period(b) > period(a) { [here, common] } else { [common, here] };
            let pieces = ((to.x - from.x).abs() / (b.x - a.x).abs().max(1e-300)).ceil().clamp(1.0, 16.0);
            let at = |i: usize| from.lerp(to, i as f64 / pieces);
            folded.extend((0..pieces as usize).map(|i| [at(i), at(i + 1)]));
        }
    }
    *segments = folded;
    window
}
