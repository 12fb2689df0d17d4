//! Phone numbers, from how people type them to E.164.
//!
//! Only the length is checked. Rules about which ranges are in use go out of date, and would then
//! keep a real customer from the checkout.

use std::ops::RangeInclusive;
use std::str::FromStr;

use super::typing::without_separators;
use super::{Phrase, phrase};

const MOST_DIGITS: usize = 15;

/// Each country's code, its calling code, and how many digits follow that. No calling code begins
/// another, so a number has at most one of these.
#[rustfmt::skip]
const COUNTRIES: &[(&str, &str, RangeInclusive<usize>)] = &[
    ("US", "1", 10..=10), ("CA", "1", 10..=10), ("DO", "1", 10..=10), ("PR", "1", 10..=10),
    ("MX", "52", 10..=10), ("GT", "502", 8..=8), ("SV", "503", 8..=8), ("HN", "504", 8..=8),
    ("NI", "505", 8..=8), ("CR", "506", 8..=8), ("PA", "507", 7..=8), ("PE", "51", 8..=9),
    ("AR", "54", 10..=11), ("BR", "55", 10..=11), ("CL", "56", 9..=9), ("CO", "57", 10..=10),
    ("VE", "58", 10..=10), ("BO", "591", 8..=8), ("EC", "593", 8..=9), ("PY", "595", 7..=9),
    ("UY", "598", 8..=8), ("ES", "34", 9..=9), ("PT", "351", 9..=9), ("FR", "33", 9..=9),
    ("GB", "44", 9..=10), ("DE", "49", 6..=13), ("IT", "39", 6..=11), ("AU", "61", 9..=9),
];

/// Where a number that is typed without a calling code is from.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Country {
    calling_code: String,
    lengths: RangeInclusive<usize>,
}

impl Country {
    /// Of the digits that follow a `+`.
    fn of_number(digits: &str) -> Option<Self> {
        let (_, code, lengths) = COUNTRIES.iter().find(|(_, code, _)| digits.starts_with(code))?;
        Some(Self { calling_code: (*code).to_owned(), lengths: lengths.clone() })
    }

    fn unlisted(calling_code: &str) -> Self {
        let lengths = 7_usize.saturating_sub(calling_code.len())..=MOST_DIGITS - calling_code.len();
        Self { calling_code: calling_code.to_owned(), lengths }
    }

    /// Without what is dialled only from inside the country.
    fn significant(&self, national: &str) -> String {
        let digits = match self.calling_code.as_str() {
            "" | "39" => national,
            _ => national.strip_prefix('0').unwrap_or(national),
        };
        match (self.calling_code.as_str(), digits.len()) {
            ("52", 11) => digits.strip_prefix('1').unwrap_or(digits).to_owned(),
            // A mobile's 15 follows the area code, and from abroad a 9 precedes that.
            ("54", 12) => (2..=4)
                .find(|area| digits[*area..].starts_with("15"))
                .map_or(digits.to_owned(), |at| format!("9{}{}", &digits[..at], &digits[at + 2..])),
            _ => digits.to_owned(),
        }
    }

    fn number(&self, national: &str) -> Result<String, Phrase> {
        let digits = self.significant(national);
        match digits.len() {
            length if length < *self.lengths.start() => Err(phrase!("rule-phone-short")),
            length if length > *self.lengths.end() => Err(phrase!("rule-phone-long")),
            _ => Ok(format!("+{}{digits}", self.calling_code)),
        }
    }
}

impl FromStr for Country {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let named = COUNTRIES.iter().find(|(name, ..)| name.eq_ignore_ascii_case(text));
        let code = named.map(|(_, code, _)| *code).or(text.strip_prefix('+')).unwrap_or_default();
        let listed = Self::of_number(code);
        if (1..=3).contains(&code.len())
            && is_digits(code)
            && !code.starts_with('0')
            && listed.as_ref().is_none_or(|it| it.calling_code == code)
        {
            return Ok(listed.unwrap_or_else(|| Self::unlisted(code)));
        }
        let names: Vec<_> = COUNTRIES.iter().map(|(name, ..)| *name).collect();
        Err(format!("must be a calling code such as \"+64\", or one of {}", names.join(", ")))
    }
}

