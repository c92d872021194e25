//! The settings of each experiment, and the curves that it yields.

use super::figure::{Axis, ErrorMap, Figure, Panel, Series};
use crate::Result;
use crate::chart::colour;
use crate::procedure::{Procedure, Settings, StatisticalBand, search};
use crate::simulate::{Experiment, Summary};
use crate::theory::{Analysis, Forecast, Holes, Scenario, asymptotic, forecast};
use plotters::style::RGBColor;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use std::ops::Range;

/// The paper's n, M, K and T wherever it does not vary them.
const CHANNELS: usize = 1000;
const BUDGET: f64 = 5.0;
const CYCLES: usize = 4;
const WANTED: usize = 2;

/// For `uniform`, then for `adaptive` with K = 1, 2 and so on.
const CYCLE_COLOURS: [RGBColor; 6] =
    [colour::INK, colour::PURPLE, colour::ORANGE, colour::SKY, colour::BLUE, colour::GREEN];
const SEQUENTIAL_COLOUR: RGBColor = colour::VERMILION;

/// The band of the paper's experiments on size: epsilon = n^(-2/3) and gamma = n^(1/5).
fn growing_band(channels: f64) -> (Scenario, f64) {
    let holes = Holes::Probability(channels.powf(-2.0 / 3.0));
    (Scenario::new(channels as usize, holes), channels.powf(0.2))
}

/// epsilon = n^(alpha - 1) and gamma = n^beta.
fn sparse_band(alpha: f64, beta: f64) -> (Scenario, f64) {
    let channels = CHANNELS as f64;
    (Scenario::new(CHANNELS, Holes::Probability(channels.powf(alpha - 1.0))), channels.powf(beta))
}

/// The same band with exactly its expected number of holes, rounded.
fn with_fixed_count((scenario, gamma): (Scenario, f64)) -> (Scenario, f64) {
    let count = scenario.holes.share(scenario.channels) * scenario.channels as f64;
    (Scenario { holes: Holes::Count(count.round() as usize), ..scenario }, gamma)
}

fn published(cycles: usize, wanted: usize, gamma: f64) -> Settings {
    let settings = Settings::new(Procedure::Adaptive, Some(wanted), gamma);
    Settings { budget: Some(BUDGET), exploration: vec![1; cycles], ..settings }
}

/// The samples per channel that bring the error to 1e-4, if any do.
fn least_samples(
    (scenario, gamma): (Scenario, f64),
    cycles: usize,
    wanted: usize,
    error: fn(&Forecast) -> f64,
) -> Result<Option<f64>> {
    let mut analysis = Analysis::new(&scenario, &published(cycles, wanted, gamma))?;
    let suffices = |forecast: &Forecast| error(forecast) <= Settings::DEFAULT_ERROR;
    let reachable = suffices(&analysis.forecast(1e6));
    let least = reachable.then(|| analysis.least_budget(suffices)).flatten();
    Ok(least.map(|forecast| forecast.mean_samples / scenario.channels as f64))
}

fn true_error(forecast: &Forecast) -> f64 {
    forecast.error_probability
}

/// The points at which `y` has a value. It is not generic, so that rayon is compiled for it once.
fn points(xs: &[f64], y: &(dyn Fn(f64) -> Result<Option<f64>> + Sync)) -> Result<Vec<(f64, f64)>> {
    let points = xs.par_iter().map(|&x| Ok(y(x)?.map(|y| (x, y))));
    points.filter_map(Result::transpose).collect()
}

impl Series {
    fn of(
        label: &str,
        colour: RGBColor,
        xs: &[f64],
        y: impl Fn(f64) -> Result<Option<f64>> + Sync,
    ) -> Result<Self> {
        Ok(Self { label: label.into(), colour, dashed: false, points: points(xs, &y)? })
    }

    /// One for `uniform`, and one for `adaptive` with each K up to `most_cycles`.
    fn for_each_k(
        most_cycles: usize,
        xs: &[f64],
        y: impl Fn(usize, f64) -> Result<Option<f64>> + Sync,
    ) -> Result<Vec<Self>> {
        let series = |k: usize| {
            let label = if k == 0 { "uniform".into() } else { format!("adaptive, K = {k}") };
            Self::of(&label, CYCLE_COLOURS[k], xs, |x| y(k, x))
        };
        (0..=most_cycles).map(series).collect()
    }

