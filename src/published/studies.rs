//! Reruns of the simulation studies on event times, residual lives and gamma samples.

use super::records::{Record, Records};
use crate::error::{Result, error};
use crate::law::gamma::fitted_critical_value;
use crate::law::{Law, Shapes, Window};
use crate::lifetest::{Edition, Estimator, Settings, Test, Trend};
use crate::number::{Exact, Tail};
use crate::power::residual::ResidualDesign;
use crate::power::{Intensity, Lifetimes, Trial, gamma, residual, simulated_rate, trend};
use crate::simulate::Simulation;
use crate::statistic::gamma::Summary;
use crate::table::{Audit, Finding, Verdict, fill, noise_limit, signed_root};

pub(super) const REPLICATIONS: usize = 20_000;

/// A study to rerun: its records, and the replications that the paper used.
pub(super) struct Rerun<'a> {
    pub title: String,
    pub records: &'a Records,
    pub theirs: f64,
}

impl Rerun<'_> {
    /// Judges the table by each reading. The first is the paper's own description and gives the
    /// findings; the others give notes. `hits` counts the rejections of a record under every reading,
    /// or gives `None` for a reading that does not concern it.
    pub fn audit<const N: usize>(
        self,
        readings: [&str; N],
        hits: impl Fn(Record<'_>, Simulation) -> Result<[Option<usize>; N]> + Sync,
    ) -> Result<Audit> {
        let records: Vec<_> = self.records.iter().zip(0_u64..).collect();
        let limit = noise_limit(records.len());
        let judged = fill(&records, &|_, _| {}, |&(record, number)| {
            let counts = hits(record, Simulation::default().resized(REPLICATIONS).stream(number))?;
            counts
                .into_iter()
                .map(|hits| hits.map(|hits| self.judge(record, hits, limit)).transpose())
                .collect::<Result<Vec<_>>>()
        })?;
        let differing = |reading: usize, among: usize| {
            let concerned = judged.iter().filter(|findings| findings[among].is_some());
            concerned
                .filter(|findings| {
                    findings[reading].as_ref().is_some_and(|finding| finding.verdict == Verdict::Differs)
                })
                .count()
        };
        let mut notes = vec![format!(
            "Rerun {}, with {REPLICATIONS} replications against the paper's {}; noise reaches {limit:.2} standard errors.",
            readings[0], self.theirs
        )];
        for (i, reading) in readings.iter().enumerate().skip(1) {
            let concerned = judged.iter().filter(|findings| findings[i].is_some()).count();
            if differing(0, i) > 0 {
                notes.push(format!(
                    "Rerun {reading}: of the {concerned} cells concerned, {} differ in place of {}.",
                    differing(i, i),
                    differing(0, i)
                ));
            }
        }
        Ok(Audit {
            title: self.title,
            findings: judged.into_iter().filter_map(|mut findings| findings.swap_remove(0)).collect(),
            notes,
        })
    }

    /// Both shares have binomial noise, and the printed one may have been rounded either way.
    fn judge(&self, record: Record<'_>, hits: usize, limit: f64) -> Result<Finding> {
        let mut finding =
            Finding::of_value(record.labels(), record.printed()?, simulated_rate(hits, REPLICATIONS))?;
        let (printed, ours) = (finding.printed.to_f64(), hits as f64 / REPLICATIONS as f64);
        // A bare 1 among two decimals stands for 1.00.
        let half =
            if finding.printed.unit() == 1.into() { 0.005 } else { 0.5 * finding.printed.unit().to_f64() };
        let nearest = ours.clamp(printed - half, printed + half).clamp(0.0, 1.0);
        let pooled = (nearest * self.theirs + hits as f64) / (self.theirs + REPLICATIONS as f64);
        let z = signed_root(nearest, pooled, self.theirs)
            .hypot(signed_root(ours, pooled, REPLICATIONS as f64))
            .copysign(nearest - ours);
        finding.z = Some(z + 0.0);
        finding.verdict = if nearest == ours {
            Verdict::Agrees
        } else if z.abs() <= limit {
            Verdict::WithinNoise
        } else {
            Verdict::Differs
        };
        Ok(finding)
    }
}

