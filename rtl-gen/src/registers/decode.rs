//! Circuits that decode the register map.

use super::Register;
use crate::bus::ADDRESS_BITS;
use rust_hdl::prelude::*;

/// Tells whether an address lies in the first words of a register. Combinational.
#[derive(LogicBlock)]
pub(crate) struct Window {
    /// The address.
    pub(crate) address: Signal<In, Bits<ADDRESS_BITS>>,
    /// It lies there.
    pub(crate) hit: Signal<Out, Bit>,
    base: Constant<Bits<ADDRESS_BITS>>,
    mask: Constant<Bits<ADDRESS_BITS>>,
}

impl Window {
    /// `words` is a power of two, to which the register's address is aligned.
    pub(crate) fn new(register: Register, words: usize) -> Self {
        assert!(words.is_power_of_two() && (register.address as usize).is_multiple_of(words));
        Self {
            address: Default::default(),
            hit: Default::default(),
            base: register.constant(),
            mask: Constant::new(!Bits::from(words as u64 - 1)),
        }
    }
}

impl Logic for Window {
    #[hdl_gen]
    fn update(&mut self) {
        self.hit.next = (self.address.val() & self.mask.val()) == self.base.val();
    }
}

/// Picks, from several words, the one whose register is addressed, or zero. The choice follows
/// the address by two clocks, and the words by one.
#[derive(LogicBlock)]
pub(crate) struct ReadMux<const WORDS: usize> {
    pub(crate) clock: Signal<In, Clock>,
    /// The address.
    pub(crate) address: Signal<In, Bits<ADDRESS_BITS>>,
    /// While low, every address reads zero.
    pub(crate) enable: Signal<In, Bit>,
    /// Each register's word.
    pub(crate) words: [Signal<In, Bits<32>>; WORDS],
    /// The one that is addressed.
    pub(crate) read_data: Signal<Out, Bits<32>>,
    windows: [Window; WORDS],
    selected: [DFF<Bit>; WORDS],
    any: Signal<Local, Bits<32>>,
    word: DFF<Bits<32>>,
}

impl<const WORDS: usize> ReadMux<WORDS> {
    /// Each word's register, and how many addresses it answers at.
    pub(crate) fn new(registers: [(Register, usize); WORDS]) -> Self {
        Self {
            clock: Default::default(),
            address: Default::default(),
            enable: Default::default(),
            words: std::array::from_fn(|_| Default::default()),
            read_data: Default::default(),
            windows: registers.map(|(register, words)| Window::new(register, words)),
            selected: std::array::from_fn(|_| Default::default()),
            any: Default::default(),
            word: Default::default(),
        }
    }
}

impl<const WORDS: usize> Logic for ReadMux<WORDS> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, word);
        self.any.next = 0.into();
        for i in 0..WORDS {
            self.windows[i].address.next = self.address.val();
            self.selected[i].clock.next = self.clock.val();
            self.selected[i].d.next = self.enable.val() & self.windows[i].hit.val();
            if self.selected[i].q.val() {
                self.any.next = self.any.val() | self.words[i].val();
            }
        }
        self.word.d.next = self.any.val();
        self.read_data.next = self.word.q.val();
    }
}
