//! WAV and SigMF, well formed and otherwise.

use super::*;
use proptest::prelude::*;

/// 1000 loud cs16 samples.
fn cs16() -> Vec<u8> {
    noise(1000, 3000.0).iter().flat_map(|&value| (value as i16).to_le_bytes()).collect()
}

fn expected() -> Vec<Sample> {
    drain(&mut piped(&cs16(), &raw("cs16")).unwrap())
}

fn chunk_claiming(name: &str, size: u32, body: &[u8]) -> Vec<u8> {
    [name.as_bytes(), &size.to_le_bytes(), body].concat()
}

fn chunk(name: &str, body: &[u8]) -> Vec<u8> {
    [chunk_claiming(name, body.len() as u32, body), vec![0; body.len() % 2]].concat()
}

fn fmt(coding: u16, channels: u16, bits: u16) -> Vec<u8> {
    let fields = [coding, channels, 48_000, 0, 0, 0, channels * bits / 8, bits, 22, bits, 0, 0, 1];
    chunk("fmt ", &fields.map(u16::to_le_bytes).concat())
}

fn wav(chunks: &[Vec<u8>]) -> Vec<u8> {
    chunk("RIFF", &[b"WAVE".to_vec(), chunks.concat()].concat())
}

fn auxi() -> Vec<u8> {
    let time = [2024_u16, 5, 3, 1, 12, 30, 15, 0].map(u16::to_le_bytes).concat();
    chunk("auxi", &[&time[..], &time, &7_100_000_u32.to_le_bytes()].concat())
}

const META: &str = r#"{"global": {"core:datatype": "ci16_le", "core:sample_rate": 1000},
    "captures": [{"core:sample_start": 0, "core:frequency": 1e8,
                  "core:datetime": "2024-05-01T00:00:00Z"}]}"#;

fn archive(meta: &str) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for (name, bytes) in [("a/a.sigmf-data", &cs16()[..]), ("a/a.sigmf-meta", meta.as_bytes())] {
        let mut header = tar::Header::new_ustar();
        header.set_size(bytes.len() as u64);
        builder.append_data(&mut header, name, bytes).unwrap();
    }
    builder.into_inner().unwrap()
}

fn pair(meta: &str, data: &[u8], options: &Options) -> Result<Recording> {
    saved(&[("a.sigmf-meta", meta.as_bytes()), ("a.sigmf-data", data)], options)
}

#[test]
fn every_shape_of_container_gives_all_the_samples_and_nothing_else() {
    let (data, stereo) = (cs16(), fmt(1, 2, 16));
    let list = chunk("LIST", &[b'x'; 999]);
    let ds64 = chunk("ds64", &[0, data.len() as u64, 0].map(u64::to_le_bytes).concat());
    let mut rf64 =
        wav(&[ds64, stereo.clone(), chunk_claiming("data", u32::MAX, &data), list.clone()]);
    rf64[..8].copy_from_slice(b"RF64\xff\xff\xff\xff");
    let pieces =
        data.chunks(400).flat_map(|piece| [chunk("kiwi", &[7; 9]), chunk("data", piece)].concat());
    let mut files = vec![
        wav(&[list.clone(), fmt(0xfffe, 2, 16), chunk("data", &data), list]),
        wav(&[stereo.clone(), pieces.collect()]),
        [wav(&[stereo.clone(), chunk("data", &data)]), b"TAG and a title".to_vec()].concat(),
        rf64,
        archive(META),
    ];
    let wrong_lengths = [0, 400, 0x7fff_ffff, u32::MAX, 4_000_000];
    files.extend(
        wrong_lengths.map(|size| wav(&[stereo.clone(), chunk_claiming("data", size, &data)])),
    );
    for (index, bytes) in files.iter().enumerate() {
        let mut file = saved(&[("a", bytes)], &Options::default()).unwrap();
        assert_eq!(file.metadata.samples, Some(1000), "{index}");
        file.source.restart().unwrap();
        assert!(drain(&mut file) == expected(), "{index}");
        assert_eq!(file.monitor.counts().cut_short, index == files.len() - 1, "{index}");
        assert!(drain(&mut piped(bytes, &Options::default()).unwrap()) == expected(), "{index}");
    }
}

#[test]
fn a_file_cut_between_its_data_chunks_is_reported() {
    let whole = wav(&[fmt(1, 2, 16), chunk("data", &cs16()), chunk("data", &cs16())]);
    let mut recording = piped(&whole[..whole.len() - 4005], &Options::default()).unwrap();
    assert!(drain(&mut recording) == expected() && recording.monitor.counts().cut_short);
}