fn test_named(name: &str) -> Result<Test> {
    Test::ALL
        .iter()
        .copied()
        .find(|test| test.name() == name)
        .ok_or_else(|| error!(Parse, "a shipped table names the test '{name}'"))
}

pub(super) fn kochar(records: &Records) -> Result<Vec<Audit>> {
    let sizes = [5, 10, 25, 40];
    // Each test gets its own rules, so that a rerun of one does not pay for the other.
    let rules = |edition: Edition, test: Test| {
        let settings = Settings::default().edition(edition);
        let simulation = Simulation::default().resized(2 * REPLICATIONS);
        fill(&sizes, &|_, _| {}, |&n| {
            trend::Rules::new(
                &Trial { n, settings: &settings, simulation, tests: &[test] },
                Trend::Increasing,
            )
        })
    };
    let exact = rules(Edition::Corrected, Test::Superadditivity)?;
    let triples = [
        rules(Edition::AsPublished, Test::HollanderProschan)?,
        rules(Edition::Corrected, Test::HollanderProschan)?,
    ];
    let table = |(table, intensity): (&str, &str)| {
        let (title, records) = (
            format!("Kochar and Ramalingam, Table {table}: power against {intensity}"),
            records.having("table", &[table]),
        );
        let readings = [
            "with Hollander-Proschan rejecting at its 5% point and below",
            "with Hollander-Proschan at a size of at most 5%",
        ];
        Rerun { title, records: &records, theirs: 1e4 }.audit(readings, |record, simulation| {
            let intensity = Some(match record.text("intensity") {
                "weibull" => Intensity::weibull(record.get("sigma")?)?,
                "linear" => Intensity::linear(record.get("sigma")?, record.get("end")?)?,
                _ => Intensity::triangular(),
            });
            let n: usize = record.get("n")?;
            let hits = |rules: &[trend::Rules]| {
                Some(
                    rules[sizes.partition_point(|&size| size < n)]
                        .rejections(intensity, simulation)
                        .iter()
                        .sum(),
                )
            };
            Ok(if test_named(record.text("test"))? == Test::Superadditivity {
                [hits(&exact), None]
            } else {
                [hits(&triples[0]), hits(&triples[1])]
            })
        })
    };
    let tables = [
        ("II", "a Weibull intensity"),
        ("III", "a linear intensity, end 5"),
        ("IV", "a linear intensity, end 20"),
        ("V", "a triangular intensity"),
    ];
    tables.into_iter().map(table).collect()
}

pub(super) fn stehlik(records: &Records) -> Result<Vec<Audit>> {
    let rerun =
        |table: &str, readings: [&str; 3], decide: fn(&Summary, Estimator, f64) -> Result<[bool; 3]>| {
            let (title, records) = (
                format!("Stehlik et al., Table {table}: size with an estimated shape"),
                records.having("table", &[table]),
            );
            Rerun { title, records: &records, theirs: 5e3 }.audit(readings, |record, simulation| {
                let (n, estimator) = (
                    record.get("n")?,
                    if record.text("estimator") == "ml" {
                        Estimator::MaximumLikelihood
                    } else {
                        Estimator::Moments
                    },
                );
                let critical = Law::idiv(&Shapes::equal(n, record.get::<Exact>("shape")?)?)?.isf(0.05)?;
                let rejects = |summary: &Summary| decide(summary, estimator, critical).unwrap_or_default();
                Ok(gamma::rejections(record.get("shape")?, &[1.0], n, simulation, rejects)?.map(Some))
            })
        };
    const AT_TRUE_SHAPE: &str =
        "with the shape estimated at the known rate, and the true shape's critical value";
    const BY_FORMULA: &str = "with the shape estimated at the known rate, and formula (9) at that estimate";
    /// The decisions at the true shape's critical value, by formula (9), and with the rate estimated too.
    fn decisions(summary: &Summary, estimator: Estimator, critical: f64) -> Result<[bool; 3]> {
        let (at_rate, with_rate) = (estimator.shape(summary, Some(1.0))?, estimator.shape(summary, None)?);
        let (joint, fitted) =
            (summary.joint(at_rate, 1.0), fitted_critical_value(summary.len() as f64, at_rate));
        Ok([joint > critical, joint > fitted, summary.homogeneity(with_rate) > critical])
    }
    let both = "with the shape and the rate both estimated and plugged in";
    Ok(vec![
        rerun("B.5", [AT_TRUE_SHAPE, BY_FORMULA, both], decisions)?,
        rerun("B.6", [BY_FORMULA, AT_TRUE_SHAPE, both], |summary, estimator, critical| {
            decisions(summary, estimator, critical).map(|[a, b, c]| [b, a, c])
        })?,
    ])
}

