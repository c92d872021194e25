//! The client against a scripted server, each of whose samples tells where it was tuned.

use super::*;
use crate::tuner::{SharedRadio, Tuner};
use holescan_testbench::Source;
use std::io::{Read, Write};
use std::iter::once;
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread::{sleep, spawn};

const RATE_HZ: f64 = 2.4e6;
const R820T: &[u8] = b"\0\0\0\x05\0\0\0\x1d";

/// Every command received, with its time.
type Log = Arc<Mutex<Vec<(Instant, u8, u32)>>>;

/// How a server misbehaves.
#[derive(Clone, Copy, Default)]
struct Faults {
    /// From a command to its effect.
    latency: Duration,
    /// From taking a block to sending it.
    delay: Duration,
    /// The least time from one block to the next, after the first few.
    spacing: Duration,
    /// Blocks that the first connection loses, after its first few.
    lost_blocks: u32,
    /// What it sends after `RTL0`, if it is no plain R820T.
    greeting: Option<&'static [u8]>,
    /// It sends I as usual, and this for Q.
    q: Option<u8>,
    /// It has a test mode, which takes so long to turn on.
    test_mode: Option<Duration>,
}

fn listen() -> (TcpListener, String) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    (listener, address)
}

/// Serves until the client leaves. I and Q are the frequency in MHz when the sample was taken.
fn serve(mut socket: TcpStream, faults: Faults, log: &Log) -> io::Result<()> {
    let start = Instant::now();
    socket.write_all(&[b"RTL0", faults.greeting.unwrap_or(R820T)].concat())?;
    let (mut commands, record) = (socket.try_clone()?, log.clone());
    spawn(move || {
        let mut bytes = [0; 5];
        while commands.read_exact(&mut bytes).is_ok() {
            let [code, value @ ..] = bytes;
            record.lock().unwrap().push((Instant::now(), code, u32::from_be_bytes(value)));
        }
    });
    let taken = |samples: usize| start + Duration::from_secs_f64(samples as f64 / RATE_HZ);
    let lost = 8..8 + faults.lost_blocks as usize;
    for block in (0..).filter(|block| !lost.contains(block)) {
        let due = taken((block + 1) * BLOCK_SAMPLES) + faults.delay;
        let spacing = if block < 12 { Duration::ZERO } else { faults.spacing };
        sleep(due.saturating_duration_since(Instant::now()).max(spacing));
        let log = log.lock().unwrap().clone();
        let megahertz = |sample| {
            let mut retunes = log.iter().filter(|(_, code, _)| *code == 1);
            let last = retunes.rfind(|(time, ..)| *time + faults.latency <= taken(sample));
            last.map_or(1, |(.., hz)| (hz / 1_000_000) as u8)
        };
        let is_counting = |sample| {
            let delay = |is_on| if is_on { faults.test_mode } else { Some(faults.latency) };
            let is_due =
                |time, is_on| delay(is_on).is_some_and(|delay| time + delay <= taken(sample));
            let mut switches = log.iter().filter(|(_, code, _)| *code == 7);
            switches.rfind(|(time, _, on)| is_due(*time, *on == 1)).is_some_and(|(.., on)| *on == 1)
        };
        let piece = |sample| match is_counting(sample) {
            true => std::array::from_fn(|at| [2 * at, 2 * at + 1].map(|count| count as u8)),
            false => [[megahertz(sample), faults.q.unwrap_or(megahertz(sample))]; 1024],
        };
        let starts = (block * BLOCK_SAMPLES..(block + 1) * BLOCK_SAMPLES).step_by(1024);
        socket.write_all(&Vec::from_iter(starts.map(piece)).concat().into_flattened())?;
    }
    Ok(())
}

fn dongle(mut faults: Faults, settings: RtlTcpSettings) -> (RtlTcp, Log) {
    let (listener, address) = listen();
    let log = Log::default();
    let record = log.clone();
    spawn(move || {
        for socket in listener.incoming() {
            serve(socket.unwrap(), faults, &record).unwrap_err();
            faults.lost_blocks = 0;
        }
    });
    (RtlTcp::connect(&address, settings).unwrap(), log)
}

fn client(faults: Faults, settings: RtlTcpSettings) -> (SharedRadio, Log) {
    let (dongle, log) = dongle(faults, settings.clone());
    (SharedRadio::new(Box::new(dongle), settings.swap_iq), log)
}

/// Why the server at `address` cannot be tuned.
fn refusal(address: &str, settings: RtlTcpSettings) -> String {
    let tune = |dongle| SharedRadio::new(Box::new(dongle), false).tune(1e8);
    RtlTcp::connect(address, settings).and_then(tune).unwrap_err().to_string()
}

