//! Simulated laws, power studies, and the audit of the published ones.

use truetail::law::{Function, Window};
use truetail::lifetest::{Edition, Estimator, NullLaw, Phi, Settings, Test, Trend};
use truetail::power::{GammaAlternative, Intensity, Lifetimes, Power, Study};
use truetail::published::Published;
use truetail::table::Verdict;
use truetail::{Accuracy, ErrorKind, Law, Simulation, Tail, Value, special};

use crate::support::{assert_close, exact, exacts};

/// Asserts that a simulated rate is within four standard errors, twice its interval, of a value.
#[track_caller]
fn assert_near(rate: &Value, expected: f64) {
    let interval = rate.interval.unwrap();
    assert!(
        (rate.number.to_f64() - expected).abs() < interval.upper - interval.lower,
        "{rate:?} for {expected}"
    );
}

fn row(study: Study, test: Test, n: usize, settings: &Settings) -> Power {
    study.only(&[test]).unwrap().run(n, settings).unwrap().remove(0)
}

#[test]
fn the_five_percent_point_of_k_is_the_same_on_any_number_of_threads() {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let law = pool
            .install(|| Law::residual_kl(20, 0.3, Window::Given(4), Simulation::new(200_000, 1).unwrap()))
            .unwrap();
        law.evaluate(Function::Quantile(Tail::Upper), &exact("0.05"), Accuracy::Float).unwrap()
    };
    let value = on(1);
    assert!(value.interval.unwrap().contains(0.4115) && value == on(3));
    assert_eq!(value.to_string(), "0.41", "an interval of about 0.002 each way supports two decimals");
}

