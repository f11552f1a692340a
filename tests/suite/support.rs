//! What the tests share.

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use truetail::Exact;

pub fn exact(text: &str) -> Exact {
    text.parse().unwrap()
}

pub fn exacts(list: &str) -> Vec<Exact> {
    truetail::table::parse_grid(list).unwrap()
}

/// Runs a property on a fixed stream of cases. `TRUETAIL_CASES=10` runs ten times as many.
pub fn for_all<S: Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value)) {
    let factor = std::env::var("TRUETAIL_CASES").map_or(1, |factor| factor.parse().unwrap());
    let config =
        Config { cases: cases * factor, failure_persistence: None, max_shrink_iters: 0, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let outcome = runner.run(&strategy, |case| {
        property(case);
        Ok(())
    });
    outcome.unwrap();
}

/// Numbers spread evenly in their logarithm.
pub fn log_uniform(from: f64, to: f64) -> impl Strategy<Value = f64> + Clone {
    (from.ln()..to.ln()).prop_map(f64::exp)
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64) {
    let close = found == expected || (found - expected).abs() <= tolerance * expected.abs();
    assert!(
        close,
        "{found:e} is not within {tolerance:e} of {expected:e}: off by {:e}",
        (found / expected - 1.0).abs()
    );
}

#[cfg(feature = "mp")]
pub fn digits(value: &truetail::Real, count: u32) -> String {
    value.round(truetail::Rounding::significant(count).unwrap()).unwrap().to_string()
}

pub fn read(path: &str) -> String {
    std::fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// A column of a file in `data`, by position.
pub fn column<T: std::str::FromStr<Err: std::fmt::Debug>>(name: &str, position: usize) -> Vec<T> {
    let text = read(&format!("data/{name}.csv"));
    text.lines()
        .filter(|line| !line.starts_with('#'))
        .skip(1)
        .map(|line| line.split(',').nth(position).unwrap().parse().unwrap())
        .collect()
}

/// Asserts that a number rounds to the digits of `printed`.
#[track_caller]
pub fn assert_prints(value: f64, printed: &str) {
    let rounding = printed.parse::<truetail::Decimal>().unwrap().rounding();
    assert_eq!(Exact::try_from(value).unwrap().round(rounding).to_string(), printed, "{value}");
}
