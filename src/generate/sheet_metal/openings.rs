//! What is cut or pressed in the midst of a panel.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_3, PI};

use glam::DVec2;

use super::SheetBuilder;
use super::class::Class;
use super::panel::Panel;
use super::profile::Profile;
use super::skin::Rail;
use super::space::Block;
use crate::generate::outline::Outline;
use crate::math::Frame;

const CLASSES: [Class; 12] = [
    Class::CircularHole,
    Class::CircularHole,
    Class::RectangularHole,
    Class::HexagonalHole,
    Class::Slot,
    Class::AnnularHole,
    Class::ExtrusionHole,
    Class::ExtrusionBlindHole,
    Class::Dimple,
    Class::StriatedBulge,
    Class::Bridge,
    Class::Louvre,
];

/// An opening about the origin, and what is formed from its sides.
#[derive(Clone)]
struct Opening {
    /// Clockwise.
    path: Vec<(DVec2, Option<DVec2>)>,
    half: DVec2,
    profile: Profile,
    /// The sides along which the profile is swept.
    formed: std::ops::Range<usize>,
    /// Whether a flat closes what the profile leaves open.
    capped: bool,
    sizes: Vec<(&'static str, f64)>,
}

impl Opening {
    fn cut(outline: &Outline, half: DVec2, sizes: &[(&'static str, f64)]) -> Self {
        let (path, profile) = (outline.clockwise(), Profile::default());
        Self { path, half, profile, formed: 0..0, capped: false, sizes: sizes.into() }
    }

    /// An obround with `straight` between its centres, formed all round, with `flat` left in the middle.
    fn drawn(profile: Profile, flat: f64, straight: f64, sizes: &[(&'static str, f64)]) -> Self {
        let radius = profile.run() + flat;
        let blank = Self::cut(&obround(straight, radius), DVec2::new(straight / 2.0 + radius, radius), sizes);
        Self { formed: 0..blank.path.len(), profile, capped: flat > 0.0, ..blank }
    }
}

fn obround(straight: f64, radius: f64) -> Outline {
    if straight == 0.0 {
        return Outline::halves(DVec2::ZERO, radius);
    }
    let end = |sense: f64| {
        let centre = DVec2::X * sense * straight / 2.0;
        [
            (centre - DVec2::Y * sense * radius, Some(centre + DVec2::X * sense * radius)),
            (centre + DVec2::Y * sense * radius, None),
        ]
    };
    Outline::Path([end(1.0), end(-1.0)].concat())
}

impl SheetBuilder<'_> {
    /// Adds one feature, or a row of like ones, where there is room.
    pub(super) fn pierce(&mut self, panel: &mut Panel) -> Option<()> {
        let class = self.class(&CLASSES)?;
        let opening = self.cut(class).or_else(|| self.formed(class))?;
        let mut frame = (0..8).find_map(|_| {
            let turn = if self.dice.chance(0.8) {
                FRAC_PI_2 * self.dice.count(0, 3) as f64
            } else {
                self.dice.between(-PI, PI)
            };
            let centre = panel.size * DVec2::new(self.dice.between(0.0, 1.0), self.dice.between(0.0, 1.0));
            let frame = Frame::new(panel.frame.lift(centre), panel.frame.z, panel.frame.radial(turn).0);
            self.place(panel, &frame, class, &opening).map(|()| frame)
        })?;
        let pitch = 2.0 * opening.half.y + self.random_length(3.1, 10.0);
        while self.dice.chance(0.25) {
            frame.origin += frame.y * pitch;
            self.place(panel, &frame, class, &opening)?;
        }
        Some(())
    }

    fn place(&mut self, panel: &mut Panel, frame: &Frame, class: Class, opening: &Opening) -> Option<()> {
        let (t, rise) = (self.gauge(), opening.profile.rise());
        let room = [-opening.half - 1.5 * t, opening.half + 1.5 * t];
        if !(panel.holds(frame, room) && panel.is_free(frame, room)) {
            return None;
        }
        if !opening.formed.is_empty() {
            let raised = Frame { origin: frame.origin + frame.z * rise / 2.0, ..*frame };
            let block = Block { frame: raised, half: opening.half.extend(rise.abs() / 2.0 + t) };
            self.space.claim(&[block], Some(panel.block))?;
        }
        panel.take(frame, room);
        let maker = self.record(class, &opening.sizes);
        let corners = self.skin.corners(frame, &opening.path, maker);
        let sweep = |side: usize| {
            let rail = Rail::between(&corners[side], &corners[(side + 1) % corners.len()], frame.z);
            self.skin.sweep(&rail, &opening.profile, [maker; 2])
        };
        let far: Vec<_> = opening.formed.clone().rev().map(sweep).collect();
        if opening.capped {
            self.skin.add_flat(vec![far], maker);
        }
        panel.loops.push(corners);
        Some(())
    }

    fn cut(&mut self, class: Class) -> Option<Opening> {
        let width = self.random_length(1.2, 22.0);
        let (radius, length) = (width / 2.0, width * self.dice.size(1.1, 4.0));
        let (half, both) = (DVec2::new(length, width) / 2.0, [("length", length), ("width", width)]);
        Some(match class {
            Class::CircularHole => {
                Opening::cut(&obround(0.0, radius), DVec2::splat(radius), &[("diameter", width)])
            }
            Class::Slot => Opening::cut(&obround(length - width, radius), half, &both),
            Class::RectangularHole => {
                let length = if self.dice.chance(0.2) { width } else { length };
                let half = half.with_x(length / 2.0);
                let sharp = Outline::rectangle(-half, half);
                let rounded =
                    self.dice.chance(0.3).then(|| sharp.rounded(width * self.dice.size(0.05, 0.35)));
                Opening::cut(
                    &rounded.flatten().unwrap_or(sharp),
                    half,
                    &[("length", length), ("width", width)],
                )
            }
            Class::HexagonalHole => {
                let reach = width / 3f64.sqrt();
                let corners = (0..6).map(|corner| DVec2::from_angle(FRAC_PI_3 * f64::from(corner)) * reach);
                Opening::cut(&Outline::polygon(corners), DVec2::splat(reach), &[("width", width)])
            }
            Class::AnnularHole => {
                let (width, half_sweep) = (self.random_length(1.0, 5.0), self.dice.between(0.3, 2.3));
                let (middle, round) = (width * self.dice.size(1.8, 5.0), self.dice.chance(0.6));
                let at = |angle: f64, out: f64| DVec2::from_angle(angle) * (middle + out * width / 2.0);
                let end = |sense: f64| {
                    let tip = at(sense * half_sweep, 0.0)
                        + DVec2::from_angle(sense * half_sweep).perp() * sense * width / 2.0;
                    [
                        (at(-sense * half_sweep, sense), Some(at(0.0, sense))),
                        (at(sense * half_sweep, sense), round.then_some(tip)),
                    ]
                };
                let outline = Outline::Path([end(1.0), end(-1.0)].concat());
                Opening::cut(
                    &outline,
                    DVec2::splat(middle + width / 2.0),
                    &[("width", width), ("radius", middle)],
                )
            }
            _ => return None,
        })
    }

    fn formed(&mut self, class: Class) -> Option<Opening> {
        let (t, up) = (self.gauge(), self.sign());
        let (radius, slope) =
            (self.random_length(0.3, 1.5) + t / 2.0, up * self.dice.size(25.0, 65.0).to_radians());
        let root = |angle: f64| Profile::default().turn(angle, radius);
        let dome = root(slope).turn(-slope, self.random_length(2.5, 9.0));
        let ramp = root(slope).straight(self.random_length(0.7, 4.0)).turn(-slope, radius);
        let (wall, flat) =
            (root(up * FRAC_PI_2).straight(self.random_length(0.7, 5.0)), self.random_length(2.2, 8.0));
        let height = |profile: &Profile| ("height", profile.rise().abs());
        let (profile, crown) =
            if self.dice.chance(0.55) { (dome.clone(), 0.0) } else { (ramp.clone(), flat) };
        let width = 2.0 * (profile.run() + crown);
        Some(match class {
            Class::ExtrusionHole => {
                let sizes = [("diameter", 2.0 * flat - t), ("height", wall.rise().abs() - t / 2.0)];
                Opening { capped: false, ..Opening::drawn(wall, flat, 0.0, &sizes) }
            }
            Class::ExtrusionBlindHole => {
                let cup = wall.turn(-up * FRAC_PI_2, radius);
                let sizes = [("diameter", 2.0 * (flat + radius) - t), height(&cup)];
                Opening::drawn(cup, flat, 0.0, &sizes)
            }
            Class::Dimple => {
                Opening::drawn(profile.clone(), crown, 0.0, &[("diameter", width), height(&profile)])
            }
            Class::StriatedBulge => {
                let straight = width * self.dice.size(0.5, 4.0);
                let sizes = [("length", straight + width), ("width", width), height(&profile)];
                Opening::drawn(profile, crown, straight, &sizes)
            }
            Class::Bridge => {
                let ramp_length = ramp.steps[1].to.place.distance(ramp.steps[1].from.place);
                let span =
                    ramp.straight(2.0 * flat).turn(-slope, radius).straight(ramp_length).turn(slope, radius);
                let (x, y, kerf) =
                    (span.run() / 2.0, self.random_length(1.0, 4.0), self.random_length(0.05, 0.6));
                let side = [-y - kerf, -y, y, y + kerf].map(|y| DVec2::new(-x, y));
                let path = side.into_iter().chain(side.map(|at| -at)).map(|at| (at, None)).collect();
                let sizes = vec![("length", 2.0 * x), ("width", 2.0 * y), height(&span)];
                Opening {
                    path,
                    half: DVec2::new(x, y + kerf),
                    profile: span,
                    formed: 1..2,
                    capped: false,
                    sizes,
                }
            }
            Class::Louvre => {
                let (reach, kerf, half_ridge) =
                    (dome.run(), self.random_length(0.05, 0.6), self.random_length(3.0, 15.0));
                let (x, diagonal) = (half_ridge + reach, reach * 0.5f64.sqrt());
                let path = [
                    ([-x, -kerf], None),
                    ([-x, 0.0], Some([-half_ridge - diagonal, diagonal])),
                    ([-half_ridge, reach], None),
                    ([half_ridge, reach], Some([half_ridge + diagonal, diagonal])),
                    ([x, 0.0], None),
                    ([x, -kerf], None),
                ];
                let path = path.into_iter().map(|(at, via)| (at.into(), via.map(DVec2::from))).collect();
                let sizes = vec![("length", 2.0 * x), ("width", reach + kerf), height(&dome)];
                Opening {
                    path,
                    half: DVec2::new(x, reach),
                    profile: dome,
                    formed: 1..4,
                    capped: false,
                    sizes,
                }
            }
            _ => return None,
        })
    }
}
