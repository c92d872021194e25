//! Each format is written here as its program writes it, saved in every way, and read back.

use super::{Sweep, SweepFile};
use crate::input::{Input, Options};
use proptest::prelude::*;
use rand::prelude::{Rng, SeedableRng, StdRng};
use std::time::Duration;

const FIRST_HZ: f64 = 470e6;
const STEP_HZ: f64 = 250e3;
const HOP_LEVELS: usize = 20;

/// Each sweep's levels, at [`hz`] of their places.
type Levels = Vec<Vec<f32>>;
type Writer = fn(&Levels) -> String;

const WRITERS: [(&str, Writer); 11] = [
    ("rtl_power", rtl_power),
    ("hackrf_sweep", hackrf_sweep),
    ("soapy_power", soapy_power),
    ("two columns", rtl_power_fftw),
    ("two columns", |all| points(all, "", |hz, db| format!("{hz}, {db:.2} -120.00 \r\n"))),
    ("two columns", |all| points(all, "", |hz, db| format!("{:.3},{db:.2}\n", hz / 1e6))),
    ("two columns", |all| {
        points(all, "Level (dBm)\tFrequency (GHz)\n", |hz, db| {
            format!("{db:.2}\t{:.5}\n", hz / 1e9)
        })
    }),
    ("WSM", wsm),
    ("RF Explorer", |all| rf_explorer(all, true)),
    ("RF Explorer", |all| rf_explorer(all, false)),
    ("Workbench", sdb2),
];

fn hz(place: usize) -> f64 {
    FIRST_HZ + STEP_HZ * place as f64
}

fn random_levels(seed: u64) -> Levels {
    let mut rng = StdRng::seed_from_u64(seed);
    let (sweeps, hops) = (rng.random_range(1..4), rng.random_range(2..4));
    // Neighbours differ, as they all but always do in the files that do not repeat a level.
    let mut level =
        |place: usize| (4 * rng.random_range(-2900..-500) + 2 * (place as i32 % 2)) as f32 / 100.0;
    (0..sweeps).map(|_| (0..hops * HOP_LEVELS).map(&mut level).collect()).collect()
}

fn listed(levels: &[f32], before: &str) -> String {
    levels.iter().map(|db| format!("{before}{db:.2}")).collect()
}

/// For each sweep, a row for each hop from its second, its low end and its levels.
fn hops(all: &Levels, is_reversed: bool, row: impl Fn(usize, f64, &[f32]) -> String) -> String {
    let sweep = |(second, levels): (usize, &Vec<f32>)| {
        let hops = levels.chunks(HOP_LEVELS).enumerate();
        let mut rows =
            Vec::from_iter(hops.map(|(hop, levels)| row(second, hz(hop * HOP_LEVELS), levels)));
        rows[1..].sort_by(|a, b| if is_reversed { b.cmp(a) } else { a.cmp(b) });
        rows.concat()
    };
    all.iter().enumerate().map(sweep).collect()
}

fn rtl_power(all: &Levels) -> String {
    hops(all, false, |second, low, levels| {
        let (high, last) = (low + 5e6, levels[HOP_LEVELS - 1]);
        format!(
            "2024-05-01, 12:00:0{second}, {low}, {high}, {STEP_HZ:.2}, 64{}, {last:.2}\n",
            listed(levels, ", ")
        )
    })
}

fn hackrf_sweep(all: &Levels) -> String {
    hops(all, true, |second, center, levels| {
        let (low, levels) = (center - STEP_HZ / 2.0, listed(levels, ", "));
        format!(
            "2024-05-01, 12:00:0{second}.250000, {low}, {}, {STEP_HZ:.2}, 80{levels}\n",
            low + 5e6
        )
    })
}

fn soapy_power(all: &Levels) -> String {
    hops(all, false, |second, low, levels| {
        let (high, levels) = (low + 5e6, listed(levels, ", "));
        format!("2024-05-01, 12:00:0{second}, {low:.1}, {high:.1}, {STEP_HZ:.1}, 32000{levels}\n")
    })
}

fn rtl_power_fftw(all: &Levels) -> String {
    hops(all, false, |second, low, levels| {
        let rows = levels
            .iter()
            .zip(0..)
            .map(|(db, at)| format!("{:e} {db:.2}\n", low + STEP_HZ * f64::from(at)));
        format!(
            "# soapy_power output\n# Acquisition start: 2024-05-01 12:00:0{second}\n#\n\
             # frequency [Hz] power spectral density [dB/Hz]\n{}\n",
            String::from_iter(rows)
        )
    })
}

