//! Puts a bitstream on a board, through openFPGALoader.

mod log;

use super::chip::is_plain;
use super::error::{BuildError, Result, require};
use super::flow::{Tool, read_log};
use super::{Built, Target};
use crate::Family;
use std::ffi::OsStr;
use std::path::Path;

/// The loader erases blocks of this size, and would take what comes before the offset with them.
const ERASE_BYTES: u32 = 0x1_0000;
/// openFPGALoader 0.10 sends addresses of three bytes.
const FLASH_BYTES: u32 = 1 << 24;

/// Where on a board a bitstream goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Memory {
    /// The FPGA's own, until the power goes. Nothing stored on the board changes.
    Sram,
    /// The flash, from which the FPGA starts at power-up.
    Flash {
        /// The first byte to write: 0, or where a bootloader looks for its user's design.
        offset: u32,
    },
}

/// What the loader said of a write that did not fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    /// It read the flash back, or saw the FPGA start from its SRAM. Some cables cannot do either.
    pub confirmed: bool,
}

/// Writes bitstreams to a board, through openFPGALoader.
#[derive(Clone, Debug)]
pub struct Flasher {
    tool: Tool,
    args: Vec<String>,
    memory: Memory,
}

impl Target {
    /// The [`loader`](Self::loader) for the start of the flash.
    pub fn flasher(&self) -> Result<Flasher> {
        self.loader(Memory::Flash { offset: 0 })
    }

    /// Finds openFPGALoader. Call it before a build, to learn early if that would be in vain.
    pub fn loader(&self, memory: Memory) -> Result<Flasher> {
        let (loader, mut args) = (&self.board.loader, Vec::new());
        for (flag, name) in [("-b", &loader.board), ("-c", &loader.cable)] {
            let Some(name) = name else { continue };
            require!(is_plain(name, "_-"), "{name:?} is not a name from openFPGALoader's lists");
            args.extend([flag.to_owned(), name.clone()]);
        }
        require!(
            !args.is_empty(),
            "the board's description does not say how to load it: add `board` or `cable` to [loader]"
        );
        // A USB bootloader writes the flash whatever is asked, and chooses the place itself. Most
        // iCE40 boards wire the loader to the flash, where the old design would start as if new.
        let is_dfu = args.iter().any(|name| name.ends_with("dfu"));
        let has_sram = loader.sram.unwrap_or(self.chip.family() != Family::Ice40 && !is_dfu);
        match memory {
            Memory::Sram if !has_sram => return Err(BuildError::FlashOnly),
            Memory::Sram => args.push("-m".into()),
            Memory::Flash { offset: 0 } => args.extend(["--verify", "-f"].map(String::from)),
            Memory::Flash { offset } => {
                require!(
                    !is_dfu,
                    "a USB bootloader chooses the place in the flash: give no offset"
                );
                require!(
                    offset % ERASE_BYTES == 0 && offset < FLASH_BYTES,
                    "{offset:#x} is no place for a bitstream in the flash: \
                     use a multiple of {ERASE_BYTES:#x} under {FLASH_BYTES:#x}"
                );
                args.extend(["-o", &offset.to_string(), "--verify", "-f"].map(String::from));
            }
        }
        let install = match cfg!(windows) {
            true => "pacman -S mingw-w64-ucrt-x86_64-openFPGALoader",
            false => "apt install openfpgaloader",
        };
        let tool = Tool::find("openFPGALoader", install)?;
        Ok(Flasher { tool, args, memory })
    }
}

impl Flasher {
    /// [`write`](Self::write), for a caller that wants to know only of failure.
    pub fn flash(&self, built: &Built) -> Result<()> {
        self.write(built).map(drop)
    }

    /// Writes the bitstream, and leaves the loader's output beside it, in `load.log` or
    /// `flash.log`.
    pub fn write(&self, built: &Built) -> Result<Written> {
        let folder = built.bitstream.parent().filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        let (name, is_confirmed): (_, fn(&str) -> bool) = match self.memory {
            Memory::Sram => ("load.log", log::was_started),
            Memory::Flash { .. } => ("flash.log", log::was_verified),
        };
        let args = self.args.iter().map(OsStr::new).chain(built.bitstream.file_name());
        let ran = match self.tool.run(folder, args, name) {
            Err(never_ran @ BuildError::Io { .. }) => return Err(never_ran),
            ran => ran,
        };
        let log = folder.join(name);
        let text = read_log(&log);
        match log::fault(&text) {
            Some(fault) => Err(BuildError::Load { fault, log }),
            None => ran.map(|()| Written { confirmed: is_confirmed(&text) }),
        }
    }
}
