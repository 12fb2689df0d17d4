//! Why someone cannot get in. Each way that they have is put to the rules that a real attempt meets.

use super::Admin;
use super::bars::{Bars, end_in_words};
use super::overview::mail_trouble;
use crate::app::inbox::claims;
use crate::app::sessions::tokens::must_enroll;
use crate::app::shared::transaction::Tx;
use crate::app::shared::{limits, ways};
use crate::app::sign_in::{admission, second_factor};
use crate::domain::{Argument, Guard, Method, Phrase, Refusal, Timestamp, User, WaysIn, phrase};
use crate::error::Result;
use crate::store::attempts::Kind;
use crate::store::{bounces, factors, known_networks};

const LIMITED: [Kind; 5] =
    [Kind::Password, Kind::MailedCode, Kind::CodeMail, Kind::Code, Kind::Callback];

pub struct Diagnosis {
    /// What is in their way where they last signed in. The gravest first.
    pub obstacles: Vec<Obstacle>,
    /// What would be in their way somewhere else.
    pub cautions: Vec<Phrase>,
    /// The ways that let them in there, right now.
    pub working: Vec<Method>,
    pub is_helped_by_unlocking: bool,
    pub ways: WaysIn,
    pub last_sign_in: Option<Timestamp>,
}

pub struct Obstacle {
    pub cause: Cause,
    pub sentence: Phrase,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    Disabled,
    Locked,
    DeadPasskey,
    NewlyMoved,
    NoWayIn,
    Unconfirmed,
    MustEnroll,
    MailRefused,
}

/// A way in that the user has, as the rules would take it.
struct Rehearsed {
    method: Method,
    refusal: Option<Refusal>,
    /// The limits that it must pass.
    limits: Vec<Kind>,
}

impl Diagnosis {
    pub fn sentences(&self) -> Vec<Phrase> {
        let ways = Argument::List(self.working.iter().map(|it| title(*it).into()).collect());
        let verdict = match (self.obstacles.is_empty(), self.cautions.is_empty()) {
            (true, true) => Some(phrase!("console-all-clear")),
            (true, false) => Some(phrase!("console-mostly-clear")),
            (false, _) => (!self.working.is_empty()).then(|| phrase!("console-still-works", ways)),
        };
        let obstacles = self.obstacles.iter().map(|it| it.sentence.clone());
        obstacles.chain(verdict).chain(self.cautions.clone()).collect()
    }

    fn note(&mut self, cause: Cause, sentences: impl IntoIterator<Item = Phrase>) {
        self.obstacles.extend(sentences.into_iter().map(|sentence| Obstacle { cause, sentence }));
    }
}

impl Admin<'_> {
    pub fn diagnose(&self, user: &User) -> Result<Diagnosis> {
        self.call.look(|tx| {
            let mut found = Diagnosis {
                obstacles: Vec::new(),
                cautions: Vec::new(),
                working: Vec::new(),
                is_helped_by_unlocking: false,
                ways: ways::of(tx, user)?,
                last_sign_in: known_networks::last_sign_in(tx.db, user.id)?,
            };
            let mut open = rehearse(tx, user, &found.ways)?;
            note_refusals(tx, user, &open, &mut found);
            open.retain(|it| it.refusal.is_none());
            if let Some((reason, at)) = bounces::of(tx.db, tx.core.key.account_tag(&user.email))? {
                let time = tx.settings.shop.local_time(at);
                found.note(
                    Cause::MailRefused,
                    [phrase!("console-obstacle-mail-refused", time, reason)],
                );
                open.retain(|it| it.method != Method::MailedCode);
            }
            note_bars(tx, user, &open, &mut found)?;
            if found.working.contains(&Method::MailedCode) {
                found.cautions.extend(mail_trouble(tx.db, tx.settings, tx.now)?);
            }
            if !user.email_verified && limits::is_reached(tx, Kind::UnconfirmedMail, &user.email)? {
                found.cautions.push(phrase!("console-bar-spellings"));
                found.is_helped_by_unlocking = true;
            }
            found.obstacles.sort_by_key(|it| it.cause);
            Ok(found)
        })
    }
}

