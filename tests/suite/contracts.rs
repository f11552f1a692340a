//! What a crate that depends on truetail may rely on: threads, and limits that are exactly as stated.

use truetail::law::{ChiSquare, LStatistic, Shapes, Spec};
use truetail::lifetest::{Counts, GammaTest, Report, ResidualTest, Settings, TrendTest};
use truetail::table::{Audit, Design, PrintedTable, Table, parse_grid};
use truetail::{Decimal, Error, ErrorKind, Exact, Law, Result, Rounding, Simulation, Value, limits};

/// Checked when this file compiles.
const _: () = {
    const fn is_shareable<T: Send + Sync + 'static>() {}
    is_shareable::<(Exact, Decimal, Value, Error, Law, LStatistic, Spec, Simulation)>();
    is_shareable::<(Design, Table, PrintedTable, Audit, truetail::power::Study)>();
    is_shareable::<(Settings, Report, Counts, GammaTest, ResidualTest, TrendTest)>();
    #[cfg(feature = "mp")]
    is_shareable::<(truetail::Ball, truetail::Real, truetail::law::Precise)>();
};

#[track_caller]
fn ends_at<T>(limit: usize, attempt: impl Fn(usize) -> Result<T>) {
    assert_eq!(attempt(limit).err().map(|error| error.to_string()), None);
    assert_eq!(attempt(limit + 1).err().map(|error| error.kind()), Some(ErrorKind::Limit));
}

#[track_caller]
fn spans<T>(range: std::ops::RangeInclusive<f64>, attempt: impl Fn(Exact) -> Result<T>) {
    for (end, beyond) in [(*range.start(), 0.999), (*range.end(), 1.001)] {
        let at = |value: f64| attempt(format!("{value:e}").parse().unwrap()).err();
        assert_eq!(at(end).map(|error| error.to_string()), None);
        assert_eq!(at(end * beyond).map(|error| error.kind()), Some(ErrorKind::Limit));
    }
}

#[test]
fn each_size_is_served_at_its_limit_and_refused_past_it() {
    ends_at(limits::DIGITS as usize, |digits| Rounding::significant(digits as u32));
    ends_at(limits::EXPONENT as usize, |exponent| format!("1e-{exponent}").parse::<Exact>());
    ends_at(limits::NUMBER_LENGTH, |length| "7".repeat(length).parse::<Exact>());
    ends_at(limits::CELLS, |cells| parse_grid(&format!("1..{cells}")));
    ends_at(*limits::REPLICATIONS.end(), |replications| Simulation::new(replications, 1));
    ends_at(limits::SAMPLE_SIZE, |n| Law::idiv(&Shapes::equal(n, 1)?)?.isf(0.05));
    ends_at(limits::SAMPLE_SIZE, |n| Law::irwin_hall(n)?.cdf(499_000.0));
    ends_at(limits::LSTAT_EXACT, |n| LStatistic::irwin_hall(n)?.cdf(&7.into()));
    ends_at(limits::LSTAT_FORMULA, |n| LStatistic::irwin_hall(n)?.formula());
    ends_at(limits::MOMENT_ORDER as usize, |order| LStatistic::irwin_hall(3)?.moment(order as u32));
    #[cfg(feature = "mp")]
    {
        ends_at(limits::BITS as usize, |bits| truetail::special::precise::ellip_k(0.5)?.ball(bits as u32));
        ends_at(limits::LSTAT_PROVED, |n| Law::irwin_hall(n)?.precise().cdf(&7.into()).ball(20));
    }
}

#[test]
fn each_parameter_is_served_at_both_ends_of_its_range_and_refused_past_them() {
    spans(limits::GAMMA_SHAPE, |shape| Law::idiv(&Shapes::equal(3, shape)?)?.isf(0.05));
    spans(limits::SHAPE, |shape| truetail::special::gamma_q(shape.to_f64(), 1.0));
    spans(limits::WEIGHT, |weight| Law::chisq_sum(&[ChiSquare::new(weight, 1)?])?.isf(0.05));
    spans(limits::DEGREES_OF_FREEDOM, |df| Law::chisq_sum(&[ChiSquare::new(1, df)?])?.isf(0.05));
}
