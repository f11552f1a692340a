//! The contract of balls, and the precision loop.

use proptest::prelude::*;
use rug::Float;
use truetail::{Ball, ErrorKind, Exact, Real, Rounding};

use crate::support::{digits, exact, for_all};

type Operation = fn(&Ball, &Ball) -> Ball;

const OPERATIONS: &[Operation] = &[
    |a, b| a + b,
    |a, b| a.clone() - b,
    |a, b| a * b,
    |a, b| a.clone() * b,
    |a, b| a / b,
    |a, _| a * 7 / -3 + 1,
    |a, _| a.abs().sqrt(),
    |a, _| a.exp(),
    |a, _| a.exp_m1(),
    |a, _| a.abs().ln(),
    |a, _| a.ln_1p(),
    |a, b| a.abs().pow(b),
    |a, _| a.powi(-5),
    |a, _| a.sin_cos().0,
    |a, _| a.sin_cos().1,
    |a, _| a.atan(),
    |a, _| a.asin(),
    |a, _| a.sinh_cosh().0,
    |a, _| a.sinh_cosh().1,
];

#[test]
fn a_ball_contains_the_same_computation_at_four_times_the_precision() {
    let number = || (-9999..9999_i64, 1..9999_i64).prop_map(|(p, q)| Exact::fraction(p, q).unwrap());
    let steps = prop::collection::vec(0..OPERATIONS.len(), 1..7);
    let finite = std::cell::Cell::new(0);
    for_all(4000, (number(), number(), steps, 8..200_u32), |(a, b, steps, precision)| {
        let run = |precision| {
            let other = Ball::from_exact(&b, precision);
            steps
                .iter()
                .fold(Ball::from_exact(&a, precision), |value, &step| OPERATIONS[step](&value, &other))
        };
        let (coarse, fine) = (run(precision), run(4 * precision));
        finite.set(finite.get() + u32::from(coarse.is_finite()));
        assert!(coarse.contains(&fine.mid().clone().into()) || !fine.is_finite(), "{coarse} lacks {fine}");
    });
    assert!(finite.get() > 2500, "whole lines contain everything, so most balls must be finite");
}

#[test]
fn a_wide_ball_contains_the_image_of_each_of_its_points() {
    let ball = || (-4.0..4.0_f64, -30.0..1.0_f64, prop_oneof![Just(-1.0), Just(1.0), -1.0..1.0_f64]);
    for_all(6000, (ball(), ball(), 0..OPERATIONS.len()), |(a, b, operation)| {
        let build = |(mid, size, place): (f64, f64, f64)| {
            let (mid, radius) = (Float::with_val(60, mid), Float::with_val(53, size.exp2()));
            (Ball::from(Float::with_val(400, &radius) * place + &mid), Ball::new(mid, &radius))
        };
        let ((x, a), (y, b)) = (build(a), build(b));
        let (image, point) = (OPERATIONS[operation](&a, &b), OPERATIONS[operation](&x, &y));
        assert!(image.contains(&point), "operation {operation}: {image} lacks {point}");
    });
}

#[test]
fn overflow_and_underflow_stay_enclosures() {
    let huge = Ball::from_exact(&exact("1e12"), 64);
    assert!(!huge.exp().is_finite());
    let vanished = (-huge).exp();
    assert!(vanished.upper() > 0 && vanished.sign().is_none());
}

#[test]
fn precision_rises_through_cancellation() {
    // e^x - 1 - x at x = 1e-200 is x^2 / 2 (1 + x / 3 + ...).
    let value = Real::from_fn(|bits| {
        let x = Ball::from_exact(&exact("1e-200"), bits);
        Ok(x.exp() - 1 - x)
    });
    assert_eq!(digits(&value, 20), "5.0000000000000000000e-401");
    assert_eq!(value.to_f64().unwrap(), 0.0);
    assert_eq!(value.round(Rounding::decimals(3).unwrap()).unwrap().to_string(), "0.000");
}

#[test]
fn floats_are_rounded_as_mpfr_rounds_them() {
    for precision in [1, 2, 24, 53, 113, 1000] {
        let ours =
            Real::from_fn(|bits| Ok(Ball::from_exact(&10.into(), bits).ln())).to_float(precision).unwrap();
        assert_eq!(ours, Float::with_val(precision, Float::ln_u(10)));
    }
}

#[test]
fn an_unrecognised_tie_fails_with_its_enclosure() {
    let eighth = Real::from_fn(|bits| Ok(Ball::from_exact(&exact("1/24"), bits) * 3));
    let error = eighth.round(Rounding::significant(2).unwrap()).unwrap_err();
    let (lower, upper) = error.enclosure().unwrap();
    assert_eq!(error.kind(), ErrorKind::Undecided);
    assert!(*lower < 0.125 && *upper > 0.125 && upper.clone() - lower < 1e-300);
}
