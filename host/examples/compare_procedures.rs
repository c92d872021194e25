//! Compares the four procedures on the benchmark band: 2 of the 10 holes among 1000 channels,
//! with an error of at most 1e-4.
//!
//! `cargo run --release --example compare_procedures`

use holescan::procedure::{Procedure, Settings};
use holescan::simulate::Experiment;
use holescan::theory::{Holes, Plan, Scenario, cheapest};

const TRIALS: u64 = 20_000;

fn main() -> holescan::Result<()> {
    println!("width  procedure    samples    looks  wrong runs of {TRIALS}");
    for width in [1, 16, 64, 1000] {
        let mut scenario = Scenario::new(1000, Holes::Count(10));
        scenario.width = width;
        for &procedure in Procedure::ALL {
            let mut settings = Settings::new(procedure, Some(2), 3.981);
            if procedure.is_budgeted() {
                // These two do not stop by themselves: theory finds their budget and cycles.
                let cycles = if procedure == Procedure::Uniform { 0..=0 } else { 1..=8 };
                let explorations: Vec<_> = cycles.map(|cycles| vec![1; cycles]).collect();
                let Plan::Reachable(options) = cheapest(&scenario, &settings, &explorations)?
                else {
                    println!("{width:>5}  {procedure:<10}  cannot reach the error");
                    continue;
                };
                settings = options[0].applied_to(&settings);
            }
            let summary = Experiment::new(scenario, settings, TRIALS).run()?;
            let (samples, looks) = (summary.samples.value, summary.looks.value);
            let wrong = summary.error_rate.value * TRIALS as f64;
            println!("{width:>5}  {procedure:<10} {samples:>9.1} {looks:>8.1}  {wrong:.0}");
        }
    }
    Ok(())
}
