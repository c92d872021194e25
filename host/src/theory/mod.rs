//! What `uniform` and `adaptive` will do, worked out without running them.
//!
//! [`forecast`] gives their exact error and cost on a band of finite size, [`cheapest`] finds the
//! least budget for an error, and [`asymptotic`] holds the limits that the paper proves. The MAP
//! detector is [`Settings::known_powers`](crate::procedure::Settings::known_powers).
//!
//! ```
//! use holescan::procedure::{Procedure, Settings};
//! use holescan::theory::{Holes, Scenario, forecast};
//!
//! let mut settings = Settings::new(Procedure::Uniform, Some(2), 3.981);
//! settings.budget = Some(5.0);
//! let forecast = forecast(&Scenario::new(1000, Holes::Probability(0.01)), &settings)?;
//! assert_eq!(format!("{:.3}", forecast.error_probability), "0.358");
//! assert_eq!(format!("{:.3}", forecast.asymptotic_error_probability), "0.062");
//! # Ok::<(), holescan::Error>(())
//! ```

pub mod asymptotic;
mod binomial;
mod exact;
mod exploration;
mod plan;
mod scenario;
mod selection;
mod spending;

pub(crate) use exact::Analysis;
pub use exact::{Forecast, forecast};
pub use plan::{Plan, cheapest};
pub use scenario::{Holes, Scenario};
