//! Laws by name. A law that is registered here is known to `cdf`, `table` and `verify`.

use std::fmt;
use std::str::FromStr;

use super::{GammaRatio, Law, Spec};
use crate::error::{Error, Result, error, excerpt};
use crate::number::Tail;

/// A family of laws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Family {
    /// [`Law::lstat`].
    Lstat,
    /// [`Law::superadditivity`].
    Superadditivity,
    /// [`Law::irwin_hall`].
    IrwinHall,
    /// [`GammaRatio::idiv`].
    Idiv,
    /// [`GammaRatio::scale`].
    GammaScale,
    /// [`GammaRatio::homogeneity`].
    GammaHomogeneity,
    /// [`Law::bartlett`], for n groups.
    Bartlett,
    /// [`Law::chisq_sum`].
    ChisqSum,
    /// [`Law::normal_idiv`].
    NormalIdiv,
    /// [`Law::residual_kl`].
    ResidualKl,
    /// [`Law::hollander_proschan`].
    HollanderProschan,
}

/// The registration of one family.
struct Entry {
    name: &'static str,
    summary: &'static str,
    parameters: &'static [Parameter],
    rejects: Tail,
    build: fn(&Spec) -> Result<Law>,
}

impl Family {
    /// Every family.
    pub const ALL: &[Self] = &[
        Self::Lstat,
        Self::Superadditivity,
        Self::IrwinHall,
        Self::Idiv,
        Self::GammaScale,
        Self::GammaHomogeneity,
        Self::Bartlett,
        Self::ChisqSum,
        Self::NormalIdiv,
        Self::ResidualKl,
        Self::HollanderProschan,
    ];

    fn entry(self) -> Entry {
        use Parameter::*;
        let gamma = |name, summary, build| Entry {
            name,
            summary,
            parameters: &[N, Shape, Shapes, Delta],
            rejects: Tail::Upper,
            build,
        };
        match self {
            Self::Lstat => Entry {
                name: "lstat",
                summary: "a weighted sum of uniform order statistics",
                parameters: &[Weights],
                rejects: Tail::Upper,
                build: |spec| Ok(spec.l_statistic()?.law()),
            },
            Self::Superadditivity => Entry {
                name: "superadditivity",
                summary: "sqrt(30n) V_n of Kochar and Ramalingam",
                parameters: &[N],
                rejects: Tail::Lower,
                build: |spec| Ok(spec.l_statistic()?.law()),
            },
            Self::Idiv => gamma(
                "idiv",
                "the I-divergence of a gamma sample, which tests its rate and homogeneity",
                |spec| spec.gamma(GammaRatio::idiv),
            ),
            Self::GammaScale => {
                gamma("gamma-scale", "the likelihood ratio for the common rate of a gamma sample", |spec| {
                    spec.gamma(GammaRatio::scale)
                })
            }
            Self::GammaHomogeneity => gamma(
                "gamma-homogeneity",
                "the likelihood ratio for equal rates; half of Bartlett's statistic",
                |spec| spec.gamma(GammaRatio::homogeneity),
            ),
            Self::Bartlett => Entry {
                name: "bartlett",
                summary: "Bartlett's corrected statistic for equal variances, in n groups of one size or with listed df",
                parameters: &[N, Size, Df],
                rejects: Tail::Upper,
                build: Spec::bartlett,
            },
            Self::ChisqSum => Entry {
                name: "chisq-sum",
                summary: "a weighted sum of chi-squares, central or not",
                parameters: &[Weights, Df, Noncentrality],
                rejects: Tail::Upper,
                build: Spec::chisq_sum,
            },
            Self::NormalIdiv => Entry {
                name: "normal-idiv",
                summary: "the I-divergence of the normal model, half a chi-square",
                parameters: &[N, Noncentrality],
                rejects: Tail::Upper,
                build: |spec| Law::normal_idiv(spec.count(N)?, &spec.for_each(Noncentrality, 1, 0)?[0]),
            },
            Self::ResidualKl => Entry {
                name: "residual-kl",
                summary: "Ebrahimi's K, simulated; at age 0, the law of the conditional test",
                parameters: &[N, Age, Window],
                rejects: Tail::Upper,
                build: |spec| {
                    Law::residual_kl(spec.count(N)?, spec.age()?, spec.window()?, spec.simulation())
                },
            },
            Self::HollanderProschan => Entry {
                name: "hollander-proschan",
                summary: "Q of Hollander and Proschan, simulated",
                parameters: &[N],
                rejects: Tail::Lower,
                build: |spec| Law::hollander_proschan(spec.count(N)?, spec.simulation()),
            },
            Self::IrwinHall => Entry {
                name: "irwin-hall",
                summary: "the sum of n uniforms, the law of the Laplace trend test",
                parameters: &[N],
                rejects: Tail::Upper,
                build: |spec| Ok(spec.l_statistic()?.law()),
            },
        }
    }

    pub(super) fn build(self, spec: &Spec) -> Result<Law> {
        (self.entry().build)(spec)
    }

    /// The name on the command line and in files.
    pub fn name(self) -> &'static str {
        self.entry().name
    }

    /// What the law is, in a phrase.
    pub fn summary(self) -> &'static str {
        self.entry().summary
    }

    /// The parameters that it takes.
    pub fn parameters(self) -> &'static [Parameter] {
        self.entry().parameters
    }

    /// Whether its laws are known only by simulation.
    pub fn is_simulated(self) -> bool {
        matches!(self, Self::ResidualKl | Self::HollanderProschan)
    }

    /// The tail in which the law's test rejects.
    pub fn rejection_tail(self) -> Tail {
        self.entry().rejects
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Family {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|family| family.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|family| family.name()).collect();
            error!(Parse, "'{}' is not a law; the laws are {}", excerpt(name), names.join(", "))
        })
    }
}

/// A parameter of a family, in the order of a table's columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Parameter {
    /// The sample size.
    N,
    /// The number of observations in every group.
    Size,
    /// The shape of every observation; 1 if not given.
    Shape,
    /// A list with the shape of each observation.
    Shapes,
    /// The hypothesised rate over the true one; 1 if not given.
    Delta,
    /// A list of coefficients.
    Weights,
    /// Degrees of freedom, one for all weights or one for each; 1 if not given.
    Df,
    /// Non-centralities, one for all weights or one for each; 0 if not given.
    Noncentrality,
    /// The age on the uniform scale; 0 if not given.
    Age,
    /// The window of an entropy statistic; from Ebrahimi's Table 1 if not given.
    Window,
}

impl Parameter {
    /// Every parameter.
    pub const ALL: &[Self] = &[
        Self::N,
        Self::Size,
        Self::Shape,
        Self::Shapes,
        Self::Delta,
        Self::Weights,
        Self::Df,
        Self::Noncentrality,
        Self::Age,
        Self::Window,
    ];

    /// The name of its option and of its column.
    pub fn name(self) -> &'static str {
        match self {
            Self::N => "n",
            Self::Size => "size",
            Self::Shape => "shape",
            Self::Shapes => "shapes",
            Self::Delta => "delta",
            Self::Weights => "weights",
            Self::Df => "df",
            Self::Age => "age",
            Self::Window => "window",
            Self::Noncentrality => "noncentrality",
        }
    }

    /// Whether one law takes a whole list of these.
    pub fn is_list(self) -> bool {
        matches!(self, Self::Shapes | Self::Weights | Self::Df | Self::Noncentrality)
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