    fn dashed(self) -> Self {
        Self { dashed: true, ..self }
    }
}

fn alpha_axis(range: Range<f64>) -> Axis {
    Axis::linear("α: holes are n^α of the n channels", "alpha", range, &[0.2, 0.4, 0.6, 0.8])
}

fn samples_axis(range: Range<f64>) -> Axis {
    Axis::logarithmic("samples per channel", "samples_per_channel", range)
}

/// Runs the experiments, with so many trials behind each simulated point.
pub(super) struct Lab {
    pub(super) trials: u64,
    pub(super) seed: u64,
}

impl Lab {
    fn simulate(&self, scenario: Scenario, settings: Settings) -> Result<Summary> {
        Experiment { seed: self.seed, ..Experiment::new(scenario, settings, self.trials) }.run()
    }

    /// The samples per channel of a procedure that stops by itself, if the band has enough holes.
    fn samples(
        &self,
        procedure: Procedure,
        band: (Scenario, f64),
        wanted: usize,
    ) -> Result<Option<f64>> {
        let (scenario, gamma) = with_fixed_count(band);
        if scenario.shortage_probability(wanted) > 0.0 {
            return Ok(None);
        }
        let summary = self.simulate(scenario, Settings::new(procedure, Some(wanted), gamma))?;
        Ok(Some(summary.samples.value / scenario.channels as f64))
    }

    pub(super) fn reliability(&self) -> Result<Figure> {
        let sizes =
            [10.0, 14.0, 20.0, 30.0, 50.0, 70.0, 100.0, 140.0, 200.0, 300.0, 500.0, 700.0, 1e3];
        let curves = |error: fn(&Forecast) -> f64| {
            Series::for_each_k(CYCLES, &sizes, |cycles, channels| {
                let (scenario, gamma) = growing_band(channels);
                Ok(Some(error(&forecast(&scenario, &published(cycles, WANTED, gamma))?)))
            })
        };
        // Errors this rare take more trials to see than means do.
        let thorough = Self { trials: self.trials.saturating_mul(25), ..*self };
        let mut all_runs = curves(true_error)?;
        all_runs.push(Series::of(WITHIN_BUDGET, SEQUENTIAL_COLOUR, &sizes, |channels| {
            let (scenario, gamma) = growing_band(channels);
            Ok(Some(thorough.simulate(scenario, within_budget(gamma, 1e-3))?.error_rate.value))
        })?);
        let shortage = |channels| Ok(Some(growing_band(channels).0.shortage_probability(WANTED)));
        all_runs.push(
            Series::of("the band has too few holes", colour::GREY, &sizes, shortage)?.dashed(),
        );
        Ok(Figure {
            title: "Reliability: the error at 5 samples per channel",
            setting: "T = 2, ε = n^(-2/3), γ = n^(1/5). sequential is set to an error of 0.001, \
                      and names nothing that it has not tested.",
            x: Axis::logarithmic("channels (n)", "channels", 9.0..1100.0),
            y: Axis::logarithmic("error", "error", 1e-6..1.5),
            columns: 3,
            panels: vec![
                Panel::new("True error", all_runs),
                Panel::new("Only runs that kept T holes", curves(Forecast::conditional_error)?),
                Panel::new(
                    "Theorems 1 and 2 (K > 2 is off the scale)",
                    curves(|f| f.asymptotic_error_probability)?,
                ),
            ],
        })
    }

