//! The L-statistic: three routes held against each other, and the papers' facts.

use proptest::prelude::*;
use truetail::law::LStatistic;
use truetail::{ErrorKind, Exact, Law};

use crate::support::{assert_close, exact, exacts, for_all};

/// Weights with zeros, which repeat knots, and tiny values, which nearly do.
fn weights(most: usize) -> impl Strategy<Value = Vec<Exact>> {
    let weight = prop_oneof![
        3 => (-3..4_i64, Just(1_i64)),
        3 => (-40..40_i64, 1..9_i64),
        1 => (-2..3_i64, Just(1_000_000_007_i64)),
    ];
    prop::collection::vec(weight.prop_map(|(p, q)| Exact::fraction(p, q).unwrap()), 1..most)
        .prop_filter("not all zero", |weights| weights.iter().any(|w| !w.is_zero()))
}

fn knots(weights: &[Exact]) -> Vec<Exact> {
    (0..=weights.len()).map(|j| weights[j..].iter().cloned().sum()).collect()
}

/// A point of the support: a knot, or a fraction of the way from one knot to another.
fn point(weights: &[Exact], (i, j, share): (usize, usize, i64)) -> Exact {
    let knots = knots(weights);
    let (a, b) = (&knots[i % knots.len()], &knots[j % knots.len()]);
    a + &(&(b - a) * &Exact::fraction(share.max(0), 97).unwrap())
}

fn places() -> impl Strategy<Value = (usize, usize, i64)> {
    (0..1000_usize, 0..1000_usize, -20..97_i64)
}

/// Varsi's recurrence in fractions, written out row by row.
fn varsi(knots: &[Exact], x: &Exact) -> Exact {
    let (below, above): (Vec<_>, Vec<_>) = knots.iter().map(|knot| knot - x).partition(|d| d.sign().is_lt());
    let mut row = vec![Exact::from(0); above.len() + 1];
    row[0] = u32::from(!below.is_empty()).into();
    for y in &below {
        for (k, z) in above.iter().enumerate() {
            row[k + 1] = (&(z * &row[k + 1]) - &(y * &row[k])).checked_div(&(z - y)).unwrap();
        }
    }
    row.pop().unwrap()
}

fn polynomial(coefficients: &[Exact], x: &Exact) -> Exact {
    coefficients.iter().rev().fold(0.into(), |sum, c| &(&sum * x) + c)
}

#[test]
fn partial_fractions_equal_varsis_recurrence_exactly() {
    for_all(400, (weights(14), places()), |(weights, place)| {
        let (statistic, x) = (LStatistic::new(&weights).unwrap(), point(&weights, place));
        let cdf = varsi(&knots(&weights), &x);
        assert_eq!(statistic.cdf(&x).unwrap(), cdf);
        assert_eq!(&statistic.sf(&x).unwrap() + &cdf, 1.into());
    });
}

#[test]
fn the_coefficients_recombine_to_the_product() {
    for_all(100, weights(10), |weights| {
        let s = exact("1000/1009");
        let factor = |knot: &Exact| Exact::from(1).checked_div(&(&(knot * &s) + &1.into())).unwrap();
        let product = knots(&weights).iter().fold(Exact::from(1), |product, knot| &product * &factor(knot));
        let terms = LStatistic::new(&weights).unwrap().partial_fractions().unwrap();
        let sum: Exact = terms
            .iter()
            .map(|t| (0..t.order).fold(t.coefficient.clone(), |term, _| &term * &factor(&t.knot)))
            .sum();
        assert_eq!(sum, product);
    });
}

#[test]
fn the_formula_gives_the_values_and_the_moments() {
    for_all(100, weights(9), |weights| {
        let statistic = LStatistic::new(&weights).unwrap();
        let mut third_moment = Exact::from(0);
        for piece in statistic.formula().unwrap().pieces {
            let x = &piece.from + &(&(&piece.to - &piece.from) * &exact("2/7"));
            assert_eq!(polynomial(&piece.cdf, &x), varsi(&knots(&weights), &x));
            assert_eq!(polynomial(&piece.pdf, &x), statistic.pdf(&x).unwrap());
            let raised = piece.pdf.iter().zip(4..).map(|(c, k): (_, i64)| c.checked_div(&k.into()).unwrap());
            let integral: Vec<Exact> = std::iter::repeat_n(0.into(), 4).chain(raised).collect();
            third_moment =
                &third_moment + &(&polynomial(&integral, &piece.to) - &polynomial(&integral, &piece.from));
        }
        assert_eq!(statistic.moment(3).unwrap(), third_moment);
    });
}

