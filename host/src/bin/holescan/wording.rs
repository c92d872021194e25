//! How `plan` and `simulate` tell of an imagined band and its search, in words and in JSON.

use holescan::procedure::{Procedure, Settings};
use holescan::theory::{Holes, Scenario};
use holescan::units::decibels;
use serde_json::{Value, json};

/// The band in words.
pub(crate) fn describe(scenario: &Scenario, settings: &Settings) -> String {
    let holes = match scenario.holes {
        Holes::Count(count) => format!("{count} free"),
        holes => format!("each free with chance {}", holes.share(scenario.channels)),
    };
    format!(
        "{} channels, {holes}, weakest signal {:.1} dB, {} seen at once; holes wanted: {}",
        scenario.channels,
        decibels(settings.gamma),
        scenario.width.min(scenario.channels),
        settings.holes_wanted.map_or("all".into(), |wanted| wanted.to_string()),
    )
}

/// The search in words.
pub(crate) fn describe_search(settings: &Settings) -> String {
    match (settings.procedure, settings.budget) {
        (Procedure::Adaptive, Some(budget)) => {
            format!("adaptive, K = {}, budget {budget}", settings.exploration.len())
        }
        (procedure, Some(budget)) => format!("{procedure}, budget {budget}"),
        (procedure, None) => procedure.to_string(),
    }
}

/// A JSON object of `results`, and of the inputs that gave them.
pub(crate) fn with_inputs(mut results: Value, scenario: &Scenario, settings: &Settings) -> Value {
    let adaptive = settings.procedure == Procedure::Adaptive;
    let exploration = if adaptive { &settings.exploration[..] } else { &[] };
    let (holes_key, holes) = match scenario.holes {
        Holes::Count(count) => ("hole_count", json!(count)),
        holes => ("hole_probability", json!(holes.share(scenario.channels))),
    };
    for (key, value) in [
        ("channels", json!(scenario.channels)),
        (holes_key, holes),
        ("width", json!(scenario.width)),
        ("retune_cost_looks", json!(scenario.retune_cost)),
        ("gamma", json!(settings.gamma)),
        ("holes_wanted", json!(settings.holes_wanted)),
        ("procedure", json!(settings.procedure)),
        ("budget", json!(settings.budget)),
        ("cycles", json!(exploration.len())),
        ("cycle_samples", json!(exploration)),
        ("target_error", json!(settings.error)),
    ] {
        results[key] = value;
    }
    results
}

/// A chance, to three figures.
pub(crate) fn format_chance(chance: f64) -> String {
    match chance {
        0.0 => "0".into(),
        0.1.. => format!("{chance:.3}"),
        0.01.. => format!("{chance:.4}"),
        _ => format!("{chance:.2e}"),
    }
}
