//! What the stand-ins for librtlsdr and libhackrf share: one radio, which serves a band in real time
//! through the simulated receiver. It writes `stand-in: tuned to HZ` on standard error for each
//! retune. docs/radios.md lists the environment variables that set it up.

mod air;
mod radio;
mod scene;

use radio::Radio;
use std::sync::LazyLock;

pub(crate) static RADIO: LazyLock<Radio> =
    LazyLock::new(|| Radio::new(scene::Scene::from_environment()));

/// Exports functions that do nothing but return a value.
macro_rules! constant {
    ($($name:ident($($argument:ty),*) -> $result:ty = $value:expr;)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name($(_: $argument),*) -> $result {
            $value
        }
    )*};
}
pub(crate) use constant;

/// Exports functions that log a setting, which has no other effect.
macro_rules! logged {
    ($($name:ident = $setting:literal;)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name(_: Handle, value: c_int) -> c_int {
            RADIO.log($setting, value);
            0
        }
    )*};
}
pub(crate) use logged;
