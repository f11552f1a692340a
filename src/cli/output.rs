//! Where results go: standard output or a file, and notes and progress on standard error.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use truetail::table::{Format, Progress};

use crate::failure::{Failure, Result, fail};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum FormatName {
    Text,
    Json,
    Csv,
    #[value(alias = "md")]
    Markdown,
    #[value(alias = "tex")]
    Latex,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// The form of the output [default: by the extension of --output, else text]
    #[arg(long, ignore_case = true)]
    format: Option<FormatName>,

    /// Write to this file, which is replaced only once the result is complete
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Output {
    /// The format, which must be one of `served`. Also finds a hopeless target before the work starts.
    pub fn format(&self, served: &[Format]) -> Result<Format> {
        self.output.iter().try_for_each(|path| check_target(path))?;
        let to_format = |name| match name {
            FormatName::Text => Format::Text,
            FormatName::Json => Format::Json,
            FormatName::Csv => Format::Csv,
            FormatName::Markdown => Format::Markdown,
            FormatName::Latex => Format::Latex,
        };
        let extension = self
            .output
            .as_ref()
            .and_then(|path| FormatName::from_str(path.extension()?.to_str()?, true).ok());
        match self.format.map(to_format) {
            Some(format) if served.contains(&format) => Ok(format),
            Some(format) => fail!(
                "{}",
                format!("this command writes {served:?}, not {format:?}")
                    .to_lowercase()
                    .replace(['[', ']'], "")
            ),
            None => Ok(extension.map(to_format).filter(|format| served.contains(format)).unwrap_or_default()),
        }
    }

    pub fn write(&self, text: &str) -> Result<()> {
        match &self.output {
            Some(path) if path != Path::new("-") => write_file(path, text),
            _ => print(text),
        }
    }
}

pub const TEXT_OR_JSON: &[Format] = &[Format::Text, Format::Json];
pub const EVERY_FORMAT: &[Format] =
    &[Format::Text, Format::Json, Format::Csv, Format::Markdown, Format::Latex];

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn check_target(path: &Path) -> Result<()> {
    if path.is_dir() {
        fail!("cannot write {}: it is a folder", path.display());
    }
    if !folder_of(path).is_dir() {
        fail!("cannot write {}: the folder {} does not exist", path.display(), folder_of(path).display());
    }
    Ok(())
}

/// Replaces a file in one step, so that a reader or an interruption never meets half of it.
pub fn write_file(path: &Path, text: &str) -> Result<()> {
    let replace = || -> io::Result<()> {
        let existing = path.metadata().ok();
        if existing.as_ref().is_some_and(|file| !file.is_file()) || path.starts_with("/dev") {
            return std::fs::write(path, text);
        }
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        // Made like any new file, so that the umask decides its permissions.
        let mut draft =
            tempfile::Builder::new().make_in(folder_of(&target), |draft| std::fs::File::create_new(draft))?;
        if let Some(existing) = existing {
            draft.as_file().set_permissions(existing.permissions())?;
        }
        draft.write_all(text.as_bytes())?;
        draft.as_file().sync_all()?;
        draft.persist(target).map(drop).map_err(|e| e.error)
    };
    replace().map_err(|e| Failure::new(format!("cannot write {}: {e}", path.display())))
}

/// Writes to standard output. A reader that has gone away, as `head` does, is no error.
pub fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(e) if e.kind() != io::ErrorKind::BrokenPipe => fail!("cannot write the output: {e}"),
        _ => Ok(()),
    }
}

/// Writes a line to standard error, if that is still there.
pub fn tell(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}

pub fn json(value: &serde_json::Value) -> String {
    format!("{value:#}\n")
}

/// Runs `work` with a progress bar, which shows only on a terminal.
pub fn with_progress<T>(label: &str, work: impl FnOnce(Progress<'_>) -> T) -> T {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len} {elapsed}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::no_length()
        .with_style(style)
        .with_message(label.to_owned())
        .with_finish(ProgressFinish::AndClear);
    work(&|done, total| {
        bar.set_length(total as u64);
        bar.set_position(bar.position().max(done as u64));
    })
}
