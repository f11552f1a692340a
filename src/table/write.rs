//! Writing a table: long for programs, wide for people.

use serde_json::json;

use super::layout::pretty;
use super::{Cell, FORMAT_VERSION, Format, Layout, Table};
use crate::law::{Method, Parameter};
use crate::number::{Accuracy, Exact, Keep, Number, Rounding, Standing, Tail, Value};

/// People are shown only digits of an f64 that its error budget vouches for.
const FLOAT_SHOWN: Rounding = Rounding(Keep::Significant(10));

pub(crate) fn for_people(value: &Value) -> String {
    match value.number {
        Number::Float(x) if value.interval.is_none_or(|interval| interval.lower == interval.upper) => {
            Exact::try_from(x).map_or_else(|_| value.to_string(), |x| x.round(FLOAT_SHOWN).to_string())
        }
        _ => value.to_string(),
    }
}

impl Table {
    /// Writes the table. CSV and JSON are long, with a record for each cell: the law's parameters,
    /// then `alpha`, `tail`, `value` and `standing`. The other formats are wide, as a journal prints.
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Csv => self.long().render(format),
            Format::Json => pretty(&json!({
                "version": FORMAT_VERSION,
                "law": self.design.base.family().name(),
                "cells": self.long().records(),
            })),
            _ => self.wide().render(format),
        }
    }

    /// The route by which the values were computed, unless it is the default.
    fn route(&self) -> Option<&'static str> {
        Some(self.design.base.method()).filter(|method| *method != Method::default()).map(Method::name)
    }

    fn long(&self) -> Layout {
        let fields = |cell: &Cell| {
            let mut fields: Vec<_> =
                cell.spec.labels().map(|(parameter, text)| (parameter.name(), text)).collect();
            fields.extend([("alpha", cell.alpha.to_plain_string()), ("tail", cell.tail.to_string())]);
            let Some(interval) = cell.value.interval else {
                fields.extend([
                    ("value", cell.value.to_string()),
                    ("standing", cell.value.standing.to_string()),
                ]);
                fields.extend(self.route().map(|name| ("method", name.to_owned())));
                return fields;
            };
            let (simulation, shown) = (cell.spec.simulation(), |x: f64| format!("{:.6}", Number::Float(x)));
            let value = if let Number::Float(x) = cell.value.number {
                shown(x)
            } else {
                cell.value.number.to_string()
            };
            fields.extend([
                ("value", value),
                ("standing", cell.value.standing.to_string()),
                ("lower", shown(interval.lower)),
                ("upper", shown(interval.upper)),
            ]);
            fields.extend([
                ("replications", simulation.replications().to_string()),
                ("seed", simulation.seed().to_string()),
            ]);
            fields
        };
        let mut layout = Layout::new(fields(&self.cells[0]).into_iter().map(|(name, _)| name));
        self.cells.iter().for_each(|cell| layout.row(fields(cell).into_iter().map(|(_, text)| text)));
        layout
    }

    /// Parameters run down and levels across. With one level and two grids, the second goes across.
    fn wide(&self) -> Layout {
        let design = &self.design;
        let varying =
            design.axes.iter().filter(|(parameter, values)| values.len() > 1 || *parameter == Parameter::N);
        let mut down: Vec<_> = varying.map(|(parameter, values)| (*parameter, values.len())).collect();
        let levels = design.levels.len() * design.tails.len();
        let across = if levels == 1 && down.len() > 1 { down.pop() } else { None };
        // A window that was chosen for each row is shown beside the row.
        let window = |cell: &Cell| cell.spec.get(Parameter::Window).map(<[Exact]>::to_vec);
        let is_chosen = design.axes.iter().all(|(p, _)| *p != Parameter::Window)
            && self.cells.iter().any(|cell| window(cell) != window(&self.cells[0]));
        down.extend((is_chosen && across.is_none()).then_some((Parameter::Window, 1)));
        let is_down = |parameter: &Parameter| down.iter().any(|(other, _)| other == parameter);
        let width = across.map_or(levels, |(_, count)| count);

        // With both tails the upper levels are mirrored, so that the values rise along a row.
        let mut order: Vec<usize> = (0..width).collect();
        if design.tails.len() == 2 {
            order[width / 2..].reverse();
        }
        let heading = |cell: &Cell| match across {
            Some((parameter, _)) => {
                let value = cell
                    .spec
                    .labels()
                    .find(|(other, _)| *other == parameter)
                    .unwrap_or((parameter, String::new()))
                    .1;
                (String::new(), format!("{parameter}={value}"))
            }
            // A bare level above 1/2 in the upper tail would be read as a cumulative probability.
            None if cell.tail == Tail::Upper && cell.alpha > cell.alpha.complement() => {
                (cell.tail.to_string(), format!("alpha={}", cell.alpha.to_plain_string()))
            }
            None => (cell.tail.to_string(), cell.alpha.to_plain_string()),
        };
        let stub = down.iter().map(|(parameter, _)| (String::new(), parameter.to_string()));
        let mut layout =
            Layout::grouped(stub.chain(order.iter().map(|&i| heading(&self.cells[i]))).collect());
        for row in self.cells.chunks(width) {
            let stub = row[0].spec.labels().filter(|(parameter, _)| is_down(parameter)).map(|(_, text)| text);
            layout.row(stub.chain(order.iter().map(|&i| for_people(&row[i].value))));
        }

        let first = &self.cells[0];
        let is_shown = |p: &Parameter| is_down(p) || is_chosen && *p == Parameter::Window;
        let fixed =
            first.spec.labels().filter(|(p, _)| !is_shown(p) && across.is_none_or(|(other, _)| other != *p));
        let mut title = format!("Critical values of {}", first.spec.family());
        title.extend(fixed.map(|(parameter, text)| format!(", {parameter} = {text}")));
        if across.is_some() {
            title += &format!(", {} tail, alpha = {}", first.tail, first.alpha.to_plain_string());
        }
        title.extend(self.route().map(|name| format!(", by the method {name}")));
        let standing = self.cells.iter().map(|cell| cell.value.standing).max().unwrap_or(Standing::Exact);
        let simulation = first.spec.simulation();
        layout.title(match design.accuracy {
            _ if standing == Standing::Simulated => {
                format!(
                    "{title} (simulated, {} replications, seed {}; the last digit may be off by one)",
                    simulation.replications(),
                    simulation.seed()
                )
            }
            Accuracy::Rounded(rounding) => format!("{title} ({standing}, {rounding})"),
            _ => format!("{title} ({standing})"),
        })
    }
}