/// The rejections of one test in a cell of Ebrahimi's power tables.
fn residual_hits(
    record: Record<'_>,
    simulation: Simulation,
    test: Test,
    critical: Option<f64>,
    log_q_tail: Option<Tail>,
) -> Result<Option<usize>> {
    let (family, k) = record.text("alternative").split_at(1);
    let k = k.parse::<Exact>()?.to_f64();
    let lifetimes = match family {
        "A" => Lifetimes::a(k),
        "B" => Lifetimes::b(k),
        _ => Lifetimes::c(k),
    };
    let design = ResidualDesign {
        lifetimes: lifetimes?,
        age: record.get("age")?,
        window: Window::Table,
        critical,
        log_q_tail,
    };
    let trial = Trial { n: record.get("n")?, settings: &Settings::default(), simulation, tests: &[test] };
    let counts = design.rejections(&trial, false)?;
    Ok(residual::TESTS.iter().position(|&other| other == test).map(|i| counts[i]))
}

/// K's rejections at the printed critical value of Table 3, and at a simulated one.
fn by_k(record: Record<'_>, simulation: Simulation, table_3: &Records) -> Result<[Option<usize>; 2]> {
    let printed = table_3
        .having("n", &[record.text("n")])
        .having("age", &[record.text("age")])
        .column::<f64>("value")?
        .pop();
    Ok([
        residual_hits(record, simulation, Test::ResidualKl, printed, None)?,
        residual_hits(record, simulation, Test::ResidualKl, None, None)?,
    ])
}

fn table_3() -> Records {
    Records::new(include_str!("../../tables/published/ebrahimi-tables-1-4.csv")).having("alpha", &["0.05"])
}

const PRINTED_CRITICAL: &str = "with the windows of Table 1 and the critical values of Table 3";
const OUR_CRITICAL: &str = "with simulated critical values for K";

pub(super) fn ebrahimi_table_5(records: &Records) -> Result<Vec<Audit>> {
    let (rerun, table_3) =
        (Rerun { title: "Ebrahimi, Table 5: power of K".to_owned(), records, theirs: 1e4 }, table_3());
    let audit = rerun.audit(
        [PRINTED_CRITICAL, OUR_CRITICAL, "with the conditional test in place of K"],
        |record, simulation| {
            let [printed, ours] = by_k(record, simulation, &table_3)?;
            Ok([printed, ours, residual_hits(record, simulation, Test::ResidualKlConditional, None, None)?])
        },
    );
    Ok(vec![audit?])
}

pub(super) fn ebrahimi_table_6(records: &Records) -> Result<Vec<Audit>> {
    let (rerun, table_3) = (
        Rerun {
            title: "Ebrahimi, Table 6: power of K and its best competitor".to_owned(),
            records,
            theirs: 1e4,
        },
        table_3(),
    );
    let audit =
        rerun.audit([PRINTED_CRITICAL, OUR_CRITICAL, "with log Q one-sided"], |record, simulation| {
            match test_named(record.text("test"))? {
                Test::ResidualKl => {
                    by_k(record, simulation, &table_3).map(|[printed, ours]| [printed, ours, None])
                }
                test => {
                    let one_sided = if test == Test::LogQ {
                        residual_hits(record, simulation, test, None, Some(Tail::Upper))?
                    } else {
                        None
                    };
                    Ok([residual_hits(record, simulation, test, None, None)?, None, one_sided])
                }
            }
        });
    Ok(vec![audit?])
}
