//! Start-up and the status LEDs.

use crate::primitive::Delay;
use rust_hdl::prelude::*;

/// What an LED shows. Each is a bit of [`Status::lights`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Light {
    Alive = 0,
    Busy = 1,
    Found = 2,
    Overload = 3,
}

/// The board's reset. Every register powers up in its idle state, so it is enough to keep the
/// inputs away until the PLL has locked. Also stretches short events until an eye can see them.
#[derive(LogicBlock)]
pub(super) struct Status {
    pub(super) clock: Signal<In, Clock>,
    /// The PLL has locked. It may change at any time.
    pub(super) locked: Signal<In, Bit>,
    /// A run is in progress.
    pub(super) busy: Signal<In, Bit>,
    /// A channel is accepted.
    pub(super) found: Signal<In, Bit>,
    /// The converter is over its range, or the sensor saturated.
    pub(super) overload: Signal<In, Bit>,
    /// The clock has been steady for 256 periods.
    pub(super) ready: Signal<Out, Bit>,
    /// The level for each [`Light`]'s pin.
    pub(super) lights: Signal<Out, Bits<4>>,
    synchroniser: Delay<Bit>,
    uptime: DFF<Bits<32>>,
    settled: DFF<Bit>,
    last_blink: DFF<Bit>,
    seen: DFF<Bits<4>>,
    shown: DFF<Bits<4>>,
    events: Signal<Local, Bits<4>>,
    blink: Signal<Local, Bit>,
    uptime_mask: Constant<Bits<32>>,
    heartbeat_at: Constant<Bits<5>>,
    blink_at: Constant<Bits<5>>,
    polarity: Constant<Bits<4>>,
}

impl Status {
    pub(super) fn new(clock_hz: u32, active_low: bool) -> Self {
        // The heartbeat's period is one to two seconds, and an event shows for an eighth of it.
        let heartbeat_at = u64::from(clock_hz.ilog2().max(9));
        Self {
            clock: Default::default(),
            locked: Default::default(),
            busy: Default::default(),
            found: Default::default(),
            overload: Default::default(),
            ready: Default::default(),
            lights: Default::default(),
            synchroniser: Delay::new(2),
            uptime: Default::default(),
            settled: Default::default(),
            last_blink: Default::default(),
            seen: Default::default(),
            shown: Default::default(),
            events: Default::default(),
            blink: Default::default(),
            uptime_mask: Constant::new(((2 << heartbeat_at) - 1).into()),
            heartbeat_at: Constant::new(heartbeat_at.into()),
            blink_at: Constant::new((heartbeat_at - 3).into()),
            polarity: Constant::new(if active_low { Bits::mask() } else { 0.into() }),
        }
    }
}

impl Logic for Status {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, uptime, settled, last_blink, seen, shown);
        clock!(self, clock, synchroniser);
        self.synchroniser.d.next = self.locked.val();
        self.uptime.d.next = (self.uptime.q.val() + 1) & self.uptime_mask.val();
        self.settled.d.next = self.settled.q.val() | self.uptime.q.val().get_bit(8);
        if !self.synchroniser.q.val() {
            self.uptime.d.next = 0.into();
            self.settled.d.next = false;
        }
        self.ready.next = self.settled.q.val();

        self.events.next = 0.into();
        self.events.next = self
            .events
            .val()
            .replace_bit(0, self.uptime.q.val().get_bit(self.heartbeat_at.val().index()));
        self.events.next = self.events.val().replace_bit(1, self.busy.val());
        self.events.next = self.events.val().replace_bit(2, self.found.val());
        self.events.next = self.events.val().replace_bit(3, self.overload.val());
        self.blink.next = self.uptime.q.val().get_bit(self.blink_at.val().index());
        self.last_blink.d.next = self.blink.val();
        self.seen.d.next = self.seen.q.val() | self.events.val();
        if self.last_blink.q.val() & !self.blink.val() {
            self.shown.d.next = self.seen.q.val();
            self.seen.d.next = self.events.val();
        }
        self.lights.next = self.shown.q.val() ^ self.polarity.val();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(status: &mut Status, clocks: usize) {
        for clk in [false, true].repeat(clocks) {
            status.clock.next = Clock { clk };
            assert!(simulate(status, 20));
        }
    }

    #[test]
    fn waits_for_the_pll_and_stretches_a_pulse() {
        let mut status = Status::new(1024, true);
        run(&mut status, 400);
        assert!(!status.ready.val());
        status.locked.next = true;
        run(&mut status, 250);
        assert!(!status.ready.val());
        run(&mut status, 50);
        assert!(status.ready.val());

        status.overload.next = true;
        run(&mut status, 1);
        status.overload.next = false;
        let mut lit = [0; 4];
        for _ in 0..2048 {
            run(&mut status, 1);
            for light in [Light::Alive, Light::Busy, Light::Found, Light::Overload] {
                lit[light as usize] += usize::from(!status.lights.val().get_bit(light as usize));
            }
        }
        assert!((1024..1536).contains(&lit[0]) && lit[1..] == [0, 0, 256], "{lit:?}");

        status.locked.next = false;
        run(&mut status, 3);
        assert!(!status.ready.val());
    }
}