/// `+56912345678`, for `9 1234 5678` in Chile.
pub fn phone_number(typed: &str, home: Option<&Country>) -> Result<String, Phrase> {
    let compact = without_separators(typed);
    let compact = compact.strip_prefix("tel:").unwrap_or(&compact);
    let from_abroad = compact.strip_prefix('+').or(compact.strip_prefix("00"));
    let digits = from_abroad.unwrap_or(compact);
    if !is_digits(digits) {
        return Err(phrase!("rule-phone-digits"));
    }
    match (from_abroad, home) {
        (None, Some(home)) => {
            // Autofill and spreadsheets keep the calling code, and drop its plus.
            let is_long = home.significant(digits).len() > *home.lengths.end();
            // No Chilean number begins with 56.
            let has_code = is_long || home.calling_code == "56";
            home.number(
                digits.strip_prefix(&home.calling_code).filter(|_| has_code).unwrap_or(digits),
            )
        }
        (Some(_), _) if !digits.starts_with('0') => {
            let own = home.filter(|it| digits.starts_with(&it.calling_code)).cloned();
            let country = own.or(Country::of_number(digits)).unwrap_or(Country::unlisted(""));
            country.number(&digits[country.calling_code.len()..])
        }
        _ => Err(phrase!("rule-phone-country")),
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(typed: &str, home: &str) -> String {
        let home = (!home.is_empty()).then(|| home.parse().unwrap());
        phone_number(typed, home.as_ref()).unwrap_or_else(|flaw| flaw.id.to_owned())
    }

    #[test]
    fn one_number_however_it_is_typed_or_pasted() {
        for typed in [
            "9 1234 5678",
            "912345678",
            "09-1234-5678",
            "+56 9 1234 5678",
            "(+56) 9.1234.5678",
            "+56 (0) 9 1234 5678",
            "56912345678",
            "0056 912345678",
            "tel:+56912345678",
            "\u{202a}+56\u{a0}9\u{a0}1234\u{2011}5678\u{202c}\n",
            "＋５６ ９ １２３４ ５６７８",
        ] {
            assert_eq!(read(typed, "CL"), "+56912345678", "{typed}");
        }
    }

    #[test]
    fn each_country_has_its_own_habits() {
        for (typed, home, number) in [
            ("(55) 99123-4567", "BR", "+5555991234567"),
            ("55 11 99123-4567", "br", "+5511991234567"),
            ("011 15 2345-6789", "AR", "+5491123456789"),
            ("+52 1 55 1234 5678", "CL", "+525512345678"),
            ("1 (415) 555-0100", "US", "+14155550100"),
            ("06 1234 5678", "IT", "+390612345678"),
            ("021 123 4567", "+64", "+64211234567"),
            ("+64 21 123 4567", "", "+64211234567"),
        ] {
            assert_eq!(read(typed, home), number, "{typed}");
        }
    }

    #[test]
    fn a_wrong_number_is_told_its_flaw() {
        for (typed, home, flaw) in [
            ("9 1234 567", "CL", "short"),
            ("56 9 1234 567", "CL", "short"),
            ("56 9 1234 56", "CL", "short"),
            ("+56 9 1234 567", "", "short"),
            ("+64 21", "", "short"),
            ("+", "CL", "short"),
            ("9 1234 56789", "CL", "long"),
            ("+64 2112 3456 7890 12", "", "long"),
            ("5.69123E+10", "CL", "digits"),
            ("9 1234 5678 ñ", "CL", "digits"),
            ("9 1234 5678", "", "country"),
            ("+09 1234 5678", "CL", "country"),
        ] {
            assert_eq!(read(typed, home), format!("rule-phone-{flaw}"), "{typed}");
        }
        for home in ["XX", "56", "+", "+0", "+569", "+1234"] {
            assert!(home.parse::<Country>().is_err(), "{home}");
        }
    }
}
