//! The homogeneity statistic S of 2, 3 or 4 exponentials: the paper's G₂, G₃ and G₄.
//!
//! Each function takes the lower tail or the density.

use rug::Float;

use super::route::{at_least_zero, estimated};
use crate::error::Result;
use crate::number::{Ball, Curve};
use crate::numeric::quadrature::TanhSinh;
use crate::numeric::root::{Chart, Search};
use crate::special::elliptic::precise::{first_kind, second_kind, third_kind};

pub(super) fn value(curve: Curve, n: usize, x: &Ball, rule: &TanhSinh) -> Result<Ball> {
    match n {
        2 => Ok(two(curve, x)),
        3 => three(curve, x),
        _ => four(curve, x, rule),
    }
}

fn two(curve: Curve, x: &Ball) -> Ball {
    let cdf = (-(-x).exp_m1()).sqrt();
    if curve == Curve::Density { (-x).exp() / cdf / 2 } else { cdf }
}

/// The paper's formula in K, E and Π, at the roots a < b < c of t (1 − t)² = (4/27) e⁻ˣ. Those are
/// (4/3) sin² of φ and of π/3 ∓ φ, where sin² 3φ = e⁻ˣ.
fn three(curve: Curve, x: &Ball) -> Result<Ball> {
    let third_turn = Ball::pi(x.precision()) / 3;
    let phi =
        if x.mid().is_zero() { third_turn.clone().scale(-1) } else { x.exp_m1().sqrt().recip().atan() / 3 };
    let root = |angle: &Ball| angle.sin_cos().0.square() * 4 / 3;
    let (a, b, c) = (root(&phi), root(&(&third_turn - &phi)), root(&(&third_turn + &phi)));
    let c_less_b = phi.scale(1).sin_cos().0 * third_turn.sin_cos().0 * 4 / 3;
    let denominator = &b * (&c - &a);
    // One minus the square of the paper's modulus m(x).
    let m1 = &a * c_less_b / &denominator;
    if curve == Curve::Density {
        return Ok(first_kind(&m1) * (-x).exp() * 8 / 27 / denominator.sqrt());
    }
    let ab = &a * &b;
    let of_k = &ab * (&a + &b - &c * 5);
    let of_e = &b * &c * (&b + &c) - &ab * (&a + &b);
    let of_pi = &a * ((&ab + (&a + &b) * &c) * 2 - a.square() - b.square() - c.square());
    Ok((first_kind(&m1) * of_k + second_kind(&m1)? * of_e + third_kind(&(a / b), &m1)? * of_pi)
        / denominator.sqrt()
        / 2)
}

/// G₄ = (3/2) ∫ (K k + E e + Π π) / √(s₁ (s₀ − s₂)) dt. The paper prints the factor 1/12 and a further
/// 1/t. The roots sₖ are 1 − t times those of G₃ at x − D(t), with D(t) = −ln(256 t (1 − t)³ / 27),
/// which makes the integrand 3 (1 − t)² G₃(x − D(t)).
fn four(curve: Curve, x: &Ball, rule: &TanhSinh) -> Result<Ball> {
    let precision = x.precision().max(rule.precision());
    // In w = 4t − 1, D = −ln(1 + w) − 3 ln(1 − w/3). Its two crossings of x bound the range.
    let distance = |w: &Float| -(w.clone().ln_1p() + (w.clone() / -3_i32).ln_1p() * 3_u8);
    let number = |value: f64| Float::with_val(precision, value);
    let crossing = |side: f64, end: f64| {
        let near = (x.mid().clone() * 1.5_f64).sqrt().min(&number(0.5)) * side;
        let search = Search {
            chart: if side < 0.0 { Chart::Above(number(end)) } else { Chart::Below(number(end)) },
            step: near.clone().abs() / 8_u8,
            start: Float::with_val(precision, near),
            tolerance: number(1.0) >> (precision - 32),
            floor: number(0.0),
            noise: x.mid().clone() >> (precision - 24),
        };
        search.root(|w| Ok((distance(w) - x.mid()) * side))
    };
    let (lower, upper) = (crossing(-1.0, -1.0)?, crossing(1.0, 3.0)?);
    let integral = rule.integrate(&lower, &upper, |at| {
        let w = if at.from_lower <= at.to_upper {
            lower.clone() + &at.from_lower
        } else {
            upper.clone() - &at.to_upper
        };
        let inner = at_least_zero(Ball::from(x.mid() - distance(&w).min(x.mid())));
        Ok(three(curve, &inner)?.mid() * (3_u8 - w).square() * 3_u8 / 64_u8)
    });
    integral.map(estimated)
}