#[test]
fn f64_agrees_with_the_fractions() {
    for_all(300, (weights(30), places()), |(weights, place)| {
        let statistic = LStatistic::new(&weights).unwrap();
        let (law, x) = (statistic.law(), point(&weights, place).to_f64());
        let at = Exact::try_from(x).unwrap();
        for (float, fraction) in [
            (law.cdf(x), statistic.cdf(&at)),
            (law.sf(x), statistic.sf(&at)),
            (law.pdf(x), statistic.pdf(&at)),
        ] {
            let expected = fraction.unwrap().to_f64();
            assert_close(float.unwrap().max(1e-300), expected.max(1e-300), 1e-12);
        }
    });
}

#[test]
fn superadditivity_has_the_papers_mean_and_variance() {
    for n in 2..40_i64 {
        let statistic = LStatistic::superadditivity(n as usize).unwrap();
        let variance =
            Exact::fraction(30 * n * (2 * n + 1) * (n * n + n - 2), 60 * n.pow(3) * (n + 2)).unwrap();
        assert_eq!((statistic.moment(1).unwrap(), statistic.variance()), (0.into(), variance.clone()));
        assert_close(statistic.law().moments().variance, variance.to_f64(), 1e-14);
    }
}

#[test]
fn moments_match_the_beta_and_irwin_hall_laws() {
    // The smallest of four uniforms is Beta(1, 4).
    let beta = Law::lstat(&exacts("1,0,0,0")).unwrap().moments();
    assert_close(beta.mean, 0.2, 1e-15);
    assert_close(beta.skewness, 6.0 * 6.0_f64.sqrt() / 14.0, 1e-14);
    assert_close(beta.excess_kurtosis, 6.0 * (9.0 * 6.0 - 4.0 * 7.0) / (4.0 * 7.0 * 8.0), 1e-14);
    assert_close(Law::irwin_hall(50).unwrap().moments().excess_kurtosis, -1.2 / 50.0, 1e-12);
}

#[test]
fn logarithms_go_on_below_the_range_of_f64() {
    // Below 1, the Irwin-Hall CDF is x^n / n!.
    let law = Law::irwin_hall(1000).unwrap();
    let ln_p = 1000.0 * 0.5_f64.ln() - (1..=1000).map(|k| f64::from(k).ln()).sum::<f64>();
    assert_eq!(law.cdf(0.5).unwrap(), 0.0);
    assert_close(law.ln_cdf(0.5).unwrap(), ln_p, 1e-14);
    assert_close(law.ln_sf(999.5).unwrap(), ln_p, 1e-14);
    assert_close(law.ln_pdf(0.5).unwrap(), ln_p + 2000.0_f64.ln(), 1e-14);
    assert_close(law.quantile_of_ln(ln_p).unwrap(), 0.5, 1e-12);
    assert_close(Law::irwin_hall(3).unwrap().ln_sf(1e-9).unwrap(), -1e-27 / 6.0, 1e-12);
}