fn points(all: &Levels, heading: &str, row: impl Fn(f64, f32) -> String) -> String {
    let rows =
        all.iter().flat_map(|levels| levels.iter().enumerate().map(|(at, &db)| row(hz(at), db)));
    heading.to_owned() + &String::from_iter(rows)
}

fn wsm(all: &Levels) -> String {
    let heading = "Receiver;EM 2050\nDate/Time;01-05-2024 12-00-00 PM\nRFUnit;dBm\n\n\
        Frequency Range [kHz];470000;490000;250\nFrequency;RF level (%);RF level;Memory (%);Memory\n";
    points(all, heading, |hz, db| format!("{};12.5;{db:.2};;\n", hz / 1e3))
        + "\nMarker;0\nIndex;Comment\n\nScales;2\nLevel (%);Level (units)\n37.5;15\n100;40\n"
}

fn rf_explorer(all: &Levels, has_heading: bool) -> String {
    let count = all[0].len();
    let mut text = format!(
        "RF Explorer CSV data file: RFExplorer PC Client - Format v005\nStart Frequency: 470MHZ\n\
         Step Frequency: 250KHZ\nTotal data entries: {}\nData points per entry: {count}\n",
        all.len()
    );
    if has_heading {
        let frequencies = String::from_iter((0..count).map(|at| format!(",{:08.3}", hz(at) / 1e6)));
        text += &format!("Sweep,Date,Time,Milliseconds{frequencies}\n");
    }
    for (at, levels) in all.iter().enumerate() {
        let time = if has_heading { format!(",5/1/2024,12:00:0{at},.250") } else { String::new() };
        text += &format!("{at}{time}{}\n", listed(levels, ","));
    }
    text
}

fn sdb2(all: &Levels) -> String {
    let frequencies =
        String::from_iter((0..all[0].len()).map(|at| format!("  <f>{}</f>\n", hz(at) / 1e3)));
    let set = |levels: &Vec<f32>| {
        let values = String::from_iter(levels.iter().map(|db| format!("  <v>{db:.2}</v>\n")));
        format!(
            "<data_set freq_units=\"KHz\" ampl_units=\"dBm\" scale_factor=\"1\">\n{values}</data_set>\n"
        )
    };
    format!(
        "<?xml version=\"1.0\"?>\n<scan_data_source>\n<data_sets no_data_value=\"-140\">\n\
         <freq_set>\n{frequencies}</freq_set>\n{}</data_sets><markers/></scan_data_source>\n",
        String::from_iter(all.iter().map(set))
    )
}

fn open(bytes: &[u8], options: &Options) -> Result<Box<SweepFile>, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    match Input::open(file.path(), options).map_err(|error| error.to_string())? {
        Input::Sweeps(file) => Ok(file),
        Input::Recording(_) => Err("a recording".to_owned()),
    }
}

fn read_with(bytes: &[u8], options: &Options) -> Result<(Vec<Sweep>, Box<SweepFile>), String> {
    let (mut file, mut sweep, mut sweeps) = (open(bytes, options)?, Sweep::default(), Vec::new());
    while file.read(&mut sweep).map_err(|error| error.to_string())? {
        sweeps.push(sweep.clone());
        sweeps.last_mut().unwrap().levels.sort_by(|a, b| a.center_hz.total_cmp(&b.center_hz));
    }
    Ok((sweeps, file))
}

fn read(text: impl AsRef<[u8]>) -> Result<(Vec<Sweep>, Box<SweepFile>), String> {
    read_with(text.as_ref(), &Options::default())
}

/// The levels, which must lie at [`hz`] of their places.
fn placed(sweeps: &[Sweep]) -> Levels {
    for (at, level) in sweeps.iter().flat_map(|sweep| sweep.levels.iter().enumerate()) {
        assert!((level.center_hz - hz(at)).abs() < 1.0, "level {at}: {level:?}");
        assert!((f64::from(level.width_hz) - STEP_HZ).abs() < 1.0, "level {at}: {level:?}");
    }
    sweeps.iter().map(|sweep| sweep.levels.iter().map(|level| level.db).collect()).collect()
}

fn centers_hz(text: &str) -> Vec<f64> {
    read(text).unwrap().0[0].levels.iter().map(|level| level.center_hz).collect()
}

