//! Reruns of Bhattacharya's two power studies. Neither paper gives the degrees of freedom of X² and
//! G², or says what becomes of a cell that nobody reaches.

use super::records::{Record, Records};
use super::studies::Rerun;
use crate::error::Result;
use crate::lifetest::grouped::constant::satterthwaite;
use crate::lifetest::grouped::tables::multinomial;
use crate::lifetest::reference::{Reference, UPPER};
use crate::lifetest::{Edition, NullLaw, Phi, Settings, Test};
use crate::power::Study;
use crate::power::grouped::exceeds_nearly_zero;
use crate::simulate::Simulation;
use crate::statistic::grouped::{Hazards, expected_counts, fit};
use crate::table::Audit;

const ALPHA: f64 = 0.05;

/// The rejections under each reading, of which only those in `concerned` are kept.
fn rerun<const N: usize>(
    record: Record<'_>,
    simulation: Simulation,
    concerned: &[usize],
    rejects: impl Fn(&[f64]) -> [bool; N] + Sync,
) -> Result<[Option<usize>; N]> {
    let (hazards, n): (Vec<f64>, usize) = (record.list("hazards")?, record.get("n")?);
    let hits = simulation.count(|generator, _| rejects(&multinomial(generator, &hazards, n as u64)));
    Ok(std::array::from_fn(|i| concerned.contains(&i).then_some(hits[i])))
}

/// X² or G² on five cells: with k − 2 degrees of freedom, with k − 1, and halved, as G² is printed.
fn fit_tests(record: Record<'_>) -> Result<impl Fn(&[f64]) -> [bool; 3] + Sync + use<>> {
    let which = usize::from(record.text("test") == "g2");
    let critical = |df| Reference::chi_square(df).accepted(UPPER, ALPHA).map(|accepted| accepted.upper);
    let (three, four) = (critical(3)?, critical(4)?);
    Ok(move |counts: &[f64]| {
        let statistic =
            fit(counts, &expected_counts(Hazards::new(counts).pooled(), counts.len(), counts.iter().sum()))
                [which];
        [statistic > three, statistic > four, statistic / 2.0 > three]
    })
}

/// The hazards with a zero for each cell that nobody reaches.
fn zero_filled(counts: &[f64]) -> Hazards {
    let mut hazards = Hazards::new(counts);
    hazards.rates.resize(counts.len() - 1, 0.0);
    hazards.at_risk.resize(counts.len() - 1, 1.0);
    hazards
}

const WITH_K_LESS_1: &str = "with k - 1 degrees of freedom for X^2 and G^2";
const HALVED: &str = "with G^2 as printed, without its factor 2";
const UNDEFINED: &str = "with no rejection where an empty cell leaves the printed formulas undefined";
const ZERO_FILLED: &str = "with a hazard of zero in a cell that nobody reaches";

pub(super) fn csiszar(records: &Records) -> Result<Vec<Audit>> {
    let phi = Phi::kullback_leibler();
    let by_satterthwaite = |hazards: &Hazards, power: i32| {
        let statistic =
            2.0 * hazards.at_risk[0] * phi.divergence(hazards) * phi.range(hazards.len()).powi(power - 1);
        hazards.len() > 1
            && satterthwaite(phi.traces(hazards), hazards.len())
                .p_value(UPPER, statistic)
                .is_ok_and(|p| p <= ALPHA)
    };
    let readings = [
        "with Theorem 2 and Remark 4 as printed, and k - 2 degrees of freedom for X^2 and G^2",
        WITH_K_LESS_1,
        HALVED,
        "with ln(k - 1) to the first power in Theorem 2",
        ZERO_FILLED,
        UNDEFINED,
    ];
    let title = "Bhattacharya (Csiszar divergence), Table 4: power".to_owned();
    let audit = Rerun { title, records, theirs: 5e3 }.audit(readings, |record, simulation| {
        match record.text("test") {
            "kl" => rerun(record, simulation, &[0, 3, 4, 5], |counts| {
                let (dropped, filled) = (Hazards::new(counts), zero_filled(counts));
                [
                    by_satterthwaite(&dropped, 2),
                    false,
                    false,
                    by_satterthwaite(&dropped, 1),
                    by_satterthwaite(&filled, 2),
                    !filled.rates.contains(&0.0) && by_satterthwaite(&dropped, 2),
                ]
            }),
            test => {
                let tests = fit_tests(record)?;
                rerun(record, simulation, if test == "g2" { &[0, 1, 2] } else { &[0, 1] }, |counts| {
                    let decisions = tests(counts);
                    std::array::from_fn(|i| i < 3 && decisions[i])
                })
            }
        }
    });
    let mut audit = audit?;
    audit.notes.push(format!(
        "Under a constant hazard, the printed V2 test rejects {} of samples.",
        sizes(Test::Kl, Edition::AsPublished)?
    ));
    audit.notes.push(format!(
        "With the right large-sample law the share is {}.",
        sizes(Test::Kl, Edition::Corrected)?
    ));
    Ok(vec![audit])
}

