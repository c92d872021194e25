//! The labels, against signals of known strength and against the bytes of whole scenes.

use super::dice::{Dice, power};
use super::emission::Emission;
use super::fourier::{Fourier, Wave, mean_power, place};
use super::modulation::Modulation::{self, *};
use super::plan::{Input, Plan};
use super::receiver::Receiver;
use super::truth::Judge;
use super::{Mark, Scene, Score, Truth};
use num_complex::Complex32;
use std::ops::Range;
use std::sync::LazyLock;

/// Channels of 4096 bins, of which number 15 starts at DC.
const PLAN: Plan = Plan {
    input: Input::Iq,
    rate_hz: 3.2e6,
    samples: 1 << 17,
    width_hz: 100e3,
    low_hz: -1.5e6,
    channels: 30,
};

static SCENES: LazyLock<Vec<Scene>> = LazyLock::new(|| (0..40).map(Scene::new).collect());

fn radiated(emission: &Emission) -> Wave {
    let mut air = vec![Complex32::ZERO; PLAN.samples];
    emission.radiate(&mut Dice::new(1), &mut Fourier::new(), &PLAN, &mut air);
    air
}

fn bins_of(spectrum: &Wave, bins: &Range<f64>) -> Wave {
    (bins.start.ceil() as isize..bins.end as isize)
        .map(|bin| spectrum[place(bin, spectrum.len())])
        .collect()
}

/// The truth of channels 17 and 18, on a receiver that hears both well.
fn judged(emission: &Emission) -> [Truth; 2] {
    let both = PLAN.channel(17).start..PLAN.channel(18).end;
    let mut receivers = (0..).map(|seed| Receiver::draw(&mut Dice::new(seed), &PLAN));
    let receiver = &receivers.find(|receiver| receiver.hears_well(&both)).unwrap();
    let (air, passed) = (&radiated(emission), receiver.response(&both).sqrt() as f32);
    let unwanted = &air.iter().map(|bin| bin * passed).collect();
    let mut judge = Judge { fourier: &mut Fourier::new(), plan: &PLAN, receiver, air, unwanted };
    [17, 18].map(|index| judge.truth(&PLAN.channel(index)))
}

/// A signal in the middle half of channel 17, with this SNR in the whole of it.
fn in_channel(snr_db: f64, modulation: Modulation) -> Emission {
    let (low, width) = (PLAN.channel(17).start, PLAN.width());
    Emission::steady(low + 0.25 * width..low + 0.75 * width, 2.0 * power(snr_db), modulation)
}

#[test]
fn every_modulation_has_the_snr_asked_for() {
    for modulation in [Gaussian, Carrier, Am, Ssb, Fm, Fsk, Gmsk, Psk, Qam, Ofdm, Chirp] {
        let air = radiated(&in_channel(10.0, modulation));
        let snr = mean_power(&bins_of(&air, &PLAN.channel(17)));
        assert!((9.3..10.1).contains(&snr), "{modulation:?}: {snr}");
    }
}

#[test]
fn a_steady_signal_is_busy_from_6_db_and_unnoticed_under_minus_6() {
    use Truth::*;
    for (snr_db, truth) in
        [(30.0, Busy), (6.5, Busy), (5.8, Marginal), (-5.0, Marginal), (-8.0, Free)]
    {
        assert_eq!(judged(&in_channel(snr_db, Carrier)), [truth, Free], "{snr_db} dB");
    }
}

#[test]
fn a_burst_is_busy_once_it_has_the_energy() {
    let burst = |start: f64, readings: f64| {
        let bursts = Vec::from([Range { start, end: start + readings / PLAN.width() }]);
        judged(&Emission { bursts, ..in_channel(10.0, Fm) })[0]
    };
    assert_eq!(burst(0.5, 70.0), Truth::Busy);
    assert_eq!(burst(0.5, 25.0), Truth::Marginal);
    assert_eq!(burst(0.001, 70.0), Truth::Marginal);
}

#[test]
fn a_signal_on_an_edge_makes_both_channels_busy() {
    let edge = PLAN.channel(18).start;
    assert_eq!(judged(&Emission::steady(edge - 200.0..edge + 200.0, 200.0, Fm)), [Truth::Busy; 2]);
    let beside = Emission::steady(edge + 10.0..edge + 150.0, 400.0, Gaussian);
    assert_eq!(judged(&beside), [Truth::Marginal, Truth::Busy]);
}

