//! Statistics for a trend in event times. The times are ascending shares of the observation period.

use super::total;

/// √(30n) Vₙ of Kochar and Ramalingam. Small values mean that events come late.
pub(crate) fn superadditivity(times: &[f64]) -> f64 {
    let n = times.len() as f64;
    let sum = total(times.iter().zip(1..).map(|(time, i)| (3.0 * f64::from(i) - 2.0 * n - 1.0) * time));
    (30.0 * n).sqrt() * sum / (n * n)
}

/// Hollander and Proschan's Q = 2K / (n (n − 1) (n − 2)), in O(n²). Over i < j < k, K counts
/// Tⱼ + Tₖ ≤ 1 less Tₖ ≤ Tᵢ + Tⱼ ≤ 1. Small values mean that events come late.
pub(crate) fn hollander_proschan(times: &[f64]) -> f64 {
    // Sums that are equal in decimal, such as 0.1 + 0.2 and 0.3, count as equal.
    const SLACK: f64 = 4.0 * f64::EPSILON;
    let (n, mut count) = (times.len(), 0_i64);
    let mut partners = n;
    for (i, &first) in times.iter().enumerate() {
        while partners > 0 && first + times[partners - 1] > 1.0 + SLACK {
            partners -= 1;
        }
        if partners <= i + 1 {
            break;
        }
        count += (i * (partners - i - 1)) as i64;
        // Merges the sums with the times. Advancing by a comparison's value avoids a branch that
        // cannot be predicted.
        let (shifted, mut j, mut reach) = (first + SLACK, i + 1, i + 1);
        while j < partners {
            let within = reach < n && times[reach.min(n - 1)] <= shifted + times[j];
            count -= i64::from(!within) * (reach as i64 - j as i64 - 1);
            reach += usize::from(within);
            j += usize::from(!within);
        }
    }
    2.0 * count as f64 / (n * (n - 1) * (n - 2)) as f64
}

/// The steps that [`hollander_proschan`] takes.
pub(crate) fn hollander_proschan_cost(n: usize) -> f64 {
    0.5 * (n as f64).powi(2) + n as f64
}

/// 2 Σ ln(1/Tᵢ), which is chi-square with 2n degrees of freedom. Small values mean that events come late.
pub(crate) fn military_handbook(times: &[f64]) -> f64 {
    -2.0 * total(times.iter().map(|time| time.ln())) + 0.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::{Simulation, sorted_uniforms};

    #[test]
    fn the_quadratic_count_equals_the_sum_over_triples() {
        let differences = Simulation::default().resized(300).run(|generator, times| {
            sorted_uniforms(generator, 14, times);
            // On a grid of tenths there are ties, and sums that equal a time or the end.
            let tenths: Vec<i32> = times.iter().map(|time| (time * 10.0).ceil() as i32).collect();
            let mut count = 0;
            for k in 0..14 {
                for j in 0..k {
                    for i in 0..j {
                        let (a, b, c) = (tenths[i], tenths[j], tenths[k]);
                        count += i32::from(b + c <= 10) - i32::from(c <= a + b && a + b <= 10);
                    }
                }
            }
            let rounded: Vec<f64> = tenths.iter().map(|&tenth| f64::from(tenth) / 10.0).collect();
            hollander_proschan(&rounded) - f64::from(count) / (7.0 * 13.0 * 12.0)
        });
        assert!(differences.iter().all(|difference| difference.abs() < 1e-15));
    }
}
