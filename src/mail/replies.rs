//! What a mail server's refusal means. Only one that is plainly about the recipient is for good.
//! The shop may be able to mend any other, and the letter waits for that.

use lettre::transport::smtp::response::Response;

use crate::domain::{MailedCode, is_unprintable};

const MAX_REASON_BYTES: usize = 400;
const SHORTEST_TOKEN: usize = 40;
/// Of a secret, which a reply may cut short.
const TELLING_START: usize = 8;
/// For a reply without an enhanced code. Servers answer 550 to a recipient for their verdict on the
/// sender too.
const OF_THE_RECIPIENT: &str = "no such|not exist|n't exist|user unknown|unknown user|recipient unknown|unknown recipient|\
    user not found|mailbox not found|mailbox unavailable|no mailbox|invalid recipient|invalid mailbox|unrouteable|\
    mailbox full|mailbox is full";
const OF_THE_SHOP: &str = "sender|from address|helo|relaying";

/// Why a letter did not leave, in the mail server's own words.
#[derive(Clone)]
pub struct Undelivered {
    pub reason: String,
    pub trouble: Trouble,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Trouble {
    /// Other letters will likely meet it too.
    TheShops,
    /// Such as a full mailbox, or a domain that does not answer.
    TheRecipientsForNow,
    /// The letter can never be sent, so trying again is pointless.
    Hopeless,
}

#[derive(Debug, Clone, Copy)]
pub enum Step {
    /// Connecting, signing in and naming the sender.
    Opening,
    Recipient,
    /// Asking leave to send the text, and sending it.
    Text,
}

impl Undelivered {
    pub fn hopeless(reason: impl ToString) -> Self {
        Self { reason: reason.to_string(), trouble: Trouble::Hopeless }
    }

    pub fn for_now(reason: impl ToString) -> Self {
        Self { reason: reason.to_string(), trouble: Trouble::TheShops }
    }

    /// `secrets` were sent, and the reply may quote them.
    pub fn of(reply: &Response, step: Step, secrets: &[&str]) -> Self {
        let (code, words) = (u16::from(reply.code()), Vec::from_iter(reply.message()).join(" "));
        let starts = secrets.iter().map(|it| &it[..it.floor_char_boundary(TELLING_START)]);
        let quote = starts.filter(|it| !it.is_empty()).filter_map(|it| words.find(it)).min();
        let words = quote.map_or(words.clone(), |at| format!("{}…", &words[..at]));
        let reason = without_secrets(&format!("{code} {words}"));
        Self {
            reason: reason[..reason.floor_char_boundary(MAX_REASON_BYTES)]
                .replace(is_unprintable, " "),
            trouble: trouble(step, code, &words),
        }
    }
}

/// A filter may quote the link that it disliked, or a subject that holds a code.
fn without_secrets(reply: &str) -> String {
    let mut kept = reply.split("token=").next().unwrap_or_default().to_owned();
    for digits in reply.split(|c: char| !c.is_ascii_digit()) {
        if digits.len() == MailedCode::DIGITS {
            kept = kept.replace(digits, "…");
        }
    }
    // However the link around it is encoded.
    for run in reply.split(|c: char| !c.is_ascii_alphanumeric() && !"-_".contains(c)) {
        let has_both_cases = run != run.to_uppercase() && run != run.to_lowercase();
        if run.len() >= SHORTEST_TOKEN && has_both_cases {
            kept = kept.replace(run, "…");
        }
    }
    kept
}

/// The enhanced codes are those of RFC 3463, and 5.1.10 is a domain that takes no mail (RFC 7505).
fn trouble(step: Step, code: u16, words: &str) -> Trouble {
    // An email's own letters say nothing.
    let prose =
        Vec::from_iter(words.split(' ').filter(|it| !it.contains('@'))).join(" ").to_lowercase();
    let has = |stems: &str| stems.split('|').any(|stem| prose.contains(stem));
    let is_about_the_recipient = match (step, enhanced_status(words)) {
        (Step::Opening, _) => false,
        _ if has(OF_THE_SHOP) => false,
        (_, Some((_, 1, 1..=4 | 6 | 10))) => true,
        // After the text, Microsoft 365 says these of the sender's own mailbox.
        (Step::Recipient, Some((_, 2, 1 | 2) | (4, 2, 0))) => true,
        (Step::Recipient, _) if code < 500 && has("greylist") => true,
        (Step::Recipient, None | Some((_, 0 | 1, 0))) => has(OF_THE_RECIPIENT),
        _ => false,
    };
    match (is_about_the_recipient, code) {
        (false, _) => Trouble::TheShops,
        (true, 500..) => Trouble::Hopeless,
        (true, _) => Trouble::TheRecipientsForNow,
    }
}

/// The `5.1.1` that a reply begins with.
fn enhanced_status(words: &str) -> Option<(u16, u16, u16)> {
    let mut numbers = words.split_whitespace().next()?.split('.').map(|number| number.parse().ok());
    Some((numbers.next()??, numbers.next()??, numbers.next()??))
}

#[cfg(test)]
mod tests {
    use super::Step::{Opening, Recipient, Text};
    use super::{Trouble, trouble, without_secrets};

