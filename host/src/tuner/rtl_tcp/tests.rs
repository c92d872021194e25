//! The client against a scripted server, each of whose samples tells where it was tuned.

use super::*;
use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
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
        let starts = (block * BLOCK_SAMPLES..(block + 1) * BLOCK_SAMPLES).step_by(1024);
        socket.write_all(
            &starts
                .map(|sample| [[megahertz(sample), faults.q.unwrap_or(megahertz(sample))]; 1024])
                .collect::<Vec<_>>()
                .concat()
                .into_flattened(),
        )?;
    }
    Ok(())
}

fn client(mut faults: Faults, settings: RtlTcpSettings) -> (RtlTcp, Log) {
    let (listener, address) = listen();
    let log = Log::default();
    let record = log.clone();
    spawn(move || {
        for socket in listener.incoming() {
            serve(socket.unwrap(), faults, &record).unwrap_err();
            faults.lost_blocks = 0;
        }
    });
    (connect(&address, settings).unwrap(), log)
}

fn connect(address: &str, settings: RtlTcpSettings) -> Result<RtlTcp> {
    RtlTcp::connect(address, &Params::new(64, 12).unwrap(), settings)
}

/// Generous, so that a loaded machine does not break the assumption under test.
fn settling(milliseconds: u64) -> RtlTcpSettings {
    RtlTcpSettings { settle: Duration::from_millis(milliseconds), ..RtlTcpSettings::default() }
}

/// Tunes, and gives the frequency that the next sample came from.
fn heard_after_tuning(client: &mut RtlTcp, megahertz: i16) -> i16 {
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
    let (mut client, log) = client(Faults::default(), settings);
    assert_eq!(heard_after_tuning(&mut client, 98), 98);
    let sent: Vec<_> = log.lock().unwrap().iter().map(|&(_, code, value)| (code, value)).collect();
    assert_eq!(
        sent,
        [
            (9, 0),
            (7, 0),
            (2, 2_400_000),
            (5, u32::MAX - 2),
            (8, 0),
            (3, 1),
            (4, 197),
            (1, 98_000_000)
        ]
    );
    assert_eq!(client.range_warning(&(88e6..108e6)), None);
    assert!(client.range_warning(&(10e6..30e6)).unwrap().contains("R820T"));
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
        assert_eq!(client.gain_note().as_deref(), note);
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
        let message = connect(&address, settings).err().unwrap().to_string();
        assert!(message.contains("rate of about 2."), "{message}");
    }
}

#[test]
fn wider_samples_are_named_before_the_rate_that_they_double() {
    use rand::{Rng, SeedableRng};
    let noise = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1)
        .sample_iter(rand_distr::StandardNormal)
        .flat_map(|value: f32| ((500.0 * value) as i16).to_le_bytes());
    let message = misfit(&Vec::from_iter(noise.take(50_000)), RATE_HZ, Some(2.0)).unwrap();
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
fn each_failure_names_its_cause() {
    let failure = |greeting: &'static [u8], settings| {
        let (listener, address) = listen();
        spawn(move || {
            let mut socket = listener.accept()?.0;
            socket.write_all(greeting)?;
            socket.shutdown(std::net::Shutdown::Write)?;
            io::copy(&mut socket, &mut io::sink())
        });
        let outcome = connect(&address, settings).and_then(|mut client| client.tune(1e8));
        outcome.unwrap_err().to_string()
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
    let message = connect(&address, RtlTcpSettings::default()).err().unwrap().to_string();
    assert!(message.contains("sent nothing for 5 s"), "{message}");
}