/// What editors and spreadsheets do to a table. Each of the six lowest bits of `ways` asks for one thing.
fn edited(mut text: String, ways: u8) -> String {
    let asks = |bit: u8| ways >> bit & 1 == 1;
    if asks(0) {
        text = text.replace(',', ";").replace('.', ",");
    }
    let mut delimiters = [";", "\t", ","].into_iter().take(if asks(0) { 2 } else { 3 });
    let delimiter = delimiters.find(|it| text.contains(it));
    let each_line = |text: &str, edit: &dyn Fn(&str) -> String| {
        text.lines().map(|line| edit(line) + "\n").collect()
    };
    if let Some(delimiter) = delimiter.filter(|_| asks(1)) {
        text = each_line(&text, &|line| {
            Vec::from_iter(line.split(delimiter).map(|cell| format!("\"{cell}\""))).join(delimiter)
        });
    }
    if let Some(delimiter) = delimiter.filter(|_| asks(2)) {
        text = each_line(&text, &|line| format!("{line}{delimiter}{delimiter}"));
    }
    if asks(3) {
        text =
            format!("B\u{fc}hne 2, frequency scan of 470-490 MHz\n2024-05-01 12:00:00\n\n{text}");
    }
    if asks(4) {
        text = each_line(&text, &|line| format!("{line}\n"));
    }
    if asks(5) { text.trim_end().to_owned() } else { text }
}

fn encoded(text: &str, ending: &str, encoding: usize) -> Vec<u8> {
    let text = text.replace("\r\n", "\n").replace('\n', ending);
    let marked = format!("\u{feff}{text}");
    match encoding {
        0 => text.into(),
        1 => marked.into(),
        2 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        3 => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        4 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ => text.chars().map(|c| c as u8).chain([0x1a]).collect(),
    }
}

proptest! {
    #![proptest_config(crate::seeded(96))]

    #[test]
    fn every_format_gives_its_levels_however_it_was_saved(
        seed: u64, ways: u8, ending in prop::sample::select(&["\n", "\r\n", "\r"][..]), encoding in 0..6_usize
    ) {
        let levels = random_levels(seed);
        for (format, write) in WRITERS {
            let text = if format == "Workbench" { write(&levels) } else { edited(write(&levels), ways) };
            let (sweeps, file) = read(encoded(&text, ending, encoding)).unwrap_or_else(|error| panic!("{error}\n{text}"));
            prop_assert_eq!(&placed(&sweeps), &levels, "{}", text);
            prop_assert_eq!((file.about.format, file.about.cut_line), (format, None));
        }
    }

    #[test]
    fn a_file_cut_anywhere_gives_only_true_levels_or_names_the_line(seed: u64, share in 0.6..1.0) {
        let levels = random_levels(seed);
        for (_, write) in WRITERS {
            let text = write(&levels);
            let text = &text[..(share * text.len() as f64) as usize];
            let sweeps = match read(text) {
                Ok((sweeps, file)) => {
                    prop_assert!(file.about.cut_line.is_none_or(|line| line == text.lines().count() as u64));
                    sweeps
                }
                Err(error) => {
                    prop_assert!(error.contains(", line "), "{}", error);
                    continue;
                }
            };
            for (sweep, levels) in sweeps.iter().zip(&levels) {
                for level in &sweep.levels {
                    let place = ((level.center_hz - FIRST_HZ) / STEP_HZ).round() as usize;
                    prop_assert!(level.db == levels[place] || level.db.is_nan(), "{:?} of {}", level, text);
                }
            }
        }
    }

    #[test]
    fn a_spoilt_level_is_named_with_its_line(seed: u64, place in 0..2 * HOP_LEVELS) {
        let mut levels = random_levels(seed);
        levels.push(levels[0].clone());
        levels[1][place] = -1.11;
        for (_, write) in WRITERS {
            let text = write(&levels).replace("-1.11", "-1.l1");
            let line = 1 + text.lines().position(|line| line.contains("-1.l1")).unwrap();
            let error = read(&text).err().unwrap_or_default();
            prop_assert!(error.contains(&format!("line {line}: \"-1.l1")), "{} for {}", error, text);
        }
    }

    #[test]
    fn no_damage_makes_a_panic_or_a_level_out_of_bounds(
        seed: u64, damage in prop::collection::vec((0.0..1.0, prop::sample::select(&b"0123456789.,;:-e \n\"<>/"[..])), 1..12)
    ) {
        for (_, write) in WRITERS {
            let mut bytes = write(&random_levels(seed)).into_bytes();
            for &(share, byte) in &damage {
                let at = (share * bytes.len() as f64) as usize;
                bytes[at] = byte;
            }
            for level in read(bytes).iter().flat_map(|(sweeps, _)| sweeps).flat_map(|sweep| &sweep.levels) {
                prop_assert!(level.center_hz.abs() < 2e12 && level.width_hz >= 0.0 && !level.db.is_infinite());
            }
        }
    }
}

