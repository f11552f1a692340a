//! The laws that come from the inversion engine.

use proptest::prelude::*;
use rand::SeedableRng;
use rand_distr::Distribution;
use truetail::law::{ChiSquare, GammaRatio, Shapes};
use truetail::{Exact, Law, Tail, special};

use crate::support::{assert_close, exact, exacts, for_all, log_uniform};

/// A law with a description for the failure message.
type Case = (String, Law);

fn number(x: f64) -> Exact {
    exact(&format!("{x:.3e}"))
}

fn gamma_laws() -> impl Strategy<Value = Case> {
    let n = prop_oneof![1..6_usize, log_uniform(5.0, 1e6).prop_map(|n| n as usize), Just(9999)];
    let shape = || prop_oneof![log_uniform(0.01, 1e4), log_uniform(0.1, 10.0)].prop_map(number);
    let equal = (n, shape()).prop_map(|(n, shape)| Shapes::equal(n, shape).unwrap());
    let unequal = prop::collection::vec(shape(), 2..5).prop_map(|shapes| Shapes::new(&shapes).unwrap());
    let delta =
        prop_oneof![3 => Just(1.0), 2 => log_uniform(0.2, 5.0), 1 => log_uniform(1e-6, 1e6), 1 => 0.98..1.02]
            .prop_map(number);
    (0..3, prop_oneof![3 => equal, 1 => unequal], delta).prop_filter_map(
        "homogeneity needs two",
        |(statistic, shapes, delta)| {
            let ratio =
                [GammaRatio::idiv, GammaRatio::scale, GammaRatio::homogeneity][statistic as usize](&shapes)
                    .delta(delta);
            Some((format!("{ratio:?}"), ratio.law().ok()?))
        },
    )
}

fn chi_square_sums() -> impl Strategy<Value = Case> {
    let weight = (prop_oneof![log_uniform(0.1, 10.0), log_uniform(1e-8, 1e8)], -1..2_i32)
        .prop_map(|(w, sign)| number(w.copysign(sign.into())));
    let df = prop_oneof![3 => (1..5_u32).prop_map(f64::from), 1 => log_uniform(0.3, 1e7)].prop_map(number);
    let noncentrality = prop_oneof![2 => Just(0.0), 1 => log_uniform(0.01, 1e6)].prop_map(number);
    let term = (weight, df, noncentrality)
        .prop_map(|(w, df, l)| ChiSquare::new(w, df).unwrap().noncentral(l).unwrap());
    prop::collection::vec(term, 1..5)
        .prop_map(|terms| (format!("{terms:?}"), Law::chisq_sum(&terms).unwrap()))
}

fn levels() -> impl Strategy<Value = (Tail, f64)> {
    (
        prop_oneof![Just(Tail::Lower), Just(Tail::Upper)],
        prop_oneof![0.001..0.5, log_uniform(1e-12, 0.5), log_uniform(1e-290, 0.5)],
    )
}

#[test]
fn quantiles_return_to_their_probability_and_tails_are_monotone() {
    for_all(1500, (prop_oneof![gamma_laws(), chi_square_sums()], levels()), |((name, law), (tail, p))| {
        let context = |e| panic!("{name} at {tail} {p:e}: {e}");
        let x = law.critical_value(tail, p).unwrap_or_else(context);
        if x.abs() < 1e-300 {
            return;
        }
        // The true quantile is within the budget of x, so the level lies between these two.
        let step = law.relative_error()
            * x.abs().max(if law.support().0 * law.support().1 < 0.0 {
                law.moments().variance.sqrt() / 1024.0
            } else {
                0.0
            });
        let outward = if tail == Tail::Upper { step } else { -step };
        let at = |steps: f64| law.probability(tail, x + steps * outward).unwrap_or_else(context);
        let slack = 1.0 + law.relative_error();
        assert!(at(1.0) <= p * slack && p <= at(-1.0) * slack, "{name} at {tail} {p:e}: {:e}", at(0.0));
        assert!(
            [-1e8, -1e5, 1e5, 1e8].map(at).is_sorted_by(|a, b| a * slack >= *b),
            "{name} at {tail} {p:e}"
        );
    });
}

