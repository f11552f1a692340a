//! The classical statistics for uniformity on (0, 1), of an ascending sample. Large values speak
//! against it.

/// The largest excess of the empirical CDF over the uniform one, and the largest shortfall.
fn deviations(sorted: &[f64]) -> (f64, f64) {
    let step = (sorted.len() as f64).recip();
    sorted.iter().zip(0..).fold((0.0, 0.0), |(above, below), (u, i)| {
        let gap = u - f64::from(i) * step;
        ((step - gap).max(above), gap.max(below))
    })
}

pub(crate) fn kolmogorov_smirnov(sorted: &[f64]) -> f64 {
    let (above, below) = deviations(sorted);
    above.max(below)
}

pub(crate) fn kuiper(sorted: &[f64]) -> f64 {
    let (above, below) = deviations(sorted);
    above + below
}

pub(crate) fn cramer_von_mises(sorted: &[f64]) -> f64 {
    let n = sorted.len() as f64;
    sorted.iter().zip(0..).map(|(u, i)| (u - (f64::from(i) + 0.5) / n).powi(2)).sum::<f64>()
        + 1.0 / (12.0 * n)
}

pub(crate) fn watson(sorted: &[f64]) -> f64 {
    let n = sorted.len() as f64;
    cramer_von_mises(sorted) - n * (sorted.iter().sum::<f64>() / n - 0.5).powi(2)
}

pub(crate) fn anderson_darling(sorted: &[f64]) -> f64 {
    let n = sorted.len() as f64;
    let term = |((low, high), i): ((&f64, &f64), u32)| f64::from(2 * i + 1) * (low * (1.0 - high)).ln();
    -n - sorted.iter().zip(sorted.iter().rev()).zip(0..).map(term).sum::<f64>() / n
}

/// Q = −2 Σ ln u. Unlike the others it is two-sided.
pub(crate) fn log_q(sorted: &[f64]) -> f64 {
    -2.0 * sorted.iter().map(|u| u.ln()).sum::<f64>()
}

/// Pearson's statistic on equal cells that each expect about five values.
pub(crate) fn chi_square(sorted: &[f64]) -> f64 {
    let (n, cells) = (sorted.len() as f64, (sorted.len() / 5).max(2) as f64);
    let cell = |u: &f64| (u * cells).floor().min(cells - 1.0);
    sorted.chunk_by(|a, b| cell(a) == cell(b)).map(|run| (run.len() as f64).powi(2)).sum::<f64>() * cells / n
        - n
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    #[test]
    fn values_for_three_points() {
        let u = [0.1, 0.4, 0.7];
        assert_relative_eq!(kolmogorov_smirnov(&u), 0.3, max_relative = 1e-14);
        assert_relative_eq!(kuiper(&u), 0.4, max_relative = 1e-14);
        assert_relative_eq!(cramer_von_mises(&u), 0.06, max_relative = 1e-14);
        assert_relative_eq!(watson(&u), 0.03, max_relative = 1e-14);
        let sum = 0.03_f64.ln() + 3.0 * 0.24_f64.ln() + 5.0 * 0.63_f64.ln();
        assert_relative_eq!(anderson_darling(&u), -3.0 - sum / 3.0, max_relative = 1e-14);
        assert_relative_eq!(log_q(&u), -2.0 * 0.028_f64.ln(), max_relative = 1e-14);
        assert_relative_eq!(chi_square(&u), 1.0 / 3.0, max_relative = 1e-14);
    }
}
