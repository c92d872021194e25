//! Finds radios, and opens one.
//!
//! With no driver named, SoapySDR has every module search, and some search the network. So a driver
//! is always named.

use super::error::{SoapyError, refused};
use super::ffi::{Arguments, Device, Library};
use crate::link::Candidate;
use crate::text::printable;

/// The drivers that look for radios only on this computer's own buses.
const LOCAL_DRIVERS: [&str; 10] = [
    "airspy", "airspyhf", "bladerf", "fcdpp", "hackrf", "lime", "miri", "rtlsdr", "sdrplay", "xtrx",
];

const DRIVER: &str = "driver";
const ANTENNA: &str = "antenna";

/// The radios that are plugged into this computer. No network is searched.
///
/// # Errors
/// If SoapySDR cannot be loaded, or has no module for any such radio.
pub fn local_radios() -> Result<Vec<Candidate>, SoapyError> {
    let candidate = |radio: &Arguments| Candidate {
        device: device_name(radio),
        description: printable(radio.get("label").map_or("a SoapySDR radio", String::as_str)),
    };
    Ok(search_locally(library()?, &Arguments::new())?.iter().map(candidate).collect())
}

/// Opens the first radio that matches `text`, or the only local one if it names no driver. Gives
/// its driver's name too.
pub(super) fn open(text: &str) -> Result<(String, Device), SoapyError> {
    let (library, mut arguments) = (library()?, parse(text));
    let found = match arguments.get(DRIVER) {
        Some(driver) => search(library, &arguments, &[driver])?,
        None => search_locally(library, &arguments)?,
    };
    if found.len() > 1 && !arguments.contains_key(DRIVER) {
        return Err(SoapyError::Several(found.iter().map(device_name).collect()));
    }
    let radio = found.first().ok_or_else(|| SoapyError::NotFound(printable(text)))?;
    let driver = radio.get(DRIVER).cloned().unwrap_or_default();
    arguments.insert(DRIVER.into(), driver.clone());
    let device = library.open(&arguments).map_err(refused("open"))?;
    for (key, value) in arguments.iter().filter(|(key, _)| !radio.contains_key(*key)) {
        if key.eq_ignore_ascii_case(ANTENNA) {
            choose_antenna(&device, value)?;
        } else {
            device
                .apply(key, value)
                .map_err(refused(&printable(&format!("take {key}={value}"))))?;
        }
    }
    Ok((driver, device))
}

/// Many modules pass over a name that they lack. The port that stays may have nothing on it, and then
/// every channel looks free.
fn choose_antenna(device: &Device, wanted: &str) -> Result<(), SoapyError> {
    let ports = device.antennas().map_err(refused("list its antennas"))?;
    let port = match ports.iter().find(|port| port.eq_ignore_ascii_case(wanted)) {
        Some(port) => port,
        None if ports.is_empty() => wanted,
        None => {
            let (wanted, choices) = (printable(wanted), printable(&ports.join(" or ")));
            return Err(SoapyError::Antenna { wanted, choices });
        }
    };
    device.set_antenna(port).map_err(refused("change its antenna"))
}

fn library() -> Result<&'static Library, SoapyError> {
    Library::get().map_err(|reason| SoapyError::NoLibrary { reason })
}

/// Reads `driver=rtlsdr,serial=1`. A word by itself is the driver.
fn parse(text: &str) -> Arguments {
    let items = text.split(',').map(str::trim).filter(|item| !item.is_empty());
    let pair = |item: &str| {
        let (key, value) = item.split_once('=').unwrap_or((DRIVER, item));
        let (key, value) = (key.trim(), value.trim());
        match key.eq_ignore_ascii_case(DRIVER) {
            true => (DRIVER.to_owned(), value.to_ascii_lowercase()),
            false => (key.to_owned(), value.to_owned()),
        }
    };
    items.map(pair).collect()
}

fn search_locally(library: &Library, arguments: &Arguments) -> Result<Vec<Arguments>, SoapyError> {
    search(library, arguments, &LOCAL_DRIVERS)
}

/// The radios of these drivers that match. At least one of the drivers must be installed.
fn search(
    library: &Library,
    arguments: &Arguments,
    drivers: &[&str],
) -> Result<Vec<Arguments>, SoapyError> {
    let all = library.drivers();
    let is_asked = |name: &&String| drivers.iter().any(|it| it.eq_ignore_ascii_case(name));
    let installed = Vec::from_iter(all.iter().filter(is_asked));
    if installed.is_empty() {
        // With a choice of drivers, the commonest serves as the example.
        let driver = if let [only] = drivers { only } else { "rtlsdr" }.to_owned();
        return Err(SoapyError::NoModule {
            driver,
            present: (!all.is_empty()).then(|| all.join(", ")),
        });
    }
    let radios_of = |driver: &String| {
        let mut arguments = arguments.clone();
        arguments.insert(DRIVER.into(), driver.clone());
        library.enumerate(&arguments)
    };
    Ok(installed.into_iter().flat_map(radios_of).collect())
}

/// What names this radio and no other.
fn device_name(radio: &Arguments) -> String {
    let pair = |key| radio.get(key).filter(|it| !it.is_empty()).map(|it| format!("{key}={it}"));
    printable(&format!(
        "soapy:{}",
        Vec::from_iter([DRIVER, "serial"].into_iter().flat_map(pair)).join(",")
    ))
}
