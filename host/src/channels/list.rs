//! Channel lists in CSV, as people and spreadsheets save them.

use super::columns::{Column, Columns, Extent};
use super::number::{decimal_mark, parse_hz};
use super::{Channel, MAX_CHANNELS};
use crate::text::{self, printable, quoted};
use crate::units::{frequency_exponent, split_unit};
use crate::{Error, Result};
use csv::StringRecord;
use std::path::Path;

/// Commas come after the rest because they also turn up inside numbers.
const DELIMITERS: [u8; 4] = *b"\t;|,";

/// The most rows of title and notes above the header.
const MAX_TITLE_ROWS: usize = 50;

/// Reads a list. Channels that it gives by centre alone are `width_hz` wide.
pub(super) fn read(
    path: &Path,
    width_hz: Option<f64>,
    assumptions: &mut Vec<String>,
) -> Result<Vec<Channel>> {
    let (name, bytes) = (printable(&path.to_string_lossy()), text::read_bytes(path)?);
    if text::unicode_encoding(&bytes).is_none() {
        assumptions
            .push(format!("{name} is in Windows-1252; if its names look wrong, save it as UTF-8"));
    }
    parse(&text::decode(&bytes), width_hz).map_err(|why| Error::Input(format!("{name}: {why}")))
}

fn parse(text: &str, width_hz: Option<f64>) -> std::result::Result<Vec<Channel>, String> {
    if text.starts_with("PK\x03\x04") {
        return Err("this is a workbook: save it as CSV".to_owned());
    }
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let table = Table::find(&text).ok_or(
        "no header names the columns: start with name,low_hz,high_hz or name,center_mhz,width_khz",
    )?;
    let mut channels = Vec::new();
    for row in table.body() {
        if channels.len() == MAX_CHANNELS {
            return Err(format!("there are over {MAX_CHANNELS} channels: split the list"));
        }
        let channel = table.channel(&row, width_hz);
        channels.push(channel.map_err(|why| format!("line {}: {why}", line_of(&text, &row)))?);
    }
    if channels.is_empty() {
        return Err("there is no channel below the header".to_owned());
    }
    Ok(channels)
}

/// The csv crate places a row at the blank lines before it.
fn line_of(text: &str, row: &StringRecord) -> usize {
    let start = row.position().map_or(0, |position| position.byte() as usize);
    let blank = text.bytes().skip(start).take_while(|&byte| byte == b'\n').count();
    1 + blank + text.bytes().take(start).filter(|&byte| byte == b'\n').count()
}

/// The rows that are not blank.
fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = StringRecord> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    // Valid text in rows of any length leaves nothing that can fail.
    reader.into_records().flatten().filter(|row| row.iter().any(|cell| !cell.is_empty()))
}

/// Whether a row is a comment or a spreadsheet's total. "#1" is a name, though.
fn is_remark(row: &StringRecord, columns: &Columns) -> bool {
    let numbered = |rest: &str| columns.name == Some(0) && rest.starts_with(char::is_numeric);
    let total = ["total", "totals", "sum"].iter().any(|word| row[0].eq_ignore_ascii_case(word));
    total || row[0].strip_prefix('#').is_some_and(|rest| !numbered(rest))
}

/// A list whose layout is known.
struct Table<'a> {
    text: &'a str,
    delimiter: u8,
    columns: Columns,
    header: Option<StringRecord>,
    /// The rows before the first channel.
    preamble: usize,
    decimal_mark: Option<char>,
}

