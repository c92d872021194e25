//! SoapySDR's C interface, made safe. An error is what the library or its module said.

// Calling C is this file's one job.
#![allow(unsafe_code)]

use crate::sort::Sort;
use crate::text::printable;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::{CStr, CString, OsString, c_char, c_int, c_long, c_longlong, c_void};
use std::ptr::{NonNull, null};
use std::sync::LazyLock;
use std::time::Duration;

/// Gives the library's path, where it is in no usual place.
const PATH_VARIABLE: &str = "HOLESCAN_SOAPYSDR";

const NAMES: &[&str] = if cfg!(windows) {
    &["SoapySDR.dll", "libSoapySDR.dll"]
} else if cfg!(target_os = "macos") {
    // The loader does not look where Homebrew and MacPorts put it.
    &[
        "libSoapySDR.0.8.dylib",
        "/opt/homebrew/lib/libSoapySDR.dylib",
        "/usr/local/lib/libSoapySDR.dylib",
        "/opt/local/lib/libSoapySDR.dylib",
    ]
} else {
    &["libSoapySDR.so.0.8", "libSoapySDR.so.0.8-3", "libSoapySDR.so.0.8-2", "libSoapySDR.so"]
};

/// The signatures below are those of this ABI, whose revisions are written "0.8-2" and so on.
const ABI: &str = "0.8";

// From SoapySDR's Constants.h, Errors.h and Logger.h.
const RX: c_int = 1;
const END_ABRUPT: c_int = 1 << 3;
const TIMEOUT: c_int = -1;
const CORRUPTION: c_int = -3;
const OVERFLOW: c_int = -4;
const LOG_CRITICAL: c_int = 2;
const LOG_ERROR: c_int = 3;

/// The most samples in one read, whatever a module would give: 8 MB of floats.
const MOST_READ_SAMPLES: usize = 1 << 20;

pub(super) type Arguments = BTreeMap<String, String>;
type Said<T> = Result<T, String>;
type Handle = *mut c_void;
type Text = *const c_char;

/// `SoapySDRRange`.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Span {
    pub(super) least: f64,
    pub(super) most: f64,
    pub(super) step: f64,
}

/// `SoapySDRKwargs`.
#[repr(C)]
struct Kwargs {
    size: usize,
    keys: *const Text,
    values: *const Text,
}

type ListSpans = unsafe extern "C" fn(Handle, c_int, usize, *mut usize) -> *mut Span;

macro_rules! functions {
    ($($field:ident = $name:literal ($($argument:ty),*) $(-> $result:ty)?;)*) => {
        /// The loaded library. It is never unloaded, so its functions stay valid.
        pub(super) struct Library {
            $($field: unsafe extern "C" fn($($argument),*) $(-> $result)?,)*
            _code: libloading::Library,
        }

        impl Library {
            fn bind(code: libloading::Library) -> Result<Self, libloading::Error> {
                // SAFETY: each type is the one in SoapySDR 0.8's headers, and `load` calls nothing
                // else until it has checked the ABI.
                unsafe { Ok(Self { $($field: *code.get($name.as_bytes())?,)* _code: code }) }
            }
        }
    };
}

