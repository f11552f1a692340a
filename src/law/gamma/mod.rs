//! The likelihood-ratio statistics of gamma samples (Stehlík, Economou, Kiseľák and Richter,
//! *Kullback-Leibler life time testing*).
//!
//! The observations yᵢ are gamma with known shapes νᵢ and a rate γ. With the deviance
//! d(x; ν) = x − ν − ν ln(x/ν) and a hypothesised rate γ₀:
//!
//! | Statistic | Definition | Tests |
//! | --- | --- | --- |
//! | I | Σ d(γ₀ yᵢ; νᵢ) | both hypotheses at once |
//! | R | d(γ₀ Σ yᵢ; Σ νᵢ) | γ = γ₀ |
//! | S | I − R, which is free of γ₀ | that all rates are equal |

#[cfg(feature = "mp")]
mod convolution;
mod fitted;
#[cfg(feature = "mp")]
mod geometric;
#[cfg(feature = "mp")]
mod homogeneity;
#[cfg(feature = "mp")]
mod route;
#[cfg(feature = "mp")]
mod scale;
mod shapes;

pub(crate) use fitted::fitted_critical_value;
#[cfg(feature = "mp")]
pub use geometric::Simplex;
pub use shapes::Shapes;

use super::Law;
use super::chisq::{ChiSquare, chisq_sum};
use super::inverted::Inverted;
use super::kernel::check_range;
use crate::error::{Result, ensure, error};
use crate::inversion::{Deviance, Factors, Tilt};
use crate::limits;
use crate::number::{Exact, Standing};

/// A way to compute a gamma likelihood-ratio law. All but the first are the paper's own routes;
/// except [`Method::Lambert`] and [`Method::Formula9`] they need shapes of 1. The exact ones need
/// the `mp` feature.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Inversion of the moment generating function, for every law and sample size. Proved.
    #[default]
    Inversion,
    /// R through both branches of Lambert W, the paper's formula (8). Proved.
    Lambert,
    /// S for N = 2 as √(1 − e⁻ˣ). Proved.
    ClosedForm,
    /// S for N = 3 by elliptic integrals (proved), and for N = 4 by quadrature over them (checked).
    Elliptic,
    /// I for N = 2, 3 or 4 as the convolution of R and S. Checked.
    Convolution,
    /// S as Bartlett and Kendall's scaled chi-square, or I as its convolution with R. Approximate.
    BartlettKendall,
    /// The paper's formula (9), fitted to simulated 5% points of I. Approximate: it gives that one
    /// quantile, for N from 5 to 100 and equal shapes from 0.15 to 8.
    Formula9,
    /// I for N = 2 by geometric integration in simplicial coordinates. Checked.
    Geometric,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::Inversion,
        Self::Lambert,
        Self::ClosedForm,
        Self::Elliptic,
        Self::Convolution,
        Self::BartlettKendall,
        Self::Formula9,
        Self::Geometric,
    ];

    /// The name on the command line and in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Inversion => "inversion",
            Self::Lambert => "lambert",
            Self::ClosedForm => "closed-form",
            Self::Elliptic => "elliptic",
            Self::Convolution => "convolution",
            Self::BartlettKendall => "bartlett-kendall",
            Self::Formula9 => "formula-9",
            Self::Geometric => "geometric",
        }
    }

    /// The laws that it computes, in a phrase.
    pub fn scope(self) -> &'static str {
        match self {
            Self::Inversion => "every gamma law",
            Self::Lambert => "gamma-scale",
            Self::ClosedForm => "gamma-homogeneity with n = 2 and shape 1",
            Self::Elliptic => "gamma-homogeneity with n = 3 or 4 and shape 1",
            Self::Convolution => "idiv with n = 2, 3 or 4 and shape 1",
            Self::BartlettKendall => "gamma-homogeneity or idiv with n from 2 and shape 1",
            Self::Formula9 => "idiv with n from 5 to 100, one shape from 0.15 to 8 and delta 1",
            Self::Geometric => "idiv with n = 2 and shape 1",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Statistic {
    Joint,
    Scale,
    Homogeneity,
}

/// A gamma likelihood-ratio law with all its options. For the null laws by the default method there
/// are [`Law::idiv`], [`Law::gamma_scale`] and [`Law::gamma_homogeneity`].
///
/// ```
/// use truetail::law::{GammaRatio, Shapes};
/// use truetail::Law;
///
/// // The exact power of the 5% scale test on five exponentials, when the rate is a third of the hypothesised one.
/// let shapes = Shapes::equal(5, 1)?;
/// let critical = Law::gamma_scale(&shapes)?.isf(0.05)?;
/// let power = GammaRatio::scale(&shapes).delta(3).law()?.sf(critical)?;
/// assert!((power - 0.703).abs() < 1e-3);
/// # Ok::<(), truetail::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct GammaRatio {
    statistic: Statistic,
    shapes: Shapes,
    delta: Exact,
    method: Method,
}

