//! The model as a live board.

use crate::{Bus, Model, Sample, Source, Straps};
use holescan_rtl::Params;
use holescan_rtl::registers::identity::{INPUT, input};
use std::io;
use std::sync::Arc;

/// The model, with a converter that gives `samples` round and round.
pub fn live_board(params: Params, straps: Straps, samples: Arc<[Sample]>) -> impl Bus + use<> {
    Live(Model::new(params, Box::new(Looped { samples, position: 0 }), straps))
}

/// A converter never goes back.
struct Looped {
    samples: Arc<[Sample]>,
    position: usize,
}

impl Source for Looped {
    fn read(&mut self, samples: &mut [Sample]) -> io::Result<usize> {
        let count = samples.len().min(self.samples.len() - self.position);
        samples[..count].copy_from_slice(&self.samples[self.position..][..count]);
        self.position = (self.position + count) % self.samples.len();
        Ok(count)
    }

    fn restart(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A model that does not say that its samples wait for it.
struct Live(Model);

impl Bus for Live {
    fn read(&mut self, address: u32) -> io::Result<u32> {
        Ok(self.0.read(address)? & !input::PACED.put((address == INPUT.address).into()))
    }

    fn write(&mut self, address: u32, word: u32) -> io::Result<()> {
        self.0.write(address, word)
    }
}
