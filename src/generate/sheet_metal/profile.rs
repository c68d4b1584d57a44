//! The section of a formed sheet: straights and turns of its middle line, from the edge of a flat.

use glam::DVec2;

/// `x` goes outwards from the edge, and `y` up from the flat.
#[derive(Clone, Copy, Default)]
pub(super) struct Station {
    pub place: DVec2,
    pub heading: f64,
}

impl Station {
    pub fn direction(&self) -> DVec2 {
        DVec2::from_angle(self.heading)
    }

    pub fn normal(&self) -> DVec2 {
        self.direction().perp()
    }

    fn turned(&self, angle: f64, radius: f64) -> Self {
        let arm = self.normal() * radius.copysign(angle);
        Self { place: self.place + arm - DVec2::from_angle(angle).rotate(arm), heading: self.heading + angle }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub from: Station,
    pub via: Option<Station>,
    pub to: Station,
}

#[derive(Clone, Default)]
pub(super) struct Profile {
    pub steps: Vec<Step>,
    pub end: Station,
    /// Points close enough together for the lines between them to stand for the profile.
    pub trace: Vec<DVec2>,
}

impl Profile {
    pub fn straight(self, length: f64) -> Self {
        let to = Station { place: self.end.place + self.end.direction() * length, ..self.end };
        self.then(None, to)
    }

    /// Upwards if `angle` is positive. The radius is that of the middle line.
    pub fn turn(mut self, angle: f64, radius: f64) -> Self {
        let (from, pieces) = (self.end, (2.0 * angle.abs()).ceil());
        let inner =
            (1..pieces as u32).map(|piece| from.turned(angle * f64::from(piece) / pieces, radius).place);
        self.trace.extend(inner);
        self.then(Some(from.turned(angle / 2.0, radius)), from.turned(angle, radius))
    }

    fn then(mut self, via: Option<Station>, to: Station) -> Self {
        self.steps.push(Step { from: self.end, via, to });
        self.trace.push(to.place);
        Self { end: to, ..self }
    }

    /// How far outwards it ends.
    pub fn run(&self) -> f64 {
        self.end.place.x
    }

    /// The height that is furthest from the flat, with its sign.
    pub fn rise(&self) -> f64 {
        self.trace.iter().map(|point| point.y).max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
    }
}
