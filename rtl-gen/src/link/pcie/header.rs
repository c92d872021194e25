//! Where things lie in a TLP. Both circuits are combinational.

use rust_hdl::prelude::*;

/// Reads the first two words of a request, and makes the parts of its completion's header that
/// follow from them.
#[derive(LogicBlock)]
pub(super) struct RequestHeader {
    /// The request's first word.
    pub(super) dw0: Signal<In, Bits<32>>,
    /// Its second word.
    pub(super) dw1: Signal<In, Bits<32>>,
    /// It hit BAR0.
    pub(super) bar0_hit: Signal<In, Bit>,
    /// The address has two words.
    pub(super) wide: Signal<Out, Bit>,
    /// A memory write to BAR0 whose data is not poisoned.
    pub(super) served_write: Signal<Out, Bit>,
    /// A plain memory read of BAR0.
    pub(super) served_read: Signal<Out, Bit>,
    /// Any memory read: its completion counts bytes and carries an address.
    pub(super) memory_read: Signal<Out, Bit>,
    /// It must be answered, whether or not it is served.
    pub(super) needs_completion: Signal<Out, Bit>,
    /// The length, where 0 stands for 1024.
    pub(super) words: Signal<Out, Bits<10>>,
    /// The byte enables of its first word.
    pub(super) first_lanes: Signal<Out, Bits<4>>,
    /// Those of its last.
    pub(super) last_lanes: Signal<Out, Bits<4>>,
    /// Bytes of the first word below the first that is enabled.
    pub(super) skipped: Signal<Out, Bits<2>>,
    /// Bytes from the first enabled to the last, where 0 stands for 4096.
    pub(super) bytes: Signal<Out, Bits<12>>,
    /// Lacks only the length.
    pub(super) completion_dw0: Signal<Out, Bits<32>>,
    /// Lacks only the lower address.
    pub(super) completion_dw2: Signal<Out, Bits<32>>,
    kind: Signal<Local, Bits<5>>,
    has_data: Signal<Local, Bit>,
    prefixed: Signal<Local, Bit>,
    final_lanes: Signal<Local, Bits<4>>,
    cut: Signal<Local, Bits<12>>,
    completion_kind: Signal<Local, Bits<32>>,
    /// The traffic class, the attributes and the top two bits of a 10-bit tag.
    echoed_dw0: Constant<Bits<32>>,
    /// The requester ID and the tag.
    echoed_dw1: Constant<Bits<32>>,
    with_data: Constant<Bits<32>>,
    without_data: Constant<Bits<32>>,
    locked_without_data: Constant<Bits<32>>,
}

impl Default for RequestHeader {
    fn default() -> Self {
        Self {
            dw0: Default::default(),
            dw1: Default::default(),
            bar0_hit: Default::default(),
            wide: Default::default(),
            served_write: Default::default(),
            served_read: Default::default(),
            memory_read: Default::default(),
            needs_completion: Default::default(),
            words: Default::default(),
            first_lanes: Default::default(),
            last_lanes: Default::default(),
            skipped: Default::default(),
            bytes: Default::default(),
            completion_dw0: Default::default(),
            completion_dw2: Default::default(),
            kind: Default::default(),
            has_data: Default::default(),
            prefixed: Default::default(),
            final_lanes: Default::default(),
            cut: Default::default(),
            completion_kind: Default::default(),
            echoed_dw0: Constant::new(0x00fc_3000.into()),
            echoed_dw1: Constant::new(0xffff_ff00.into()),
            with_data: Constant::new(0x4a00_0000.into()),
            without_data: Constant::new(0x0a00_0000.into()),
            locked_without_data: Constant::new(0x0b00_0000.into()),
        }
    }
}

impl Logic for RequestHeader {
    #[hdl_gen]
    fn update(&mut self) {
        self.prefixed.next = self.dw0.val().get_bit(31);
        self.has_data.next = self.dw0.val().get_bit(30);
        self.wide.next = self.dw0.val().get_bit(29);
        // 0 is memory, 1 locked memory, 10 and 11 completions, and 16 up messages. What lies
        // between is I/O, configuration and atomic operations, all of which want an answer.
        self.kind.next = self.dw0.val().get_bits::<5>(24);
        self.memory_read.next =
            !self.prefixed.val() && !self.has_data.val() && (self.kind.val() < 2);
        self.served_read.next =
            self.memory_read.val() && (self.kind.val() == 0) && self.bar0_hit.val();
        self.served_write.next = !self.prefixed.val()
            && self.has_data.val()
            && (self.kind.val() == 0)
            && self.bar0_hit.val()
            && !self.dw0.val().get_bit(14);
        self.needs_completion.next = self.memory_read.val()
            || (!self.prefixed.val()
                && (self.kind.val() > 1)
                && (self.kind.val() < 16)
                && (self.kind.val() != 10)
                && (self.kind.val() != 11));

        self.words.next = self.dw0.val().get_bits::<10>(0);
        self.first_lanes.next = self.dw1.val().get_bits::<4>(0);
        self.last_lanes.next = self.dw1.val().get_bits::<4>(4);
        self.final_lanes.next = self.last_lanes.val();
        if self.words.val() == 1 {
            self.final_lanes.next = self.first_lanes.val();
        }
        if self.first_lanes.val().get_bit(0) || !self.first_lanes.val().any() {
            self.skipped.next = 0.into();
        } else if self.first_lanes.val().get_bit(1) {
            self.skipped.next = 1.into();
        } else if self.first_lanes.val().get_bit(2) {
            self.skipped.next = 2.into();
        } else {
            self.skipped.next = 3.into();
        }
        // With no byte enabled this leaves a count of one, as a zero-length read must have.
        if self.final_lanes.val().get_bit(3) {
            self.cut.next = 0.into();
        } else if self.final_lanes.val().get_bit(2) {
            self.cut.next = 1.into();
        } else if self.final_lanes.val().get_bit(1) {
            self.cut.next = 2.into();
        } else {
            self.cut.next = 3.into();
        }
        self.bytes.next = (bit_cast::<12, 10>(self.words.val()) << 2)
            - bit_cast::<12, 2>(self.skipped.val())
            - self.cut.val();

        self.completion_kind.next = self.without_data.val();
        if self.served_read.val() {
            self.completion_kind.next = self.with_data.val();
        } else if self.kind.val() == 1 {
            self.completion_kind.next = self.locked_without_data.val();
        }
        self.completion_dw0.next =
            self.completion_kind.val() | (self.dw0.val() & self.echoed_dw0.val());
        self.completion_dw2.next = self.dw1.val() & self.echoed_dw1.val();
    }
}

/// A TLP carries a register's lowest byte in the top bits of a word.
#[derive(Default, LogicBlock)]
pub(super) struct ByteSwap {
    /// A word in either order.
    pub(super) word: Signal<In, Bits<32>>,
    /// The same in the other.
    pub(super) swapped: Signal<Out, Bits<32>>,
}

impl Logic for ByteSwap {
    #[hdl_gen]
    fn update(&mut self) {
        self.swapped.next = (self.word.val() << 24)
            | (((self.word.val() >> 8) & 255) << 16)
            | (((self.word.val() >> 16) & 255) << 8)
            | (self.word.val() >> 24);
    }
}