    #[test]
    fn a_reply_that_quotes_a_code_or_a_link_loses_it() {
        let reply = "451 4.7.1 \"Shop: 71226767 is your code\" has /reset?token=abc";
        assert_eq!(without_secrets(reply), "451 4.7.1 \"Shop: … is your code\" has /reset?");
        let encoded = format!("550 bad URL reset%3Ftoken%3D{}.", "a-B_3".repeat(9));
        assert_eq!(without_secrets(&encoded), "550 bad URL reset%3Ftoken%….");
    }

    #[test]
    fn a_reply_that_quotes_the_password_loses_it() {
        let reply = "500 unrecognized: AUTH PLAIN AGEAYmNkZW\r\n".parse().unwrap();
        let refusal = super::Undelivered::of(&reply, Opening, &["AGEAYmNkZWY="]);
        assert_eq!(refusal.reason, "500 unrecognized: AUTH PLAIN …");
        assert_eq!(
            super::Undelivered::of(&reply, Opening, &["AGEA", "", "AUTH"]).reason,
            "500 unrecognized: …"
        );
    }

    #[test]
    fn only_a_refusal_of_the_recipient_is_for_good() {
        for (step, code, words, expected) in [
            (Recipient, 550, "No such user", true),
            (Recipient, 550, "<sender@example.com>: mailbox unavailable", true),
            (Recipient, 550, "5.1.1 <a@example.com>: unknown", true),
            (Recipient, 553, "5.1.3 bad syntax", true),
            (Recipient, 552, "5.2.2 over quota", true),
            (Text, 550, "5.1.1 unknown", true),
            (Text, 550, "5.4.5 Daily user sending limit exceeded", false),
            (Recipient, 550, "5.4.5 Daily user sending limit exceeded", false),
            (Text, 554, "5.2.252 SendAsDenied", false),
            (Text, 554, "5.2.0 STOREDRV.Submission.Exception:SendAsDeniedException", false),
            (Text, 554, "5.2.2 mailbox full", false),
            (Text, 554, "Message rejected: Email address is not verified", false),
            (Text, 554, "5.7.1 looks like spam", false),
            (Recipient, 553, "5.7.1 Sender address rejected", false),
            (Recipient, 550, "5.1.0 <a@example.cl>: Sender address rejected: User unknown", false),
            (Recipient, 550, "5.1.8 sender's domain unknown", false),
            (Recipient, 550, "5.1.90 daily limit for recipients", false),
            (Recipient, 550, "relay not permitted", false),
            (Recipient, 550, "Domain has exceeded the max emails per hour", false),
            (Recipient, 550, "5.1.1 <a@example.cl>: Sender address rejected: User unknown", false),
            (Recipient, 550, "Your account has been locked", false),
            (Recipient, 550, "Your IP address is blacklisted", false),
            (Recipient, 550, "Bad HELO - no such host", false),
            (Recipient, 550, "From address domain does not exist", false),
            (Recipient, 550, "5.1.1 User unknown in relay recipient table", true),
            (Recipient, 550, "Mailbox is full", true),
            (Recipient, 550, "", false),
            (Recipient, 530, "Must authenticate", false),
            (Recipient, 450, "greylisted by 10.5.1.1", false),
            (Opening, 553, "5.1.1 no such sender", false),
            (Text, 451, "5.1.1 try later", false),
        ] {
            assert_eq!(
                trouble(step, code, words) == Trouble::Hopeless,
                expected,
                "{step:?} {code} {words}"
            );
        }
    }
}
