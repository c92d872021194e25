//! Channel lists in CSV, as people and spreadsheets save them.

use super::channel::{Channel, MAX_CHANNELS};
use super::columns::{Column, Columns, Extent};
use super::number::parse_hz;
use super::table::Table;
use crate::text::{self, printable, quoted};
use crate::units::{frequency_exponent, split_unit};
use crate::{Error, Result};
use csv::StringRecord;
use std::ops::Range;
use std::path::Path;

/// A value, or why the list cannot give it.
type Parsed<T> = std::result::Result<T, String>;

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

fn parse(text: &str, width_hz: Option<f64>) -> Parsed<Vec<Channel>> {
    if text.starts_with("PK\x03\x04") {
        return Err("this is a workbook: save it as CSV".to_owned());
    }
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let table = Table::find(&text).ok_or(
        "no header names the columns: start with name,low_hz,high_hz or name,center_mhz,width_khz",
    )?;
    let (mut channels, decimal_mark) = (Vec::new(), table.decimal_mark());
    for cells in table.body() {
        if channels.len() == MAX_CHANNELS {
            return Err(format!("there are over {MAX_CHANNELS} channels: split the list"));
        }
        let channel =
            Row { cells: &cells, columns: &table.columns, decimal_mark }.channel(width_hz);
        channels.push(channel.map_err(|why| format!("line {}: {why}", table.line_of(&cells)))?);
    }
    if channels.is_empty() {
        return Err("there is no channel below the header".to_owned());
    }
    Ok(channels)
}

/// One channel's cells, with what it takes to read them.
struct Row<'a> {
    cells: &'a StringRecord,
    columns: &'a Columns,
    decimal_mark: Option<char>,
}

impl Row<'_> {
    fn channel(&self, width_hz: Option<f64>) -> Parsed<Channel> {
        if self.cells.iter().skip(self.columns.count).any(|cell| !cell.is_empty()) {
            return Err(
                "there are more cells than columns: quote any that hold the separator".into()
            );
        }
        let mut channel = Channel::new(match self.columns.extent {
            Extent::Edges { low, high } | Extent::Unlabelled([low, high]) => {
                self.hz(low)?..self.hz(high)?
            }
            Extent::Centred { center, width } => self.around(center, width, width_hz)?,
        });
        if channel.width_hz() <= 0.0 {
            return Err(match self.columns.extent {
                Extent::Unlabelled(_) => "with no header, rows are low then high: add one".into(),
                _ => format!("{channel} has no width: the low edge must be below the high one"),
            });
        }
        channel.name = self.columns.name.and_then(|index| self.cell(index)).map(str::to_owned);
        Ok(channel)
    }

    fn around(
        &self,
        center: Column,
        width: Option<Column>,
        usual_width_hz: Option<f64>,
    ) -> Parsed<Range<f64>> {
        let width_hz = match width.and_then(|column| Some((column, self.cell(column.index)?))) {
            Some((column, cell)) => {
                let has_unit = self.exponent(column)?.is_some() || !split_unit(cell).1.is_empty();
                if !has_unit && center.exponent.is_some_and(|exponent| exponent != 0) {
                    return Err("the centre has a unit but the width has none: add one".into());
                }
                self.hz(column)?
            }
            None => usual_width_hz.ok_or("there is no width: add one, or give --channel-width")?,
        };
        let center_hz = self.hz(center)?;
        Ok(center_hz - width_hz / 2.0..center_hz + width_hz / 2.0)
    }

    fn hz(&self, column: Column) -> Parsed<f64> {
        let Some(cell) = self.cell(column.index) else {
            return Err(format!(
                "column {} is empty: fill it in or remove the row",
                column.index + 1
            ));
        };
        parse_hz(cell, self.exponent(column)?.unwrap_or(0), self.decimal_mark)
            .map_err(|why| format!("{} {why}", quoted(cell)))
    }

    /// The unit of a column's heading, or else that of the row.
    fn exponent(&self, column: Column) -> Parsed<Option<i32>> {
        match (column.exponent, self.columns.unit.and_then(|index| self.cell(index))) {
            (None, Some(unit)) => frequency_exponent(&unit.to_lowercase())
                .map(Some)
                .ok_or_else(|| format!("{} is not Hz, kHz, MHz or GHz", quoted(unit))),
            (exponent, _) => Ok(exponent),
        }
    }

    /// A cell, unless it is empty.
    fn cell(&self, index: usize) -> Option<&str> {
        let cell = self.cells.get(index)?;
        // A space after the separator hides the quotes from the CSV reader.
        let bare = cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"'));
        Some(bare.filter(|bare| !bare.contains('"')).unwrap_or(cell))
            .filter(|cell| !cell.is_empty())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channels::table::DELIMITERS;
    use proptest::prelude::*;

    #[test]
    fn a_list_reads_the_same_however_it_was_saved() {
        let clean =
            parse("name,low_hz,high_hz\nMic 1,470100000,470300000\n#2,471000000,471025000\n", None)
                .unwrap();
        assert_eq!(clean[1].to_string(), "\"#2\" (471.000 to 471.025 MHz)");
        for text in [
            "Frequency\r\n;;\r\nNAME;Low (MHz);High (MHz)\r\n\r\n\
             Mic 1;470,1;470,3\r\n#2;471;471,025\r\n;;",
            "sep=;\nName;From MHz;To\nMic 1;470,100;470,300\n#2;471,000;471,025",
            "Channel\tCentre Frequency [MHz]\tBW (K Hz)\tMax power\r\
             Mic 1\t470.2\t200\t10\r#2\t471.0125\t25\t5",
            "# name, low, high\n# stage left\n\"Mic 1\", 470.1M, \"470.3 MHz\"\n#2, 471M, 471025k",
            "id,lowKHz,highKHz,label\n1,\"470,100.0\",\"470,300\",Mic 1\n2,471000,471025,#2",
            "Stage\nMic 1|470.1M|470.3M\n#2|471M|471.025M",
            "name,start,stop,unit\nMic 1,470.1,470.3,MHz\n#old,1,2\n\
             #2,471000,471025,kHz\nTotal,8,9",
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
            text in "(name,low,high\n|freq;bw\n)?\
                     ([0-9]{1,4}|[-,;.\"#eMé\t\r\n ]|[0-9],[0-9]{2}\n){0,20}"
        ) {
            match parse(&text, Some(1.0)) {
                Ok(channels) => prop_assert!(channels.iter().all(|c| c.low_hz < c.high_hz)),
                Err(why) => prop_assert!(!why.contains(['\n', '\r'])),
            }
        }

        #[test]
        fn written_channels_read_back(
            rows in prop::collection::vec(
                ("[a-zé][a-z ,;\"<]{0,8}[a-z]", -3_000_000_i64..3_000_000, 1..9000_i64),
                1..8,
            ),
            delimiter in prop::sample::select(&DELIMITERS[..]),
            mark in prop::sample::select(&[".", ","][..]),
        ) {
            let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
            writer.write_record(["Name", "Low kHz", "High kHz"]).unwrap();
            let khz = |hz: i64| format!("{:.4}", hz as f64 / 1e3).replace('.', mark);
            let mut expected = Vec::new();
            for (name, low, width) in rows {
                writer.write_record([&name, &khz(low), &khz(low + width)]).unwrap();
                let channel = Channel::new(low as f64..(low + width) as f64);
                expected.push(Channel { name: Some(name), ..channel });
            }
            let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
            prop_assert_eq!(parse(&text, None), Ok(expected));
        }
    }
}
