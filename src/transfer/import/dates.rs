//! Dates as databases, spreadsheets and people write them. Without a zone, a time is UTC.

use jiff::civil::{Date, Time};

use super::folding::fold;
use crate::domain::Timestamp;

/// In every time zone.
const END_OF_2000: Timestamp = Timestamp::from_millis(978_350_400_000);
const MAX_BYTES: usize = 100;
const SECONDS_PER_DAY: f64 = 86_400.0;
/// 1 January 1970, in a spreadsheet's count of days.
const SPREADSHEET_EPOCH: f64 = 25_569.0;

const MONTHS: [&str; 12] = [
    "january enero",
    "february febrero",
    "march marzo",
    "april abril",
    "may mayo",
    "june junio",
    "july julio",
    "august agosto",
    "september septiembre setiembre",
    "october octubre",
    "november noviembre",
    "december diciembre",
];
const FILLER: &str = "de del at t st nd rd th monday tuesday wednesday thursday friday saturday sunday mon tue wed thu fri sat sun lunes martes miercoles jueves viernes sabado domingo";

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum DateOrder {
    /// 03/04/2024 is the 3rd of April
    Dmy,
    /// 03/04/2024 is the 4th of March
    Mdy,
    /// 24-03-04 is the 4th of March
    Ymd,
}

impl DateOrder {
    pub const ALL: [Self; 3] = [Self::Dmy, Self::Mdy, Self::Ymd];
}

/// What a date means in each order that it fits.
pub fn readings(text: &str) -> impl Iterator<Item = (DateOrder, Timestamp)> {
    // With slashes or dots, hardly anyone puts a short year first.
    let is_likely = |order: &DateOrder| *order != DateOrder::Ymd || !text.contains(['/', '.']);
    let orders = DateOrder::ALL.into_iter().filter(is_likely);
    orders.filter_map(|order| Some((order, in_order(text, order)?)))
}

/// Whether it begins with a year, as in ISO 8601, and so means the same in every order.
pub fn is_unmistakable(text: &str) -> bool {
    matches!(text.as_bytes(), [a, b, c, d, b'-', ..] if [a, b, c, d].iter().all(|it| it.is_ascii_digit()))
}

pub fn is_date(text: &str) -> bool {
    parse(text, None).is_ok()
}

/// With no `order`, the caller has made sure that it does not matter.
pub fn parse(text: &str, order: Option<DateOrder>) -> Result<Timestamp, String> {
    let parsed = match order {
        Some(order) => in_order(text, order),
        None => readings(text).next().map(|(_, time)| time),
    };
    parsed.ok_or_else(|| "is not a date, or not in the order of the others; write it as 2024-03-31 or 2024-03-31T14:05:00Z".to_owned())
}

/// For the end of a ban. A spreadsheet saves a ban until 2099 or 9999 as one until `12/31/99`.
pub fn is_to_come(text: &str, order: Option<DateOrder>, now: Timestamp) -> Result<bool, String> {
    let end = parse(text, order)?;
    let before_minutes = text.split(':').next().unwrap_or(text);
    let has_short_year =
        !before_minutes.as_bytes().windows(4).any(|it| it.iter().all(u8::is_ascii_digit));
    Ok(end > now || has_short_year && counted(text).is_none() && end < END_OF_2000)
}

fn in_order(text: &str, order: DateOrder) -> Option<Timestamp> {
    if text.len() > MAX_BYTES {
        return None;
    }
    Timestamp::from_rfc3339(text).or_else(|| counted(text)).or_else(|| spelled(text, order))
}

/// A plain number, whose size tells its unit.
fn counted(text: &str) -> Option<Timestamp> {
    let digits = text.replacen(',', ".", 1);
    let count: f64 = digits
        .parse()
        .ok()
        .filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.'))?;
    let seconds = match count {
        SPREADSHEET_EPOCH..80_000.0 => ((count - SPREADSHEET_EPOCH) * SECONDS_PER_DAY).round(),
        1e8..1e10 => count,
        1e11..1e13 => count / 1000.0,
        _ => return None,
    };
    Some(Timestamp::from_seconds(seconds as i64))
}

fn spelled(text: &str, order: DateOrder) -> Option<Timestamp> {
    // JavaScript ends with the zone's name in brackets, after its offset.
    let text = text.split(" (").next()?.to_lowercase();
    let Some(colon) = text.find(':') else { return at(day(&text, order)?, Time::midnight(), 0) };
    let before = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let (time, offset) = time_and_offset(&text[before.len()..])?;
    at(day(before, order)?, time, offset)
}

fn at(date: Date, time: Time, offset_seconds: i64) -> Option<Timestamp> {
    (date.year() >= 1900).then(|| Timestamp::from_local(date.to_datetime(time), offset_seconds))
}