#[test]
fn ends_and_bad_input() {
    let law = Law::lstat(&exacts("1,0,0")).unwrap();
    assert_eq!(
        [law.pdf(0.0), law.pdf(1.0), law.pdf(-1.0), law.cdf(f64::INFINITY)].map(Result::unwrap),
        [3.0, 0.0, 0.0, 1.0]
    );
    assert_eq!([law.quantile(0.0), law.quantile(1.0), law.isf(0.0)].map(Result::unwrap), [0.0, 1.0, 1.0]);
    for error in [law.cdf(f64::NAN), law.quantile(f64::NAN), law.isf(1.5), law.quantile_of_ln(0.1)]
        .map(Result::unwrap_err)
    {
        assert_eq!(error.kind(), ErrorKind::Domain);
    }
    assert!(Law::lstat(&exacts("0,0")).is_err() && Law::lstat(&[]).is_err() && Law::irwin_hall(0).is_err());
    assert_eq!(Law::irwin_hall(usize::MAX).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn statrs_traits_reach_the_tails() {
    use truetail::statrs::distribution::ContinuousCDF;
    fn through_statrs(law: &impl ContinuousCDF<f64, f64>) -> [f64; 2] {
        [law.sf(2.0 - 2.0_f64.powi(-40)), law.inverse_cdf(0.125)]
    }
    let [tail, quantile] = through_statrs(&Law::irwin_hall(2).unwrap());
    assert_close(tail, 2.0_f64.powi(-81), 1e-14);
    assert_close(quantile, 0.5, 1e-14);
}

#[cfg(feature = "mp")]
mod proved {
    use truetail::{Ball, Rounding, Tail};

    use super::*;
    use crate::support::{digits, log_uniform};

    #[test]
    fn balls_contain_the_fractions() {
        for_all(200, (weights(20), places(), 32..300_u32), |(weights, place, bits)| {
            let (statistic, x) = (LStatistic::new(&weights).unwrap(), point(&weights, place));
            let precise = statistic.law().precise();
            for (real, fraction) in [
                (precise.cdf(&x), statistic.cdf(&x)),
                (precise.sf(&x), statistic.sf(&x)),
                (precise.pdf(&x), statistic.pdf(&x)),
            ] {
                assert!(
                    real.enclose(bits).unwrap().contains(&Ball::from_exact(&fraction.unwrap(), 4 * bits))
                );
            }
        });
    }

    #[test]
    fn a_proved_quantile_brackets_the_exact_probability_and_f64_agrees() {
        for_all(
            200,
            (weights(16), prop_oneof![log_uniform(1e-40, 0.5), 0.0..1.0_f64], any::<bool>()),
            |(weights, p, upper)| {
                let (statistic, level) = (LStatistic::new(&weights).unwrap(), Exact::try_from(p).unwrap());
                let (law, tail) = (statistic.law(), if upper { Tail::Upper } else { Tail::Lower });
                let ball = law.precise().critical_value(tail, &level).unwrap().ball(120).unwrap();
                let cdf = if upper { &Exact::from(1) - &level } else { level };
                let at = |end: rug::Float| statistic.cdf(&Exact::try_from(&end).unwrap()).unwrap();
                assert!(at(ball.lower()) <= cdf && cdf <= at(ball.upper()));
                assert_close(law.critical_value(tail, p).unwrap(), ball.to_f64(), 1e-12);
            },
        );
    }

    #[test]
    fn f64_agrees_with_the_balls_at_large_n() {
        for (n, x) in [(1000, -25.0), (1000, 0.3), (1000, 14.0), (2000, -3.0), (300, 21.0)] {
            let (law, at) = (Law::superadditivity(n).unwrap(), Exact::try_from(x).unwrap());
            let precise = law.precise();
            for (float, real) in [
                (law.cdf(x), precise.cdf(&at)),
                (law.ln_sf(x), precise.ln_sf(&at)),
                (law.pdf(x), precise.pdf(&at)),
            ] {
                assert_close(float.unwrap(), real.to_f64().unwrap(), 1e-12);
            }
        }
    }

    #[test]
    fn the_inversion_agrees_with_the_recurrence_on_uneven_knots() {
        let weight = prop_oneof![50 => -9..10_i64, 10 => Just(0_i64), 1 => -100_000..100_000_i64];
        for_all(
            6,
            (prop::collection::vec(weight, 1001..1200), log_uniform(1e-200, 0.5), any::<bool>()),
            |(weights, p, upper)| {
                let law = Law::lstat(&weights.into_iter().map(Exact::from).collect::<Vec<_>>()).unwrap();
                let x = if upper { law.isf(p) } else { law.quantile(p) }.unwrap();
                let (precise, at) = (law.precise(), Exact::try_from(x).unwrap());
                for (float, real) in [
                    (law.cdf(x), precise.cdf(&at)),
                    (law.sf(x), precise.sf(&at)),
                    (law.pdf(x), precise.pdf(&at)),
                ] {
                    assert_close(float.unwrap(), real.to_f64().unwrap(), 1e-12);
                }
            },
        );
    }

    #[test]
    fn ties_and_zeros_are_recognised() {
        let triangle = Law::irwin_hall(2).unwrap().precise();
        assert_eq!(digits(&triangle.cdf(&exact("1/2")), 2), "0.12");
        assert_eq!(digits(&triangle.sf(&exact("1/2")), 2), "0.88");
        assert_eq!(digits(&triangle.quantile(&exact("0.06125")).unwrap(), 1), "0.4");
        assert_eq!(digits(&triangle.ln_pdf(&1.into()), 5), "0");
        assert_eq!(triangle.cdf(&exact("3/4")).to_float(3).unwrap(), 0.25);
        assert_eq!(
            digits(&Law::superadditivity(2).unwrap().precise().quantile(&exact("1/2")).unwrap(), 30),
            "0"
        );
        // Knots -1, 0, 3 are not symmetric, and P(L <= 0) = 1/4.
        let skewed = Law::lstat(&exacts("-4,3")).unwrap().precise();
        assert_eq!(digits(&skewed.quantile(&exact("1/4")).unwrap(), 30), "0");
        assert_eq!(
            Law::irwin_hall(1001)
                .unwrap()
                .precise()
                .isf(&exact("1/2"))
                .unwrap()
                .round(Rounding::decimals(0).unwrap())
                .unwrap()
                .to_string(),
            "500"
        );
    }

    #[test]
    fn quantiles_far_below_f64_and_near_ties_are_decided() {
        let triangle = Law::irwin_hall(2).unwrap().precise();
        assert_eq!(digits(&triangle.quantile(&exact("2e-5000")).unwrap(), 5), "2.0000e-2500");
        assert_eq!(digits(&triangle.isf(&exact("2e-5000")).unwrap(), 5), "2.0000");
        assert_eq!(digits(&triangle.cdf(&(&exact("1/2") + &exact("1e-900"))), 2), "0.13");
    }
}

#[test]
fn large_samples_go_by_inversion() {
    // The smallest of n uniforms has the survival function (1 - x)^n.
    for n in [1001, 1_000_000] {
        let weights: Vec<Exact> = (0..n).map(|i| i32::from(i == 0).into()).collect();
        let (law, n) = (Law::lstat(&weights).unwrap(), f64::from(n));
        for x in [1e-9 / n, 0.7 / n, 300.0 / n] {
            let ln_sf = n * (-x).ln_1p();
            assert_close(law.sf(x).unwrap(), ln_sf.exp(), 1e-12);
            assert_close(law.cdf(x).unwrap(), -ln_sf.exp_m1(), 1e-12);
            assert_close(law.pdf(x).unwrap(), n * ln_sf.exp() / (1.0 - x), 1e-12);
        }
    }
    // Edgeworth's series for a million uniforms leaves an error near 1e-13.
    let (law, z) = (Law::irwin_hall(1_000_000).unwrap(), 2.0_f64);
    let density = (-z * z / 2.0).exp() / std::f64::consts::TAU.sqrt();
    let expected = 0.5 * libm::erfc(z / 2.0_f64.sqrt()) - density * (z.powi(3) - 3.0 * z) / 20e6;
    let x = 500_000.0 + z * (1e6_f64 / 12.0).sqrt();
    assert_close(law.sf(x).unwrap(), expected, 1e-10);
    assert_close(law.isf(expected).unwrap(), x, 1e-13);
}

#[test]
fn many_points_at_once_agree_with_the_fractions() {
    for_all(40, (weights(25), any::<bool>()), |(weights, upper)| {
        let statistic = LStatistic::new(&weights).unwrap();
        let (law, tail) =
            (statistic.law(), if upper { truetail::Tail::Upper } else { truetail::Tail::Lower });
        let (lower, width) = (law.support().0, law.support().1 - law.support().0);
        let points: Vec<f64> = (-2..=130).map(|i| lower + width * f64::from(i) / 128.0).collect();
        for (&x, value) in points.iter().zip(law.probabilities(tail, &points).unwrap()) {
            let at = Exact::try_from(x).unwrap();
            let expected = if upper { statistic.sf(&at) } else { statistic.cdf(&at) }.unwrap().to_f64();
            assert_close(value.max(1e-300), expected.max(1e-300), 1e-12);
        }
        assert!(law.probabilities(tail, &[0.5, f64::NAN]).is_err());
    });
}