/// Generous, so that a loaded machine does not break the assumption under test.
fn settling(milliseconds: u64) -> RtlTcpSettings {
    RtlTcpSettings { settle: Duration::from_millis(milliseconds), ..RtlTcpSettings::default() }
}

/// Tunes, and gives the frequency that the next sample came from.
fn heard_after_tuning(client: &mut SharedRadio, megahertz: i16) -> i16 {
    client.tune(f64::from(megahertz) * 1e6).unwrap();
    client.restart().unwrap();
    let mut sample = [Sample::default()];
    assert_eq!(client.read(&mut sample).unwrap(), 1);
    (sample[0].i / 8 + 255) / 2
}

fn assert_follows(faults: Faults, settle_ms: u64, pause: Duration) -> Log {
    let (mut client, log) = client(faults, settling(settle_ms));
    assert_eq!(heard_after_tuning(&mut client, 100), 100);
    sleep(pause);
    assert_eq!(heard_after_tuning(&mut client, 200), 200);
    log
}

#[test]
fn rate_and_gain_are_fixed_before_tuning() {
    let settings = RtlTcpSettings { gain_db: 19.7, ppm: -3, ..settling(300) };
    let (dongle, log) = dongle(Faults::default(), settings);
    assert_eq!(dongle.range_warning(once(88e6..108e6)), None);
    assert!(dongle.range_warning(once(10e6..30e6)).unwrap().contains("R820T"));
    let mut client = SharedRadio::new(Box::new(dongle), false);
    assert_eq!(heard_after_tuning(&mut client, 98), 98);
    let sent: Vec<_> = log.lock().unwrap().iter().map(|&(_, code, value)| (code, value)).collect();
    let settings = [(9, 0), (2, 2_400_000), (5, u32::MAX - 2), (8, 0), (3, 1), (4, 197)];
    assert_eq!(sent, [&settings[..], &[(7, 1), (1, 98_000_000), (7, 0)]].concat());
}

#[test]
fn channels_in_a_gap_of_the_tuners_range_are_warned_of() {
    let e4000 = Faults { greeting: Some(b"\0\0\0\x01\0\0\0\x0e"), ..Faults::default() };
    let dongle = dongle(e4000, settling(0)).0;
    assert_eq!(dongle.range_warning([900e6..901e6, 1300e6..1301e6].into_iter()), None);
    assert!(dongle.range_warning(once(1200e6..1201e6)).unwrap().contains("1100 MHz and 1250"));
}

#[test]
fn the_gain_is_one_that_the_tuner_has() {
    for (greeting, sent, note) in [
        (&b"\0\0\0\x01\0\0\0\x0e"[..], 340, Some("gain 34 dB, the E4000's step for --gain 30")),
        (b"\0\0\0\x02\0\0\0\x05", 192, Some("gain 19.2 dB, the FC0012's step for --gain 30")),
        (b"\0\0\0\x05\0\0\0\x16", 300, None),
    ] {
        let faults = Faults { greeting: Some(greeting), ..Faults::default() };
        let (client, log) = client(faults, settling(0));
        assert_eq!(client.facts().notes.first().map(String::as_str), note);
        assert!(log.lock().unwrap().iter().any(|&(_, code, value)| (code, value) == (4, sent)));
    }
}

#[test]
fn i_and_q_stay_in_step_after_a_second_header_and_can_be_swapped() {
    let greeting = Some(&*[R820T, b"RSP0", &[0; 41]].concat().leak());
    let faults = Faults { greeting, q: Some(7), ..Faults::default() };
    for (swap_iq, heard) in [(false, 100), (true, 7)] {
        let mut client = client(faults, RtlTcpSettings { swap_iq, ..settling(300) }).0;
        assert_eq!(heard_after_tuning(&mut client, 100), heard);
    }
}

#[test]
fn a_server_that_keeps_its_own_rate_is_refused() {
    for rate_hz in [1.8e6, 6e6] {
        let (listener, address) = listen();
        spawn(move || serve(listener.accept().unwrap().0, Faults::default(), &Log::default()));
        let settings = RtlTcpSettings { rate_hz, ..settling(0) };
        let message = refusal(&address, settings);
        assert!(message.contains("rate of about 2."), "{message}");
    }
}

#[test]
fn wider_samples_are_named_before_the_rate_that_they_double() {
    use rand::{Rng, SeedableRng};
    let noise = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1)
        .sample_iter(rand_distr::StandardNormal)
        .flat_map(|value: f32| ((500.0 * value) as i16).to_le_bytes());
    let message = misfit(Some(&Vec::from_iter(noise.take(50_000))), RATE_HZ, Some(2.0)).unwrap();
    assert!(message.starts_with("sends cs16 (16 bits)"), "{message}");
}