impl<'a> Table<'a> {
    /// Finds the delimiter under which some row is a header or, failing that, the first row that
    /// is not a title is a channel.
    fn find(text: &'a str) -> Option<Self> {
        let table = |delimiter, columns, header, preamble| Self {
            text,
            delimiter,
            columns,
            header,
            preamble,
            decimal_mark: None,
        };
        let headed = DELIMITERS.into_iter().flat_map(|delimiter| {
            rows(text, delimiter).take(MAX_TITLE_ROWS).enumerate().filter_map(
                move |(index, row)| {
                    Some(table(delimiter, Columns::from_header(&row)?, Some(row), index + 1))
                },
            )
        });
        let bare = || {
            DELIMITERS.into_iter().find_map(|delimiter| {
                let is_title = |row: &StringRecord| {
                    row[0].starts_with("# ")
                        || row.iter().filter(|cell| !cell.is_empty()).count() == 1
                };
                let mut rows = rows(text, delimiter).take(MAX_TITLE_ROWS).enumerate();
                let (index, row) = rows.find(|(_, row)| !is_title(row))?;
                Some(table(delimiter, Columns::from_data(&row)?, None, index))
            })
        };
        // A title such as "Frequency" reads as a header too, but names fewer columns.
        let named =
            |table: &Self| table.columns.frequencies().count() + table.columns.name.iter().count();
        let mut table = headed.min_by_key(|table| std::cmp::Reverse(named(table))).or_else(bare)?;
        let evident = table.body().find_map(|row| {
            table.columns.frequencies().find_map(|column| decimal_mark(row.get(column.index)?))
        });
        // Spreadsheets turn to semicolons where the comma is the decimal mark.
        let commas = || {
            table.body().any(|row| {
                table
                    .columns
                    .frequencies()
                    .any(|column| row.get(column.index).is_some_and(|cell| cell.contains(',')))
            })
        };
        table.decimal_mark =
            evident.or_else(|| (table.delimiter == b';' && commas()).then_some(','));
        Some(table)
    }

    fn body(&self) -> impl Iterator<Item = StringRecord> {
        let rows = rows(self.text, self.delimiter).skip(self.preamble);
        rows.filter(|row| !is_remark(row, &self.columns) && Some(row) != self.header.as_ref())
    }

