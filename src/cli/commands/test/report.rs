//! Writing the report of a test.

use serde_json::{Value, json};
use truetail::lifetest::{Estimate, Outcome, Report};
use truetail::table::{FORMAT_VERSION, Format, Layout};
use truetail::{Interval, Number, Standing};

use crate::output;

pub fn digits(value: f64, count: usize) -> String {
    if value.fract() == 0.0 && value.abs() < 1e6 {
        Number::Float(value).to_string()
    } else {
        format!("{:.count$}", Number::Float(value))
    }
}

pub fn percent(share: f64) -> String {
    format!("{}%", (share * 1e14).round() / 1e12)
}

pub fn ends(interval: Interval) -> Value {
    json!([interval.lower, interval.upper])
}

/// A simulated p-value is shown to two digits, and its interval beside the method.
fn p_value(outcome: &Outcome) -> String {
    match outcome.p_value {
        ..1e-300 => "< 1e-300".to_owned(),
        p => digits(p, if outcome.standing == Standing::Simulated { 2 } else { 7 }),
    }
}

fn critical_values(outcome: &Outcome) -> Vec<f64> {
    [outcome.accepted.lower, outcome.accepted.upper].into_iter().filter(|end| end.is_finite()).collect()
}

fn rejection_region(outcome: &Outcome) -> String {
    let count = if outcome.standing == Standing::Simulated { 3 } else { 6 };
    let sides = [("below", outcome.accepted.lower), ("above", outcome.accepted.upper)];
    let parts: Vec<_> = sides
        .iter()
        .filter(|(_, end)| end.is_finite())
        .map(|(side, end)| format!("{side} {}", digits(*end, count)))
        .collect();
    if parts.is_empty() { "never: too few replications".to_owned() } else { parts.join(" or ") }
}

pub fn estimates_json(estimates: &[Estimate]) -> Value {
    estimates.iter().map(|e| json!({ "name": e.name, "value": e.value, "standard_error": e.standard_error, "interval": e.interval.map(ends) })).collect()
}

pub fn estimates_layout(estimates: &[Estimate], alpha: f64) -> Layout {
    let (with_error, with_interval) = (
        estimates.iter().any(|e| e.standard_error.is_some()),
        estimates.iter().any(|e| e.interval.is_some()),
    );
    let kept = |cells: [String; 4]| {
        cells
            .into_iter()
            .zip([true, true, with_error, with_interval])
            .filter(|(_, kept)| *kept)
            .map(|(cell, _)| cell)
    };
    let mut layout = Layout::new(kept([
        "estimate".into(),
        "value".into(),
        "standard error".into(),
        format!("{} interval", percent(1.0 - alpha)),
    ]));
    for estimate in estimates {
        let (error, interval) = (
            estimate.standard_error.map(|error| digits(error, 4)),
            estimate.interval.map(|interval| format!("{interval:.4}")),
        );
        layout.row(kept([
            estimate.name.clone(),
            digits(estimate.value, 6),
            error.unwrap_or_default(),
            interval.unwrap_or_default(),
        ]));
    }
    layout
}

pub fn render(report: &Report, from_reader: &[String], format: Format) -> String {
    let warnings: Vec<String> =
        from_reader.iter().cloned().chain(report.warnings.iter().map(ToString::to_string)).collect();
    let hypothesis = report.outcomes.first().map(|first| first.hypothesis.as_str()).unwrap_or_default();
    match format {
        Format::Json => {
            let test = |outcome: &Outcome| {
                let critical = critical_values(outcome);
                json!({
                    "name": outcome.test.name(),
                    "statistic": outcome.statistic,
                    "p_value": outcome.p_value,
                    "method": outcome.method,
                    "standing": outcome.standing.name(),
                    "critical_value": if let [only] = critical[..] { json!(only) } else { Value::Null },
                    "accepted": ends(outcome.accepted),
                    "rejects": outcome.rejects,
                    "hypothesis": outcome.hypothesis,
                    "p_interval": outcome.p_interval.map(ends),
                    "conditional_p_value": outcome.conditional_p_value,
                    "asymptotic_p_value": outcome.asymptotic_p_value,
                })
            };
            output::json(&json!({
                "version": FORMAT_VERSION,
                "hypothesis": hypothesis,
                "conclusion": report.conclusion(),
                "data": report.data,
                "alpha": report.alpha,
                "tests": report.outcomes.iter().map(test).collect::<Vec<_>>(),
                "estimates": estimates_json(&report.estimates),
                "warnings": warnings,
            }))
        }
        Format::Csv => {
            let mut layout = Layout::new([
                "name",
                "statistic",
                "p_value",
                "method",
                "standing",
                "accepted_from",
                "accepted_to",
                "rejects",
            ]);
            for outcome in &report.outcomes {
                let [statistic, p, from, to] =
                    [outcome.statistic, outcome.p_value, outcome.accepted.lower, outcome.accepted.upper]
                        .map(|x| if x.is_finite() { Number::Float(x).to_string() } else { String::new() });
                layout.row([
                    outcome.test.to_string(),
                    statistic,
                    p,
                    outcome.method.clone(),
                    outcome.standing.to_string(),
                    from,
                    to,
                    outcome.rejects.to_string(),
                ]);
            }
            warnings.iter().for_each(|warning| output::tell(&format!("warning: {warning}")));
            layout.render(format)
        }
        _ => {
            let mut lead = Layout::default();
            lead.note(format!("Hypothesis: {hypothesis}."));
            lead.note(format!("Conclusion: {}", report.conclusion()));
            lead.note(format!("Data: {}.", report.data));
            let mut tests = Layout::new([
                "test".to_owned(),
                "statistic".into(),
                "p-value".into(),
                format!("rejects at {}", percent(report.alpha)),
                "decision".into(),
            ]);
            for outcome in &report.outcomes {
                let decision = if outcome.rejects { "rejected" } else { "not rejected" };
                tests.row([
                    outcome.test.to_string(),
                    digits(outcome.statistic, 7),
                    p_value(outcome),
                    rejection_region(outcome),
                    decision.to_owned(),
                ]);
                let own = Some(&outcome.hypothesis)
                    .filter(|own| *own != hypothesis)
                    .map(|own| format!("; tests that {own}"));
                let interval = outcome.p_interval.map(|interval| format!("; p in {interval:.3}"));
                let conditional =
                    outcome.conditional_p_value.map(|p| format!("; exact conditional p = {}", digits(p, 2)));
                let asymptotic =
                    outcome.asymptotic_p_value.map(|p| format!("; large-sample p = {}", digits(p, 4)));
                tests.note(
                    [interval, asymptotic, conditional, own]
                        .into_iter()
                        .flatten()
                        .fold(format!("{} is {}", outcome.test, outcome.method), |line, part| line + &part)
                        + ".",
                );
            }
            let mut closing = Layout::default();
            warnings.iter().for_each(|warning| closing.note(format!("Warning: {warning}")));
            let parts = [
                Some(lead),
                Some(tests),
                (!report.estimates.is_empty()).then(|| estimates_layout(&report.estimates, report.alpha)),
                (!warnings.is_empty()).then_some(closing),
            ];
            parts.iter().flatten().map(|part| part.render(format)).collect::<Vec<_>>().join("\n")
        }
    }
}