fn day(text: &str, order: DateOrder) -> Option<Date> {
    let mut named_month = None;
    for word in text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).map(fold) {
        let is_named =
            |names: &&str| word.len() >= 3 && names.split(' ').any(|name| name.starts_with(&word));
        if !FILLER.split(' ').any(|filler| filler == word) {
            named_month = Some(MONTHS.iter().position(is_named)? as i8 + 1);
        }
    }
    let numbers: Vec<_> =
        text.split(|c: char| !c.is_ascii_digit()).filter(|number| !number.is_empty()).collect();
    let (year, month, day) = match (named_month, &numbers[..]) {
        (Some(month), &[year, day]) if year.len() == 4 => (year, month, day),
        (Some(month), &[day, year]) => (year, month, day),
        (None, &[packed]) if packed.len() == 8 => {
            (&packed[..4], packed[4..6].parse().ok()?, &packed[6..])
        }
        (None, &[year, month, day]) if year.len() == 4 || order == DateOrder::Ymd => {
            (year, month.parse().ok()?, day)
        }
        (None, &[day, month, year]) if order == DateOrder::Dmy => (year, month.parse().ok()?, day),
        (None, &[month, day, year]) => (year, month.parse().ok()?, day),
        _ => return None,
    };
    if day.len() > 2 {
        return None;
    }
    let year = match (year.len(), year.parse().ok()?) {
        (2, year @ 70..) => 1900 + year,
        (2, year) => 2000 + year,
        (4, year) => year,
        _ => return None,
    };
    Date::new(year, month, day.parse().ok()?).ok()
}

/// Such as `2:05 p. m.`, `14:05:09.123456+00` or `14:05:09 gmt-0300`. A zone's abbreviation is
/// refused: most of them mean several things.
fn time_and_offset(text: &str) -> Option<(Time, i64)> {
    let (clock, rest) = text.split_at(
        text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(text.len()),
    );
    let mut parts = clock.split(['.', ',']).next()?.split(':').map(str::parse::<i8>);
    let (hour, minute, second) =
        (parts.next()?.ok()?, parts.next()?.ok()?, parts.next().unwrap_or(Ok(0)).ok()?);
    let rest = rest.replace(|c: char| c.is_whitespace() || c == '.', "");
    let (hour, zone) = match rest.split_at_checked(2) {
        Some(("am", zone)) if hour <= 12 => (hour % 12, zone),
        Some(("pm", zone)) if hour <= 12 => (hour % 12 + 12, zone),
        _ => (hour, rest.as_str()),
    };
    let zone = zone.trim_start_matches("utc").trim_start_matches("gmt").trim_end_matches("utc");
    Some((Time::new(hour, minute, second, 0).ok()?, offset_seconds(zone)?))
}

fn offset_seconds(zone: &str) -> Option<i64> {
    let (sign, digits) = match zone.split_at_checked(1) {
        None if zone.is_empty() => return Some(0),
        Some(("z", "")) => return Some(0),
        Some(("+", digits)) => (1, digits.replace(':', "")),
        Some(("-", digits)) => (-1, digits.replace(':', "")),
        _ => return None,
    };
    let number = i64::from(digits.parse::<u16>().ok()?);
    let (hours, minutes) =
        if digits.len() <= 2 { (number, 0) } else { (number / 100, number % 100) };
    (hours <= 14 && minutes < 60).then_some(sign * (hours * 3600 + minutes * 60))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_spellings_are_one_moment() {
        for text in [
            "2024-03-25T14:05:00Z",
            "2024-03-25 14:05:00",
            "2024-03-25 14:05:00.123456+00",
            "2024-03-25T14:05",
            "2024-03-25 11:05:00-03",
            "2024/03/25 19:35 +05:30",
            "25/03/2024 14:05",
            "25.3.24 14:05:00",
            "3/25/2024 2:05:00 PM",
            "25-03-2024 2:05 p.\u{a0}m.",
            "25-Mar-24 14:05",
            "March 25th, 2024 at 2:05pm",
            "25 de marzo de 2024 14:05",
            "Mon, 25 Mar 2024 14:05:00 GMT",
            "2024-03-25 14:05:00 +0000 UTC",
            "Mon Mar 25 2024 11:05:00 GMT-0300 (Chile Summer Time)",
            "1711375500",
            "1711375500000",
            "45376,586805556",
        ] {
            assert_eq!(
                parse(text, None).map(|time| time.to_string()).as_deref(),
                Ok("2024-03-25T14:05:00Z"),
                "{text}"
            );
        }
        assert_eq!(parse("20240325", None).unwrap().to_string(), "2024-03-25T00:00:00Z");
    }

    #[test]
    fn what_could_be_misread_is_refused() {
        for text in [
            "31/02/2024",
            "31/02/24",
            "2024-03-25 14:05 CST",
            "1.71138E+12",
            "2024",
            "25/03",
            "####",
            "2024-03-25 25:00",
            "ayer",
        ] {
            assert!(parse(text, None).is_err(), "{text}");
        }
        assert!(parse("25/03/2024", Some(DateOrder::Mdy)).is_err());
    }

    proptest::proptest! {
        #![proptest_config(proptest::test_runner::Config {
            rng_seed: proptest::test_runner::RngSeed::Fixed(2026),
            failure_persistence: None,
            ..proptest::test_runner::Config::with_cases(2000)
        })]

        #[test]
        fn a_date_is_read_back_as_it_is_exported(text in "[0-9]{1,4}[-/. ñ]([0-9]{1,2}|mar)[-/. é][0-9]{1,4}([T ][0-9]{1,2}:[0-9]{2}[-+zñ:apm0-9]{0,5})?") {
            if let Ok(time) = parse(&text, None) {
                assert_eq!(parse(&time.to_string(), None), Ok(time));
            }
        }
    }
}
