use super::*;

fn find(name: &str) -> Result<Preset> {
    Preset::read(&Catalogue::new(None).find(Path::new(name))?)
}

fn channels(name: &str) -> Vec<Channel> {
    find(name).unwrap().channels(None, None).unwrap()
}

#[test]
fn every_file_of_the_crate_is_built_in_and_names_its_source() {
    let files = Catalogue::new(Some(Path::new(env!("CARGO_MANIFEST_DIR")).join("bands"))).entries;
    assert_eq!(files.len(), Catalogue::new(None).entries.len());
    for entry in files {
        assert!(entry.path().is_some(), "{}", entry.name);
        assert!(!find(&entry.name).unwrap().source.is_empty(), "{}", entry.name);
        let channels = channels(&entry.name);
        assert!(channels.iter().all(|channel| channel.name.is_some()), "{}", entry.name);
        assert!(channels.is_sorted_by(|a, b| a.low_hz < b.low_hz), "{}", entry.name);
    }
}

#[test]
fn each_band_has_its_published_count_width_and_ends() {
    for (band, count, width_khz, ends) in [
        ("fm-us", 100, 200.0, [("88.1", 88.1), ("107.9", 107.9)]),
        ("fm-eu", 204, 200.0, [("87.6", 87.6), ("107.9", 107.9)]),
        ("tv-us", 23, 6e3, [("TV 14", 473.0), ("TV 36", 605.0)]),
        ("tv-eu", 28, 8e3, [("TV 21", 474.0), ("TV 48", 690.0)]),
        ("mics-us", 5819, 200.0, [("TV 14", 470.1), ("Duplex gap", 662.9)]),
        ("mics-eu", 9132, 200.0, [("TV 21", 470.1), ("863-865", 864.9)]),
        ("airband", 760, 25.0, [("118.000", 118.0), ("136.975", 136.975)]),
        ("airband-8.33", 2280, 8.3333, [("118.005", 118.0), ("136.990", 136.991_666_7)]),
        ("pmr446", 16, 12.5, [("1", 446.00625), ("16", 446.19375)]),
        ("lpd433", 69, 25.0, [("1", 433.075), ("69", 434.775)]),
        ("frs", 22, 12.5, [("15", 462.55), ("14", 467.7125)]),
        ("lorawan-eu868", 8, 125.0, [("3", 867.1), ("2", 868.5)]),
        ("lorawan-us915", 64, 125.0, [("0", 902.3), ("63", 914.9)]),
        ("meshtastic-us", 104, 250.0, [("Slot 1", 902.125), ("Slot 104", 927.875)]),
        ("meshtastic-eu", 1, 250.0, [("Slot 1", 869.525); 2]),
        ("802.15.4", 16, 2e3, [("11", 2405.0), ("26", 2480.0)]),
        ("wifi-2.4", 13, 20e3, [("1", 2412.0), ("13", 2472.0)]),
        ("wifi-5", 25, 20e3, [("36", 5180.0), ("165", 5825.0)]),
        ("fpv-raceband", 8, 20e3, [("R1", 5658.0), ("R8", 5917.0)]),
        ("fpv-a", 8, 20e3, [("A8", 5725.0), ("A1", 5865.0)]),
        ("fpv-b", 8, 20e3, [("B1", 5733.0), ("B8", 5866.0)]),
        ("fpv-e", 8, 20e3, [("E4", 5645.0), ("E8", 5945.0)]),
        ("fpv-f", 8, 20e3, [("F1", 5740.0), ("F8", 5880.0)]),
    ] {
        let channels = channels(band);
        assert_eq!(channels.len(), count, "{band}");
        assert!(channels.iter().all(|c| (c.width_hz() - width_khz * 1e3).abs() < 0.1), "{band}");
        for (channel, (name, mhz)) in [&channels[0], &channels[count - 1]].into_iter().zip(ends) {
            assert_eq!(channel.name.as_deref(), Some(name), "{band}");
            assert!((channel.center_hz() - mhz * 1e6).abs() < 0.1, "{band}: {channel}");
        }
    }
}

#[test]
fn thirds_of_25_khz_meet_exactly_and_have_the_names_that_pilots_dial() {
    let channels = channels("airband-8.33");
    assert!(channels.windows(2).all(|pair| pair[0].high_hz == pair[1].low_hz));
    let names = Vec::from_iter(channels[..5].iter().flat_map(|c| c.name.as_deref()));
    assert_eq!(names, ["118.005", "118.010", "118.015", "118.030", "118.035"]);
}

#[test]
fn a_microphone_is_named_for_its_tv_channel_and_stays_inside_its_range() {
    let channels = channels("mics-eu");
    let name = |hz| channels.iter().find(|c| c.center_hz() == hz).and_then(|c| c.name.as_deref());
    let names = [477.9e6, 477.925e6, 478.1e6, 607.9e6, 607.925e6, 614.075e6, 614.1e6].map(name);
    let [a, b, c, d, e] = ["TV 21", "TV 21-22", "TV 22", "TV 38", "TV 39"].map(Some);
    assert_eq!(names, [a, b, c, d, None, None, e]);
}