/// The range of a large-sample test's size, over constant hazards and sample sizes like the papers'.
fn sizes(test: Test, edition: Edition) -> Result<String> {
    let settings = Settings::default().edition(edition).replications(2000)?;
    let size = |(rate, n): (f64, usize)| -> Result<f64> {
        let study = Study::constant_hazard(&[rate; 4], Phi::kullback_leibler(), NullLaw::Asymptotic)?
            .only(&[test])?;
        Ok(study.run(n, &settings)?[0].size.number.to_f64())
    };
    let sizes = [(0.1, 30), (0.1, 200), (0.3, 30), (0.3, 200), (0.5, 30), (0.5, 200)]
        .into_iter()
        .map(size)
        .collect::<Result<Vec<_>>>()?;
    let (least, most) =
        (sizes.iter().copied().fold(1.0, f64::min), sizes.iter().copied().fold(0.0, f64::max));
    Ok(format!("{least:.3} to {most:.3} (hazards 0.1, 0.3 and 0.5; 30 and 200 items)"))
}

pub(super) fn departure(records: &Records) -> Result<Vec<Audit>> {
    let readings = [
        "with the variances as printed, and k - 1 degrees of freedom for X^2 and G^2 as in the paper's Table 1",
        "with k - 2 degrees of freedom for X^2 and G^2",
        ZERO_FILLED,
        "with the right variance of psi1",
        UNDEFINED,
    ];
    let title = "Bhattacharya (measures of departure), Table 2: power".to_owned();
    let audit = Rerun { title, records, theirs: 1e4 }.audit(readings, |record, simulation| {
        match record.text("test") {
            test @ ("phi1" | "psi1") => {
                let (phi, is_psi) =
                    (if test == "phi1" { Phi::kullback_leibler() } else { Phi::pearson() }, test == "psi1");
                let printed = |hazards: &Hazards| {
                    exceeds_nearly_zero(
                        &phi,
                        hazards,
                        if is_psi { (hazards.len() as f64).recip() } else { 1.0 },
                        ALPHA,
                    )
                };
                rerun(record, simulation, if is_psi { &[0, 2, 3, 4] } else { &[0, 2, 4] }, |counts| {
                    let dropped = Hazards::new(counts);
                    [
                        printed(&dropped),
                        false,
                        printed(&zero_filled(counts)),
                        exceeds_nearly_zero(&phi, &dropped, 1.0, ALPHA),
                        dropped.len() + 1 == counts.len() && printed(&dropped),
                    ]
                })
            }
            _ => {
                let tests = fit_tests(record)?;
                rerun(record, simulation, &[0, 1], |counts| {
                    let [three, four, _] = tests(counts);
                    [four, three, false, false, false]
                })
            }
        }
    });
    let mut audit = audit?;
    audit.notes.push(format!(
        "Under a constant hazard, the printed psi1 test rejects {} of samples.",
        sizes(Test::Psi1, Edition::AsPublished)?
    ));
    Ok(vec![audit])
}