#[cfg(feature = "mp")]
#[test]
fn f64_is_within_its_budget_of_the_balls() {
    for_all(250, (prop_oneof![gamma_laws(), chi_square_sums()], levels()), |((name, law), (tail, p))| {
        let x = law.critical_value(tail, p).unwrap();
        let (precise, at) = (law.precise(), Exact::try_from(x).unwrap());
        let pairs = [
            (law.cdf(x), precise.cdf(&at)),
            (law.sf(x), precise.sf(&at)),
            (law.pdf(x), precise.pdf(&at)),
            (law.ln_sf(x), precise.ln_sf(&at)),
        ];
        for (i, (float, real)) in pairs.into_iter().enumerate() {
            let (float, truth) = (
                float.unwrap(),
                real.to_f64().unwrap_or_else(|e| panic!("{name}, function {i} at {x:e}: {e}")),
            );
            let error = (float - truth).abs() / truth.abs().max(1e-300);
            assert!(
                float == truth || error <= law.relative_error(),
                "{name}, function {i} at {x:e}: off by {error:e}"
            );
        }
    });
}

#[cfg(feature = "mp")]
#[test]
fn a_coarse_ball_contains_a_fine_one() {
    for_all(
        60,
        (prop_oneof![gamma_laws(), chi_square_sums()], levels(), 32..50_u32),
        |((name, law), (tail, p), bits)| {
            let level = Exact::try_from(p).unwrap();
            let quantile = || law.precise().critical_value(tail, &level).unwrap();
            let at = Exact::try_from(law.critical_value(tail, p).unwrap()).unwrap();
            let values: [&dyn Fn() -> truetail::Real; 3] =
                [&quantile, &|| law.precise().ln_cdf(&at), &|| law.precise().pdf(&at)];
            for value in values.into_iter().filter(|value| value().is_finite()) {
                let [coarse, fine] = [bits, 4 * bits].map(|bits| {
                    value().enclose(bits).unwrap_or_else(|e| panic!("{name} at {tail} {p:e}: {e}"))
                });
                assert!(
                    coarse.is_finite()
                        && coarse.overlaps(&fine)
                        && coarse.contains(&fine.mid().clone().into()),
                    "{name} at {tail} {p:e}: {coarse} lacks {fine}"
                );
            }
        },
    );
}

#[test]
fn one_chi_square_is_the_incomplete_gamma_function() {
    for_all(300, (log_uniform(0.01, 1e9), levels()), |(df, (tail, p))| {
        let law =
            Law::chisq_sum(&[ChiSquare::new(exact("-1/2"), Exact::try_from(df).unwrap()).unwrap()]).unwrap();
        let x = special::gamma_inv_of_ln(tail, df / 2.0, p.ln()).unwrap();
        assert_close(law.sf(-x).unwrap(), special::gamma_p(df / 2.0, x).unwrap(), 2e-12);
        assert_close(law.cdf(-x).unwrap(), special::gamma_q(df / 2.0, x).unwrap(), 2e-12);
    });
}

#[test]
fn weights_of_both_signs_and_non_centrality_match_closed_forms() {
    // 3 chi2(2) - chi2(2) is an asymmetric Laplace variable.
    let laplace = Law::chisq_sum(&[ChiSquare::new(3, 2).unwrap(), ChiSquare::new(-1, 2).unwrap()]).unwrap();
    for x in [0.0_f64, 1e-9, 2.5, 1300.0] {
        assert_close(laplace.sf(x).unwrap(), 0.75 * (-x / 6.0).exp(), 1e-12);
        assert_close(laplace.pdf(-x).unwrap(), (-x / 2.0).exp() / 8.0, 1e-12);
    }
    // (Z + 3)^2 / 2, and the difference of two squares, whose density has a pole at zero.
    let normal_tail = |z: f64| 0.5 * libm::erfc(z / 2.0_f64.sqrt());
    assert_close(
        Law::normal_idiv(1, 9).unwrap().sf(200.0).unwrap(),
        normal_tail(17.0) + normal_tail(23.0),
        1e-12,
    );
    let difference =
        Law::chisq_sum(&[ChiSquare::new(1, 1).unwrap(), ChiSquare::new(-1, 1).unwrap()]).unwrap();
    assert_eq!((difference.pdf(0.0).unwrap(), difference.quantile(0.5).unwrap()), (f64::INFINITY, 0.0));
    #[cfg(feature = "mp")]
    assert_eq!(crate::support::digits(&difference.precise().quantile(&exact("0.5")).unwrap(), 30), "0");
}

