//! One stream of samples for two sensors.

use holescan_testbench::{Sample, Source};
use std::collections::VecDeque;
use std::io;
use std::sync::{Arc, Mutex, PoisonError};

struct Shared {
    source: Box<dyn Source>,
    /// For each branch, what the other has read and it has not.
    owed: [VecDeque<Sample>; 2],
}

struct Branch {
    shared: Arc<Mutex<Shared>>,
    index: usize,
}

/// Two sources that give the same samples. The second must follow the first: it is restarted
/// after it, and read to about the same point before the first is read much further.
pub(crate) fn tee(source: Box<dyn Source>) -> [Box<dyn Source>; 2] {
    let shared = Arc::new(Mutex::new(Shared { source, owed: Default::default() }));
    [0, 1].map(|index| Box::new(Branch { shared: shared.clone(), index }) as _)
}

impl Source for Branch {
    fn read(&mut self, samples: &mut [Sample]) -> io::Result<usize> {
        let mut shared = self.shared.lock().unwrap_or_else(PoisonError::into_inner);
        let owed = &mut shared.owed[self.index];
        if owed.is_empty() {
            let count = shared.source.read(samples)?;
            shared.owed[1 - self.index].extend(&samples[..count]);
            return Ok(count);
        }
        let count = owed.len().min(samples.len());
        samples.iter_mut().zip(owed.drain(..count)).for_each(|(slot, sample)| *slot = sample);
        Ok(count)
    }

    fn restart(&mut self) -> io::Result<()> {
        if self.index == 1 {
            return Ok(());
        }
        let mut shared = self.shared.lock().unwrap_or_else(PoisonError::into_inner);
        shared.owed = Default::default();
        shared.source.restart()
    }
}
