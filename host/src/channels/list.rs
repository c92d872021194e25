//! Channel lists in CSV, as people and spreadsheets save them.

use super::channel::{Channel, MAX_CHANNELS};
use super::columns::{Column, Columns, Extent};
use super::number::parse_hz;
use super::table::Table;
use crate::text::{self, quoted, shown_path};
use crate::units::{frequency_exponent, split_unit};
use crate::{Error, Result};
use csv::StringRecord;
use std::ops::Range;
use std::path::Path;

/// A value, or why the list cannot give it.
type Parsed<T> = std::result::Result<T, String>;

/// The units that a list may leave out, as powers of ten.
const UNITS: [(i32, &str); 4] = [(0, "Hz"), (3, "kHz"), (6, "MHz"), (9, "GHz")];

/// What a radio programmer means by a width in words.
const NAMED_WIDTHS_HZ: [(&str, f64); 2] = [("narrow", 12.5e3), ("wide", 25e3)];

/// Reads a list. Channels that it gives by centre alone are `width_hz` wide, and numbers with no
/// unit are in the one that suits `band_hz`.
pub(super) fn read(
    path: &Path,
    width_hz: Option<f64>,
    band_hz: &Range<f64>,
    assumptions: &mut Vec<String>,
) -> Result<Vec<Channel>> {
    let (name, bytes) = (shown_path(path), text::read_bytes(path)?);
    if text::unicode_encoding(&bytes).is_none() {
        assumptions
            .push(format!("{name} is in Windows-1252; if its names look wrong, save it as UTF-8"));
    }
    let parsed = parse(&text::decode(&bytes), width_hz, band_hz);
    let (channels, unit) = parsed.map_err(|why| Error::Input(format!("{name}: {why}")))?;
    if unit != UNITS[0].1 {
        assumptions.push(format!("{name} is in {unit}, the only unit that fits the band"));
    }
    Ok(channels)
}

/// The channels, and the unit of the numbers that have none.
fn parse(
    text: &str,
    width_hz: Option<f64>,
    band_hz: &Range<f64>,
) -> Parsed<(Vec<Channel>, &'static str)> {
    if text.starts_with("PK\x03\x04") {
        return Err("this is a workbook: save it as CSV".to_owned());
    }
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let table = Table::find(&text, width_hz.is_some() && band_hz.start > 0.0).ok_or(
        "no header names the columns: start with name,low_hz,high_hz or name,center_mhz,width_khz",
    )?;
    let (mut channels, decimal_mark) = (Vec::new(), table.decimal_mark());
    let (exponent, unit) = missing_unit(&table, decimal_mark, width_hz, band_hz)?;
    for cells in table.body() {
        if channels.len() == MAX_CHANNELS {
            return Err(format!("there are over {MAX_CHANNELS} channels: split the list"));
        }
        let row = Row { cells: &cells, columns: &table.columns, decimal_mark, exponent };
        let channel = row.channel(width_hz);
        channels.push(channel.map_err(|why| format!("line {}: {why}", table.line_of(&cells)))?);
    }
    if channels.is_empty() {
        return Err("there is no channel below the header".to_owned());
    }
    Ok((channels, unit))
}

/// The unit of the frequencies that have none: Hz, unless only another puts any in the band.
fn missing_unit(
    table: &Table,
    decimal_mark: Option<char>,
    width_hz: Option<f64>,
    band_hz: &Range<f64>,
) -> Parsed<(i32, &'static str)> {
    let bare = |cells: StringRecord| {
        Row { cells: &cells, columns: &table.columns, decimal_mark, exponent: 0 }.bare_numbers()
    };
    let rows: Vec<_> = table.body().take(MAX_CHANNELS).filter_map(bare).collect();
    if band_hz.contains(&0.0) {
        // These are offsets, unless they are all far closer to zero than a channel is wide.
        let is_tiny =
            |[low, _]: &[f64; 2]| width_hz.is_some_and(|hz| *low > 0.0 && *low < hz / 2.0);
        let is_centred = matches!(table.columns.extent, Extent::Centred { width: None, .. });
        if is_centred && rows.len() > 1 && rows.iter().all(is_tiny) {
            return Err("the frequencies seem not to be Hz: give their unit, or --center".into());
        }
        return Ok(UNITS[0]);
    }
    let mut fitting = UNITS.into_iter().filter(|&(exponent, _)| {
        let is_inside =
            |number: f64| (band_hz.start..=band_hz.end).contains(&(number * 10_f64.powi(exponent)));
        rows.iter().any(|row| row.iter().copied().all(is_inside))
    });
    match (fitting.next().unwrap_or(UNITS[0]), fitting.next()) {
        ((1.., one), Some((_, other))) => Err(format!(
            "the frequencies could be {one} or {other}: put the unit in the heading, or give --range"
        )),
        (unit, _) => Ok(unit),
    }
}