#[test]
fn the_auxi_chunk_gives_the_centre_and_beats_the_name() {
    let xml = "<?xml version=\"1.0\"?><Definition RadioCenterFreq=\"7100000\"/>";
    let xml = chunk("auxi", &xml.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let (format, data) = (fmt(1, 2, 16), chunk("data", &cs16()));
    for chunks in [
        [format.clone(), auxi(), data.clone()],
        [format.clone(), data.clone(), auxi()],
        [format, xml, data],
    ] {
        let metadata =
            saved(&[("a_5000kHz.wav", &wav(&chunks))], &Options::default()).unwrap().metadata;
        assert_eq!((metadata.center_hz, metadata.sample_rate_hz), (Some(7.1e6), 48e3));
    }
}

#[test]
fn sigmf_captures_set_the_centre_time_and_extent() {
    let meta = META.replace(
        "}]",
        r#"}, {"core:sample_start": 600, "CORE:Frequency": "2e8", "core:header_bytes": 6}]"#,
    );
    let data = [&cs16()[..2400], b"header", &cs16()[2400..]].concat();
    let from = |millis| {
        pair(&meta, &data, &Options { start: Duration::from_millis(millis), ..Options::default() })
            .unwrap()
    };
    let (mut first, mut second) = (from(100), from(600));
    assert_eq!((first.metadata.center_hz, second.metadata.center_hz), (Some(1e8), Some(2e8)));
    assert_eq!(
        first.metadata.start_time,
        Some(SystemTime::UNIX_EPOCH + Duration::from_millis(1_714_521_600_100))
    );
    assert!(first.metadata.assumptions[1].contains("retune"));
    assert!([drain(&mut first), drain(&mut second)].concat() == expected()[100..]);
}

#[test]
fn the_header_and_the_name_are_compared() {
    let open = |name: &str, center_hz: u64| {
        let mut auxi = auxi();
        auxi[40..].copy_from_slice(&(center_hz as u32).to_le_bytes());
        let bytes = wav(&[fmt(1, 2, 16), auxi, chunk("data", &cs16())]);
        let mut recording = saved(&[(name, &bytes)], &Options::default()).unwrap();
        drain(&mut recording);
        (recording.metadata.center_hz.unwrap(), recording.monitor.counts().warnings(1.0).concat())
    };
    assert_eq!(open("a_5.8GHz.wav", 5_806_000_000), (5.806e9, String::new()));
    assert_eq!(open("a_10489MHz.wav", u32::MAX.into()), (10.489e9, String::new()));
    assert_eq!(open("a_7110kHz.wav", 7_100_000), (7.1e6, String::new()));
    let (center_hz, warning) = open("a_145MHz.wav", 7_100_000);
    assert!(center_hz == 7.1e6 && warning.contains("but 145 MHz by the file name"), "{warning}");
    let lone = Options { sample_rate_hz: Some(2.4e6), ..Options::default() };
    assert_eq!(saved(&[("a_2.4M.cs16", &cs16())], &lone).unwrap().metadata.center_hz, None);
}

#[test]
fn stereo_that_holds_one_sound_is_real() {
    let mono = piped(&wav(&[fmt(1, 1, 16), chunk("data", &cs16())]), &Options::default());
    let expected = drain(&mut mono.unwrap());
    type Spread = fn([u8; 2]) -> [[u8; 2]; 2];
    let spreads: [Spread; 4] =
        [|it| [it, it], |it| [it, [it[0] ^ 1, it[1]]], |it| [it, [0; 2]], |it| [[0; 2], it]];
    for spread in spreads {
        let data: Vec<_> = cs16().as_chunks().0.iter().flat_map(|&it| spread(it)).collect();
        let bytes = wav(&[fmt(1, 2, 16), chunk("data", data.as_flattened())]);
        let mut recording = saved(&[("a_7074kHz.wav", &bytes)], &Options::default()).unwrap();
        assert!(recording.metadata.format.is_real() && recording.metadata.center_hz.is_none());
        recording.source.restart().unwrap();
        assert!(drain(&mut recording) == expected);
        assert!(!piped(&bytes, &raw("cs16")).unwrap().metadata.format.is_real());
    }
}

fn sdriq(time: u64, bits: u32, data: &[u8]) -> Vec<u8> {
    let longs = [5_800_000_000, time, bits.into()].map(u64::to_le_bytes).concat();
    let head = [&48_000_u32.to_le_bytes()[..], &longs].concat();
    let check = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&head);
    [&head[..], &check.to_le_bytes(), data].concat()
}

#[test]
fn sdrangel_files_are_read_at_both_widths() {
    let widen = |&word: &[u8; 2]| (i32::from(i16::from_le_bytes(word)) << 8).to_le_bytes();
    let wide: Vec<_> = cs16().as_chunks().0.iter().flat_map(widen).collect();
    for bytes in [sdriq(1_700_000_000, 16, &cs16()), sdriq(1_700_000_000_000, 24, &wide)] {
        let mut recording = piped(&bytes, &Options::default()).unwrap();
        let Metadata { center_hz, sample_rate_hz, start_time, gain, .. } = recording.metadata;
        assert_eq!((center_hz, sample_rate_hz, gain), (Some(5.8e9), 48e3, 1.0));
        assert_eq!(start_time, Some(SystemTime::UNIX_EPOCH + Duration::from_secs(1_700_000_000)));
        assert!(drain(&mut recording) == expected());
        assert!(refusal(saved(&[("a.sdriq", &bytes[4..])], &raw(""))).contains("lacks the header"));
    }
}

