//! The protocol's recovery, and what it says when it cannot recover.

use super::faulty::FaultyWire;
use super::*;
use crate::link::{DEFAULT_BAUD, Direct};
use holescan_testbench::Bus;
use holescan_testbench::link::Bridge;
use rand::prelude::*;

/// Registers that add up what is written, so that a lost or repeated write shows.
#[derive(Debug, PartialEq)]
struct Sums(Vec<u32>);

impl Default for Sums {
    fn default() -> Self {
        Self(vec![0; 512])
    }
}

impl Bus for Sums {
    fn read(&mut self, address: u32) -> io::Result<u32> {
        Ok(self.0[address as usize])
    }

    fn write(&mut self, address: u32, word: u32) -> io::Result<()> {
        self.0[address as usize] = self.0[address as usize].wrapping_add(word);
        Ok(())
    }
}

fn open<W: Wire>(wire: W) -> Result<Serial<W>> {
    Serial::open(wire, "the wire", DEFAULT_BAUD)
}

fn random_op(rng: &mut StdRng) -> Op {
    let longest = *[4, 4, 40, 256].choose(rng).unwrap();
    let (address, count) = (rng.random_range(0..256), rng.random_range(0..=longest));
    match rng.random_range(0..5) {
        0 | 1 => Op::Write { address, words: rng.random_iter().take(count).collect() },
        2 | 3 => Op::Read { address, count },
        _ => Op::AwaitClear { address, mask: rng.random(), patience: Duration::ZERO },
    }
}

#[test]
fn a_bad_line_changes_no_result_and_repeats_no_write() {
    let mut rng = StdRng::seed_from_u64(1);
    let mut link = open(FaultyWire::new(Sums::default(), 1e-3, 2)).unwrap();
    let mut reference = Direct(Sums::default());
    // Enough requests for the sequence number to wrap.
    for _ in 0..300 {
        let ops: Vec<_> = (0..rng.random_range(0..6)).map(|_| random_op(&mut rng)).collect();
        assert_eq!(link.transact(&ops).unwrap(), reference.transact(&ops).unwrap());
    }
    assert_eq!(link.wire.bridge.bus(), &reference.0);
    assert!(link.wire.faults > 100);
}

#[test]
fn replies_shorten_while_the_line_is_poor_and_lengthen_when_it_mends() {
    let all = [(); 4].map(|()| Op::Read { address: 0, count: 512 });
    let mut link = open(FaultyWire::new(Sums((0..512).collect()), 0.0, 3)).unwrap();
    let mut requests = |fault_rate| {
        let before = link.number;
        link.wire.fault_rate = fault_rate;
        assert_eq!(link.transact(&all).unwrap(), Vec::from_iter(0..512).repeat(4));
        link.number.wrapping_sub(before)
    };
    assert_eq!(requests(0.0), 2);
    assert!(requests(5e-3) > 32);
    assert_eq!((0..50).map(|_| requests(0.0)).last(), Some(2));
}

#[test]
fn a_reset_is_noticed_and_ends_the_session() {
    let mut link = open(FaultyWire::new(Sums::default(), 0.0, 0)).unwrap();
    link.wire.bridge = Bridge::new(Sums::default());
    let write = [Op::Write { address: 0, words: vec![1] }];
    for _ in 0..2 {
        assert!(link.transact(&write).unwrap_err().to_string().contains("was reset"));
    }
    assert_eq!(link.wire.bridge.bus(), &Sums::default());
}

