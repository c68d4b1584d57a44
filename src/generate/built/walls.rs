//! The ribs, flanges and webs of a built part. No operation makes a wall: it is what is left between
//! two faces, and the operations that made those say whether each is a floor or stands on one.

use petgraph::unionfind::UnionFind;

use super::{Kind, LOOKS_ALONG, Labeller, Up, Work};
use crate::brep::SurfaceKind;
use crate::graph::{Convexity, Filling, PatchId};

const WALLS: [Kind; 3] = [Kind::Rib, Kind::Flange, Kind::Web];
/// The thickest that is surely a wall, in mm. A network sees no lengths, so thicker ones are arguable.
const MAX_WALL: f64 = 12.0;
/// The least breadths, in thicknesses, of what may be a wall, of a sure rib or flange, and of a sure web.
const MIN_BREADTH: f64 = 0.25;
const MIN_UPRIGHT_BREADTH: f64 = 0.6;
const MIN_WEB_BREADTH: f64 = 1.6;

/// What a face was to the tool that made it.
#[derive(Clone, Copy)]
enum Stance {
    Floor,
    Standing(Up),
    /// The wall of a window, which has no up or down.
    Lining(Up),
    /// The underside of a lip or a cap.
    Roof,
    Free,
    Unsure,
}

struct Pair {
    sides: [PatchId; 2],
    kind: Kind,
    thickness: f64,
}

