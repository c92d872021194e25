//! The times that sweep files give, which have no time zone and have often been through a spreadsheet.

use std::time::{Duration, SystemTime};

const DAY_S: f64 = 86_400.0;

/// When a sweep was made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stamp {
    /// Days since 1970. Only a date with its year first is read, since 01/02/2020 is ambiguous.
    day: Option<i64>,
    /// Seconds since midnight.
    second: f64,
}

impl Stamp {
    /// From any text that holds a time such as `13:48:13.5` or `1:48:13 PM`, and perhaps a date.
    pub(super) fn find(text: &[u8]) -> Option<Self> {
        let text = String::from_utf8_lossy(text).to_ascii_lowercase();
        let (before, after) = text.split_once(':')?;
        let date = before.trim_end_matches(|c: char| c.is_ascii_digit());
        let (minute, rest) = after.split_once(':')?;
        let (hour, minute): (u8, u8) = (before[date.len()..].parse().ok()?, minute.parse().ok()?);
        let suffix = rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.' || c == ',');
        let second = rest[..rest.len() - suffix.len()].trim_end_matches(',').replace(',', ".");
        let second = second.parse::<f64>().ok().filter(|second| (0.0..61.0).contains(second))?;
        let hour = match suffix.trim_start().get(..2) {
            Some("am") => hour % 12,
            Some("pm") => hour % 12 + 12,
            _ => hour,
        };
        let mut words = date.split(|c: char| !c.is_ascii_digit() && c != '-');
        let date = words
            .find_map(|word| word.parse::<jiff::civil::Date>().ok().filter(|_| word.len() == 10));
        let day =
            date.map(|date| date.duration_since(jiff::civil::date(1970, 1, 1)).as_hours() / 24);
        Some(Self { day, second: 3600.0 * f64::from(hour) + 60.0 * f64::from(minute) + second })
    }

    pub(super) fn from_unix_ms(ms: u64) -> Self {
        const DAY_MS: u64 = 86_400_000;
        Self { day: Some((ms / DAY_MS) as i64), second: (ms % DAY_MS) as f64 / 1e3 }
    }

    /// The seconds since an earlier one. A clock that was put back counts for nothing.
    pub(super) fn since(self, earlier: Self) -> f64 {
        let seconds = self.second - earlier.second;
        let days = match self.day.zip(earlier.day) {
            Some((day, earlier)) => (day - earlier) as f64,
            None => f64::from(u8::from(seconds < -DAY_S / 2.0)),
        };
        (days * DAY_S + seconds).max(0.0)
    }

    /// Taken as UTC, so that an export gives the same figures back.
    pub(super) fn time(self) -> Option<SystemTime> {
        let since_1970 = Duration::try_from_secs_f64(self.day? as f64 * DAY_S + self.second);
        SystemTime::UNIX_EPOCH.checked_add(since_1970.ok()?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_runs_on_past_midnight_however_it_is_written() {
        for (earlier, later, seconds) in [
            ("2018-11-18, 23:59:58", "2018-11-20, 00:00:01", 86_403.0),
            ("18.11.2018; 23:59:58,5", "19.11.2018; 0:00:01,0", 2.5),
            ("11/18/2018,11:59:58 PM", "11/19/2018,12:00:01 AM", 3.0),
            ("2018-10-28 02:59:58", "2018-10-28 02:00:01", 0.0),
        ] {
            let [earlier, later] =
                [earlier, later].map(|text| Stamp::find(text.as_bytes()).unwrap());
            assert_eq!(later.since(earlier), seconds);
        }
        assert_eq!(Stamp::find(b"1970-01-02, 00:00:01"), Some(Stamp::from_unix_ms(86_401_000)));
        assert_eq!(Stamp::find(b"48:13.6"), None);
    }
}
