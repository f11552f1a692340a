//! `accuracy`: the error budgets, from the table that the tests use.

use clap::Args;
use truetail::special::Function;
use truetail::table::{Format, Layout};

use crate::failure::Result;
use crate::output::{EVERY_FORMAT, Output};

#[derive(Args)]
pub struct Accuracy {
    #[command(flatten)]
    output: Output,
}

impl Accuracy {
    pub fn run(&self) -> Result<()> {
        let format = self.output.format(EVERY_FORMAT)?;
        let mut layout = Layout::new(["function", "arguments", "f64 error budget", "what it is"]);
        for function in Function::ALL {
            layout.row([
                function.name(),
                &function.arguments().join(" "),
                &function.budget().to_string(),
                function.summary(),
            ]);
        }
        let table = layout.render(format);
        self.output.write(&if format == Format::Markdown {
            include_str!("accuracy.md").replace("{functions}\n", &table)
        } else {
            table
        })
    }
}