functions! {
    abi = "SoapySDR_getABIVersion"() -> Text;
    free = "SoapySDR_free"(*mut c_void);
    set_log_handler = "SoapySDR_registerLogHandler"(extern "C" fn(c_int, Text));
    set_log_level = "SoapySDR_setLogLevel"(c_int);
    load_modules = "SoapySDR_loadModules"();
    modules = "SoapySDR_listModules"(*mut usize) -> *mut Text;
    loader_result = "SoapySDR_getLoaderResult"(Text) -> Kwargs;
    format_bytes = "SoapySDR_formatToSize"(Text) -> usize;
    error_name = "SoapySDR_errToStr"(c_int) -> Text;
    clear_texts = "SoapySDRStrings_clear"(*mut *mut Text, usize);
    clear_kwargs = "SoapySDRKwargs_clear"(*mut Kwargs);
    clear_list = "SoapySDRKwargsList_clear"(*mut Kwargs, usize);
    last_status = "SoapySDRDevice_lastStatus"() -> c_int;
    last_error = "SoapySDRDevice_lastError"() -> Text;
    enumerate = "SoapySDRDevice_enumerate"(*const Kwargs, *mut usize) -> *mut Kwargs;
    make = "SoapySDRDevice_make"(*const Kwargs) -> Handle;
    unmake = "SoapySDRDevice_unmake"(Handle) -> c_int;
    antennas = "SoapySDRDevice_listAntennas"(Handle, c_int, usize, *mut usize) -> *mut Text;
    set_antenna = "SoapySDRDevice_setAntenna"(Handle, c_int, usize, Text) -> c_int;
    setting = "SoapySDRDevice_readSetting"(Handle, Text) -> *mut c_char;
    set_setting = "SoapySDRDevice_writeSetting"(Handle, Text, Text) -> c_int;
    format = "SoapySDRDevice_getNativeStreamFormat"(Handle, c_int, usize, *mut f64) -> *mut c_char;
    rates = "SoapySDRDevice_getSampleRateRange"(Handle, c_int, usize, *mut usize) -> *mut Span;
    rate = "SoapySDRDevice_getSampleRate"(Handle, c_int, usize) -> f64;
    set_rate = "SoapySDRDevice_setSampleRate"(Handle, c_int, usize, f64) -> c_int;
    bandwidths = "SoapySDRDevice_getBandwidthRange"(Handle, c_int, usize, *mut usize) -> *mut Span;
    set_bandwidth = "SoapySDRDevice_setBandwidth"(Handle, c_int, usize, f64) -> c_int;
    gains = "SoapySDRDevice_getGainRange"(Handle, c_int, usize) -> Span;
    has_agc = "SoapySDRDevice_hasGainMode"(Handle, c_int, usize) -> bool;
    set_agc = "SoapySDRDevice_setGainMode"(Handle, c_int, usize, bool) -> c_int;
    set_gain = "SoapySDRDevice_setGain"(Handle, c_int, usize, f64) -> c_int;
    frequencies = "SoapySDRDevice_getFrequencyRange"(Handle, c_int, usize, *mut usize) -> *mut Span;
    frequency = "SoapySDRDevice_getFrequency"(Handle, c_int, usize) -> f64;
    set_frequency = "SoapySDRDevice_setFrequency"(Handle, c_int, usize, f64, *const Kwargs) -> c_int;
    set_up = "SoapySDRDevice_setupStream"(Handle, c_int, Text, *const usize, usize, *const Kwargs) -> Handle;
    block_samples = "SoapySDRDevice_getStreamMTU"(Handle, Handle) -> usize;
    activate = "SoapySDRDevice_activateStream"(Handle, Handle, c_int, c_longlong, usize) -> c_int;
    read = "SoapySDRDevice_readStream"(Handle, Handle, *const Handle, usize, *mut c_int, *mut c_longlong, c_long) -> c_int;
    deactivate = "SoapySDRDevice_deactivateStream"(Handle, Handle, c_int, c_longlong) -> c_int;
    close = "SoapySDRDevice_closeStream"(Handle, Handle) -> c_int;
}

thread_local! {
    /// The last error that was logged on this thread. Some modules tell of a failure no other way.
    static LOGGED: RefCell<Option<String>> = const { RefCell::new(None) };
}

extern "C" fn log(level: c_int, message: Text) {
    if level <= LOG_ERROR {
        // SAFETY: SoapySDR passes a C string that lasts for the call.
        let message = unsafe { text(message) };
        // A thread that is ending has nobody to tell.
        let _ = LOGGED.try_with(|logged| logged.replace(Some(message)));
    }
}