#[test]
fn a_comma_may_be_both_delimiter_and_decimal_mark() {
    let levels = random_levels(1);
    let both = |text: String| text.replace('.', ",");
    for text in [
        points(&levels, "", |hz, db| format!("{:.3},{db}\n", hz / 1e6)),
        rtl_power(&levels),
        rf_explorer(&levels, false),
    ] {
        assert_eq!(placed(&read(both(text)).unwrap().0), levels);
    }
}

#[test]
fn a_hop_is_placed_as_its_writer_meant() {
    let row = |range: &str, levels: &str| format!("2024-05-01, 12:00:00, {range}, 9, {levels}\n");
    // Cropped, with two levels more than its range holds; and with its step cut to whole hertz.
    assert_eq!(
        centers_hz(&row("1000, 1200, 100.00", "-1, -2, -3, -4, -4")),
        [900.0, 1000.0, 1100.0, 1200.0]
    );
    assert_eq!(centers_hz(&row("1000, 1403, 100", "-1, -2, -3, -4, -4"))[2], 1201.5);
    // rtl_power's hops of one level adjoin, and our own export's lone channels do not.
    let first = row("10000000, 11000000, 1000000.00", "-1, -1");
    assert_eq!(
        centers_hz(&(first.clone() + &row("11000000, 12000000, 1000000.00", "-2, -2"))),
        [10.5e6, 11.5e6]
    );
    assert_eq!(
        centers_hz(&(first + &row("15000000, 16000000, 1000000.00", "-2, -2"))),
        [10e6, 15e6]
    );
}

#[test]
fn the_unit_of_frequency_is_the_headings_or_else_follows_from_the_size() {
    for (heading, first, step, first_hz) in [
        ("", 470.0, 0.025, 470e6),
        ("", 470e3, 25.0, 470e6),
        ("", 470e6, 25e3, 470e6),
        ("", 500e3, 4e3, 500e3),
        ("Hz,dBm\n", 500e3, 25.0, 500e3),
        ("Scan of 2 GHz\nfreq_khz,level\n", 7000.0, 1.0, 7e6),
    ] {
        let rows =
            String::from_iter((0..5).map(|at| format!("{},-90.5\n", first + step * f64::from(at))));
        let (sweeps, file) = read(heading.to_owned() + &rows).unwrap();
        assert_eq!(sweeps[0].levels[0].center_hz, first_hz);
        assert_eq!(file.about.assumptions.is_empty(), !heading.is_empty());
    }
    assert_eq!(centers_hz("2.4 GHz -90 dBm\n2500 MHz -91 dBm\n"), [2.4e9, 2.5e9]);
}

#[test]
fn what_was_not_measured_is_nan_and_a_gap_is_no_step() {
    let levels = |text: &str| read(text).unwrap().0.swap_remove(0).levels;
    let hop = levels("2024-05-01, 12:00:00, 0, 500, 100.00, 9, -1, nan, -inf, -1.#J, -2, -2\n");
    assert_eq!(
        Vec::from_iter(hop.iter().map(|level| level.db.is_nan())),
        [false, true, true, true, false]
    );
    assert!(levels(&sdb2(&vec![vec![-90.0, -140.0, -90.0]]))[1].db.is_nan());
    let apart = levels("1,-9\n2,-9\n3,-9\n50,-9\n90,-9\n91,-9\n92,-9\n");
    assert!(apart.iter().all(|level| level.width_hz == 1e6), "{apart:?}");
    assert_eq!(levels("Frequency;RF level (%);RF level\n470000;25;\n470025;50;\n")[1].db, -60.0);
}

#[test]
fn a_trace_of_minima_is_passed_over_for_the_next() {
    for (heading, db) in [
        ("Frequency,Min,Max", -60.0),
        ("Freq (MHz),Min Hold (dBm),Average (dBm)", -60.0),
        ("Frequency,Average (dBm),Min (dBm)", -99.5),
        ("Frequency,Min (dBm),Phase", -99.5),
    ] {
        let (sweeps, _) = read(format!("{heading}\n470,-99.5,-60\n471,-99.5,-60\n")).unwrap();
        assert_eq!(sweeps[0].levels[0].db, db, "{heading}");
    }
}