    pub(super) fn agility(&self) -> Result<Figure> {
        // Cubes, so that n^(1/3) holes is a whole number.
        let sizes = [3, 4, 5, 6, 7, 8, 10, 12, 15, 18, 22].map(|holes| f64::from(holes).powi(3));
        let mut all_runs = Series::for_each_k(5, &sizes, |cycles, channels| {
            least_samples(with_fixed_count(growing_band(channels)), cycles, WANTED, true_error)
        })?;
        all_runs.push(Series::of("sequential", SEQUENTIAL_COLOUR, &sizes, |channels| {
            self.samples(Procedure::Sequential, growing_band(channels), WANTED)
        })?);
        let kept = Series::for_each_k(5, &sizes, |cycles, channels| {
            least_samples(growing_band(channels), cycles, WANTED, Forecast::conditional_error)
        })?;
        Ok(Figure {
            title: "Agility: the samples that an error of 1e-4 takes",
            setting: "T = 2, ε = n^(-2/3), γ = n^(1/5). Where a curve is missing, exploration \
                      loses too many holes for any budget.",
            x: Axis::logarithmic("channels (n)", "channels", 23.0..12_500.0),
            y: Axis { ticks: vec![0.1, 0.3, 1.0, 3.0, 10.0, 30.0], ..samples_axis(0.1..60.0) },
            columns: 2,
            panels: vec![
                Panel::new("True error, with exactly nε holes", all_runs),
                Panel::new("Only runs that kept T holes", kept),
            ],
        })
    }

    pub(super) fn detectability(&self) -> Result<Figure> {
        let alphas: Vec<_> = (2..=18).map(|step| f64::from(step) / 20.0).collect();
        let betas = (0..15).map(|step| f64::from(2 * step + 1) / 100.0);
        let grid: Vec<_> = betas.flat_map(|beta| alphas.iter().map(move |&a| (a, beta))).collect();
        // The corollaries' constant factors have no effect on the exponent.
        let boundary = |label, colour, cycles| {
            let samples = asymptotic::detection_samples(BUDGET, &vec![1; cycles]);
            let beta = |alpha: f64| Ok(Some((1.0 - alpha) / samples));
            Series::of(label, colour, &[0.075, 0.925], beta).map(Series::dashed)
        };
        let boundaries = vec![
            boundary("Corollary 1 (uniform)", colour::INK, 0)?,
            boundary("Corollary 2 (adaptive)", colour::PURPLE, CYCLES)?,
        ];
        let panel = |title: &str, error: &(dyn Fn(Scenario, f64) -> Result<f64> + Sync)| {
            let cells = grid.par_iter().map(|&(alpha, beta)| {
                let (scenario, gamma) = sparse_band(alpha, beta);
                Ok(((alpha, beta), error(scenario, gamma)?))
            });
            let map = ErrorMap { spacing: (0.05, 0.02), cells: cells.collect::<Result<_>>()? };
            Result::Ok(Panel { map: Some(map), ..Panel::new(title, boundaries.clone()) })
        };
        let exact = |cycles| {
            move |scenario, gamma| {
                Ok(true_error(&forecast(&scenario, &published(cycles, WANTED, gamma))?))
            }
        };
        let coarse = Self { trials: self.trials.div_ceil(10), ..*self };
        let simulated = |scenario, gamma| {
            Ok(coarse.simulate(scenario, within_budget(gamma, 1e-2))?.error_rate.value)
        };
        Ok(Figure {
            title: "Detectability: where 5 samples per channel are enough",
            setting: "n = 1000, T = 2, ε = n^(α - 1), γ = n^β. The corollaries promise success \
                      above their lines as n grows. sequential is set to an error of 0.01.",
            x: alpha_axis(0.075..0.925),
            y: Axis::linear(
                "β: signals are n^β times the noise",
                "beta",
                0.0..0.3,
                &[0.0, 0.1, 0.2, 0.3],
            ),
            columns: 3,
            panels: vec![
                panel("uniform", &exact(0))?,
                panel("adaptive, K = 4", &exact(CYCLES))?,
                panel(WITHIN_BUDGET, &simulated)?,
            ],
        })
    }