impl Library {
    /// The library, with its modules loaded. Loading them searches for nothing.
    pub(super) fn get() -> Said<&'static Self> {
        static LIBRARY: LazyLock<Said<Library>> = LazyLock::new(|| {
            let names = match std::env::var_os(PATH_VARIABLE).filter(|path| !path.is_empty()) {
                Some(path) => vec![path],
                None => NAMES.iter().map(OsString::from).collect(),
            };
            let mut attempts = names.iter().map(Library::load);
            let first = attempts.next().expect("there is a name");
            first.or_else(|reason| attempts.find_map(Result::ok).ok_or(printable(&reason)))
        });
        LIBRARY.as_ref().map_err(Clone::clone)
    }

    fn load(name: &OsString) -> Said<Self> {
        // SAFETY: this runs the library's initialisers, and SoapySDR's ask nothing of the caller.
        let code = unsafe { libloading::Library::new(name) };
        let library = code.and_then(Self::bind).map_err(|error| error.to_string())?;
        // SAFETY: in every ABI this takes nothing and gives a static C string.
        let abi = unsafe { text((library.abi)()) };
        if abi.split('-').next() != Some(ABI) {
            return Err(format!("the one installed is {abi}"));
        }
        // SAFETY: the ABI is right, and `log` lasts as long as the program.
        unsafe {
            (library.set_log_handler)(log);
            (library.set_log_level)(LOG_ERROR);
            (library.load_modules)();
        }
        Ok(library)
    }

    /// The names of the drivers that its modules have registered.
    pub(super) fn drivers(&self) -> Vec<String> {
        let (mut count, mut drivers) = (0, Vec::new());
        // SAFETY: the library gives `count` paths, and for each a set of pairs. Both are copied,
        // and then freed once, each by the function that is meant for it.
        unsafe {
            let mut paths = (self.modules)(&mut count);
            for &path in slice(paths, count) {
                let mut faults = (self.loader_result)(path);
                let sound = arguments(&faults).into_iter().filter(|(_, fault)| fault.is_empty());
                drivers.extend(sound.map(|(driver, _)| driver));
                (self.clear_kwargs)(&mut faults);
            }
            (self.clear_texts)(&mut paths, count);
        }
        drivers.order_by(Ord::cmp);
        drivers
    }

    pub(super) fn enumerate(&self, wanted: &Arguments) -> Vec<Arguments> {
        let mut count = 0;
        // SAFETY: the library gives `count` sets of pairs, which are copied and then freed once.
        with_kwargs(wanted, |wanted| unsafe {
            let list = (self.enumerate)(wanted, &mut count);
            let found = slice(list, count).iter().map(|radio| arguments(radio)).collect();
            (self.clear_list)(list, count);
            found
        })
    }

    pub(super) fn open(&'static self, wanted: &Arguments) -> Said<Device> {
        // SAFETY: the pairs last for the call.
        let made = self.ask(|| with_kwargs(wanted, |wanted| unsafe { (self.make)(wanted) }))?;
        let handle = NonNull::new(made).ok_or("its module gave no radio")?;
        Ok(Device { library: self, handle, stream: None, garbles_errors: false })
    }

    /// Makes a call into a module, which may throw.
    fn ask<T>(&self, call: impl FnOnce() -> T) -> Said<T> {
        LOGGED.set(None);
        let result = call();
        // SAFETY: these read this thread's record of the last call, whose message is a C string.
        unsafe {
            if (self.last_status)() == 0 {
                Ok(result)
            } else {
                Err(printable(&text((self.last_error)())))
            }
        }
    }

    /// As [`Self::ask`] for a call that gives a code, and that has failed if it logs an error.
    fn tell(&self, call: impl FnOnce() -> c_int) -> Said<()> {
        match (self.ask(call), LOGGED.take()) {
            (_, Some(logged)) => Err(printable(&logged)),
            (Ok(0), None) => Ok(()),
            (code, None) => Err(self.code_name(code?)),
        }
    }

    /// As [`Self::tell`], but errors are neither logged nor put into words.
    fn tell_quietly(&self, call: impl FnOnce() -> c_int) -> Said<()> {
        // SAFETY: this only stores a number.
        let set_level = |level| unsafe { (self.set_log_level)(level) };
        set_level(LOG_CRITICAL);
        let told = self.tell(call);
        set_level(LOG_ERROR);
        told
    }

    fn code_name(&self, code: c_int) -> String {
        // SAFETY: any code gives a static C string.
        unsafe { text((self.error_name)(code)) }
    }

    /// Copies a string that the library has handed over, and frees it.
    ///
    /// # Safety
    /// It must be null, or a C string from the library that is not used again.
    unsafe fn take_text(&self, pointer: *mut c_char) -> String {
        // SAFETY: the caller's promise.
        unsafe {
            let copy = text(pointer);
            (self.free)(pointer.cast());
            copy
        }
    }
}

/// What one read gave.
pub(super) enum Reading<T> {
    Samples(T),
    Nothing,
    /// The module says that samples were lost.
    Loss,
}

/// An open radio's first receiving channel.
pub(super) struct Device {
    library: &'static Library,
    handle: NonNull<c_void>,
    stream: Option<Stream>,
    /// Its module crashes if it logs a failure to set a frequency or a bandwidth.
    pub(super) garbles_errors: bool,
}

struct Stream {
    handle: NonNull<c_void>,
    sample_bytes: usize,
    /// A whole block is read at once, so that a module never keeps part of one.
    block_samples: usize,
    /// Words, since they are aligned for any format.
    buffer: Vec<u64>,
}

// SAFETY: SoapySDR ties a device to no thread. It is not `Sync`, so no two calls overlap.
unsafe impl Send for Device {}