#[test]
fn metadata_beside_a_data_file_is_used_only_if_it_is_that_files() {
    let with = |field: &str| META.replacen("1000", &format!("1000, {field}"), 1);
    for (meta_name, meta, center_hz) in [
        ("a.sigmf-meta", META.to_owned(), Some(1e8)),
        ("a.cs16.sigmf-meta", with(r#""core:dataset": "a.cs16""#), Some(1e8)),
        ("a.sigmf-meta", with(r#""core:dataset": "b.cs16""#), None),
        ("a.sigmf-meta", with(r#""core:metadata_only": true"#), None),
    ] {
        let recording = saved(&[("a.cs16", &cs16()), (meta_name, meta.as_bytes())], &raw(""));
        assert_eq!(recording.unwrap().metadata.center_hz, center_hz, "{meta}");
    }
    let data = cs16();
    let files = [("a.cs16", &data[..]), ("a.sigmf-meta", META.as_bytes()), ("a.sigmf-data", &data)];
    assert_eq!(saved(&files, &raw("")).unwrap().metadata.center_hz, None);
}

#[test]
fn sigmf_times_take_any_number_of_decimals() {
    for time in ["00.250000000000999Z", "00.25"] {
        let meta = META.replace("00Z", time);
        let start_time = pair(&meta, &cs16(), &Options::default()).unwrap().metadata.start_time;
        let expected = SystemTime::UNIX_EPOCH + Duration::from_millis(1_714_521_600_250);
        assert_eq!(start_time, Some(expected), "{time}");
    }
}

#[test]
fn faulty_headers_name_their_cause() {
    let (data, none) = (chunk("data", &cs16()), Options::default());
    let with = |field: &str| pair(&META.replacen("1000", field, 1), &cs16(), &none);
    for (result, cause) in [
        (piped(&wav(&[fmt(1, 6, 16), data.clone()]), &none), "6 channels"),
        (piped(&wav(&[fmt(0x55, 2, 16), data.clone()]), &none), "save it as PCM"),
        (piped(&wav(&[chunk_claiming("fmt ", u32::MAX, &[]), data.clone()]), &none), "damaged"),
        (piped(&wav(&[fmt(1, 2, 16)]), &none), "no data chunk"),
        (piped(&wav(&[data]), &none), "no fmt chunk"),
        (piped(&archive(META)[..3000], &none), "cut short"),
        (piped(b"PK\x03\x04....", &none), "zip"),
        (saved(&[("a.wav", b"ID3")], &none), "lacks the header"),
        (saved(&[("a.sigmf-meta", META.as_bytes())], &none), "a.sigmf-data"),
        (pair(&META.replace("[", &format!("[{}", "{},".repeat(1 << 20))), &cs16(), &none), "split"),
        (with("1000,"), "line 1"),
        (with("-5"), "sample rate of -5"),
        (with("\"fast\""), "core:sample_rate"),
        (with("1, \"core:num_channels\": 2"), "2 channels"),
        (with("1, \"core:dataset\": \"../b\""), "same folder"),
    ] {
        let message = refusal(result);
        assert!(message.contains(cause), "{cause}: {message}");
    }
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn a_damaged_file_gives_one_line_or_no_more_than_it_holds(
        kind in 0..4,
        damage in prop::collection::vec(
            (0..600_usize, prop::sample::select(&b"\0\x01\x7f\xff19-e\""[..]), 1..5_usize),
            0..4,
        ),
        length in 0..12_000_usize,
    ) {
        let mut bytes = match kind {
            0 => wav(&[fmt(1, 2, 16), auxi(), chunk("data", &[9; 16]), chunk("data", &cs16())]),
            1 => archive(META),
            2 => META.into(),
            _ => sdriq(1, 24, &cs16()),
        };
        let header = [130, 600, META.len() - 5, 40][kind as usize];
        for (at, byte, count) in damage {
            bytes[at % header..][..count].fill(byte);
        }
        bytes.truncate(length);
        let none = Options::default();
        let results = match kind {
            2 => vec![saved(&[("a.sigmf-meta", &bytes), ("a.sigmf-data", &cs16())], &none)],
            _ => vec![saved(&[("a", &bytes)], &none), piped(&bytes, &none)],
        };
        let most = bytes.len().max(cs16().len());
        for result in results {
            match result {
                Ok(mut recording) => prop_assert!(drain(&mut recording).len() <= most),
                Err(error) => prop_assert!(!error.to_string().contains('\n')),
            }
        }
    }
}
