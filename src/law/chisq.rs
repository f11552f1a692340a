//! Weighted sums of chi-square variables.

use super::Law;
use super::inverted::Inverted;
use super::kernel::{check_range, check_size};
use crate::error::{Result, ensure};
use crate::inversion::{Factors, Pole};
use crate::limits;
use crate::number::{Exact, Standing};

/// One term λ χ²(df, noncentrality) of a weighted sum.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChiSquare {
    weight: Exact,
    df: Exact,
    noncentrality: Exact,
}

impl ChiSquare {
    /// `weight` times a central chi-square variable. The weight may be negative or zero, and the
    /// degrees of freedom need not be whole.
    ///
    /// # Errors
    /// Outside [`limits::WEIGHT`] or [`limits::DEGREES_OF_FREEDOM`].
    pub fn new(weight: impl Into<Exact>, df: impl Into<Exact>) -> Result<Self> {
        let (weight, df) = (weight.into(), df.into());
        if !weight.is_zero() {
            check_range("the size of a weight", &weight.abs(), limits::WEIGHT)?;
        }
        check_range("df", &df, limits::DEGREES_OF_FREEDOM)?;
        Ok(Self { weight, df, noncentrality: 0.into() })
    }

    /// The same term with a non-centrality: the sum of the squared means of its normal variables.
    ///
    /// # Errors
    /// Outside 0 to [`limits::NONCENTRALITY`].
    pub fn noncentral(self, noncentrality: impl Into<Exact>) -> Result<Self> {
        let noncentrality = noncentrality.into();
        check_range("noncentrality", &noncentrality, 0.0..=limits::NONCENTRALITY)?;
        Ok(Self { noncentrality, ..self })
    }
}

impl Law {
    /// The sum of independent terms: the law of any quadratic form in normal variables.
    ///
    /// ```
    /// use truetail::law::ChiSquare;
    /// use truetail::Law;
    ///
    /// let law = Law::chisq_sum(&[ChiSquare::new(7, 6)?.noncentral(6)?, ChiSquare::new(3, 2)?.noncentral(2)?])?;
    /// assert!((law.cdf(100.0)? - 0.5913).abs() < 5e-5);
    /// # Ok::<(), truetail::Error>(())
    /// ```
    ///
    /// # Errors
    /// If every weight is zero, or there are more terms than [`limits::SAMPLE_SIZE`].
    pub fn chisq_sum(terms: &[ChiSquare]) -> Result<Self> {
        chisq_sum(terms, Standing::Proved)
    }

    /// The I-divergence of the normal model, ‖y − θ₀‖² / 2σ² for n observations. It is half a
    /// chi-square variable, whose `noncentrality` ‖θ − θ₀‖² / σ² is zero under the null hypothesis.
    ///
    /// # Errors
    /// If n is outside 1 to [`limits::SAMPLE_SIZE`], or as [`ChiSquare::noncentral`].
    pub fn normal_idiv(n: usize, noncentrality: impl Into<Exact>) -> Result<Self> {
        check_size(n, 1)?;
        Self::chisq_sum(&[ChiSquare::new(Exact::fraction(1, 2)?, n)?.noncentral(noncentrality)?])
    }
}

pub(super) fn chisq_sum(terms: &[ChiSquare], standing: Standing) -> Result<Law> {
    check_size(terms.len(), 1)?;
    let mut terms: Vec<_> = terms.iter().filter(|term| !term.weight.is_zero()).collect();
    ensure!(!terms.is_empty(), Domain, "the weights are all zero; at least one must not be");
    terms.sort_by(|a, b| a.weight.cmp(&b.weight));
    let two = Exact::from(2);
    let pole = |equal: &[&ChiSquare]| Pole {
        weight: &equal[0].weight * &two,
        power: equal.iter().map(|term| term.df.clone()).sum::<Exact>().over(&two),
        noncentrality: equal.iter().map(|term| term.noncentrality.clone()).sum::<Exact>().over(&two),
    };
    let poles = terms.chunk_by(|a, b| a.weight == b.weight).map(pole).collect();
    Ok(Inverted::law(Factors::of_poles(poles), terms.len(), standing))
}