    pub(super) fn quickest(&self) -> Result<Figure> {
        let counts = [2.0, 3.0, 4.0, 6.0, 10.0, 16.0, 32.0, 63.0, 126.0, 251.0, 501.0_f64];
        let alphas = counts.map(|holes| holes.log(CHANNELS as f64));
        let panel = |(wanted, root): (usize, f64)| {
            let band = |alpha| sparse_band(alpha, 1.0 / root);
            let adaptive = |label, error| {
                Series::of(label, CYCLE_COLOURS[CYCLES], &alphas, |alpha| {
                    least_samples(with_fixed_count(band(alpha)), CYCLES, wanted, error)
                })
            };
            let simulated = |procedure: Procedure, colour| {
                let samples = |alpha| self.samples(procedure, band(alpha), wanted);
                Series::of(&procedure.to_string(), colour, &alphas, samples)
            };
            let series = vec![
                adaptive("adaptive, K = 4", true_error)?,
                adaptive("... only runs that kept T holes", Forecast::conditional_error)?.dashed(),
                simulated(Procedure::Quickest, colour::GREEN)?,
                simulated(Procedure::Sequential, SEQUENTIAL_COLOUR)?,
            ];
            Ok(Panel::new(format!("T = {wanted}, γ = n^(1/{root})"), series))
        };
        let panels = [(2, 5.0), (2, 10.0), (3, 5.0), (3, 10.0)].into_iter().map(panel);
        Ok(Figure {
            title: "Against quickest search: the samples that an error of 1e-4 takes",
            setting: "n = 1000, with exactly n^α holes.",
            x: alpha_axis(0.07..0.93),
            y: samples_axis(0.03..20.0),
            columns: 2,
            panels: panels.collect::<Result<_>>()?,
        })
    }

    pub(super) fn survivors(&self) -> Result<Figure> {
        let (_, gamma) = growing_band(CHANNELS as f64);
        let panel = |settings: &Settings, frames: &[f64], number: u64| {
            let rng = &mut Xoshiro256PlusPlus::seed_from_u64(self.seed.wrapping_add(number));
            let mut powers = vec![gamma; CHANNELS];
            rand::seq::index::sample(rng, CHANNELS, 10).iter().for_each(|hole| powers[hole] = 0.0);
            let mut band = StatisticalBand::new(&powers, CHANNELS, rng.random());
            let outcome = search(&mut band, &Settings { stepped: true, ..settings.clone() })?;
            let sets = [vec![(0..CHANNELS).collect()], outcome.survivors].concat();
            let series = |label: &str, colour, free: bool| {
                let of_kind = |channel: &&usize| (powers[**channel] == 0.0) == free;
                let counts = sets.iter().map(|set| set.iter().filter(of_kind).count() as f64);
                let points = frames.iter().copied().zip(counts).collect();
                Series { label: label.into(), colour, dashed: false, points }
            };
            let series = vec![
                series("occupied channels", colour::ORANGE, false),
                series("holes", colour::GREEN, true),
            ];
            Ok(Panel::new(format!("{}, band {number}", settings.procedure), series))
        };
        let rows = [
            (published(CYCLES, WANTED, gamma), &[0.0, 1.0, 2.0, 3.0, 4.0][..]),
            // Its steps double in length. Looking for all holes keeps it from stopping sooner.
            (Settings::new(Procedure::Sequential, None, gamma), &[0.0, 1.0, 2.0, 4.0, 8.0, 16.0]),
        ];
        let panels = rows.iter().flat_map(|(settings, frames)| {
            (1..=3).map(move |number| panel(settings, frames, number))
        });
        Ok(Figure {
            title: "Survivors: the channels left after each cycle",
            setting: "n = 1000 seen at once, 10 holes, γ = n^(1/5). adaptive has K = 4 cycles of \
                      one frame, and may lose holes. sequential drops a channel only when it is sure.",
            x: Axis::linear("frames", "frames", -0.6..16.6, &[0.0, 4.0, 8.0, 12.0, 16.0]),
            y: Axis {
                ticks: vec![3.0, 10.0, 30.0, 100.0, 300.0, 1e3],
                ..Axis::logarithmic("channels left", "channels", 3.0..1400.0)
            },
            columns: 3,
            panels: panels.collect::<Result<_>>()?,
        })
    }
}

const WITHIN_BUDGET: &str = "sequential, at most 5n samples";

fn within_budget(gamma: f64, error: f64) -> Settings {
    let settings = Settings::new(Procedure::Sequential, Some(WANTED), gamma);
    Settings { budget: Some(BUDGET), error, ..settings }
}
