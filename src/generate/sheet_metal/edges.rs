//! A panel's outline: what each side has, and how its corners are eased.

use glam::{DVec2, DVec3};

use super::class::Class;
use super::flanges::plain;
use super::panel::{Panel, Side};
use super::skin::{Corner, Pair, middle};
use super::space::Block;
use super::{SHEET, SheetBuilder};
use crate::generate::outline::Outline;
use crate::math::Frame;

const TRIMS: [Class; 4] =
    [Class::RectangularNotch, Class::SemiCircularNotch, Class::OpenSlot, Class::EarPlate];

#[derive(Default)]
struct Edge {
    /// Those between its two ends.
    corners: Vec<Corner>,
    via: Option<Pair>,
    /// Whether a bend runs all along it.
    held: bool,
}

impl SheetBuilder<'_> {
    pub(super) fn outline(&mut self, panel: &mut Panel) -> Vec<Corner> {
        let (sides, mut root) = (panel.sides(), panel.root.take());
        let mut edges = sides.map(|side| match root.take() {
            Some(corners) => Edge { corners, via: None, held: true },
            None => self.bent_edge(panel, &side).unwrap_or_default(),
        });
        for (edge, side) in edges.iter_mut().zip(&sides) {
            if !edge.held && edge.corners.is_empty() {
                let count = self.dice.count(0, 4).saturating_sub(2);
                let mut trims: Vec<Vec<Corner>> = (0..count).filter_map(|_| self.trim(panel, side)).collect();
                let place = |corners: &[Corner]| side.frame.flatten(middle(corners[0].at)).x;
                trims.sort_by(|a, b| place(a).total_cmp(&place(b)));
                edge.corners = trims.concat();
            }
        }
        let mut outline = Vec::new();
        for (place, (edge, side)) in edges.iter().zip(&sides).enumerate() {
            let is_free = !edge.held && !edges[(place + 3) % 4].held && panel.taper == 0.0;
            match is_free.then(|| self.eased_corner(panel, side)).flatten() {
                Some(corners) => outline.extend(corners),
                None => {
                    outline.push(Corner { via: edge.via, ..plain(self.skin.pair(&side.frame, DVec2::ZERO)) })
                }
            }
            outline.extend(&edge.corners);
        }
        // A relief no deeper than its bend's setback has one wall less.
        outline.reverse();
        outline.dedup_by(|a, b| a.at[0].distance(b.at[0]) < 1e-9);
        outline.reverse();
        outline
    }

    fn bent_edge(&mut self, panel: &mut Panel, side: &Side) -> Option<Edge> {
        let share = self.folding * [0.75, 0.3, 0.15].get(panel.generation)?;
        if panel.taper > 0.0 || side.length < 6.0 * self.gauge() || !self.dice.chance(share) {
            return None;
        }
        Some(match self.dice.between(0.0, 1.0) {
            ..0.12 if self.allows(Class::Hinge) => {
                Edge { corners: self.hinge(panel, side)?, ..Edge::default() }
            }
            ..0.24 if self.allows(Class::CurvedEdgeBend) => {
                Edge { via: Some(self.curved_flange(panel, side)?), held: true, ..Edge::default() }
            }
            _ => {
                let held = self.dice.chance(0.55);
                Edge { corners: self.flange(panel, side, held)?, via: None, held }
            }
        })
    }

    /// A notch or a tab.
    fn trim(&mut self, panel: &mut Panel, side: &Side) -> Option<Vec<Corner>> {
        let (t, class, width) = (self.gauge(), self.class(&TRIMS)?, self.random_length(1.5, 16.0));
        let from = self.dice.within(3.0 * t, side.length - width - 3.0 * t)?;
        let (to, is_tab) = (from + width, class == Class::EarPlate);
        let round = class != Class::RectangularNotch && !(is_tab && self.dice.chance(0.4));
        let straight = if class == Class::SemiCircularNotch { 0.0 } else { self.random_length(1.2, 14.0) };
        let (sense, depth) =
            (if is_tab { -1.0 } else { 1.0 }, straight + if round { width / 2.0 } else { 0.0 });
        panel.take_edge(side, [from, to], if is_tab { 0.0 } else { depth }, t)?;
        let tip = DVec2::new(from + width / 2.0, sense * depth);
        if is_tab {
            let frame = Frame { origin: side.frame.lift(tip.with_y(tip.y / 2.0)), ..side.frame };
            self.space.claim(
                &[Block { frame, half: DVec3::new(width, depth, 1.2 * t) / 2.0 }],
                Some(panel.block),
            )?;
        }
        let at = |x: f64, y: f64| DVec2::new(x, sense * y);
        let mut path =
            vec![(at(from, 0.0), None), (at(from, straight), round.then_some(tip)), (at(to, straight), None)];
        if straight == 0.0 {
            path = vec![path[1]];
        }
        let maker = self.record(class, &[("width", width), (if is_tab { "length" } else { "depth" }, depth)]);
        let mut corners = self.skin.corners(&side.frame, &path, maker);
        corners.push(plain(self.skin.pair(&side.frame, at(to, 0.0))));
        if is_tab && round && width > 3.0 * t && straight > t && self.dice.chance(0.6) {
            let radius = self.dice.size(0.15, 0.3) * width;
            let maker = self.record(Class::CircularHole, &[("diameter", 2.0 * radius)]);
            let eye = Outline::halves(at(tip.x, straight), radius.min(width / 2.0));
            panel.loops.push(self.skin.corners(&side.frame, &eye.clockwise(), maker));
        }
        Some(corners)
    }

    /// Rounds or chamfers the corner at which `side` starts.
    fn eased_corner(&mut self, panel: &mut Panel, side: &Side) -> Option<[Corner; 2]> {
        let (class, size) = (self.class(&[Class::Round, Class::Chamfer])?, self.random_length(0.7, 7.0));
        let longer = if class == Class::Chamfer && self.dice.chance(0.25) {
            size * self.dice.size(1.1, 1.6)
        } else {
            size
        };
        let room = [DVec2::ZERO, DVec2::new(longer, size) + 0.5 * self.gauge()];
        if !(self.dice.chance(0.4)
            && longer < 0.3 * panel.size.min_element()
            && panel.is_free(&side.frame, room))
        {
            return None;
        }
        panel.take(&side.frame, room);
        let via = (class == Class::Round).then(|| DVec2::splat(size * (1.0 - 0.5f64.sqrt())));
        let wall = self.record(class, &[(if via.is_some() { "radius" } else { "size" }, size)]);
        let pair = |at: DVec2| self.skin.pair(&side.frame, at);
        Some([
            Corner { at: pair(DVec2::Y * size), via: via.map(pair), wall },
            Corner { at: pair(DVec2::X * longer), via: None, wall: SHEET },
        ])
    }
}
