//! Where the contour crosses the real axis, and how it bends.

use super::transform::Transform;
use crate::error::Result;
use crate::number::{Curve, Double, Tail};
use crate::numeric::root::{Chart, Search};

/// The crossing point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Saddle {
    pub c: Double,
    /// How far the strip of analyticity may reach along the real axis on either side: short of
    /// every singularity, and not so far that the integrand grows much.
    pub reach: f64,
    /// Whether x is so far out that c could not get as near to a singularity as it should.
    pub is_squeezed: bool,
}

/// Angles from the vertical, positive towards the right, in the order they are tried.
///
/// The strip around the hyperbola spans angles from 0 to twice its own. Up to π/4 the integrand of
/// a one-sided law falls all the way, so the first angle always serves it. With singularities on
/// both sides a factor can outgrow e^(−sx) for a while, and the others come into play.
pub(super) fn angles(x: f64) -> impl Iterator<Item = f64> {
    let first = if x < 0.0 { -0.390_625 } else { 0.390_625 };
    [1.0, 0.25, 0.0625, 0.015_625].into_iter().flat_map(move |share| [first * share, -first * share])
}

/// The least distance from a singularity, relative to its size, that double-double resolves well.
const LEAST_GAP: f64 = 1e-22;

impl Transform {
    /// Finds, roughly, the minimum of K(c) − c x on the real axis. For a tail it is kept from the
    /// pole at zero by −ln|c|, and it is kept from each singularity, which may be too weak to do so
    /// itself, by half such a term.
    pub(super) fn saddle(&self, curve: Curve, x: f64) -> Result<Saddle> {
        let ((low, low_push), (high, high_push)) = match curve {
            Curve::Density => ((self.edges.0, 0.5), (self.edges.1, 0.5)),
            Curve::Tail(Tail::Lower) => ((self.edges.0, 0.5), (Double::ZERO, 1.0)),
            Curve::Tail(Tail::Upper) => ((Double::ZERO, 1.0), (self.edges.1, 0.5)),
        };
        let length = (high - low).hi;
        // v runs over the whole line, and near an end it is the logarithm of the distance to it.
        let place = |v: f64| {
            let from_high = if length.is_finite() { v > 0.0 } else { high.hi.is_finite() };
            let outward = if from_high { v } else { -v };
            let gap = if length.is_finite() {
                length / (1.0 + outward.min(700.0).exp())
            } else {
                // Small enough that a shape of 1e16 times it is finite.
                (-outward).min(600.0).exp()
            };
            let (end, side) = if from_high { (high, -1.0) } else { (low, 1.0) };
            let least = (end.hi.abs() * LEAST_GAP).max(1e-300);
            (end + side * gap.max(least), gap <= least)
        };
        // The slope of the function to minimise in units of its width, that width, and the room.
        let measure = |c: Double| {
            let (left, right) = ((c - low).hi, (high - c).hi);
            let unit = left.min(right);
            let (first, second) = self.derivatives(c, unit);
            let (left, right) = (unit / left, unit / right);
            let curvature = (second + low_push * left * left + high_push * right * right).sqrt();
            ((first - x * unit - low_push * left + high_push * right) / curvature, unit / curvature, unit)
        };

        // The start is the saddle of a normal law with the same mean and variance.
        let (drift, pole) = (x - self.mean, if let Curve::Tail(tail) = curve { -tail.slope() } else { 0.0 });
        let normal =
            (drift + pole * drift.hypot(2.0 * self.variance.sqrt())) / (self.variance * (1.0 + pole.abs()));
        let [left, right] =
            [normal - low.hi, high.hi - normal].map(|gap| if gap.is_finite() { gap } else { 1.0 });
        let start = if left > 0.0 && right > 0.0 { left.ln() - right.ln() } else { 0.0 };

        let mut last = (Double::ZERO, false, 0.0);
        let search = Search { noise: 0.2, floor: 1.0, ..Search::float(Chart::Line, start, 0.5) };
        search.root(|&v| {
            let (c, is_squeezed) = place(v);
            let (slope, width, room) = measure(c);
            let is_squeezed = is_squeezed && (slope < 0.0) == ((high - c).hi <= room);
            last = (c, is_squeezed, (0.7 * room).min(2.5 * width));
            Ok(if is_squeezed { 0.0 } else { slope.asinh() })
        })?;
        Ok(Saddle { c: last.0, is_squeezed: last.1, reach: last.2 })
    }
}