#[test]
fn the_far_ends_of_a_law() {
    // For two exponentials, S has the CDF sqrt(1 - e^-x).
    let law = Law::gamma_homogeneity(&Shapes::equal(2, 1).unwrap()).unwrap();
    assert_close(law.cdf(1e-320).unwrap(), 1e-320_f64.sqrt(), 1e-12);
    for x in [800.0, 1e9, 1e17, 1e25, 1e300] {
        assert_close(law.ln_sf(x).unwrap(), -x - 2.0_f64.ln(), 1e-13);
        assert_close(law.isf_of_ln(-x - 2.0_f64.ln()).unwrap(), x, 1e-12);
        assert_eq!(law.cdf(x).unwrap(), 1.0);
    }
    // For three, the density at zero is 4 pi / (9 sqrt 3).
    let three = Law::gamma_homogeneity(&Shapes::equal(3, 1).unwrap()).unwrap();
    assert_close(three.pdf(0.0).unwrap(), 4.0 * std::f64::consts::PI / (9.0 * 3.0_f64.sqrt()), 1e-12);
    #[cfg(feature = "mp")]
    {
        use crate::support::digits;
        assert_close(three.precise().pdf(&0.into()).to_f64().unwrap(), three.pdf(0.0).unwrap(), 1e-12);
        assert_eq!(digits(&law.precise().cdf(&exact("4e-5000")), 9), "2.00000000e-2500");
        assert_eq!(digits(&law.precise().quantile(&exact("3e-400")).unwrap(), 9), "9.00000000e-800");
        assert_eq!(digits(&law.precise().cdf(&exact("1e400")), 4), "1.000");
    }
}

#[test]
fn a_simulation_of_the_raw_statistics_agrees() {
    const SAMPLES: usize = 40_000;
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(4);
    let deviance = |x: f64, shape: f64| x - shape - shape * (x / shape).ln();
    for (list, delta) in [("1,1,1", "1"), ("0.2,3,3,40", "1.3"), ("0.5,2", "1/3")] {
        let (shapes, delta) = (exacts(list), exact(delta));
        let sizes: Vec<f64> = shapes.iter().map(Exact::to_f64).collect();
        let mut draw = || {
            let sample: Vec<f64> = sizes
                .iter()
                .map(|&v| rand_distr::Gamma::new(v, delta.to_f64()).unwrap().sample(&mut rng))
                .collect();
            let joint: f64 = sample.iter().zip(&sizes).map(|(&x, &v)| deviance(x, v)).sum();
            let scale = deviance(sample.iter().sum(), sizes.iter().sum());
            [joint, scale, joint - scale]
        };
        let draws: Vec<[f64; 3]> = (0..SAMPLES).map(|_| draw()).collect();
        for (i, statistic) in
            [GammaRatio::idiv, GammaRatio::scale, GammaRatio::homogeneity].into_iter().enumerate()
        {
            let law = statistic(&Shapes::new(&shapes).unwrap()).delta(&delta).law().unwrap();
            for p in [0.05, 0.5, 0.95] {
                let x = law.quantile(p).unwrap();
                let share = draws.iter().filter(|draw| draw[i] <= x).count() as f64 / SAMPLES as f64;
                assert!(
                    (share - p).abs() < 4.0 * (p * (1.0 - p) / SAMPLES as f64).sqrt(),
                    "{list}, statistic {i}: {share} for {p}"
                );
            }
            let (moments, mean) =
                (law.moments(), draws.iter().map(|draw| draw[i]).sum::<f64>() / SAMPLES as f64);
            assert!((mean - moments.mean).abs() < 4.0 * (moments.variance / SAMPLES as f64).sqrt());
        }
    }
}

#[test]
fn moments_match_the_polygamma_values() {
    // One exponential: the cumulants are Euler's constant, zeta(2) - 1, 2 zeta(3) - 1 and 6 zeta(4) - 2.
    let (moments, pi) = (Law::idiv(&Shapes::equal(1, 1).unwrap()).unwrap().moments(), std::f64::consts::PI);
    let variance = pi * pi / 6.0 - 1.0;
    assert_close(moments.mean, 0.577_215_664_901_532_9, 1e-14);
    assert_close(moments.variance, variance, 1e-14);
    assert_close(moments.skewness, (2.0 * 1.202_056_903_159_594_2 - 1.0) / variance.powf(1.5), 1e-13);
    assert_close(moments.excess_kurtosis, (pi.powi(4) / 15.0 - 2.0) / (variance * variance), 1e-13);
}