/// One channel's cells, with what it takes to read them.
struct Row<'a> {
    cells: &'a StringRecord,
    columns: &'a Columns,
    decimal_mark: Option<char>,
    /// The unit of the numbers that have none.
    exponent: i32,
}

impl Row<'_> {
    /// Its edges, or its centre twice, if nothing gives their unit.
    fn bare_numbers(&self) -> Option<[f64; 2]> {
        let [low, high] = match self.columns.extent {
            Extent::Edges { low, high } | Extent::Unlabelled([low, high]) => [low, high],
            Extent::Centred { center, .. } => [center; 2],
        };
        let bare = |column| self.hz(column).ok().filter(|_| self.has_unit(column) == Ok(false));
        Some([bare(low)?, bare(high)?])
    }

    fn has_unit(&self, column: Column) -> Parsed<bool> {
        let in_cell = self.cell(column.index).is_some_and(|cell| !split_unit(cell).1.is_empty());
        Ok(in_cell || self.exponent(column)?.is_some())
    }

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
        channel.name = self
            .columns
            .name
            .and_then(|index| self.cell(index))
            .map(text::from_cell)
            .map(str::to_owned);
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
                if !self.has_unit(column)? && center.exponent.unwrap_or(self.exponent) != 0 {
                    return Err("the centre has a unit but the width has none: add one".into());
                }
                let named =
                    NAMED_WIDTHS_HZ.iter().find(|(name, _)| cell.eq_ignore_ascii_case(name));
                named.map_or_else(|| self.hz(column), |&(_, hz)| Ok(hz))?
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
        parse_hz(cell, self.exponent(column)?.unwrap_or(self.exponent), self.decimal_mark)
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

    fn parse(text: &str, width_hz: Option<f64>) -> Parsed<Vec<Channel>> {
        super::parse(text, width_hz, &(-1.0..1.0)).map(|(channels, _)| channels)
    }

    #[test]
    fn lists_with_no_unit_take_the_one_that_fits_the_band() {
        let read = |text: &str, band_hz| super::parse(text, Some(12.5e3), &band_hz);
        for (text, unit) in [
            ("446.00625\n446.1\n", "MHz"),
            ("PMR\n446,00625\n446,1\n", "MHz"),
            ("446006.25\n446100", "kHz"),
            ("446006250,\n446100000,", "Hz"),
            ("One,446.00625\nTwo,446.1", "MHz"),
            ("446.0;446.0125\n446.09375;446.10625", "MHz"),
            (
                "Location,Name,Frequency,Offset\n0,A,446.006250,0.6\n1,,,0.6\n2,B,446.100000,5",
                "MHz",
            ),
            (
                "No.,Channel Name,Receive Frequency,Transmit Frequency,Band Width\n\
                 1,A,446.00625,441,12.5K\n2,B,446.1,441,Narrow",
                "MHz",
            ),
        ] {
            let (channels, found) = read(text, 445e6..447e6).expect(text);
            let edges_hz = Vec::from_iter(channels.iter().flat_map(|it| [it.low_hz, it.high_hz]));
            assert_eq!(edges_hz, [446e6, 446_012_500.0, 446_093_750.0, 446_106_250.0], "{text}");
            assert_eq!(found, unit);
        }
        assert!(read("2412\n2437", 1e6..6e9).unwrap_err().contains("kHz or MHz"));
        assert!(read("446.1\n446.2", -1e6..1e6).unwrap_err().contains("--center"));
        let unsure = read("freq,bw\n446.1,12.5", 445e6..447e6).unwrap_err();
        assert!(unsure.contains("width has none"), "{unsure}");
    }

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
                     ([0-9]{1,4}|[-,;.\"#eMé\t\r\n ]|[0-9],[0-9]{2}\n){0,20}",
            low_hz in prop::sample::select(&[-1e7, 1e5][..]),
        ) {
            match super::parse(&text, Some(1.0), &(low_hz..1e7)) {
                Ok((channels, _)) => prop_assert!(channels.iter().all(|c| c.low_hz < c.high_hz)),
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
