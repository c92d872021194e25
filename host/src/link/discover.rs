//! Lists the ports and cards that a sensor may be on, without opening any.

use super::pcie;
use crate::sort::Sort;
use serialport::{SerialPortInfo, SerialPortType};
use std::fs;
use std::path::Path;

/// USB vendor and product IDs of the serial adapters on supported boards.
const ADAPTERS: [(u16, u16, &str); 2] = [
    (0x0403, 0x6010, "FT2232H, as on an iCEBreaker, whose UART is the second of its two ports"),
    (0x0403, 0x6015, "FT231X, as on a ULX3S"),
];

/// Somewhere that a sensor may be.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[non_exhaustive]
pub struct Candidate {
    /// What to pass to [`open`](super::open).
    pub device: String,
    /// What the system knows of it.
    pub description: String,
}

/// USB serial ports, cards with an FPGA maker's PCI ID, and XDMA nodes.
pub fn candidates() -> Vec<Candidate> {
    // serialport panics on a Linux without this folder, as in some containers.
    let can_list = !cfg!(target_os = "linux") || Path::new("/sys/class/tty").is_dir();
    let ports = can_list.then(serialport::available_ports).and_then(Result::ok);
    gather(ports.unwrap_or_default(), Path::new(pcie::SYSFS), Path::new("/dev"))
}

fn gather(ports: Vec<SerialPortInfo>, sysfs: &Path, nodes: &Path) -> Vec<Candidate> {
    let cards = pcie::likely_cards(sysfs).into_iter().chain(xdma_nodes(nodes));
    let cards = cards.map(|(card, description)| (format!("{}{card}", pcie::PREFIX), description));
    let all = ports.into_iter().filter_map(usb_port).chain(cards);
    let mut found: Vec<_> =
        all.map(|(device, description)| Candidate { device, description }).collect();
    found.order_by(Ord::cmp);
    found
}

fn usb_port(port: SerialPortInfo) -> Option<(String, String)> {
    let SerialPortType::UsbPort(usb) = port.port_type else { return None };
    let known = ADAPTERS.iter().find(|&&(vid, pid, _)| (vid, pid) == (usb.vid, usb.pid));
    let product = usb.product.unwrap_or_else(|| "USB serial port".into());
    let mut description =
        format!("{} {:04x}:{:04x}", product.replace(char::is_control, " "), usb.vid, usb.pid);
    if let Some((.., adapter)) = known {
        description += &format!(" ({adapter})");
    }
    Some((port.port_name, description))
}

fn xdma_nodes(nodes: &Path) -> impl Iterator<Item = (String, String)> {
    let entries = fs::read_dir(nodes).into_iter().flatten().flatten();
    entries.filter_map(|entry| {
        entry.file_name().to_str()?.strip_prefix("xdma")?.strip_suffix("_user")?;
        Some((entry.path().to_str()?.to_owned(), "XDMA user BAR".to_owned()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_usb_ports_and_user_bars_are_listed() {
        let nodes = tempfile::tempdir().unwrap();
        for name in ["xdma0_user", "xdma0_control", "null"] {
            fs::write(nodes.path().join(name), "").unwrap();
        }
        let usb = serialport::UsbPortInfo {
            vid: 0x0403,
            pid: 0x6015,
            serial_number: None,
            manufacturer: None,
            product: Some("ULX3S\nFPGA".into()),
        };
        let ports = [("ttyS0", SerialPortType::PciPort), ("ttyUSB0", SerialPortType::UsbPort(usb))]
            .map(|(name, port_type)| SerialPortInfo { port_name: name.into(), port_type });
        let found = gather(ports.into(), &nodes.path().join("no-pci"), nodes.path());
        assert_eq!(found.len(), 2);
        assert!(found[0].device.starts_with("pcie:") && found[0].device.ends_with("xdma0_user"));
        assert_eq!(found[1].description, "ULX3S FPGA 0403:6015 (FT231X, as on a ULX3S)");
    }
}
