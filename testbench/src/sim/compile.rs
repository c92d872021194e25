//! Turns Verilog into a shared library with Verilator, and keeps the result.
//!
//! The cache is `holescan/verilator` in the user's cache folder, and is safe to delete.

use super::Design;
use std::fmt::Write as _;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;
use std::{env, io};
use tempfile::TempDir;

const SHIM: &str = include_str!("shim.cpp");

const VERILATOR_FLAGS: &str = "--cc --prefix Vtop --Mdir . -O3 --no-timing --x-assign 0 \
    --x-initial 0 --timescale 1ns/1ps -Wno-fatal -Wno-lint -Wno-style";

/// The build is on the path of a user's first scan, so it optimises only lightly.
const COMPILER_FLAGS: &str = "-std=c++17 -O1 -w -fPIC -fvisibility=hidden -pthread";

/// Verilator 5 and a C++ compiler.
#[derive(Hash)]
pub(super) struct Toolchain {
    version: String,
    include: PathBuf,
    compiler: String,
}

/// A built library. Without a usable cache it lives only as long as this value.
pub(super) struct Built {
    pub(super) path: PathBuf,
    _scratch: Option<TempDir>,
}

impl Toolchain {
    /// The installed tools, if they are all there. The flags and the shim suit only Unix.
    pub(super) fn find() -> Option<&'static Self> {
        static FOUND: OnceLock<Option<Toolchain>> = OnceLock::new();
        let find = || {
            let version = run(Command::new("verilator").arg("--version")).ok()?;
            let major: u32 = version.split([' ', '.']).nth(1)?.parse().ok()?;
            let root = run(Command::new("verilator").args(["--getenv", "VERILATOR_ROOT"])).ok()?;
            let compiler = run(Command::new("c++").arg("--version")).ok()?;
            let include = Path::new(root.trim()).join("include");
            (major >= 5).then_some(Self { version, include, compiler })
        };
        cfg!(unix).then(|| FOUND.get_or_init(find))?.as_ref()
    }

    /// The library for `design`, from the cache if it is there.
    pub(super) fn build(&self, design: &Design) -> io::Result<Built> {
        let (cache, scratch) = match cache_folder() {
            Some(cache) => (cache, None),
            None => tempfile::tempdir().map(|scratch| (scratch.path().into(), Some(scratch)))?,
        };
        let path = cached(&cache, "model.so", (self, SHIM, design), |folder| {
            // Verilator's own library takes longer to compile than most designs.
            let runtime = cached(&cache, "runtime.o", (self, design.waveform), |folder| {
                self.compile_runtime(folder, design.waveform)
            })?;
            self.compile_model(folder, design, &runtime)
        })?;
        Ok(Built { path, _scratch: scratch })
    }

    fn compiler(&self, folder: &Path, waveform: bool) -> Command {
        let mut command = Command::new("c++");
        command.current_dir(folder).args(COMPILER_FLAGS.split(' '));
        command.arg(format!("-DVM_TRACE={}", u8::from(waveform)));
        command.arg("-I").arg(&self.include).arg("-I").arg(self.include.join("vltstd"));
        command
    }

    fn compile_runtime(&self, folder: &Path, waveform: bool) -> io::Result<()> {
        let mut unit = "#include <verilated.cpp>\n#include <verilated_threads.cpp>\n".to_owned();
        if waveform {
            unit += "#include <verilated_vcd_c.cpp>\n";
        }
        fs::write(folder.join("runtime.cpp"), unit)?;
        run(self.compiler(folder, waveform).args(["-c", "runtime.cpp"])).map(drop)
    }

    fn compile_model(&self, folder: &Path, design: &Design, runtime: &Path) -> io::Result<()> {
        let mut verilator = Command::new("verilator");
        verilator.current_dir(folder).args(VERILATOR_FLAGS.split_whitespace());
        verilator.args(["--top-module", &design.top]).args(design.waveform.then_some("--trace"));
        for (index, source) in design.sources.iter().enumerate() {
            let name = format!("source{index}.v");
            fs::write(folder.join(&name), source)?;
            verilator.arg(name);
        }
        run(&mut verilator)?;

        // One translation unit parses Verilator's headers once, not once for each file.
        let mut unit = "#define PORTS".to_owned();
        for port in &design.ports {
            let _ = write!(unit, " PORT({})", port.replace("__", "___05F").replace('$', "__024"));
        }
        for entry in fs::read_dir(folder)? {
            let name = entry?.file_name().to_string_lossy().into_owned();
            if name.ends_with(".cpp") {
                let _ = write!(unit, "\n#include \"{name}\"");
            }
        }
        fs::write(folder.join("model.cpp"), format!("{unit}\n{SHIM}"))?;
        let mut compiler = self.compiler(folder, design.waveform);
        run(compiler.args(["-shared", "-o", "model.so", "model.cpp"]).arg(runtime)).map(drop)
    }
}

fn cache_folder() -> Option<PathBuf> {
    let base = env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|base| base.is_absolute());
    let folder = base.or_else(|| Some(env::home_dir()?.join(".cache")))?.join("holescan/verilator");
    fs::create_dir_all(&folder).and_then(|()| tempfile::tempfile_in(&folder)).ok()?;
    Some(folder)
}

/// The file `name` that `make` leaves in an empty folder, made at most once for each `key`.
fn cached(
    cache: &Path,
    name: &str,
    key: impl Hash,
    make: impl FnOnce(&Path) -> io::Result<()>,
) -> io::Result<PathBuf> {
    let mut hasher = DefaultHasher::new();
    (VERILATOR_FLAGS, COMPILER_FLAGS, key).hash(&mut hasher);
    let path = cache.join(format!("{:016x}-{name}", hasher.finish()));
    // The rename alone makes this safe. The lock saves others from doing the same work.
    let lock = File::create(path.with_extension("lock"))?;
    let _ = lock.lock();
    if !path.exists() {
        let folder = tempfile::tempdir_in(cache)?;
        make(folder.path())?;
        fs::rename(folder.path().join(name), &path)?;
    }
    Ok(path)
}

/// Runs a tool and returns what it printed, or its first complaint.
fn run(command: &mut Command) -> io::Result<String> {
    let output = command.stdin(Stdio::null()).output()?;
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).into_owned());
    }
    let log = String::from_utf8_lossy(&output.stderr);
    let complaint = log.lines().find(|line| line.to_lowercase().contains("error"));
    let complaint = complaint.map_or_else(|| output.status.to_string(), str::to_owned);
    Err(io::Error::other(format!("{} failed: {complaint}", command.get_program().display())))
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::atomic::{AtomicUsize, Ordering};

    #[test]
    fn threads_that_want_the_same_file_make_it_once() {
        let (cache, made) = (tempfile::tempdir().unwrap(), AtomicUsize::new(0));
        let fetch = |key: u8| {
            let path = cached(cache.path(), "file.o", key, |folder| {
                made.fetch_add(1, Ordering::Relaxed);
                fs::write(folder.join("file.o"), [key])
            });
            assert_eq!(fs::read(path.unwrap()).unwrap(), [key]);
        };
        std::thread::scope(|scope| {
            for key in [1, 2, 1, 2, 1, 2] {
                scope.spawn(move || fetch(key));
            }
        });
        assert_eq!(made.into_inner(), 2);
    }
}
