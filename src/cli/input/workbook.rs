//! Spreadsheet workbooks.

use std::io::Cursor;

use calamine::{Data, Reader};

use super::sheet::{Origin, Sheet};
use crate::failure::{Failure, Result, fail};

/// A zip archive (xlsx, ods) or an OLE file (xls).
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

pub fn read(bytes: Vec<u8>, wanted: Option<&str>) -> Result<Sheet> {
    let unreadable = |e: calamine::Error| Failure::new(format!("the file is not a readable workbook: {e}"));
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(&bytes[..])).map_err(unreadable)?;
    let names = workbook.sheet_names();
    let mut filled = vec![];
    for name in
        names.iter().filter(|name| wanted.is_none_or(|wanted| wanted.to_lowercase() == name.to_lowercase()))
    {
        let range = workbook.worksheet_range(name).map_err(unreadable)?;
        if !range.is_empty() {
            filled.push((name.as_str(), range));
        }
    }
    let range = match (&filled[..], wanted) {
        ([(_, range)], _) => range,
        ([], Some(wanted)) => fail!("no sheet '{wanted}' holds data; the sheets are {}", names.join(", ")),
        ([], None) => fail!("the workbook holds no data"),
        _ => fail!(
            "several sheets hold data; choose one with --sheet: {}",
            filled.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ")
        ),
    };
    let mut sheet = Sheet::new(Origin::Workbook);
    for (row, number) in range.rows().zip(range.start().map_or(0, |(row, _)| row as usize) + 1..) {
        let is_comment = matches!(row.first(), Some(Data::String(text)) if text.starts_with('#'));
        if !is_comment {
            sheet.push(number, row.iter().map(cell_text))?;
        }
    }
    Ok(sheet)
}

fn cell_text(cell: &Data) -> String {
    match cell {
        // A spreadsheet shows 15 digits, and what lies beyond them is the residue of its arithmetic.
        Data::Float(value) => format!("{value:.14e}").parse::<f64>().unwrap_or(*value).to_string(),
        Data::DateTime(time) if time.is_datetime() => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{milli:03}")
        }
        Data::DateTime(duration) => format!("a duration of {} days", duration.as_f64()),
        other => other.to_string(),
    }
}
