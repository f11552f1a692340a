//! The worked examples, held against the corrected procedures.

use super::records::{Record, Records};
use crate::error::{Result, error};
use crate::law::Window;
use crate::lifetest::*;
use crate::number::{Number, Standing, Value};
use crate::table::{Audit, Finding, Verdict};

macro_rules! data {
    ($name:literal) => {
        Records::new(include_str!(concat!("../../data/", $name, ".csv")))
    };
}

/// A number of a report, by a name such as `phi1 se` or `pearson p`.
fn quantity(report: &Report, name: &str) -> Option<f64> {
    let (base, part) = name
        .rsplit_once(' ')
        .filter(|(_, part)| ["p", "critical", "se", "lower", "upper"].contains(part))
        .unwrap_or((name, ""));
    let outcome = report.outcomes.iter().find(|outcome| outcome.test.name() == base);
    match (outcome, report.estimate(base), part) {
        (Some(outcome), _, "") => Some(outcome.statistic),
        (Some(outcome), _, "p") => Some(outcome.p_value),
        (Some(outcome), _, "critical") => Some(outcome.accepted.upper),
        (_, Some(estimate), "") => Some(estimate.value),
        (_, Some(estimate), "se") => estimate.standard_error,
        (_, Some(estimate), "lower") => estimate.interval.map(|interval| interval.lower),
        (_, Some(estimate), "upper") => estimate.interval.map(|interval| interval.upper),
        _ => None,
    }
}

/// Judges each record by the corrected procedure, and notes how many of those that differ the
/// printed formulas reproduce.
fn audit(
    title: &str,
    records: &Records,
    compute: impl Fn(Record<'_>, &Settings) -> Result<Option<f64>>,
) -> Result<Audit> {
    let judge = |record: Record<'_>, edition| {
        let value = compute(record, &Settings::default().edition(edition))?
            .ok_or_else(|| error!(Parse, "no example gives {:?}", record.labels()))?;
        Finding::of_value(
            record.labels(),
            record.printed()?,
            Value::new(Number::Float(value), Standing::Float),
        )
    };
    let (mut findings, mut explained, mut left) = (vec![], 0, vec![]);
    for record in records.iter() {
        let finding = judge(record, Edition::Corrected)?;
        match (finding.verdict != Verdict::Agrees).then(|| judge(record, Edition::AsPublished)) {
            None => {}
            Some(Ok(printed)) if printed.verdict == Verdict::Agrees => explained += 1,
            Some(printed) => {
                let labels: Vec<_> = finding.labels.iter().map(|(_, label)| label.as_str()).collect();
                let value = printed
                    .map_or_else(|_| finding.computed_for_people(), |printed| printed.computed_for_people());
                left.push(format!("{} ({value} for {})", labels.join(", "), finding.printed));
            }
        }
        findings.push(finding);
    }
    let mut notes = vec![format!(
        "The papers' own formulas (--as-published) reproduce {explained} of the cells that differ."
    )];
    notes.extend((!left.is_empty()).then(|| format!("They do not reproduce: {}.", left.join("; "))));
    Ok(Audit { title: title.to_owned(), findings, notes })
}

/// The receivers that failed with one of these types, in cells of 50 hours.
fn receivers(types: &[&str]) -> Result<Counts> {
    let starts: Vec<f64> = (0..13).map(|cell| 50.0 * f64::from(cell)).collect();
    Counts::from_lifetimes(&data!("radio-receivers").having("type", types).column("hours")?, &starts)
}

fn two_types(settings: &Settings) -> Result<Report> {
    ProportionalHazardsTest::new(&receivers(&["1"])?, &receivers(&["2"])?)?
        .null_law(NullLaw::Asymptotic)
        .run(settings)
}

fn constant_hazard(counts: &Counts, settings: &Settings) -> Result<Report> {
    ConstantHazardTest::new(counts).null_law(NullLaw::Asymptotic).run(settings)
}

pub(super) fn departure(records: &Records) -> Result<Vec<Audit>> {
    let title = "Bhattacharya (measures of departure), Table 1: the radio receivers";
    let mut audit = audit(
        title,
        &records.having("data", &["type 1", "type 2", "total", "two types"]),
        |record, settings| {
            let report = match record.text("data") {
                "type 1" => constant_hazard(&receivers(&["1"])?, settings),
                "type 2" => constant_hazard(&receivers(&["2"])?, settings),
                "total" => constant_hazard(&receivers(&["1", "2"])?, settings),
                _ => two_types(settings),
            };
            Ok(quantity(&report?, record.text("quantity")))
        },
    )?;
    let left_out = records.having("data", &["data 2"]).iter().count();
    audit.notes.push(format!(
        "Not recomputed: the {left_out} cells of Data 2, whose grouping the paper does not print."
    ));
    Ok(vec![audit])
}

pub(super) fn worked(records: &Records) -> Result<Vec<Audit>> {
    let audit = audit("The worked examples of all five papers", records, |record, settings| {
        let name = record.text("quantity");
        let glucose = |data: Records, shape: f64| {
            GammaTest::new(&GammaSample::new(&data.column("variance")?)?)
                .shape(shape)
                .rate(shape / 14.56)
                .run(settings)
        };
        let grouped = |data: Records| constant_hazard(&Counts::new(&data.column("failures")?)?, settings);
        let bearings = || GammaSample::new(&data!("ball-bearings").column("million_revolutions")?);
        let report = match record.text("example") {
            "glucose duplicates" => glucose(data!("glucose-duplicates"), 0.5),
            "glucose triplicates" => glucose(data!("glucose-triplicates"), 1.0),
            "indicator lights" => {
                let data = data!("indicator-lights");
                GammaTest::new(&GammaSample::with_multiples(
                    &data.column("time")?,
                    &data.column("failures")?,
                )?)
                .run(settings)
            }
            "ball bearings" if name.starts_with("shape") => {
                let shapes = RegionSearch::new(&bearings()?)
                    .rate(0.0558)
                    .run(settings)?
                    .at_rate
                    .map(|at_rate| at_rate.shapes);
                return Ok(
                    shapes.map(|shapes| if name.ends_with("lower") { shapes.lower } else { shapes.upper })
                );
            }
            "ball bearings" => GammaTest::new(&bearings()?).run(settings),
            "personnel carriers" => ResidualTest::new(
                &data!("personnel-carriers").column("miles")?,
                350.0,
                Null::exponential(997.0)?,
            )?
            .window(Window::Given(4))
            .run(settings),
            "bus motors" => grouped(data!("bus-motors")),
            "vacuum tubes" => grouped(data!("vacuum-tubes")),
            "cancer survival" => {
                let groups = ["A1B1", "A1B2", "A2B1", "A2B2"]
                    .iter()
                    .map(|group| data!("cancer-survival").column(group))
                    .collect::<Result<Vec<Vec<u64>>>>()?;
                if name == "patients" {
                    return Ok(Some(groups.iter().flatten().sum::<u64>() as f64));
                }
                DivergencesTest::new(
                    &groups.iter().map(|counts| Counts::new(counts)).collect::<Result<Vec<_>>>()?,
                )?
                .run(settings)
            }
            _ => two_types(settings),
        };
        Ok(quantity(&report?, name))
    });
    Ok(vec![audit?])
}
