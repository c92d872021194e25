//! Reads and converts a long file on a second core, while the first works on its samples.

use super::counts::{Counts, Monitor};
use holescan_testbench::{Sample, Source};
use std::io;
use std::sync::mpsc::{self, Receiver, Sender};

/// A shorter file is done before a thread would pay for itself.
pub(super) const FEWEST_SAMPLES: u64 = 1 << 22;

/// Blocks are long enough that handing one over costs little, and few enough to stay in the cache.
const BLOCK_SAMPLES: usize = 1 << 16;
const BLOCKS: usize = 4;

enum Request {
    Fill(Vec<Sample>),
    Restart,
}

/// The answer to a request. A fill gives no samples only at the end of the input.
#[derive(Default)]
struct Block {
    samples: Vec<Sample>,
    counts: Counts,
}

/// A source that runs ahead of its reader. Its thread ends when it is dropped.
pub(super) struct Prefetch {
    requests: Sender<Request>,
    answers: Receiver<io::Result<Block>>,
    unanswered: usize,
    block: Block,
    given: usize,
    monitor: Monitor,
}

impl Prefetch {
    /// `source` reports to `ahead`. Its counts reach `monitor` only with the samples that they
    /// cover, so they never depend on how far the thread has got.
    pub(super) fn new(
        mut source: impl Source + 'static,
        ahead: Monitor,
        monitor: Monitor,
    ) -> io::Result<Self> {
        let ((requests, inbox), (outbox, answers)) = (mpsc::channel(), mpsc::channel());
        std::thread::Builder::new().spawn(move || {
            inbox.into_iter().try_for_each(|request| {
                let samples = match request {
                    Request::Fill(samples) => fill(&mut source, samples),
                    Request::Restart => source.restart().map(|()| Vec::new()),
                };
                outbox.send(samples.map(|samples| Block { samples, counts: ahead.counts() })).ok()
            })
        })?;
        Ok(Self { requests, answers, unanswered: 0, block: Block::default(), given: 0, monitor })
    }

    fn ask(&mut self, request: Request) {
        // If the thread is gone, `answer` says so.
        self.requests.send(request).ok();
        self.unanswered += 1;
    }

    fn answer(&mut self) -> io::Result<Block> {
        self.unanswered -= 1;
        self.answers.recv().map_err(|_| io::Error::other("the thread that reads it has failed"))?
    }
}

fn fill(source: &mut impl Source, mut samples: Vec<Sample>) -> io::Result<Vec<Sample>> {
    samples.resize(BLOCK_SAMPLES, Sample::default());
    let mut filled = 0;
    while filled < samples.len() {
        match source.read(&mut samples[filled..])? {
            0 => break,
            count => filled += count,
        }
    }
    samples.truncate(filled);
    Ok(samples)
}

impl Source for Prefetch {
    fn read(&mut self, samples: &mut [Sample]) -> io::Result<usize> {
        if self.given == self.block.samples.len() {
            let mut spare = std::mem::take(&mut self.block.samples);
            self.given = 0;
            while self.unanswered < BLOCKS {
                self.ask(Request::Fill(std::mem::take(&mut spare)));
            }
            self.block = self.answer()?;
            self.monitor.publish(&self.block.counts);
        }
        let ready = &self.block.samples[self.given..];
        let count = ready.len().min(samples.len());
        samples[..count].copy_from_slice(&ready[..count]);
        self.given += count;
        Ok(count)
    }

    fn restart(&mut self) -> io::Result<()> {
        self.given = self.block.samples.len();
        self.ask(Request::Restart);
        // What was read ahead is not wanted, and nor are its errors.
        while self.unanswered > 1 {
            self.answer().ok();
        }
        self.answer().map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use holescan_testbench::MemorySource;

    fn prefetch(source: impl Source + 'static) -> Prefetch {
        Prefetch::new(source, Monitor::default(), Monitor::default()).unwrap()
    }

    #[test]
    fn gives_every_sample_in_order_after_each_restart() {
        let sample = |n: usize| Sample { i: n as i16, q: (n >> 16) as i16 };
        let samples: Vec<_> = (0..6 * BLOCK_SAMPLES + 5).map(sample).collect();
        let mut source = prefetch(MemorySource::new(samples.clone()));
        for wanted in [10, samples.len() + 1, BLOCK_SAMPLES + 1, samples.len() + 1] {
            let (mut given, mut room) = (Vec::new(), [Sample::default(); 5000]);
            while let count @ 1.. =
                source.read(&mut room[..5000.min(wanted - given.len())]).unwrap()
            {
                given.extend(&room[..count]);
            }
            assert!(samples.iter().take(wanted).eq::<&Vec<Sample>>(&given));
            source.restart().unwrap();
        }
    }

    #[test]
    fn passes_errors_on() {
        struct Broken;
        impl Source for Broken {
            fn read(&mut self, _: &mut [Sample]) -> io::Result<usize> {
                Err(io::Error::other("no read"))
            }

            fn restart(&mut self) -> io::Result<()> {
                Err(io::Error::other("no restart"))
            }
        }
        let mut source = prefetch(Broken);
        assert_eq!(source.read(&mut [Sample::default()]).unwrap_err().to_string(), "no read");
        assert_eq!(source.restart().unwrap_err().to_string(), "no restart");
    }
}