#[test]
fn blocks_queued_behind_a_slow_reader_are_discarded() {
    assert_follows(Faults::default(), 300, Duration::from_secs(2));
}

#[test]
fn a_stream_that_runs_late_is_waited_for() {
    let faults = Faults { delay: Duration::from_millis(900), ..Faults::default() };
    assert_follows(faults, 300, Duration::ZERO);
}

#[test]
fn a_link_slower_than_the_stream_is_not_taken_for_an_empty_queue() {
    let faults = Faults { spacing: Duration::from_millis(70), ..Faults::default() };
    assert_follows(faults, 300, Duration::from_secs(1));
}

#[test]
fn a_long_loss_is_cured_by_connecting_again() {
    let faults = Faults { lost_blocks: 60, ..Faults::default() };
    let log = assert_follows(faults, 300, Duration::from_secs(4));
    assert!(log.lock().unwrap().iter().filter(|(_, code, _)| *code == 2).count() > 1);
}

#[test]
fn a_slow_tuner_needs_its_settling_time() {
    let faults = Faults { latency: Duration::from_millis(1500), ..Faults::default() };
    assert_follows(faults, 1800, Duration::ZERO);
    assert_eq!(heard_after_tuning(&mut client(faults, settling(0)).0, 100), 1);
}

#[test]
fn a_mark_keeps_the_old_frequency_out_of_a_slow_tuner_with_no_settling_time() {
    let (latency, test_mode) = (Duration::from_millis(700), Some(Duration::ZERO));
    let faults = Faults { latency, test_mode, ..Faults::default() };
    let mut client = client(faults, RtlTcpSettings { trust_marks: true, ..settling(0) }).0;
    assert_eq!(heard_after_tuning(&mut client, 100), 100);
    sleep(Duration::from_millis(500));
    assert_eq!(heard_after_tuning(&mut client, 200), 200);
}

#[test]
fn a_mark_that_comes_after_its_retune_was_thought_over_is_an_error() {
    let (latency, test_mode) = (Duration::from_millis(2200), Some(Duration::from_secs(2)));
    let mut client = client(Faults { latency, test_mode, ..Faults::default() }, settling(0)).0;
    client.tune(1e8).unwrap();
    let mut room = vec![Sample::default(); BLOCK_SAMPLES];
    let error = (0..100).find_map(|_| client.read(&mut room).err()).unwrap();
    assert!(error.to_string().contains("raise the settling time"), "{error}");
}

#[test]
fn a_retune_that_is_begun_early_is_sent_once_and_can_be_overruled() {
    let (latency, test_mode) = (Duration::from_millis(30), Some(Duration::ZERO));
    let faults = Faults { latency, test_mode, ..Faults::default() };
    let (mut client, log) = client(faults, RtlTcpSettings { trust_marks: true, ..settling(0) });
    client.begin_tune(100e6).unwrap();
    assert_eq!(heard_after_tuning(&mut client, 100), 100);
    assert_eq!(log.lock().unwrap().iter().filter(|(_, code, _)| *code == 1).count(), 1);
    client.begin_tune(200e6).unwrap();
    assert!(client.read(&mut [Sample::default()]).is_err());
    assert_eq!(heard_after_tuning(&mut client, 150), 150);
}

#[test]
fn each_failure_names_its_cause() {
    let failure = |greeting: &'static [u8], settings| {
        let (listener, address) = listen();
        spawn(move || {
            let mut socket = listener.accept()?.0;
            socket.write_all(greeting)?;
            socket.shutdown(std::net::Shutdown::Write)?;
            io::copy(&mut socket, &mut io::sink())
        });
        refusal(&address, settings)
    };
    let usual = RtlTcpSettings::default;
    assert!(failure(b"SSH-2.0-OpenSSH", usual()).contains("did not greet"));
    assert!(failure(b"RTL0\0\0\0\x05\0\0\0\x1d", usual()).contains("closed the connection"));
    assert!(failure(b"RTL0\0\0\0\x05\0\0\0\x1dEXT1", usual()).contains("second header"));
    assert!(failure(b"", RtlTcpSettings { rate_hz: 5e3, ..usual() }).contains("--rate"));
    assert!(failure(b"", RtlTcpSettings { gain_db: 496.0, ..usual() }).contains("--gain"));
}

#[test]
fn a_silent_server_times_out() {
    let (_listener, address) = listen();
    let message = refusal(&address, RtlTcpSettings::default());
    assert!(message.contains("sent nothing for 5 s"), "{message}");
}
