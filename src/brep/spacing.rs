//! Evens out a parameter of a spline.
//!
//! A file may give a long span and a short one the same range of parameters. Everything that samples a
//! face takes even steps in parameters, and would then all but miss the long span. So each span gets a
//! range that suits its length.

use crate::math::Interval;

/// Spans whose speeds differ by less than this factor are left as they are.
const MOST_UNEVEN: f64 = 2.0;
/// Each span counts as longer by this share of the mean length, so that a tiny one keeps some range.
const ALLOWANCE: f64 = 0.05;

/// The places between which a surface is of one simple piece, along one parameter.
#[derive(Clone, Debug)]
pub(super) struct Spacing {
    /// Ascending, from one end of the domain to the other.
    pub breaks: Vec<f64>,
    /// The same places in the file's parameter. It is empty if they are the same.
    written: Vec<f64>,
}

impl Spacing {
    pub fn as_written(breaks: Vec<f64>) -> Self {
        Self { breaks, written: Vec::new() }
    }

    /// `length` gives about how long a span is.
    pub fn evened(written: Vec<f64>, length: impl Fn(Interval) -> f64) -> Self {
        let spans = || written.windows(2).map(|pair| Interval::new(pair[0], pair[1]));
        if written.len() < 3 {
            return Self::as_written(written);
        }
        let lengths: Vec<f64> = spans().map(length).collect();
        let extra = ALLOWANCE * lengths.iter().sum::<f64>() / lengths.len() as f64;
        let speeds = Interval::of(spans().zip(&lengths).map(|(span, length)| length / span.length()));
        if !(speeds.hi > MOST_UNEVEN * speeds.lo && extra.is_normal()) {
            return Self::as_written(written);
        }
        let (domain, total) =
            (Interval::of(written.iter().copied()), lengths.iter().map(|own| own + extra).sum::<f64>());
        let (mut breaks, mut reached) = (vec![domain.lo], 0.0);
        for length in &lengths[..lengths.len() - 1] {
            reached += length + extra;
            breaks.push(domain.at(reached / total));
        }
        breaks.push(domain.hi);
        Self { breaks, written }
    }

    /// The file's parameter for ours, and how much faster it runs.
    #[inline]
    pub fn written(&self, t: f64) -> (f64, f64) {
        if self.written.is_empty() {
            return (t, 1.0);
        }
        let end = self.breaks.partition_point(|&own| own <= t).clamp(1, self.breaks.len() - 1);
        let slope = (self.written[end] - self.written[end - 1]) / (self.breaks[end] - self.breaks[end - 1]);
        (self.written[end - 1] + slope * (t - self.breaks[end - 1]), slope)
    }
}
