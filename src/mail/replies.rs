//! What a mail server's refusal means: by its code and the step that it answers, never by its words.

use std::error::Error as _;
use std::io;

use lettre::transport::smtp::Error;

use crate::domain::is_unprintable;

const MAX_REASON_BYTES: usize = 400;

/// Why a letter did not leave, in the mail server's own words.
#[derive(Clone)]
pub struct Undelivered {
    pub reason: String,
    /// The letter can never be sent, so trying again is pointless.
    pub is_hopeless: bool,
}

#[derive(Debug, Clone, Copy)]
pub enum Step {
    /// Connecting, signing in and naming the sender.
    Opening,
    Recipient,
    /// Asking leave to send the text.
    Data,
    Content,
}

impl Undelivered {
    pub fn hopeless(reason: impl ToString) -> Self {
        Self { reason: reason.to_string(), is_hopeless: true }
    }

    pub fn of(error: &Error, step: Step) -> Self {
        let words = error.source().map(ToString::to_string).unwrap_or_default();
        let code = error.status().map(u16::from);
        let reason = match code {
            Some(code) => format!("{code} {words}"),
            None if has_timed_out(error) => "the mail server did not answer in time".to_owned(),
            None => error.to_string(),
        };
        // A filter may quote the link that it disliked.
        let reason = reason.split_once("token=").map_or(reason.as_str(), |(before, _)| before);
        Self {
            reason: reason[..reason.floor_char_boundary(MAX_REASON_BYTES)]
                .replace(is_unprintable, " "),
            is_hopeless: code.is_some_and(|code| is_hopeless(step, code, &words)),
        }
    }
}

fn has_timed_out(error: &Error) -> bool {
    let cause = error.source().and_then(|cause| cause.downcast_ref::<io::Error>());
    cause.is_some_and(|cause| {
        matches!(cause.kind(), io::ErrorKind::TimedOut | io::ErrorKind::WouldBlock)
    })
}

/// A fault of the recipient or of the letter is for good. One of the shop's settings or standing
/// is for the operator to mend, and the letter waits for that.
fn is_hopeless(step: Step, code: u16, words: &str) -> bool {
    // 530 to 538 are about signing in (RFC 4954).
    if code < 500 || (530..=538).contains(&code) {
        return false;
    }
    match (step, enhanced_status(words)) {
        (Step::Opening, _) | (Step::Data, Some((5, 7, _))) => false,
        (Step::Data | Step::Content, _) => true,
        // Servers often put off their verdict on the sender until here (RFC 3463, sections 3.2 and 3.8).
        (Step::Recipient, Some((5, 1, 7 | 8) | (5, 7, _) | (4, ..))) => false,
        (Step::Recipient, Some((5, 1 | 2, _))) => true,
        (Step::Recipient, _) => matches!(code, 501 | 550 | 551 | 553 | 556),
    }
}

/// The `5.1.1` that a reply begins with.
fn enhanced_status(words: &str) -> Option<(u16, u16, u16)> {
    let mut numbers = words.split_whitespace().next()?.split('.').map(|number| number.parse().ok());
    Some((numbers.next()??, numbers.next()??, numbers.next()??))
}

#[cfg(test)]
mod tests {
    use super::Step::{Content, Data, Opening, Recipient};
    use super::is_hopeless;

    #[test]
    fn a_reply_is_judged_by_its_codes_and_its_step() {
        for (step, code, words, expected) in [
            (Recipient, 550, "No such user", true),
            (Recipient, 550, "5.1.1 <a@example.com>: unknown", true),
            (Recipient, 553, "5.1.3 bad syntax", true),
            (Recipient, 552, "5.2.2 over quota", true),
            (Content, 554, "5.7.1 looks like spam", true),
            (Recipient, 553, "5.7.1 Sender address rejected", false),
            (Recipient, 550, "5.1.8 sender's domain unknown", false),
            (Recipient, 554, "Relay access denied", false),
            (Recipient, 530, "Must authenticate", false),
            (Recipient, 450, "greylisted by 10.5.1.1", false),
            (Opening, 553, "5.1.1 no such sender", false),
            (Data, 554, "5.7.1 client host blocked", false),
            (Content, 451, "5.1.1 try later", false),
        ] {
            assert_eq!(is_hopeless(step, code, words), expected, "{step:?} {code} {words}");
        }
    }
}