    fn channel(
        &self,
        row: &StringRecord,
        width_hz: Option<f64>,
    ) -> std::result::Result<Channel, String> {
        if row.iter().skip(self.columns.count).any(|cell| !cell.is_empty()) {
            return Err(
                "there are more cells than columns: put quotes round any that hold the separator"
                    .to_owned(),
            );
        }
        let cell = |index: usize| {
            // A space after the separator hides the quotes from the CSV reader.
            let cell = row.get(index).unwrap_or_default();
            let bare = cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"'));
            bare.filter(|bare| !bare.contains('"')).unwrap_or(cell)
        };
        let row_exponent = match self.columns.unit.map(cell).filter(|unit| !unit.is_empty()) {
            Some(unit) => Some(
                frequency_exponent(&unit.to_lowercase())
                    .ok_or_else(|| format!("{} is not Hz, kHz, MHz or GHz", quoted(unit)))?,
            ),
            None => None,
        };
        let hz = |column: Column| match cell(column.index) {
            "" => Err(format!(
                "column {} has no frequency: fill it in or remove the row",
                column.index + 1
            )),
            cell => {
                parse_hz(cell, column.exponent.or(row_exponent).unwrap_or(0), self.decimal_mark)
                    .map_err(|why| format!("{} {why}", quoted(cell)))
            }
        };
        let around =
            |center_hz: f64, width_hz: f64| center_hz - width_hz / 2.0..center_hz + width_hz / 2.0;
        let range_hz = match self.columns.extent {
            Extent::Edges { low, high } => hz(low)?..hz(high)?,
            Extent::Centred { center, width } => match width.filter(|width| !cell(width.index).is_empty()) {
                Some(width) => {
                    let has_unit = width.exponent.or(row_exponent).is_some() || !split_unit(cell(width.index)).1.is_empty();
                    if !has_unit && center.exponent.is_some_and(|exponent| exponent != 0) {
                        return Err("the centre has a unit but the width has none: put one in its heading".to_owned());
                    }
                    around(hz(center)?, hz(width)?)
                }
                None => around(hz(center)?, width_hz.ok_or("there is no width: add one, or give --channel-width")?),
            },
            Extent::Unlabelled([first, second]) => match (hz(first)?, hz(second)?) {
                (low_hz, high_hz) if low_hz < high_hz => low_hz..high_hz,
                _ => return Err("with no header, rows are low then high: add name,center_hz,width_hz on top if they are not".to_owned()),
            },
        };
        let mut channel = Channel::new(range_hz);
        if channel.width_hz() <= 0.0 {
            return Err(format!("{channel} has no width: the low edge must be below the high one"));
        }
        channel.name =
            self.columns.name.map(cell).filter(|name| !name.is_empty()).map(str::to_owned);
        Ok(channel)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn a_list_reads_the_same_however_it_was_saved() {
        let clean =
            parse("name,low_hz,high_hz\nMic 1,470100000,470300000\n#2,471000000,471025000\n", None)
                .unwrap();
        assert_eq!(clean[1].to_string(), "\"#2\" (471.000 to 471.025 MHz)");
        for text in [
            "Frequency\r\n;;\r\nNAME;Low (MHz);High (MHz)\r\n\r\nMic 1;470,1;470,3\r\n#2;471;471,025\r\n;;",
            "sep=;\nName;From MHz;To\nMic 1;470,100;470,300\n#2;471,000;471,025",
            "Channel\tCentre Frequency [MHz]\tBW (K Hz)\tMax power\rMic 1\t470.2\t200\t10\r#2\t471.0125\t25\t5",
            "# name, low, high\n# stage left\n\"Mic 1\", 470.1M, \"470.3 MHz\"\n#2, 471M, 471025k",
            "id,lowKHz,highKHz,label\n1,\"470,100.0\",\"470,300\",Mic 1\n2,471000,471025,#2",
            "Stage\nMic 1|470.1M|470.3M\n#2|471M|471.025M",
            "name,start,stop,unit\nMic 1,470.1,470.3,MHz\n#old,1,2\n#2,471000,471025,kHz\nTotal,8,9",
        ] {
            assert_eq!(parse(text, None).as_ref(), Ok(&clean), "{text}");
        }
        assert_eq!(parse("name,MHz\nMic 1,470.2", Some(200e3)).unwrap(), clean[..1]);
    }

    #[test]
    fn a_faulty_list_names_its_line_and_cause() {
        for (text, cause) in [
            ("", "no header"),
            ("Kanal;Von;Bis (MHz)\nA;1;2", "no header"),
            ("name,low,high\n", "no channel"),
            ("name,low,high\n\n\na,1,two", "line 4: \"two\" is not a frequency"),
            ("name,low,high\na,88,1,88,3", "more cells"),
            ("name,low,high\na,\"1,200\",\"1,300\"", "decimal comma"),
            ("name,low,high\na,2,1", "no width"),
            ("name,low,high\na,2", "column 3"),
            ("name,freq\na,2", "--channel-width"),
            ("name,freq MHz,width\na,98.1,200", "width has none"),
            ("a,98.1M,200k", "low then high"),
        ] {
            let error = parse(text, None).unwrap_err();
            assert!(error.contains(cause), "{text}: {error}");
        }
    }

    proptest! {
        #![proptest_config(crate::seeded(256))]

        #[test]
        fn any_text_gives_channels_or_one_line(
            text in "(name,low,high\n|freq;bw\n)?([0-9]{1,4}|[-,;.\"#eMé\t\r\n ]|[0-9],[0-9]{2}\n){0,20}"
        ) {
            match parse(&text, Some(1.0)) {
                Ok(channels) => prop_assert!(channels.iter().all(|c| c.width_hz() > 0.0 && c.width_hz().is_finite())),
                Err(why) => prop_assert!(!why.contains(['\n', '\r'])),
            }
        }

        #[test]
        fn written_channels_read_back(
            rows in prop::collection::vec(("[a-zé][a-z ,;\"<]{0,8}[a-z]", -3_000_000_i64..3_000_000, 1..9000_i64), 1..8),
            delimiter in prop::sample::select(&DELIMITERS[..]),
            mark in prop::sample::select(&[".", ","][..]),
        ) {
            let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
            writer.write_record(["Name", "Low kHz", "High kHz"]).unwrap();
            let khz = |hz: i64| format!("{:.4}", hz as f64 / 1e3).replace('.', mark);
            let mut expected = Vec::new();
            for (name, low, width) in rows {
                writer.write_record([&name, &khz(low), &khz(low + width)]).unwrap();
                expected.push(Channel { name: Some(name), ..Channel::new(low as f64..(low + width) as f64) });
            }
            let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
            prop_assert_eq!(parse(&text, None), Ok(expected));
        }
    }
}