impl GammaRatio {
    fn new(statistic: Statistic, shapes: &Shapes) -> Self {
        Self { statistic, shapes: shapes.clone(), delta: 1.into(), method: Method::Inversion }
    }

    /// The I-divergence I, which tests the rate and its homogeneity at once.
    pub fn idiv(shapes: &Shapes) -> Self {
        Self::new(Statistic::Joint, shapes)
    }

    /// R, which tests the common rate. The paper calls the rate "scale".
    pub fn scale(shapes: &Shapes) -> Self {
        Self::new(Statistic::Scale, shapes)
    }

    /// S, which tests that the rates are equal. With shapes (nᵢ − 1)/2 it is half of Bartlett's
    /// uncorrected statistic for equal normal variances.
    pub fn homogeneity(shapes: &Shapes) -> Self {
        Self::new(Statistic::Homogeneity, shapes)
    }

    /// δ = γ₀/γ, the hypothesised rate over the true one; 1 under the null. S does not depend on it.
    #[must_use]
    pub fn delta(self, delta: impl Into<Exact>) -> Self {
        Self { delta: delta.into(), ..self }
    }

    /// The route by which the law is computed.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The law.
    ///
    /// # Errors
    /// If δ is outside [`limits::DELTA`], S has fewer than two observations, or the method does not
    /// apply.
    pub fn law(&self) -> Result<Law> {
        use {Method::*, Statistic::*};
        check_range("delta", &self.delta, limits::DELTA)?;
        let n = self.shapes.len();
        ensure!(
            self.statistic != Homogeneity || n >= 2,
            Domain,
            "n = 1 is outside the range 2 to {}: homogeneity compares rates",
            limits::SAMPLE_SIZE
        );
        let exponential = self.shapes.common() == Some(&1.into());
        match (self.method, self.statistic, n) {
            (Inversion, ..) => Ok(self.inverted()),
            (Formula9, Joint, _) if self.delta == 1.into() => {
                fitted::formula_9(&self.shapes, self.inverted())
            }
            (BartlettKendall, Homogeneity, _) if exponential => {
                chisq_sum(&[ChiSquare::new(bartlett_kendall_scale(n), n - 1)?], Standing::Asymptotic)
            }
            (Lambert, Scale, _) => self.routed(),
            (ClosedForm, Homogeneity, 2)
            | (Elliptic, Homogeneity, 3..=4)
            | (Convolution, Joint, 2..=4)
            | (BartlettKendall, Joint, 2..)
            | (Geometric, Joint, 2)
                if exponential =>
            {
                self.routed()
            }
            _ => Err(self.method.refusal()),
        }
    }

    fn inverted(&self) -> Law {
        let total = self.shapes.total();
        let pooled = |count| Deviance { shape: total.clone(), count };
        let each =
            self.shapes.groups().map(|(shape, count)| Deviance { shape: shape.clone(), count: count as i64 });
        let deviances = match self.statistic {
            Statistic::Joint => each.collect(),
            Statistic::Scale => vec![pooled(1)],
            Statistic::Homogeneity => each.chain([pooled(-1)]).collect(),
        };
        let excess = -&self.delta.complement();
        let tilt =
            (self.statistic != Statistic::Homogeneity && !excess.is_zero()).then_some(Tilt { total, excess });
        Inverted::law(Factors { poles: vec![], deviances, tilt }, self.shapes.len(), Standing::Proved)
    }

    #[cfg(not(feature = "mp"))]
    fn routed(&self) -> Result<Law> {
        Err(error!(
            Unsupported,
            "the method {} needs the `mp` feature, which this build lacks",
            self.method.name()
        ))
    }
}

impl Method {
    fn refusal(self) -> crate::Error {
        error!(Unsupported, "the method {} is only for {}", self.name(), self.scope())
    }
}

/// S is about this multiple of a chi-square variable with n − 1 degrees of freedom.
fn bartlett_kendall_scale(n: usize) -> Exact {
    Exact::from(7 * n + 1).over(&(12 * n).into())
}

impl Law {
    /// The null law of [`GammaRatio::idiv`].
    ///
    /// ```
    /// use truetail::law::Shapes;
    ///
    /// let critical = truetail::Law::idiv(&Shapes::equal(31, 1)?)?.isf(0.05)?;
    /// assert!((critical - 25.8152941222785).abs() < 1e-11);
    /// # Ok::<(), truetail::Error>(())
    /// ```
    pub fn idiv(shapes: &Shapes) -> Result<Self> {
        GammaRatio::idiv(shapes).law()
    }

    /// The null law of [`GammaRatio::scale`].
    pub fn gamma_scale(shapes: &Shapes) -> Result<Self> {
        GammaRatio::scale(shapes).law()
    }

    /// The null law of [`GammaRatio::homogeneity`].
    ///
    /// # Errors
    /// With fewer than two observations.
    pub fn gamma_homogeneity(shapes: &Shapes) -> Result<Self> {
        GammaRatio::homogeneity(shapes).law()
    }
}
