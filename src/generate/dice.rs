//! Seeded random choices.

pub(super) struct Dice(fastrand::Rng);

impl Dice {
    pub fn new(seeds: [u64; 3]) -> Self {
        let mixed = seeds.into_iter().fold(0, |mixed, seed| fastrand::Rng::with_seed(mixed ^ seed).u64(..));
        Self(fastrand::Rng::with_seed(mixed))
    }

    pub fn between(&mut self, lo: f64, hi: f64) -> f64 {
        lo + (hi - lo) * self.0.f64()
    }

    /// As `between`, unless there is no room.
    pub fn within(&mut self, lo: f64, hi: f64) -> Option<f64> {
        (lo <= hi).then(|| self.between(lo, hi))
    }

    /// Even on a logarithmic scale.
    pub fn scale(&mut self, lo: f64, hi: f64) -> f64 {
        self.between(lo.ln(), hi.ln()).exp()
    }

    /// To a hundredth, as a designer would type it.
    pub fn size(&mut self, lo: f64, hi: f64) -> f64 {
        (self.between(lo, hi) * 100.0).round() / 100.0
    }

    pub fn count(&mut self, lo: u32, hi: u32) -> usize {
        self.0.u32(lo..=hi) as usize
    }

    pub fn chance(&mut self, share: f64) -> bool {
        self.0.f64() < share
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.count(0, (items.len() as u32).checked_sub(1)?))
    }

    pub fn weighted<'a, T>(&mut self, items: &'a [T], weight: impl Fn(&T) -> f64) -> Option<&'a T> {
        let mut left = self.between(0.0, items.iter().map(&weight).sum());
        items.iter().find(|item| {
            left -= weight(item);
            left <= 0.0
        })
    }
}