/// The readings of each channel, from nothing but what a scan is given.
fn measured(scene: &Scene) -> Vec<Vec<f64>> {
    let values: Vec<f32> = match &scene.format[1..] {
        "u8" => scene.data.iter().map(|&byte| f32::from(byte) - 127.5).collect(),
        "s8" => scene.data.iter().map(|&byte| f32::from(byte as i8)).collect(),
        "s16" => {
            scene.data.as_chunks().0.iter().map(|&bytes| i16::from_le_bytes(bytes).into()).collect()
        }
        _ => scene.data.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect(),
    };
    let samples = values.chunks(if scene.format.starts_with('r') { 1 } else { 2 });
    let samples =
        samples.map(|parts| Complex32::new(parts[0], parts.get(1).copied().unwrap_or(0.0)));
    let mut fourier = Fourier::new();
    let spectrum = fourier.spectrum(samples.collect());
    let edge = |channel: usize| {
        let hz = scene.range_hz.start + channel as f64 * scene.width_hz - scene.center_hz;
        hz / scene.rate_hz * spectrum.len() as f64
    };
    let readings = |channel| {
        let samples = fourier.samples(bins_of(&spectrum, &(edge(channel)..edge(channel + 1))));
        samples.iter().map(|sample| sample.norm_sqr().into()).collect()
    };
    (0..scene.truth.len()).map(readings).collect()
}

fn mean(readings: &[f64]) -> f64 {
    readings.iter().sum::<f64>() / readings.len() as f64
}

#[test]
fn the_samples_bear_the_labels_out() {
    let is_still = |scene: &&Scene| {
        scene.traits.contains("gain: Steady")
            && !scene.traits.iter().any(|name| name.ends_with("clicks"))
    };
    let (mut free, mut deaf, mut busy) = (0, 0, 0);
    for scene in SCENES.iter().filter(is_still) {
        let (readings, seed) = (measured(scene), scene.seed);
        let loudest = |channel: usize, count| {
            readings[channel].windows(count).step_by(count / 4).map(mean).fold(0.0, f64::max)
        };
        let holes = scene.channels(Truth::Free);
        for &hole in &holes {
            let floor = mean(&readings[hole]);
            assert!(loudest(hole, 256) < 1.5 * floor, "scene {seed}: {hole} is not steady");
            for (other, truth) in scene.truth.iter().enumerate() {
                let ratio = mean(&readings[other]) / floor;
                match truth {
                    // The passband may vary by 7 dB, and each noise may add 1 dB.
                    Truth::Free => assert!(ratio < power(9.0), "scene {seed}: {other} is loud"),
                    // Between two holes there is no skirt, so a signal must stand out.
                    Truth::Busy if other == hole + 1 && holes.last() > Some(&other) => {
                        let peak = loudest(other, 4).min(3.0 * loudest(other, 64));
                        assert!(peak > 7.0 * floor, "scene {seed}: {other} is quiet");
                        busy += 1;
                    }
                    _ => {}
                }
            }
            free += 1;
        }
        // A spur or a strong signal may lift some deaf channels, but not all of several.
        let stopped = scene.channels(Truth::Deaf);
        if stopped.len() >= 4 && !holes.is_empty() {
            let level = |&channel: &usize| mean(&readings[channel]);
            let floor = holes.iter().map(level).fold(0.0, f64::max);
            assert!(stopped.iter().any(|at| level(at) < floor / 3.0), "scene {seed} hears all");
            deaf += stopped.len();
        }
    }
    assert!(free > 100 && deaf > 10 && busy > 10, "{free} free, {deaf} deaf, {busy} busy");
}

#[test]
fn a_scene_has_a_hole_or_is_filled_by_what_is_not_noise() {
    let (open, filled): (Vec<_>, Vec<_>) =
        SCENES.iter().partition(|scene| scene.truth.contains(&Truth::Free));
    assert!(open.len() > 25 && filled.len() > 1);
    for scene in filled {
        assert!(scene.truth.contains(&Truth::Busy), "scene {}", scene.seed);
        assert!(!scene.traits.contains("signal: Gaussian"), "scene {}", scene.seed);
    }
}

#[test]
fn a_seed_always_gives_the_same_scene() {
    assert!(Scene::new(3) == SCENES[3] && SCENES[3].data != SCENES[4].data);
}

#[test]
fn a_score_counts_wrong_scenes_and_the_share_found() {
    use Truth::*;
    let scene = Scene { truth: vec![Free, Free, Marginal, Busy, Deaf], ..Scene::new(7) };
    let score =
        |scans: &[&[usize]]| Score(scans.iter().map(|named| Mark::new(&scene, named)).collect());
    assert!(score(&[&[0, 1], &[0, 1, 2]]).meets_targets());
    let timid = score(&[&[0, 1], &[0, 2], &[1], &[0]]);
    assert_eq!((timid.found(), timid.meets_targets()), (Some(0.625), false));
    let rash = score(&[&[0, 1, 3], &[0, 1], &[0, 1, 4]]);
    assert_eq!((rash.wrong_seeds(), rash.meets_targets()), (vec![7, 7], false));
}