#[test]
fn a_trace_of_minima_alone_is_judged_with_a_caution() {
    let (_, file) = read("Freq (MHz),Min Hold (dBm)\n470,-99.5\n471,-99.5\n").unwrap();
    assert!(file.about.assumptions.iter().any(|said| said.contains("no signal pauses")));
}

#[test]
fn a_part_of_a_log_is_chosen_by_its_times() {
    let levels = vec![random_levels(1).swap_remove(0); 6];
    let options = Options {
        start: Duration::from_secs(2),
        duration: Some(Duration::from_secs(3)),
        ..Options::default()
    };
    for write in [rtl_power, rtl_power_fftw, |all: &Levels| rf_explorer(all, true)] {
        let (sweeps, _) = read_with(write(&levels).as_bytes(), &options).unwrap();
        assert_eq!(Vec::from_iter(sweeps.iter().flat_map(|sweep| sweep.time_s)), [2.0, 3.0, 4.0]);
    }
    assert!(read_with(wsm(&levels).as_bytes(), &options).err().unwrap().contains("gives no times"));
}

#[test]
fn what_would_be_misread_is_refused_with_its_line() {
    let hop = "2024-05-01, 12:00:00, 0, 400, 100.00, 9, -1, -2, -3, -4, -4\n";
    let samples = String::from_iter((0..40_u32).map(|at| format!("{},-1\n", at.pow(5) % 101)));
    for (text, message) in [
        (
            "\nname,low,high\nA,1,2\n".to_owned(),
            "line 2: \"name,low,high\" begins a text file in which no sweep",
        ),
        ("470,1e-9\n471,2e-9\n472,1e-6\n".to_owned(), "line 1: the levels are not in decibels"),
        (
            "Frequency,Power (mW)\n470,3\n471,2\n".to_owned(),
            "line 2: the levels are not in decibels",
        ),
        ("Frequency,Power (pW)\n470,3\n471,2\n".to_owned(), "the levels are not in decibels"),
        ("-90,470000\n-91,470025\n".to_owned(), "line 1: 4.7e5 is no level"),
        (
            "kHz;dBm\n470.025;-99,5\n470.050;-99,5\n".to_owned(),
            "line 2: \"470.025\" may have a mark",
        ),
        ("MHz,dBm\n470000000,-9\n470025000,-9\n".to_owned(), "line 2: no analyser reaches"),
        ("4.7E+08,-90\n".repeat(9), "line 1: most frequencies from here on are the same"),
        (
            (0..9).map(|row| format!("{row},88.{row},-90\n")).collect(),
            "line 1: the second column only rises",
        ),
        (samples, "line 1: the frequencies from here on are in no order"),
        ("470,-90\n471,-90\noops\n472,-90\n".to_owned(), "line 3: \"oops\" is not a row"),
        (
            format!("{hop}{}\n{hop}", &hop[..48]),
            "line 2: the row has 2 levels where its frequencies call for 4",
        ),
        (format!("{hop}{}", hop.replace("400", "-400")), "line 2: the row's low and high"),
        (format!("{hop}{}\n", "1".repeat(33 << 20)), "line 2: the line is over 32 MB"),
        (
            sdb2(&vec![vec![-90.0; 3]]).replace("factor=\"1", "factor=\"10"),
            "line 9: scale_factor \"10\"",
        ),
        (format!("<scan_data_source>{}", "<a>".repeat(99)), "line 1: the XML is broken"),
    ] {
        let error = read(text).err().unwrap_or_default();
        assert!(error.contains(message), "{error:?} lacks {message:?}");
    }
}

#[test]
fn samples_are_never_taken_for_text() {
    let mut rng = StdRng::seed_from_u64(1);
    for (middle, spread) in [(127, 1), (128, 3), (127, 40), (50, 2), (11, 1), (0, 2)] {
        let mut sample = || (middle + rng.random_range(-spread..=spread)) as i16;
        let bytes = Vec::from_iter((0..4096).map(|_| sample() as u8));
        let words = Vec::from_iter((0..2048).flat_map(|_| sample().to_le_bytes()));
        assert!(!super::recognises(&bytes) && !super::recognises(&words), "{middle} {spread}");
    }
    assert!(!super::recognises(b"{\n\"global\": {\"core:datatype\": \"cu8\"}}\n"));
}