#[test]
fn bartletts_statistic_for_two_groups_is_the_f_test() {
    // With 4 degrees of freedom each and variances 1 and 9, the pooled variance is 5.
    let statistic = 4.0 * (25.0_f64 / 9.0).ln() / (1.0 + (0.5 - 0.125) / 3.0);
    let (law, two_sided) =
        (Law::bartlett(&exacts("4,4")).unwrap(), 2.0 * special::beta_inc(2.0, 2.0, 0.1).unwrap());
    assert_close(law.sf(statistic).unwrap(), two_sided, 1e-12);
    #[cfg(feature = "mp")]
    assert_close(law.precise().isf(&exact("0.056")).unwrap().to_f64().unwrap(), statistic, 1e-14);
}

fn chi_squares(weights: &str, df: &str, noncentrality: &str) -> Law {
    use truetail::law::{Family, Parameter, Spec};
    let lists =
        [(Parameter::Weights, weights), (Parameter::Df, df), (Parameter::Noncentrality, noncentrality)];
    lists
        .iter()
        .fold(Spec::new(Family::ChisqSum), |spec, (parameter, list)| spec.with(*parameter, exacts(list)))
        .law()
        .unwrap()
}

#[cfg(feature = "mp")]
#[test]
fn a_heavy_term_against_a_light_one_keeps_the_budget() {
    for_all(
        300,
        (
            log_uniform(30.0, 1e4),
            log_uniform(0.1, 10.0),
            log_uniform(0.5, 100.0),
            log_uniform(0.2, 5.0),
            -20.0..20.0_f64,
        ),
        |(heavy, light, shift, weight, x)| {
            let law = chi_squares(
                &format!("0.25,-{weight:.3}"),
                &format!("{heavy:.0},{light:.2}"),
                &format!("0,{shift:.1}"),
            );
            let at = Exact::try_from(x).unwrap();
            assert_close(
                law.ln_cdf(x).unwrap().exp().max(1e-100),
                law.precise().cdf(&at).to_f64().unwrap().max(1e-100),
                1e-12,
            );
            assert_close(
                law.pdf(x).unwrap().max(1e-300),
                law.precise().pdf(&at).to_f64().unwrap().max(1e-300),
                1e-12,
            );
        },
    );
}

#[test]
fn few_degrees_of_freedom_at_and_near_zero() {
    // a X - b Y is below zero when the beta variable X / (X + Y) is below b / (a + b).
    let law = chi_squares("1,-2", "0.01", "0");
    assert_close(law.cdf(0.0).unwrap(), special::beta_inc(0.005, 0.005, 2.0 / 3.0).unwrap(), 1e-12);
    for p in [0.4, 0.45, 0.5, 0.55] {
        assert_close(law.cdf(law.quantile(p).unwrap()).unwrap(), p, 1e-12);
    }
    // Whether the degrees of freedom add up to 2 is decided exactly.
    let limit = 0.5 / (2.0_f64.powf(0.2) * 3.0_f64.powf(0.1));
    assert_close(chi_squares("1,2,3", "1.4,0.4,0.2", "0").pdf(0.0).unwrap(), limit, 1e-12);
    assert_eq!(chi_squares("1", "2.00000000000000000001", "0").pdf(0.0).unwrap(), 0.0);
}

#[test]
fn at_a_huge_total_shape_the_scale_law_is_half_a_chi_square_down_to_its_smallest_values() {
    let law = Law::gamma_scale(&Shapes::equal(1_000_000, 10_000_000_000_i64).unwrap()).unwrap();
    for x in (1..60).map(|k| 0.03_f64.powi(k)) {
        assert_close(law.cdf(x).unwrap(), libm::erf(x.sqrt()), 1e-10);
        assert_close(law.pdf(x).unwrap(), (-x).exp() / (std::f64::consts::PI * x).sqrt(), 1e-10);
    }
}
