//! A sheet as tiles that meet edge to edge. Each tile is a face on top and a face below.
//!
//! Booleans between tangent, thin solids are slow and often fail, so the faces are laid out directly.

use glam::{DVec2, DVec3};

use super::carrier::{Carrier, Curve};
use super::profile::{Profile, Station};
use crate::generate::workpiece::Maker;
use crate::math::Frame;

/// A point on the top skin, and its partner on the bottom.
pub(super) type Pair = [DVec3; 2];

pub(super) fn middle([top, bottom]: Pair) -> DVec3 {
    top.midpoint(bottom)
}

/// A corner of a tile, with the side that starts there. The material is on the left, seen from the top.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub at: Pair,
    /// The middle of the side, if it is an arc.
    pub via: Option<Pair>,
    /// Whose wall closes the side, if no other tile shares it.
    pub wall: Maker,
}

pub(super) struct Tile {
    /// The outline, and then the openings.
    pub loops: Vec<Vec<Corner>>,
    pub carriers: [Carrier; 2],
    pub maker: Maker,
}

/// A side of a flat tile, along which a profile is swept.
#[derive(Clone, Copy)]
pub(super) struct Rail {
    pub from: Pair,
    pub via: Option<Pair>,
    pub to: Pair,
    pub up: DVec3,
}

impl Rail {
    pub fn between(from: &Corner, to: &Corner, up: DVec3) -> Self {
        Self { from: from.at, via: from.via, to: to.at, up }
    }

    pub fn curve(&self, side: usize) -> Curve {
        Curve { from: self.from[side], via: self.via.map(|via| via[side]), to: self.to[side] }
    }
}

pub(super) struct Skin {
    pub thickness: f64,
    pub tiles: Vec<Tile>,
}

impl Skin {
    /// `frame` lies midway through the sheet.
    pub fn pair(&self, frame: &Frame, point: impl Into<DVec2>) -> Pair {
        let middle = frame.lift(point.into());
        [0.5, -0.5].map(|side| middle + frame.z * side * self.thickness)
    }

    pub fn corners(&self, frame: &Frame, path: &[(DVec2, Option<DVec2>)], wall: Maker) -> Vec<Corner> {
        let corner = |&(at, via): &(DVec2, Option<DVec2>)| Corner {
            at: self.pair(frame, at),
            via: via.map(|via| self.pair(frame, via)),
            wall,
        };
        path.iter().map(corner).collect()
    }

    pub fn add_flat(&mut self, loops: Vec<Vec<Corner>>, maker: Maker) {
        self.tiles.push(Tile { loops, carriers: [Carrier::Flat; 2], maker });
    }

    /// Where a point of the rail comes to at a station of the profile.
    pub fn carried(&self, rail: &Rail, point: Pair, station: &Station) -> Pair {
        [0, 1].map(|side| {
            let offset = (0.5 - side as f64) * self.thickness;
            let place = station.place + station.normal() * offset;
            let outward = rail.curve(side).tangent(point[side]).cross(rail.up);
            point[side] + outward * place.x + rail.up * (place.y - offset)
        })
    }

    /// Adds a tile for each step of the profile, and gives the far side as the next tile must have it.
    pub fn sweep(&mut self, rail: &Rail, profile: &Profile, [maker, wall]: [Maker; 2]) -> Corner {
        for step in &profile.steps {
            let at = |point: Pair, station: &Station| self.carried(rail, point, station);
            let along = |station: &Station| rail.via.map(|via| at(via, station));
            let across = |point: Pair| step.via.map(|via| at(point, &via));
            let corner = |at: Pair, via: Option<Pair>| Corner { at, via, wall };
            let mut corners = vec![
                corner(at(rail.to, &step.from), along(&step.from)),
                corner(at(rail.from, &step.from), across(rail.from)),
                corner(at(rail.from, &step.to), along(&step.to)),
                corner(at(rail.to, &step.to), across(rail.to)),
            ];
            let carriers = [0, 1].map(|side| {
                let curve = |from: usize, via: usize, to: usize| Curve {
                    from: corners[from].at[side],
                    via: corners[via].via.map(|via| via[side]),
                    to: corners[to].at[side],
                };
                Carrier::swept(&curve(1, 0, 0), &curve(1, 1, 2))
            });
            // The far side of a dome is a point.
            if corners[2].at[0].distance(corners[3].at[0]) < 1e-7 {
                corners.remove(2);
            }
            self.tiles.push(Tile { loops: vec![corners], carriers, maker });
        }
        let far = |point: Pair| self.carried(rail, point, &profile.end);
        Corner { at: far(rail.to), via: rail.via.map(far), wall }
    }
}
