//! Chile's tax number.

use super::typing::without_separators;
use super::{Phrase, phrase};

/// `10000013-K`, for `10.000.013-k`.
pub fn rut(typed: &str) -> Result<String, Phrase> {
    let mut digits = without_separators(typed).trim_start_matches('0').to_ascii_uppercase();
    let last = digits.pop().filter(|it| it.is_ascii_digit() || *it == 'K');
    match (last.zip(check_digit(&digits)), digits.len()) {
        (None, _) => Err(phrase!("rule-rut")),
        (_, ..6) => Err(phrase!("rule-rut-short")),
        (_, 9..) => Err(phrase!("rule-rut-long")),
        (Some((last, right)), _) if last != right => Err(phrase!("rule-rut-check-digit")),
        (Some((last, _)), _) => Ok(format!("{digits}-{last}")),
    }
}

/// The same for a RUT that is typed without its check digit, as in a search.
pub fn completed_rut(typed: &str) -> Option<String> {
    let digits = without_separators(typed);
    rut(&format!("{digits}{}", check_digit(&digits)?)).ok()
}

/// Modulo 11, with the weights 2 to 7 from the right.
fn check_digit(digits: &str) -> Option<char> {
    let mut weighted = digits.chars().rev().zip((2..=7).cycle());
    let sum =
        weighted.try_fold(0, |sum, (it, weight)| Some((sum + it.to_digit(10)? * weight) % 11));
    Some(char::from_digit((11 - sum?) % 11, 10).unwrap_or('K'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rut_is_read_as_it_is_typed_or_told_its_flaw() {
        for (typed, read) in [
            ("10.000.013-K", "10000013-K"),
            (" 10 000 013 – k\u{200b}", "10000013-K"),
            ("10000013k", "10000013-K"),
            ("012,345,678-5", "12345678-5"),
            ("7.654.321-6", "7654321-6"),
            ("10.000.004-0", "10000004-0"),
            ("12.345.678-4", "rule-rut-check-digit"),
            ("12.345.678-K", "rule-rut-check-digit"),
            ("1-9", "rule-rut-short"),
            ("123.456.789-2", "rule-rut-long"),
            ("1K345678-5", "rule-rut"),
            ("12345678-ñ", "rule-rut"),
            ("0", "rule-rut"),
        ] {
            assert_eq!(rut(typed).unwrap_or_else(|flaw| flaw.id.to_owned()), read, "{typed}");
        }
        assert_eq!(completed_rut("10.000.013").unwrap(), "10000013-K");
    }
}
