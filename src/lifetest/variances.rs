//! Bartlett's test for equal normal variances, with its exact law.

use super::gamma::GammaSample;
use super::reference::{Reference, UPPER};
use super::{Estimate, Report, Settings, Test, WarningKind, check_sample};
use crate::error::{Result, ensure};
use crate::law::Law;
use crate::statistic::total;

/// The test that several normal samples have the same variance.
///
/// ```
/// use truetail::lifetest::{Settings, VariancesTest};
///
/// // With two groups it is the two-sided F test.
/// let report = VariancesTest::from_variances(&[1.0, 9.0], &[4.0, 4.0])?.run(&Settings::default())?;
/// assert!((report.outcomes[0].p_value - 0.056).abs() < 1e-12);
/// # Ok::<(), truetail::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct VariancesTest(GammaSample);

impl VariancesTest {
    /// From the observations of each group.
    ///
    /// # Errors
    /// With fewer than two groups, or a group that has fewer than two distinct finite values.
    pub fn new(groups: &[impl AsRef<[f64]>]) -> Result<Self> {
        let (mut variances, mut df) = (vec![], vec![]);
        for (group, number) in groups.iter().map(AsRef::as_ref).zip(1_usize..) {
            ensure!(
                group.iter().all(|x| x.is_finite()),
                Domain,
                "group {number} has a value that is not a finite number"
            );
            ensure!(
                group.iter().any(|x| *x != group[0]),
                Domain,
                "group {number} has no variance: it needs two different values"
            );
            let n = group.len() as f64;
            let mean = total(group.iter().map(|x| x / n));
            variances.push(total(group.iter().map(|x| (x - mean).powi(2))) / (n - 1.0));
            df.push(n - 1.0);
        }
        Self::from_variances(&variances, &df)
    }

    /// From each group's sample variance and degrees of freedom, which are its size less one.
    ///
    /// # Errors
    /// With fewer than two groups, lists of different lengths, or a value that is not positive.
    pub fn from_variances(variances: &[f64], df: &[f64]) -> Result<Self> {
        check_sample("variance", variances, 2)?;
        check_sample("df value", df, 2)?;
        ensure!(
            variances.len() == df.len(),
            Domain,
            "there are {} variances and {} df values",
            variances.len(),
            df.len()
        );
        // A sum of squares is gamma, with half its degrees of freedom as the shape.
        let squares: Vec<f64> = variances.iter().zip(df).map(|(variance, df)| variance * df).collect();
        GammaSample::with_multiples(&squares, df).map(Self)
    }

    /// Runs the test.
    ///
    /// # Errors
    /// If the degrees of freedom are past the limits of the law.
    pub fn run(&self, settings: &Settings) -> Result<Report> {
        let (summary, shapes) = (&self.0.0, self.0.shapes(0.5)?);
        let law = Law::gamma_homogeneity(&shapes)?;
        let factor = shapes.bartlett_factor().to_f64();
        let statistic = factor * summary.homogeneity(0.5);
        let reference =
            Reference::exact(law, "inversion of the moment generating function").affine(0.0, factor);
        let mut outcome = reference.outcome(
            Test::Bartlett,
            "all groups have the same variance",
            statistic,
            UPPER,
            settings.alpha,
        )?;
        outcome.asymptotic_p_value =
            Some(Reference::chi_square(summary.len() - 1).p_value(UPPER, statistic)?);

        let mut report = Report::new(
            format!("{} groups with {} degrees of freedom in all", summary.len(), summary.weight),
            "the variances differ",
            settings,
        );
        if outcome.rejects {
            report.warn(
                WarningKind::Interpretation,
                "The test assumes normal data, and heavy tails alone can make it reject.",
            );
        }
        report.outcomes.push(outcome);
        report.estimates.push(Estimate::point("pooled variance", summary.mean));
        Ok(report)
    }
}