/// Calls a function of the form `(device, RX, 0, ...)`, whose further arguments are numbers, or
/// pointers to what lasts for the call.
macro_rules! on_channel {
    ($device:ident.$how:ident($function:ident $(, $argument:expr)*)) => {{
        let (function, handle) = ($device.library.$function, $device.handle.as_ptr());
        // SAFETY: the handle is open until the device is dropped, and every radio has channel 0.
        $device.library.$how(|| unsafe { function(handle, RX, 0 $(, $argument)*) })
    }};
}

impl Device {
    /// The names of its antenna ports. Empty if it does not say.
    pub(super) fn antennas(&self) -> Said<Vec<String>> {
        let mut count = 0;
        let mut names = on_channel!(self.ask(antennas, &mut count))?;
        // SAFETY: the library gives `count` C strings, which are copied and then freed once.
        unsafe {
            let copies = slice(names, count).iter().map(|&name| text(name)).collect();
            (self.library.clear_texts)(&mut names, count);
            Ok(copies)
        }
    }

    pub(super) fn set_antenna(&self, name: &str) -> Said<()> {
        let name = c_text(name);
        on_channel!(self.tell(set_antenna, name.as_ptr()))
    }

    /// Changes one of the module's settings. Any other key is left alone, since it was for opening
    /// the radio.
    pub(super) fn apply(&self, key: &str, value: &str) -> Said<()> {
        let (library, handle) = (self.library, self.handle.as_ptr());
        let (name, value) = (c_text(key), c_text(value));
        // SAFETY: the handle is open, the strings outlast the calls, and the answer is ours to free.
        unsafe {
            match library.take_text((library.setting)(handle, name.as_ptr())).is_empty() {
                true => Ok(()),
                false => {
                    library.tell(|| (library.set_setting)(handle, name.as_ptr(), value.as_ptr()))
                }
            }
        }
    }

    /// The name of its own format, and that format's full scale.
    pub(super) fn native_format(&self) -> Said<(String, f64)> {
        let mut full_scale = 0.0;
        let name = on_channel!(self.ask(format, &mut full_scale))?;
        // SAFETY: the name is ours to free.
        Ok((unsafe { self.library.take_text(name) }, full_scale))
    }

    pub(super) fn rates(&self) -> Said<Vec<Span>> {
        self.spans(self.library.rates)
    }

    pub(super) fn bandwidths(&self) -> Said<Vec<Span>> {
        self.spans(self.library.bandwidths)
    }

    pub(super) fn frequencies(&self) -> Said<Vec<Span>> {
        self.spans(self.library.frequencies)
    }

    pub(super) fn gains(&self) -> Said<Span> {
        on_channel!(self.ask(gains))
    }

    /// Gives the rate that it took.
    pub(super) fn set_rate(&self, rate_hz: f64) -> Said<f64> {
        on_channel!(self.tell(set_rate, rate_hz))?;
        on_channel!(self.ask(rate))
    }

    pub(super) fn set_bandwidth(&self, width_hz: f64) -> Said<()> {
        match self.garbles_errors {
            true => on_channel!(self.tell_quietly(set_bandwidth, width_hz)),
            false => on_channel!(self.tell(set_bandwidth, width_hz)),
        }
    }

    /// Turns any AGC off, and sets the gain.
    pub(super) fn fix_gain(&self, gain_db: f64) -> Said<()> {
        if on_channel!(self.ask(has_agc))? {
            on_channel!(self.tell(set_agc, false))?;
        }
        on_channel!(self.tell(set_gain, gain_db))
    }

    /// Gives the frequency that it took.
    pub(super) fn set_frequency(&self, center_hz: f64) -> Said<f64> {
        match self.garbles_errors {
            true => on_channel!(self.tell_quietly(set_frequency, center_hz, null()))?,
            false => on_channel!(self.tell(set_frequency, center_hz, null()))?,
        }
        on_channel!(self.ask(frequency))
    }

    /// Begins a stream in the named format, in place of any other.
    pub(super) fn start(&mut self, format: &str, settings: &Arguments) -> Said<()> {
        self.stop();
        let (library, device, format) = (self.library, self.handle.as_ptr(), c_text(format));
        // SAFETY: the handle is open and has no stream, and all that is pointed to outlasts its call.
        unsafe {
            let set_up =
                |settings: &Kwargs| (library.set_up)(device, RX, format.as_ptr(), &0, 1, settings);
            let made = library.ask(|| with_kwargs(settings, set_up))?;
            let handle = NonNull::new(made).ok_or("its module gave no stream")?;
            let sample_bytes = (library.format_bytes)(format.as_ptr());
            let block_samples = (library.block_samples)(device, made).clamp(1, MOST_READ_SAMPLES);
            let buffer = vec![0; (block_samples * sample_bytes).div_ceil(size_of::<u64>())];
            self.stream = Some(Stream { handle, sample_bytes, block_samples, buffer });
            library.tell(|| (library.activate)(device, made, 0, 0, 0))
        }
    }

