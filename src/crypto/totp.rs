//! Time-based one-time passwords (RFC 6238): SHA-1, six digits, 30-second steps.

use google_authenticator::GoogleAuthenticator;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use zeroize::Zeroizing;

use crate::domain::{Email, Timestamp, TotpCode, TotpSecret};
use crate::error::{Context, Result};

/// What the largest QR code that fits 24 rows holds.
const SHORT_URI_BYTES: usize = 134;
const STEP_SECONDS: i64 = 30;

/// All but the unreserved characters of RFC 3986.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// 160 bits, as RFC 4226 recommends.
pub fn generate_secret() -> TotpSecret {
    GoogleAuthenticator::new().create_secret(32).into()
}

/// Takes a secret as other systems store it: in any case, in groups, or padded.
pub fn parse_secret(text: &str) -> Option<TotpSecret> {
    let secret =
        TotpSecret::from(text.trim_end_matches('=').replace([' ', '-'], "").to_ascii_uppercase());
    let is_base32 = secret.expose().bytes().all(|byte| matches!(byte, b'A'..=b'Z' | b'2'..=b'7'));
    (is_base32 && GoogleAuthenticator::new().get_code(secret.expose(), 1).is_ok()).then_some(secret)
}

/// The latest step within `window` of now whose code is `code`. The crate's own check is not
/// constant-time and hides the step, which we need in order to accept each code once.
pub fn matching_step(
    secret: &TotpSecret,
    code: &TotpCode,
    now: Timestamp,
    window: u32,
) -> Result<Option<i64>> {
    let (current, window) = (now.seconds() / STEP_SECONDS, i64::from(window));
    let mut matched = None;
    // To the crate, step 0 means "read the system clock".
    for step in (current - window).max(1)..=current + window {
        let expected = GoogleAuthenticator::new().get_code(secret.expose(), step.unsigned_abs());
        if TotpCode::from(expected.context("a TOTP secret is damaged")?) == *code {
            matched = Some(step);
        }
    }
    Ok(matched)
}

/// What the QR code holds.
pub fn otpauth_uri(issuer: &str, account: &Email, secret: &TotpSecret) -> Zeroizing<String> {
    // Apps split the label at its first colon, escaped or not, so such a name stays out of it.
    let prefix = if issuer.contains(':') {
        String::new()
    } else {
        format!("{}:", utf8_percent_encode(issuer, ESCAPED))
    };
    uri(&prefix, issuer, account, secret)
}

/// The same with the shop's name only in its parameter, which is where today's apps read it. A
/// long name loses its last words.
pub fn short_otpauth_uri(issuer: &str, account: &Email, secret: &TotpSecret) -> Zeroizing<String> {
    let whole = uri("", issuer, account, secret);
    match issuer.rsplit_once(' ') {
        Some((start, _)) if whole.len() > SHORT_URI_BYTES => {
            short_otpauth_uri(start, account, secret)
        }
        _ => whole,
    }
}

fn uri(prefix: &str, issuer: &str, account: &Email, secret: &TotpSecret) -> Zeroizing<String> {
    let [issuer, account] =
        [issuer, account.as_str()].map(|text| utf8_percent_encode(text, ESCAPED));
    format!("otpauth://totp/{prefix}{account}?secret={}&issuer={issuer}", secret.expose()).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The ASCII digits 1234567890, twice.
    fn rfc_secret() -> TotpSecret {
        "GEZDGNBVGY3TQOJQ".repeat(2).into()
    }

    #[test]
    fn codes_are_those_of_rfc_6238() {
        for (seconds, code) in [
            (59, "287082"),
            (1_111_111_109, "081804"),
            (1_111_111_111, "050471"),
            (1_234_567_890, "005 924"),
            (2_000_000_000, "279037"),
            (20_000_000_000, "353130"),
        ] {
            let code = TotpCode::parse(code).unwrap();
            let step = |at| matching_step(&rfc_secret(), &code, Timestamp::from_seconds(at), 0);
            assert_eq!(step(seconds).unwrap(), Some(seconds / 30));
            assert_eq!(step(seconds + 30).unwrap(), None);
        }
    }

    #[test]
    fn the_uri_is_right_for_any_shop_name() {
        let account = "a+b@example.com".parse().unwrap();
        for (issuer, prefix, parameter) in [
            ("Mi Tienda & Co", "Mi%20Tienda%20%26%20Co:", "Mi%20Tienda%20%26%20Co"),
            ("Ñ/?#=%+", "%C3%91%2F%3F%23%3D%25%2B:", "%C3%91%2F%3F%23%3D%25%2B"),
            ("Té: 1", "", "T%C3%A9%3A%201"),
        ] {
            let secret = rfc_secret();
            let expected = format!(
                "otpauth://totp/{prefix}a%2Bb%40example.com?secret={}&issuer={parameter}",
                secret.expose()
            );
            assert_eq!(*otpauth_uri(issuer, &account, &secret), expected);
        }
    }
}