#[test]
fn a_new_host_takes_none_of_a_killed_hosts_replies() {
    for number in [0x7f, 0x80, 0xff, 0, 1] {
        let mut wire = FaultyWire::new(Sums::default(), 0.0, 0);
        let request = |header, number, ops: &[Op]| {
            let body = batches(ops).unwrap().pop().unwrap_or_default().body;
            Packet::new(header, number, body).encode()
        };
        let unread = [Op::Read { address: 1, count: 1 }];
        let unfinished = request(header::RUN, 2, &[Op::Write { address: 0, words: vec![9] }]);
        wire.send(&request(header::OPEN, number, &[])).unwrap();
        wire.send(&request(header::RUN, number.wrapping_add(1), &unread)).unwrap();
        wire.send(&unfinished[..7]).unwrap();

        let mut link = open(wire).unwrap();
        let ops = [Op::Write { address: 0, words: vec![5] }, Op::Read { address: 0, count: 1 }];
        assert_eq!(link.transact(&ops).unwrap(), [5]);
        assert!(link.wire.now() < SLACK, "no time-out was needed");
    }
}

/// A device that is no bridge. Every 10 ms it gives what `speak` makes of the bytes sent to it.
struct Stranger<F> {
    speak: F,
    sent: Vec<u8>,
    now: Duration,
}

impl<F: FnMut(Vec<u8>) -> Vec<u8>> Wire for &mut Stranger<F> {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.sent.extend(bytes);
        Ok(())
    }

    fn receive(&mut self, _: Duration) -> io::Result<Vec<u8>> {
        self.now += Duration::from_millis(10);
        Ok((self.speak)(std::mem::take(&mut self.sent)))
    }

    fn now(&self) -> Duration {
        self.now
    }
}

fn assert_refused(speak: impl FnMut(Vec<u8>) -> Vec<u8>, cause: &str, within: Duration) {
    let mut stranger = Stranger { speak, sent: Vec::new(), now: Duration::ZERO };
    let error = open(&mut stranger).err().unwrap().to_string();
    assert!(error.contains(cause) && !error.contains('\n'), "{error}");
    assert!(stranger.now < within, "{cause} took {:?}", stranger.now);
}

#[test]
fn each_kind_of_stranger_is_named() {
    let (mut rng, soon) = (StdRng::seed_from_u64(4), Duration::from_secs(4));
    assert_refused(|_| Vec::new(), "no answer", soon);
    assert_refused(|sent| sent, "echoes", soon);
    assert_refused(|_| (&mut rng).random_iter().take(1000).collect(), "rubbish", soon);
    assert_refused(|_| vec![FILL], "no answer", LONGEST_STALL + soon);
    let newer = Packet::new(header::REFUSED + 1, 0, vec![1, 2, 3]).encode();
    assert_refused(|_| newer.clone(), "protocol version 2", SLACK);
}

#[test]
fn a_slow_device_that_sends_fill_is_waited_for() {
    let (mut bridge, mut line, mut polls) = (Bridge::new(Sums::default()), Vec::new(), 0);
    let mut requests = 0;
    let speak = |sent: Vec<u8>| {
        requests += usize::from(!sent.is_empty());
        line.extend(bridge.receive(&sent).unwrap());
        polls += 1;
        // A byte a second, so each reply takes longer than a request is ever retried for.
        vec![if polls % 100 == 0 { line.remove(0) } else { FILL }]
    };
    open(&mut Stranger { speak, sent: Vec::new(), now: Duration::ZERO }).unwrap();
    assert_eq!(requests, 2);
}

#[test]
fn a_board_that_falls_silent_is_given_up_in_seconds() {
    let (mut bridge, mut replies) = (Bridge::new(Sums::default()), 0..2);
    let speak = |sent: Vec<u8>| replies.next().map_or(vec![], |_| bridge.receive(&sent).unwrap());
    let mut board = Stranger { speak, sent: Vec::new(), now: Duration::ZERO };
    let mut link = open(&mut board).unwrap();
    let patience = Duration::MAX;
    for _ in 0..2 {
        let error = link.transact(&[Op::AwaitClear { address: 0, mask: 1, patience }]).unwrap_err();
        assert!(error.to_string().contains("stopped answering"), "{error}");
    }
    assert!(board.now < Duration::from_secs(4));
}
