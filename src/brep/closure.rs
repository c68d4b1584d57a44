//! Where a surface is periodic, and where it has poles.

/// How the parameter plane of a surface closes on itself.
#[derive(Clone, Copy)]
pub(super) struct Closure {
    pub u_cycle: Option<f64>,
    pub v_cycle: Option<f64>,
    /// The least `v`, if a face can reach it without an edge there.
    pub floor: Option<f64>,
    /// The greatest `v`, likewise.
    pub ceiling: Option<f64>,
}