#[test]
fn a_width_keeps_fixed_centres_and_a_step_keeps_to_what_can_be_dialled() {
    let narrow = find("tv-us").unwrap().channels(Some(1e6), None).unwrap();
    assert_eq!((narrow[0].low_hz, narrow[0].high_hz), (472.5e6, 473.5e6));
    let wide = find("mics-us").unwrap().channels(Some(260e3), Some(1e6)).unwrap();
    assert_eq!([wide[0].center_hz(), wide[1].center_hz()], [470.15e6, 471.15e6]);
    assert_eq!(wide.len(), 138 + 2 + 6);
}

#[test]
fn widths_and_steps_that_cannot_be_met_are_refused() {
    for (band, width_hz, step_hz, cure) in [
        ("tv-us", None, Some(1e6), "leave the step out"),
        ("tv-us", Some(1e10), None, "below 0 Hz"),
        ("mics-us", Some(1e9), None, "narrower"),
        ("mics-us", None, Some(0.01), "wider step"),
        ("mics-us", None, Some(f64::NAN), "at least"),
        ("mics-us", Some(0.0), None, "at least"),
    ] {
        let said = find(band).unwrap().channels(width_hz, step_hz).unwrap_err().to_string();
        assert!(said.contains(cure), "{said}");
    }
}

#[test]
fn a_channel_whose_edges_round_together_is_refused() {
    let text = "version = 1\n[[channel]]\ncenter = '900000G'\nwidth = '0.01 Hz'";
    let preset = Preset { parts: file::parse(text).unwrap().parts, ..find("frs").unwrap() };
    assert!(preset.channels(None, None).unwrap_err().to_string().contains("wider ones"));
}

#[test]
fn an_unknown_name_is_answered_with_the_nearest() {
    assert_eq!(find(" PMR446").unwrap().name, "pmr446");
    for (name, answer) in [
        ("mics", "choose one of mics-eu, mics-us"),
        ("TV", "choose one of tv-eu, tv-us"),
        ("mic-eu", "did you mean mics-eu?"),
        ("tv_us", "did you mean tv-us?"),
        ("wi-fi", "did you mean wifi-2.4, wifi-5?"),
        ("raceband", "did you mean fpv-raceband?"),
        ("marine", "choose one of 802.15.4, airband"),
        ("", "choose one of 802.15.4, airband"),
    ] {
        let said = find(name).unwrap_err().to_string();
        assert!(said.contains(answer), "{said}");
    }
}

#[test]
fn a_fault_in_a_file_is_given_with_its_line_and_cure() {
    let raster = "version = 1\n[[raster]]\nfirst = '1M'\nstep = '25k/3'\ncount = 3\nname = 'a'\n\
        [[range]]\nlow = '2M'\nhigh = '3M'\nstep = '1k'\nwidth = '2k'\nname = 'b'";
    assert!(file::parse(raster).is_ok());
    for (old, new, line, cure) in [
        ("version = 1", "", "line 1", "version = 1"),
        ("version = 1", "version = 2\nnew = 1", "version 2", "newer"),
        ("'1M'", "1M", "line 3", "quotes"),
        ("'1M'", "88.1", "line 3", "with a unit"),
        ("'1M'", "'88.1'", "line 3", "with a unit"),
        ("'1M'", "'1 Hz'", "line 2", "below 0 Hz"),
        ("k/3", "k/0", "line 4", "25/3 kHz"),
        ("'25k/3'", "'-1k'", "line 4", "at least"),
        ("'25k/3'", "'900000G'\nwidth = '1k'", "line 2", "unit of `step`"),
        ("count = 3", "", "line 2", "`count`"),
        ("count = 3", "count = 0", "line 2", "raise `count`"),
        ("count = 3", "count = 4000000000", "line 2", "split it"),
        ("count", "cuont", "line 5", "`count`"),
        ("'a'", "'{n}'", "line 6", "{number}"),
        ("'3M'", "'1M'", "line 7", "`high`"),
        ("'b'", "'{number}'", "line 7", "`number_every`"),
    ] {
        let said = file::parse(&raster.replace(old, new)).err().unwrap();
        assert!(said.contains(line) && said.contains(cure), "{new}: {said}");
    }
    assert!(file::parse("version = 1").err().unwrap().contains("[[raster]]"));
}

#[cfg(unix)]
#[test]
fn the_folder_follows_the_environment() {
    let folder = |set: &[(&str, &str)]| {
        catalogue::user_folder(|name| set.iter().find(|pair| pair.0 == name).map(|p| p.1.into()))
    };
    let (home, xdg) = (("HOME", "/h"), "XDG_CONFIG_HOME");
    assert_eq!(folder(&[]), None);
    assert_eq!(folder(&[home, (xdg, "x")]), Some("/h/.config/holescan/bands".into()));
    assert_eq!(folder(&[home, (xdg, "/x")]), Some("/x/holescan/bands".into()));
    assert_eq!(folder(&[home, ("HOLESCAN_BANDS", "b")]), Some("b".into()));
}
