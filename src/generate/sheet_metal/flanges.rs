//! What is bent from a panel's side: flanges with their reliefs and gussets, rolls, hems and hinges.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::DVec2;

use super::class::Class;
use super::panel::{Panel, Side};
use super::profile::{Profile, Station};
use super::skin::{Corner, Pair, Rail, middle};
use super::space::Block;
use super::{SHEET, SheetBuilder};
use crate::math::Frame;

/// A turn of the sheet, upwards if its angle is positive.
#[derive(Clone, Copy)]
struct Turn {
    class: Class,
    angle: f64,
    inner_radius: f64,
}

/// Where a flange stands on its side.
struct Seat {
    span: [f64; 2],
    /// How far inside the panel the bend begins.
    setback: f64,
    /// The width and depth of the reliefs, and whether their bottoms are round.
    relief: Option<(f64, f64, bool)>,
}

impl SheetBuilder<'_> {
    fn turn(&mut self) -> Turn {
        let (class, degrees, radius) = match self.dice.between(0.0, 1.0) {
            ..0.12 if self.allows(Class::Roll) => {
                (Class::Roll, self.dice.size(30.0, 180.0), self.random_length(8.0, 40.0))
            }
            ..0.22 => (Class::Bend, 180.0, self.random_length(0.04, 1.5)),
            ..0.45 => (Class::Bend, self.dice.size(12.0, 140.0), self.random_length(0.1, 4.0)),
            _ => (Class::Bend, 90.0, self.random_length(0.1, 4.0)),
        };
        Turn { class, angle: self.sign() * degrees.to_radians(), inner_radius: radius }
    }

    fn profile(&self, turn: &Turn) -> Profile {
        Profile::default().turn(turn.angle, turn.inner_radius + self.gauge() / 2.0)
    }

    fn seat(&mut self, side: &Side, turn: &Turn, whole: bool) -> Option<Seat> {
        if whole {
            return Some(Seat { span: [0.0, side.length], setback: 0.0, relief: None });
        }
        let t = self.gauge();
        let length = self.dice.within(6.0 * t, side.length - 18.0 * t)?;
        let from = self.dice.between(9.0 * t, side.length - 9.0 * t - length);
        let span = [from, from + length];
        if turn.class == Class::Roll || !self.allows(Class::StopCrackChannel) || self.dice.chance(0.25) {
            return Some(Seat { span, setback: 0.0, relief: None });
        }
        let setback = if self.dice.chance(0.7) { turn.inner_radius + t } else { 0.0 };
        let beyond = if setback > 0.0 && self.dice.chance(0.3) { 0.0 } else { self.random_length(0.4, 2.5) };
        Some(Seat {
            span,
            setback,
            relief: Some((self.random_length(0.4, 2.5), setback + beyond, self.dice.chance(0.45))),
        })
    }

    /// The corners of the side after its first. The new panel waits its turn.
    pub(super) fn flange(&mut self, panel: &mut Panel, side: &Side, whole: bool) -> Option<Vec<Corner>> {
        let (t, turn) = (self.gauge(), self.turn());
        let seat = self.seat(side, &turn, whole)?;
        let ([from, to], is_hem) = (seat.span, turn.angle.abs() >= PI - 1e-9);
        let height = if is_hem { self.random_length(3.0, 14.0) } else { self.random_length(4.0, 70.0) };
        if !whole {
            let (width, depth, _) = seat.relief.unwrap_or_default();
            panel.take_edge(side, [from - width, to + width], depth + width / 2.0, t)?;
        }
        let [start, end] = seat.span.map(|x| self.skin.pair(&side.frame, [x, seat.setback]));
        let (rail, profile) =
            (Rail { from: start, via: None, to: end, up: side.frame.z }, self.profile(&turn));
        let blocks = Block::along(&rail, &profile.clone().straight(height), t);
        let block = self.space.claim(&blocks, Some(panel.block))?;

        let far = [end, start].map(|point| self.skin.carried(&rail, point, &profile.end));
        let taper = self.dice.chance(0.12).then(|| self.dice.between(0.1, 0.4) * height.min(to - from));
        let mut child = Panel {
            frame: Frame::new(middle(far[0]), (far[0][0] - far[0][1]).normalize(), -side.frame.x),
            size: DVec2::new(to - from, height),
            taper: taper.unwrap_or(0.0),
            generation: panel.generation + if is_hem { 9 } else { 1 },
            block,
            root: None,
            loops: Vec::new(),
            taken: Vec::new(),
        };
        let sizes =
            [("radius", turn.inner_radius), ("angle", turn.angle.abs().to_degrees()), ("length", to - from)];
        let bend = self.record(turn.class, &sizes);
        let gusset = self.gusset([panel, &mut child], side, &seat, &turn);
        let (near, back) = gusset.unwrap_or_default();
        let mut ends = vec![start, end];
        ends.splice(1..1, near.first().into_iter().chain(near.last()).copied());
        for stretch in ends.chunks(2) {
            self.skin.sweep(&Rail { from: stretch[0], to: stretch[1], ..rail }, &profile, [bend, SHEET]);
        }
        child.root = Some(back.into_iter().rev().map(plain).collect());
        self.waiting.push_back(child);

        let mut corners: Vec<Corner> = near.into_iter().map(plain).collect();
        if !whole {
            let [before, after] = self.reliefs(side, &seat);
            corners = [before, vec![plain(start)], corners, vec![plain(end)], after].concat();
        }
        Some(corners)
    }

    /// The corners before the bend, and those after it. The wall that goes on into the flange's
    /// own edge is the sheet's.
    fn reliefs(&mut self, side: &Side, seat: &Seat) -> [Vec<Corner>; 2] {
        let Some((width, depth, round)) = seat.relief else { return Default::default() };
        let [first, second] = [0; 2].map(|_| self.record(Class::StopCrackChannel, &[("width", width)]));
        let corner = |x: f64, y: f64, starts_bottom: bool, wall| Corner {
            at: self.skin.pair(&side.frame, [x, y]),
            via: (starts_bottom && round)
                .then(|| self.skin.pair(&side.frame, [x + width / 2.0, y + width / 2.0])),
            wall,
        };
        let [from, to] = seat.span;
        let mut before =
            vec![corner(from - width, 0.0, false, first), corner(from - width, depth, true, first)];
        before.push(corner(from, depth, false, SHEET));
        let after = vec![
            corner(to, depth, true, second),
            corner(to + width, depth, false, second),
            corner(to + width, 0.0, false, SHEET),
        ];
        [before, after]
    }

    /// Presses a wedge across the bend, and gives its four corners on each of the two panels.
    fn gusset(
        &mut self,
        [panel, child]: [&mut Panel; 2],
        side: &Side,
        seat: &Seat,
        turn: &Turn,
    ) -> Option<(Vec<Pair>, Vec<Pair>)> {
        let (t, half_turn) = (self.gauge(), turn.angle.abs() / 2.0);
        if turn.class != Class::Bend
            || !(0.5..1.0).contains(&half_turn)
            || !self.allows(Class::Stiffener)
            || !self.dice.chance(0.45)
        {
            return None;
        }
        let (width, reach) = (self.random_length(3.5, 9.0), self.random_length(3.0, 10.0));
        let centre = self.dice.within(seat.span[0] + width + 4.0 * t, seat.span[1] - width - 4.0 * t)?;
        let foot = Frame { origin: side.frame.lift(DVec2::new(centre, seat.setback)), ..side.frame };
        let head = Frame { origin: child.frame.lift(DVec2::X * (seat.span[1] - centre)), ..child.frame };
        let room = [DVec2::new(-width / 2.0 - t, 0.01), DVec2::new(width / 2.0 + t, reach + 2.0 * t)];
        // A relief has taken the strip along the bend already.
        let beyond = seat.relief.map_or(t, |relief| relief.0 / 2.0 + relief.1 - seat.setback + t) + 0.01;
        let clear = panel.is_free(&foot, [room[0].with_y(beyond), room[1].max(DVec2::Y * beyond)]);
        if !(clear && panel.holds(&foot, room) && child.holds(&head, room)) {
            return None;
        }
        let inside = turn.angle.signum();
        let wedge =
            Frame { origin: foot.lift(DVec2::Y * reach / 2.0) + foot.z * inside * reach / 2.0, ..foot };
        let block = Block { frame: wedge, half: glam::DVec3::new(width, 0.3 * reach, 0.6 * reach) / 2.0 };
        self.space.claim(&[block], Some(panel.block))?;
        panel.take(&foot, room);
        child.take(&head, room);

        let on = |frame: &Frame, sense: f64| {
            [(-1.0, false), (-1.0, true), (1.0, true), (1.0, false)].map(|(end, is_tip)| {
                [0, 1].map(|skin| {
                    let up = (0.5 - skin as f64) * t;
                    let tip = reach + inside * up * (half_turn / 2.0).tan();
                    let across = sense * end * ((width - t) / 2.0 + inside * up);
                    frame.lift(DVec2::new(across, if is_tip { tip } else { 0.0 })) + frame.z * up
                })
            })
        };
        let (g, h) = (on(&foot, 1.0), on(&head, -1.0));
        let rail = Rail { from: g[0], via: None, to: g[3], up: foot.z };
        let halfway: Station = self.profile(turn).steps[0].via?;
        let arc = |at: Pair, foot: Pair| Corner {
            via: Some(self.skin.carried(&rail, foot, &halfway)),
            ..plain(at)
        };
        let tiles = [
            vec![plain(g[1]), arc(g[0], g[0]), plain(h[0]), plain(h[1])],
            [g[2], g[1], h[1], h[2]].map(plain).into(),
            vec![plain(g[3]), plain(g[2]), plain(h[2]), arc(h[3], g[3])],
        ];
        let maker = self.record(Class::Stiffener, &[("width", width)]);
        tiles.into_iter().for_each(|outline| self.skin.add_flat(vec![outline], maker));
        Some((g.into(), h.into()))
    }

    pub(super) fn hinge(&mut self, panel: &mut Panel, side: &Side) -> Option<Vec<Corner>> {
        let (t, count) = (self.gauge(), self.dice.count(1, 4));
        let (degrees, inner_radius) = (self.dice.size(225.0, 285.0), self.random_length(1.0, 4.0));
        let pitch = self.dice.within(5.0 * t, (side.length - 18.0 * t) / count as f64)?;
        let (from, knuckle) =
            ((side.length - pitch * count as f64) / 2.0, pitch * self.dice.between(0.4, 0.7));
        panel.take_edge(side, [from, side.length - from], 0.0, t)?;
        let turn = Turn { class: Class::Hinge, angle: self.sign() * degrees.to_radians(), inner_radius };
        let rail = |place: usize| {
            let [from, to] =
                [0.0, knuckle].map(|x| self.skin.pair(&side.frame, [from + pitch * place as f64 + x, 0.0]));
            Rail { from, via: None, to, up: side.frame.z }
        };
        let (rails, profile): (Vec<Rail>, _) = ((0..count).map(rail).collect(), self.profile(&turn));
        let all = Rail { to: rails.last()?.to, ..rails[0] };
        self.space.claim(&Block::along(&all, &profile, t), Some(panel.block))?;
        let sizes = [("diameter", 2.0 * inner_radius), ("angle", degrees), ("count", count as f64)];
        let maker = self.record(Class::Hinge, &sizes);
        for rail in &rails {
            self.skin.sweep(rail, &profile, [maker; 2]);
        }
        Some(rails.iter().flat_map(|rail| [rail.from, rail.to]).map(plain).collect())
    }

    /// Makes the side an arc with a flange along it, and gives the middle of the arc.
    pub(super) fn curved_flange(&mut self, panel: &mut Panel, side: &Side) -> Option<Pair> {
        let (t, bulge) = (self.gauge(), self.sign() * self.dice.between(0.04, 0.2) * side.length);
        let turn = Turn {
            class: Class::CurvedEdgeBend,
            angle: self.sign() * FRAC_PI_2,
            inner_radius: self.random_length(0.4, 3.0),
        };
        let room = [DVec2::ZERO, DVec2::new(side.length, bulge.max(0.0) + t)];
        if side.length < 20.0 * t
            || bulge > 0.3 * panel.size.min_element()
            || !panel.is_free(&side.frame, room)
        {
            return None;
        }
        let [from, via, to] = [[0.0, 0.0], [side.length / 2.0, bulge], [side.length, 0.0]]
            .map(|at| self.skin.pair(&side.frame, at));
        let rail = Rail { from, via: Some(via), to, up: side.frame.z };
        let profile = self.profile(&turn).straight(self.random_length(3.0, 20.0));
        let bulging = Block {
            frame: Frame { origin: side.frame.lift(DVec2::new(side.length, bulge) / 2.0), ..side.frame },
            half: glam::DVec3::new(side.length - t, bulge.abs(), t) / 2.0,
        };
        self.space.claim(&[Block::along(&rail, &profile, t), vec![bulging]].concat(), Some(panel.block))?;
        panel.take(&side.frame, room);
        let maker = self.record(turn.class, &[("radius", turn.inner_radius), ("angle", 90.0)]);
        let first = self.skin.tiles.len();
        self.skin.sweep(&rail, &profile, [SHEET; 2]);
        self.skin.tiles[first].maker = maker;
        Some(via)
    }
}

pub(super) fn plain(at: Pair) -> Corner {
    Corner { at, via: None, wall: SHEET }
}