fn rehearse(tx: &Tx, user: &User, ways: &WaysIn) -> Result<Vec<Rehearsed>> {
    // A code works for an unconfirmed email too, and confirms it.
    let has_inbox = tx.settings.sign_in.mailed_code && !user.email.is_placeholder();
    let all: [(_, _, &[Kind]); _] = [
        (Method::Password, ways.password, &[Kind::Password]),
        (Method::MailedCode, has_inbox, &[Kind::MailedCode, Kind::CodeMail]),
        (Method::Passkey, ways.has_usable_passkey(), &[]),
        (Method::Provider, ways.identities.iter().any(|it| it.is_usable), &[Kind::Callback]),
    ];
    let rehearse = |(method, _, limits): (Method, bool, &[Kind])| {
        let demanded = second_factor::demanded(tx, user, method.into())?;
        let refusal = admission::refusal(tx, user, method.into()).or(match demanded {
            Guard::Passkey => Some(Refusal::PasskeyRequired),
            // With an app's code, the inbox is not alone.
            Guard::None if method == Method::MailedCode => claims::obstacle(tx, user)?,
            Guard::None | Guard::Totp => None,
        });
        let of_app = (demanded == Guard::Totp).then_some(Kind::Code);
        Ok(Rehearsed { method, refusal, limits: limits.iter().copied().chain(of_app).collect() })
    };
    all.into_iter().filter(|(_, has_it, _)| *has_it).map(rehearse).collect()
}

fn note_refusals(tx: &Tx, user: &User, all: &[Rehearsed], found: &mut Diagnosis) {
    let meets = |refusal| all.iter().any(|it| it.refusal == Some(refusal));
    let lacks_passkey = found.ways.needs_passkey && !found.ways.has_usable_passkey();
    let must_enroll =
        must_enroll(tx.settings, user, Method::Password.into()) && !found.ways.needs_passkey;
    let checks = [
        (user.disabled, Cause::Disabled, phrase!("console-obstacle-disabled")),
        (lacks_passkey, Cause::DeadPasskey, phrase!("console-obstacle-dead-passkey")),
        (
            user.ownership.bars_inbox(tx.now),
            Cause::NewlyMoved,
            phrase!("console-obstacle-newly-moved"),
        ),
        (all.is_empty() && !lacks_passkey, Cause::NoWayIn, phrase!("console-obstacle-no-way-in")),
        (
            meets(Refusal::EmailNotVerified),
            Cause::Unconfirmed,
            phrase!("console-obstacle-unconfirmed"),
        ),
        (must_enroll, Cause::MustEnroll, phrase!("console-obstacle-must-enroll")),
    ];
    for (applies, cause, sentence) in checks {
        found.note(cause, applies.then_some(sentence));
    }
}

/// `open` are the ways that nothing but a limit can stop.
fn note_bars(tx: &Tx, user: &User, open: &[Rehearsed], found: &mut Diagnosis) -> Result<()> {
    let bars = Bars::of(tx, user)?;
    let has_recovery_codes = !factors::recovery_codes(tx.db, user.id)?.is_empty();
    let (mut ends, mut has_browser, mut has_elsewhere) = (Vec::new(), false, false);
    for Rehearsed { method, limits, .. } in open {
        found.working.extend(bars.at_home(limits)?.is_none().then_some(*method));
        let mut unavoidable = limits.clone();
        unavoidable.retain(|kind| !(*kind == Kind::Code && has_recovery_codes));
        ends.push(bars.at_home(&unavoidable)?);
        has_browser |= bars.in_known_browser(&unavoidable)?.is_none();
        has_elsewhere |= bars.allow_elsewhere(&unavoidable)?;
    }
    if let Some(time) = ends.into_iter().min().flatten().map(|end| end_in_words(tx, end)) {
        let sentence = match (has_elsewhere, has_browser) {
            (true, _) => phrase!("console-locked-there", time),
            (false, true) => phrase!("console-locked-but-for-browser", time),
            (false, false) => phrase!("console-locked-out", time),
        };
        found.note(Cause::Locked, [sentence]);
    }
    for kind in LIMITED.into_iter().filter(|kind| open.iter().any(|it| it.limits.contains(kind))) {
        let explained = bars.explain(kind)?;
        // That limit is met before the provider says who it is.
        found.is_helped_by_unlocking |= kind != Kind::Callback && !explained.is_empty();
        if bars.at_home(&[kind])?.is_none() {
            found.cautions.extend(explained);
            continue;
        }
        let takes_mailed_codes = bars.at_home(&[Kind::MailedCode])?.is_none();
        let ways_round = [
            (bars.in_known_browser(&[kind])?.is_none())
                .then(|| phrase!("console-bar-known-browser")),
            (kind == Kind::Code && has_recovery_codes)
                .then(|| phrase!("console-bar-recovery-code")),
            (kind == Kind::CodeMail && takes_mailed_codes)
                .then(|| phrase!("console-bar-last-code")),
        ];
        found.note(Cause::Locked, explained.into_iter().chain(ways_round.into_iter().flatten()));
    }
    Ok(())
}

fn title(method: Method) -> Phrase {
    match method {
        Method::Password => phrase!("log-detail-password"),
        Method::Passkey => phrase!("log-detail-passkey"),
        Method::Provider => phrase!("log-detail-provider"),
        Method::MailedCode | Method::Code => phrase!("log-detail-mailed-code"),
    }
}
