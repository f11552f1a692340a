//! The I-divergence of exponentials as the convolution Z = f ∗ G of the independent R and S.

use rug::Float;

use super::route::estimated;
use super::{bartlett_kendall_scale, homogeneity, scale};
use crate::error::Result;
use crate::number::{Ball, Curve, Tail};
use crate::numeric::quadrature::TanhSinh;
use crate::special::gamma::precise::{guard_bits, ln_kernel, ratio};

/// The lower tail or the density. With `approximate`, G is Bartlett and Kendall's chi-square. Both
/// factors may be singular at their own end of the range, so each is evaluated at the distance to it.
pub(super) fn value(
    curve: Curve,
    n: usize,
    approximate: bool,
    delta: &Ball,
    x: &Ball,
    rule: &TanhSinh,
) -> Result<Ball> {
    let precision = x.precision() + guard_bits(n as f64);
    let (total, shape) = (Ball::of(precision, n), Ball::of(precision, n - 1).scale(-1));
    let twice_scale = Ball::from_exact(&bartlett_kendall_scale(n), precision).scale(1);
    let integral = rule.integrate(&Float::new(2), x.mid(), |at| {
        let (r, s) = (Ball::of(precision, &at.from_lower), Ball::of(x.precision(), &at.to_upper));
        let of_s = match curve {
            // G₄ and its density vanish at zero, and where they cannot matter they are not worth their cost.
            _ if n == 4 && !approximate && s.mid().clone() << rule.precision() < *x.mid() => {
                return Ok(Float::new(2));
            }
            _ if !approximate => {
                homogeneity::value(curve, n, &s.with_precision(s.precision() + small_bits(&s, n)), rule)?
            }
            Curve::Density => ln_kernel(&shape, &(&s / &twice_scale)).exp() / s,
            Curve::Tail(_) => ratio(Tail::Lower, &shape, &(s / &twice_scale))?.value(),
        };
        Ok((scale::value(Curve::Density, &total, delta, &r)? * of_s).mid().clone())
    });
    integral.map(estimated)
}

/// The bits that G₄'s own quadrature loses when its argument is small.
fn small_bits(s: &Ball, n: usize) -> u32 {
    if n == 4 { s.mid().get_exp().map_or(0, |exponent| (-exponent).max(0) as u32) } else { 0 }
}