    /// Ends the stream, and with it every queue between the radio and here.
    pub(super) fn stop(&mut self) {
        if let Some(stream) = self.stream.take() {
            // SAFETY: both handles are open, and the stream's is not used again.
            unsafe {
                (self.library.deactivate)(self.handle.as_ptr(), stream.handle.as_ptr(), 0, 0);
                (self.library.close)(self.handle.as_ptr(), stream.handle.as_ptr());
            }
        }
    }

    /// The bytes of the stream's next samples.
    pub(super) fn read(&mut self, timeout: Duration) -> Said<Reading<&[u8]>> {
        let (library, device) = (self.library, self.handle.as_ptr());
        let stream = self.stream.as_mut().ok_or("it has no stream")?;
        let (handle, buffers) = (stream.handle.as_ptr(), [stream.buffer.as_mut_ptr().cast()]);
        let (room, timeout_us) = (stream.block_samples, timeout.as_micros() as c_long);
        let (mut flags, mut time_ns) = (0, 0);
        // SAFETY: both handles are open, and the one channel's buffer has room for so many samples.
        let code = library.ask(|| unsafe {
            (library.read)(
                device,
                handle,
                buffers.as_ptr(),
                room,
                &mut flags,
                &mut time_ns,
                timeout_us,
            )
        })?;
        match code {
            0 | TIMEOUT => Ok(Reading::Nothing),
            OVERFLOW | CORRUPTION => Ok(Reading::Loss),
            ..0 => Err(library.code_name(code)),
            _ if flags & END_ABRUPT != 0 => Ok(Reading::Loss),
            _ => {
                let bytes = (code as usize).min(room) * stream.sample_bytes;
                // SAFETY: the buffer has so many bytes, all initialised, and stays borrowed.
                Ok(Reading::Samples(unsafe { slice(stream.buffer.as_ptr().cast(), bytes) }))
            }
        }
    }

    fn spans(&self, list: ListSpans) -> Said<Vec<Span>> {
        let mut count = 0;
        // SAFETY: the handle is open. The library gives `count` ranges, which are ours to free.
        unsafe {
            let spans = self.library.ask(|| list(self.handle.as_ptr(), RX, 0, &mut count))?;
            let copy = slice(spans, count).to_vec();
            (self.library.free)(spans.cast());
            Ok(copy)
        }
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        self.stop();
        // SAFETY: the handle is open, has no stream, and is not used again.
        unsafe { (self.library.unmake)(self.handle.as_ptr()) };
    }
}

/// `text` up to any NUL, which is all that C would see of it.
fn c_text(text: &str) -> CString {
    CString::new(text.split('\0').next().unwrap_or_default()).expect("it has no NUL")
}

/// Lends `arguments` to `call` in the library's form.
fn with_kwargs<T>(arguments: &Arguments, call: impl FnOnce(&Kwargs) -> T) -> T {
    let pairs = Vec::from_iter(arguments.iter().map(|(key, value)| (c_text(key), c_text(value))));
    let (keys, values): (Vec<_>, Vec<_>) =
        pairs.iter().map(|(key, value)| (key.as_ptr(), value.as_ptr())).unzip();
    call(&Kwargs { size: pairs.len(), keys: keys.as_ptr(), values: values.as_ptr() })
}

/// # Safety
/// `kwargs` must have been filled in by the library, and not yet freed.
unsafe fn arguments(kwargs: &Kwargs) -> Arguments {
    // SAFETY: each of the two arrays then has `size` C strings.
    unsafe {
        let pairs = slice(kwargs.keys, kwargs.size).iter().zip(slice(kwargs.values, kwargs.size));
        pairs.map(|(&key, &value)| (text(key), text(value))).collect()
    }
}

/// # Safety
/// `pointer` must be null or a C string.
unsafe fn text(pointer: Text) -> String {
    // SAFETY: the caller's promise.
    let text = (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) });
    text.unwrap_or_default().to_string_lossy().into_owned()
}

/// # Safety
/// `first` must be null, or the first of `count` values that outlast the slice.
unsafe fn slice<'a, T>(first: *const T, count: usize) -> &'a [T] {
    // SAFETY: the caller's promise.
    if first.is_null() { &[] } else { unsafe { std::slice::from_raw_parts(first, count) } }
}
