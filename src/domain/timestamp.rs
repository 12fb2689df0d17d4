use std::fmt;
use std::ops::{Add, Sub};
use std::time::Duration;

use jiff::SignedDuration;
use jiff::civil::DateTime;
use jiff::fmt::temporal::Pieces;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Counted from by hand, because `jiff::Timestamp` ends before 31 December 9999, which means "never".
const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);

/// Milliseconds since 1970, UTC. Shown in RFC 3339, to the second.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Timestamp(i64);

impl Timestamp {
    pub const START: Self = Self(i64::MIN);
    pub const END: Self = Self(i64::MAX);
    pub const CLOCK_SLACK: Duration = Duration::from_mins(2);

    pub const fn from_millis(millis: i64) -> Self {
        Self(millis)
    }

    pub fn from_seconds(seconds: i64) -> Self {
        Self(seconds.saturating_mul(1000))
    }

    pub fn from_rfc3339(text: &str) -> Option<Self> {
        let pieces = Pieces::parse(text).ok().filter(|it| it.date().year() >= 0)?;
        let (time, offset) = (pieces.time()?, pieces.to_numeric_offset()?);
        Some(Self::from_local(pieces.date().to_datetime(time), offset.seconds().into()))
    }

    /// To the second, from a clock that is `offset_seconds` ahead of UTC.
    pub fn from_local(time: DateTime, offset_seconds: i64) -> Self {
        let millis = time.duration_since(EPOCH).as_millis();
        Self::from_seconds(millis.div_euclid(1000) as i64 - offset_seconds)
    }

    /// For reckoning with time zones. One that is out of their range is 1970.
    pub fn as_instant(self) -> jiff::Timestamp {
        jiff::Timestamp::from_second(self.seconds()).unwrap_or_default()
    }

    pub fn millis(self) -> i64 {
        self.0
    }

    pub fn seconds(self) -> i64 {
        self.0.div_euclid(1000)
    }

    /// Zero if `later` has already come.
    pub fn until(self, later: Self) -> Duration {
        Duration::from_millis(later.0.saturating_sub(self.0).try_into().unwrap_or(0))
    }

    /// Whether this lies further ahead than a small correction of the clock can explain.
    pub fn is_yet_to_come(self, now: Self) -> bool {
        self > now + Self::CLOCK_SLACK
    }

    /// As in `20260131T091500Z`, for file names.
    pub fn compact(self) -> String {
        self.to_string().replace(['-', ':'], "")
    }
}

fn millis(duration: Duration) -> i64 {
    duration.as_millis().try_into().unwrap_or(i64::MAX)
}

impl Add<Duration> for Timestamp {
    type Output = Self;

    fn add(self, duration: Duration) -> Self {
        Self(self.0.saturating_add(millis(duration)))
    }
}

impl Sub<Duration> for Timestamp {
    type Output = Self;

    fn sub(self, duration: Duration) -> Self {
        Self(self.0.saturating_sub(millis(duration)))
    }
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match EPOCH.checked_add(SignedDuration::from_secs(self.seconds())) {
            Ok(time) if time.year() >= 0 => write!(f, "{time}Z"),
            _ => f.write_str("9999-12-31T23:59:59Z"),
        }
    }
}

impl<'de> Deserialize<'de> for Timestamp {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_rfc3339(&String::deserialize(deserializer)?)
            .ok_or_else(|| serde::de::Error::custom("must be an RFC 3339 time"))
    }
}

impl Serialize for Timestamp {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rfc_3339_is_read_to_both_its_ends() {
        for (text, seconds) in [
            ("0000-01-01T00:00:00Z", -62_167_219_200),
            ("1969-12-31t20:59:59.5-03:00", -1),
            ("9999-12-31T23:59:59Z", 253_402_300_799),
        ] {
            let time = Timestamp::from_rfc3339(text).unwrap();
            assert_eq!(
                (time.seconds(), Timestamp::from_rfc3339(&time.to_string())),
                (seconds, Some(time))
            );
        }
        assert_eq!(Timestamp::END.to_string(), "9999-12-31T23:59:59Z");
        assert_eq!(["2024-03-25", "2024-03-25T14:05:00"].map(Timestamp::from_rfc3339), [None; 2]);
    }
}
