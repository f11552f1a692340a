//! Tanh-sinh quadrature against integrals known in closed form.

use rug::Float;
use rug::float::Constant;
use rug::ops::Pow;
use truetail::ErrorKind;
use truetail::quadrature::{Abscissa, Integral, TanhSinh};

fn integrate(
    bits: u32,
    lower: f64,
    upper: f64,
    f: impl Fn(&Abscissa) -> Float,
) -> truetail::Result<Integral> {
    TanhSinh::new(bits)?.integrate(&Float::with_val(53, lower), &Float::with_val(53, upper), |at| Ok(f(at)))
}

#[track_caller]
fn assert_holds(integral: Integral, truth: Float, bits: u32) {
    let error = (integral.value - &truth).abs();
    assert!(
        error <= integral.error_estimate && integral.error_estimate <= truth.abs() >> (bits - 1),
        "off by {error:.3e}"
    );
}

#[test]
fn the_beta_density_with_a_strong_singularity() {
    let number = |text| Float::with_val(200, Float::parse(text).unwrap());
    // 1 / B(a, 3) = a (a + 1) (a + 2) / 2.
    let density = |at: &Abscissa| {
        Ok(at.from_lower.clone().pow(number("-0.95")) * (1_u8 - at.x.clone()).square() * number("0.0538125"))
    };
    let integral = TanhSinh::new(140).unwrap().integrate(&number("0"), &number("0.0005"), density).unwrap();
    assert_holds(integral, number("0.735937589811174947712207615701245053734362907"), 140);
}

#[test]
fn singular_ends_and_infinite_ranges_at_several_precisions() {
    for bits in [30, 53, 200, 1000] {
        let pi = || Float::with_val(2 * bits, Constant::Pi);
        let both_ends = integrate(bits, 2.0, 5.0, |at| (at.from_lower.clone() * &at.to_upper).recip_sqrt());
        assert_holds(both_ends.unwrap(), pi(), bits);
        let gamma_half =
            integrate(bits, 0.0, f64::INFINITY, |at| (-at.x.clone()).exp() / at.from_lower.clone().sqrt());
        assert_holds(gamma_half.unwrap(), pi().sqrt(), bits);
        let slow_decay = integrate(bits, f64::NEG_INFINITY, 1.0, |at| (at.x.clone().square() + 1_u8).recip());
        assert_holds(slow_decay.unwrap(), pi() * 0.75, bits);
    }
}

#[test]
fn what_does_not_converge_is_an_error() {
    let divergent = integrate(64, 0.0, 1.0, |at| at.from_lower.clone().recip());
    let kinked = integrate(100, 0.0, 1.0, |at| (at.x.clone() - 0.3_f64).abs());
    assert_eq!([divergent, kinked].map(|result| result.unwrap_err().kind()), [ErrorKind::NoConvergence; 2]);
    assert!(integrate(64, 0.0, 1.0, |at| (at.x.clone() - 0.5_f64).sqrt()).is_err());
    assert!(integrate(64, 1.0, 0.0, |at| at.x.clone()).is_err());
}