#[test]
fn quantile_intervals_cover_a_known_law() {
    // For three uniforms and a window of 1, the product of the spacings is below c with the same
    // probability as in a very long run, which stands in for the truth.
    let law = |replications, seed| {
        Law::residual_kl(3, 0.0, Window::Table, Simulation::new(replications, seed).unwrap()).unwrap()
    };
    let truth = law(2_000_000, 0).isf(0.1).unwrap();
    let covers = |seed| {
        law(500, seed)
            .evaluate(Function::Quantile(Tail::Upper), &exact("0.1"), Accuracy::Float)
            .unwrap()
            .interval
            .unwrap()
            .contains(truth)
    };
    assert!((930..990).contains(&(1..=1000).filter(|&seed| covers(seed)).count()));
    assert_eq!(law(500, 1).isf(0.001).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn hollander_proschan_has_its_exact_law_at_three_events() {
    // Q is 1/3 times 1[T2 + T3 <= 1] - 1[T3 <= T1 + T2 <= 1]. The first event has the probability 1/4,
    // and so has the second; both together have 1/12.
    let law = Law::hollander_proschan(3, Simulation::new(100_000, 1).unwrap()).unwrap();
    for (tail, at) in [(Tail::Lower, "-1/3"), (Tail::Upper, "0")] {
        assert_near(
            &law.evaluate(Function::Probability(tail), &exact(at), Accuracy::Float).unwrap(),
            1.0 / 6.0,
        );
    }
}

#[test]
fn trend_power_matches_a_closed_form_and_the_papers_size_at_five() {
    // Under a Weibull intensity, sigma times the handbook's statistic is chi-square.
    let study = || Study::trend(Intensity::weibull(1.6).unwrap(), Trend::Increasing);
    let handbook = row(study(), Test::MilHdbk189, 12, &Settings::default());
    assert_near(
        &handbook.power,
        special::gamma_p(12.0, 1.6 * special::gamma_p_inv(12.0, 0.05).unwrap()).unwrap(),
    );
    assert_near(&handbook.size, 0.05);
    let published = Settings::default().edition(Edition::AsPublished).replications(100_000).unwrap();
    assert_near(&row(study(), Test::HollanderProschan, 5, &published).size, 0.058);
}

/// The midpoint rule on (from, to).
fn integral(from: f64, to: f64, f: impl Fn(f64) -> f64) -> f64 {
    (0..1000).map(|i| f(from + (to - from) * (f64::from(i) + 0.5) / 1000.0)).sum::<f64>() * (to - from)
        / 1000.0
}

#[test]
fn theorem_2_2_matches_its_integrals() {
    type Cdf = fn(f64) -> f64;
    let cases: [(Intensity, Cdf); 4] = [
        (Intensity::weibull(1.0).unwrap(), |t| t),
        (Intensity::weibull(2.5).unwrap(), |t| t.powf(2.5)),
        (Intensity::linear(0.4, 5.0).unwrap(), |t| (t + t * t) / 2.0),
        (Intensity::triangular(), |t| if t < 0.5 { 2.0 * t * t } else { 1.0 - 2.0 * (1.0 - t) * (1.0 - t) }),
    ];
    for (intensity, h) in cases {
        let score = |t: f64| 3.0 * h(t) - 2.0;
        let mean = integral(0.0, 1.0, |t| t * score(t) * (h(t + 1e-6) - h(t - 1e-6)) / 2e-6);
        let variance =
            2.0 * integral(0.0, 1.0, |t| (1.0 - h(t)) * score(t) * integral(0.0, t, |s| h(s) * score(s)));
        let moments = intensity.superadditivity_moments();
        assert!(
            (moments.0 - mean).abs() < 1e-5 && (moments.1 - variance).abs() < 1e-5,
            "{intensity:?}: {moments:?}, {mean}, {variance}"
        );
    }
}

#[test]
fn the_true_divergences_match_their_integrals() {
    type Density = fn(f64) -> f64;
    let cases: [(Lifetimes, Density); 3] = [
        (Lifetimes::a(2.0).unwrap(), |x| 2.0 * (1.0 - x)),
        (Lifetimes::b(3.0).unwrap(), |x| 12.0 * x.min(1.0 - x).powi(2)),
        (Lifetimes::c(2.0).unwrap(), |x| 4.0 * (x - 0.5).abs()),
    ];
    for (lifetimes, density) in cases {
        for age in [0.0, 0.3, 0.5, 0.7] {
            let survival = integral(age, 1.0, density);
            let divergence =
                integral(age, 1.0, |x| density(x) / survival * (density(x) / survival * (1.0 - age)).ln());
            assert!((lifetimes.divergence(age).unwrap() - divergence).abs() < 1e-5, "{lifetimes:?} at {age}");
        }
    }
}

#[test]
fn residual_studies_show_the_real_size() {
    let study = |lifetimes: truetail::Result<Lifetimes>, age| {
        Study::residual(lifetimes.unwrap(), age, Window::Table).unwrap()
    };
    assert_near(&row(study(Lifetimes::a(1.5), 0.3), Test::ResidualKl, 20, &Settings::default()).power, 0.28);
    for row in study(Lifetimes::a(2.0), 0.5).run(60, &Settings::default()).unwrap() {
        match row.test {
            Test::ResidualKl => assert!(row.size.number.to_f64() > 0.5),
            Test::ChiSquare => assert!(row.size.number.to_f64() < 0.055),
            _ => assert_near(&row.size, 0.05),
        }
    }
}

#[test]
fn exact_gamma_power_agrees_with_simulation_and_gives_a_sample_size() {
    let study = |deltas: &[f64]| Study::gamma(GammaAlternative::new(0.7, deltas).unwrap());
    let settings = Settings::default();
    for (exact, simulated) in
        study(&[2.0]).run(12, &settings).unwrap().iter().zip(study(&[2.0, 2.0]).run(12, &settings).unwrap())
    {
        assert_close(exact.size.number.to_f64(), 0.05, 1e-11);
        assert_near(&simulated.power, exact.power.number.to_f64());
    }
    let least = study(&[1.2]).sample_size(Test::Scale, 0.9, &settings).unwrap();
    assert!(
        least.power.number.to_f64() >= 0.9
            && row(study(&[1.2]), Test::Scale, least.n - 1, &settings).power.number.to_f64() < 0.9
    );
    assert_eq!(
        study(&[2.0]).sample_size(Test::Homogeneity, 0.9, &settings).unwrap_err().kind(),
        ErrorKind::Limit
    );
    // Table B.6 prints 0.0150 for this cell.
    let plugged = Study::gamma(
        GammaAlternative::new(0.8, &[1.0]).unwrap().estimated_at_rate(Estimator::MaximumLikelihood),
    );
    assert_near(&row(plugged, Test::Joint, 30, &settings.edition(Edition::AsPublished)).size, 0.015);
}

#[test]
fn bartletts_power_for_two_groups_is_that_of_the_f_test() {
    let edge = special::beta_inc_inv(4.5, 4.5, 0.025).unwrap();
    let beyond =
        |ratio: f64| special::beta_inc(4.5, 4.5, edge * ratio / (edge * ratio + 1.0 - edge)).unwrap();
    assert_near(
        &row(Study::variances(&[1.0, 4.0]).unwrap(), Test::Bartlett, 10, &Settings::default()).power,
        beyond(4.0) + beyond(0.25),
    );
}

#[test]
fn conditioning_loses_a_steady_rise_that_the_default_law_sees() {
    let hazards: Vec<f64> = exacts("0.2..0.35:0.05").iter().map(|hazard| hazard.to_f64()).collect();
    let settings = Settings::default().replications(1000).unwrap();
    let power = |law| {
        row(
            Study::constant_hazard(&hazards, Phi::kullback_leibler(), law).unwrap(),
            Test::Pearson,
            200,
            &settings,
        )
        .power
        .number
        .to_f64()
    };
    assert!(power(NullLaw::Conditional) < 0.1 && power(NullLaw::Automatic) > 0.6);
}

#[test]
fn the_audit_finds_what_is_known_of_ebrahimis_tables() {
    let audits = Published::EbrahimiTables1To4.audit().unwrap();
    let (values, notes) = (&audits[1], audits[1].notes().join(" "));
    assert!(
        notes.contains("In 16 of 234")
            && notes.contains("rejects 0.47")
            && notes.contains("0.86")
            && notes.contains("0.046"),
        "{notes}"
    );
    let cell = values
        .findings()
        .iter()
        .find(|cell| cell.place() == "n = 5, age = 0.1, window = 2, alpha = 0.05, tail = upper")
        .unwrap();
    assert_eq!(cell.verdict, Verdict::Differs);
    assert_near(&cell.computed, 1.31);
    assert!(values.count(Verdict::WithinNoise) > 300);
}