impl Labeller<'_> {
    fn stance(&self, id: PatchId) -> Stance {
        let operation = self.operation_of(id);
        let is_flat = self.is(id, SurfaceKind::Plane);
        match operation.work {
            Work::Bay(_) => match self.rise(id, operation.up) {
                rise if rise > LOOKS_ALONG => Stance::Floor,
                rise if rise < -LOOKS_ALONG => Stance::Roof,
                _ => Stance::Standing(operation.up),
            },
            Work::Makes(Kind::Passage) => Stance::Lining(operation.up),
            Work::Makes(Kind::Boss) if is_flat && self.rise(id, operation.up) > LOOKS_ALONG => Stance::Free,
            Work::Stock { .. } if self.is_in_outline_corner(id) => Stance::Unsure,
            Work::Stock { .. } | Work::Trim => Stance::Free,
            Work::Makes(_) | Work::Vague => Stance::Unsure,
        }
    }

    /// None if planners could differ.
    fn wall_kind(&self, [a, b]: [PatchId; 2]) -> Option<Kind> {
        use Stance::*;
        let (point, _) = self.sample(a);
        let agreement = |p: Up, q: Up| p.at(point).dot(q.at(point));
        match (self.stance(a), self.stance(b)) {
            (Floor | Free, Floor | Free) => Some(Kind::Web),
            (Standing(p), Standing(q)) => (agreement(p, q) > LOOKS_ALONG).then_some(Kind::Rib),
            (Standing(p) | Lining(p), Standing(q) | Lining(q)) => {
                (agreement(p, q).abs() > LOOKS_ALONG).then_some(Kind::Rib)
            }
            (Standing(_) | Lining(_) | Roof, Free) | (Free, Standing(_) | Lining(_) | Roof) => {
                Some(Kind::Flange)
            }
            _ => None,
        }
    }

    /// The faces that close a side at its far edge.
    fn tops(&self, side: PatchId) -> Vec<PatchId> {
        let is_top = |id: PatchId| match self.stance(side) {
            Stance::Standing(up) => self.rise(id, up) > 0.5,
            Stance::Lining(up) => self.rise(id, up).abs() > 0.5,
            Stance::Floor | Stance::Free => false,
            Stance::Roof | Stance::Unsure => true,
        };
        let beyond = self.graph.joins(side).iter().filter(|join| join.convexity == Convexity::Convex);
        beyond.flat_map(|join| [Some(join.beyond), join.easing]).flatten().filter(|&id| is_top(id)).collect()
    }

    /// The side of a drilled hole is none, unless the hole is wide for the wall round it.
    fn may_be_side(&self, id: PatchId, thickness: f64) -> bool {
        let is_broad = self.graph.patch(id).ball_radius.is_none_or(|radius| radius.abs() > 4.0 * thickness);
        is_broad && !self.is_blend(id)
    }

    pub(super) fn add_walls(&mut self) {
        let (mut pairs, mut arguable) = (Vec::new(), Vec::new());
        let reach = 4.0 * MAX_WALL;
        for a in self.graph.patch_ids().filter(|&id| self.may_be_side(id, 0.0)) {
            for b in self.graph.backing(a, reach).into_iter().filter(|&b| a < b && self.may_be_side(b, 0.0)) {
                let Some(gap) = self.graph.gap(a, b).filter(|gap| gap.filling == Some(Filling::Solid)) else {
                    continue;
                };
                let (sides, thickness) = ([a, b], gap.sampled.range.at(0.5));
                let [p, q] = sides.map(|id| self.graph.lead(id).normal_near(gap.middle));
                let breadth = gap.width / thickness;
                let may_be_wall = sides.iter().all(|&id| self.may_be_side(id, thickness));
                if !may_be_wall || p.dot(q) > -0.9 || breadth < MIN_BREADTH {
                    continue;
                }
                let is_broad = |kind: &Kind| {
                    breadth >= if *kind == Kind::Web { MIN_WEB_BREADTH } else { MIN_UPRIGHT_BREADTH }
                };
                match self.wall_kind(sides) {
                    Some(kind) if thickness <= MAX_WALL && is_broad(&kind) => {
                        pairs.push(Pair { sides, kind, thickness });
                    }
                    Some(Kind::Web) if breadth < MIN_WEB_BREADTH / 2.0 => {}
                    kind => arguable.push((sides, kind)),
                }
            }
        }
        for (sides, kind) in arguable {
            let tops = sides.map(|side| self.tops(side)).concat();
            // A wall that is too low or short to stand is a web.
            let kinds = kind.map_or(WALLS.into(), |kind| vec![kind, Kind::Web]);
            for kind in kinds {
                self.add_arguable_wall(kind, &sides, &tops);
            }
        }
        self.add_stretches(&pairs);
    }

    fn add_arguable_wall(&mut self, kind: Kind, sides: &[PatchId], tops: &[PatchId]) {
        self.add_upright(kind, sides, tops, None);
        self.features.last_mut().into_iter().for_each(|feature| feature.arguable = true);
    }

    /// Upright pairs of one kind and thickness that share a side are one wall.
    fn add_stretches(&mut self, pairs: &[Pair]) {
        let mut sets = UnionFind::new(pairs.len());
        for (place, pair) in pairs.iter().enumerate().filter(|(_, pair)| pair.kind != Kind::Web) {
            for (earlier, other) in pairs[..place].iter().enumerate() {
                let shares_side = pair.sides.iter().any(|side| other.sides.contains(side));
                if shares_side && other.kind == pair.kind && (other.thickness - pair.thickness).abs() < 1e-3 {
                    sets.union(place, earlier);
                }
            }
        }
        let mut walls = vec![Vec::new(); pairs.len()];
        pairs.iter().enumerate().for_each(|(place, pair)| walls[sets.find_mut(place)].extend(pair.sides));
        for (pair, mut sides) in pairs.iter().zip(walls).filter(|(_, sides)| !sides.is_empty()) {
            sides.sort_unstable();
            sides.dedup();
            let mut tops: Vec<PatchId> = sides.iter().flat_map(|&side| self.tops(side)).collect();
            let mut stances = sides.iter().map(|&side| self.stance(side));
            let up =
                stances.find_map(|stance| if let Stance::Standing(up) = stance { Some(up) } else { None });
            // Under a lip, the top is found from the free side.
            for join in sides.iter().flat_map(|&side| self.graph.joins(side)).filter(|join| !join.is_inside())
            {
                tops.extend(up.filter(|&up| self.rise(join.beyond, up) > 0.5).map(|_| join.beyond));
            }
            tops.sort_unstable();
            tops.dedup();
            self.add_upright(pair.kind, &sides, &tops, up);
        }
    }
}
