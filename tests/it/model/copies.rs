//! An owner's browser on a bad line, and a stranger who copies its cookies and reads the mail of a
//! mistyped email.
//!
//! - The owner is never taken for a thief, unless a copy was used.
//! - A copy opens nothing once the owner has confirmed or changed anything.
//! - The mistyped email's reader never gets the account.

use proptest::prelude::*;

use crate::harness::*;

const ACCESS_TTL: u32 = 900;
const GRACE: u32 = 10;
const TYPO: &str = "anna@example.com";

#[derive(Debug, Clone, Copy)]
enum Step {
    OwnerVisits { is_answer_lost: bool },
    OwnerChanges(&'static str),
    StrangerCopies,
    StrangerVisits,
    StrangerFollowsLink,
    Pass { seconds: u32 },
}

fn step() -> impl Strategy<Value = Step> {
    prop_oneof![
        8 => any::<bool>().prop_map(|is_answer_lost| Step::OwnerVisits { is_answer_lost }),
        2 => prop::sample::select(vec!["/auth/password", "/auth/confirm", "/auth/email/change"]).prop_map(Step::OwnerChanges),
        2 => Just(Step::StrangerCopies),
        4 => Just(Step::StrangerVisits),
        1 => Just(Step::StrangerFollowsLink),
        8 => prop::sample::select(vec![9, 10, 900, 900]).prop_map(|seconds| Step::Pass { seconds }),
    ]
}

/// The one session that the account has.
#[derive(Default)]
struct Session {
    number: u32,
    is_ended: bool,
    rotations: u32,
    begun: u32,
    offered: u32,
    is_unseen: bool,
    /// A request has shown the cookies that it began with.
    is_seen: bool,
    was_copy_used: bool,
    /// The number and the last rotation of each session that it has replaced.
    forerunners: Vec<(u32, u32)>,
}

#[derive(Clone)]
struct Holder<'a> {
    browser: Browser<'a>,
    session: u32,
    rotations: u32,
    access_issued: u32,
}

impl Session {
    /// Sends a request with `holder`'s cookies, and returns them as the answer leaves them.
    fn visit<'a>(&mut self, holder: &Holder<'a>, now: u32) -> Holder<'a> {
        let mut after = holder.clone();
        let reply = after.browser.open("/auth/me");
        let (is_current, is_in_grace) =
            (holder.rotations == self.rotations, now < self.offered + GRACE);
        let is_retry = holder.rotations + 1 == self.rotations && (is_in_grace || self.is_unseen);
        let forerunner = self.forerunners.iter().find(|(number, _)| *number == holder.session);
        let was_last = forerunner.is_some_and(|it| *it == (self.number - 1, holder.rotations));
        let is_excused = now < self.begun + GRACE && (was_last || self.rotations == 0);
        if !self.is_ended && forerunner.is_some() && !is_excused {
            reply.fails(
                401,
                if was_last && self.rotations == 0 && !self.is_seen {
                    "invalid_token"
                } else {
                    "token_reused"
                },
            );
            self.is_ended = true;
        } else if self.is_ended || holder.session != self.number {
            reply.fails(401, "invalid_token");
        } else if !is_current && !is_retry {
            reply.fails(401, "token_reused");
            assert!(self.was_copy_used, "the owner alone was taken for a thief");
            self.is_ended = true;
        } else if now < holder.access_issued + ACCESS_TTL {
            assert_eq!(reply.is(200)["email"], ANA);
            self.is_unseen &= !is_current;
            self.is_seen |= is_current;
        } else {
            reply.is(200);
            if is_current || !is_in_grace {
                self.offered = now;
            }
            self.rotations += u32::from(is_current);
            self.is_unseen |= is_current;
            (after.rotations, after.access_issued) = (self.rotations, now);
        }
        after
    }

    fn begin<'a>(&mut self, browser: Browser<'a>, now: u32) -> Holder<'a> {
        self.forerunners.push((self.number, self.rotations));
        let forerunners = if self.is_ended { Vec::new() } else { self.forerunners.clone() };
        *self = Self {
            number: self.number + 1,
            begun: now,
            offered: now,
            forerunners,
            ..Self::default()
        };
        Holder { browser, session: self.number, rotations: 0, access_issued: now }
    }
}

fn body_for(path: &str) -> Value {
    match path {
        "/auth/password" => json!({"currentPassword": PASSWORD, "newPassword": PASSWORD}),
        "/auth/email/change" => json!({"password": PASSWORD, "newEmail": TYPO}),
        _ => json!({"password": PASSWORD}),
    }
}

fn play(steps: Vec<Step>) {
    let (mailbox, shop) = Mailbox::with_shop("limits.enabled = false");
    shop.register(ANA);
    let (mut session, mut now) = (Session::default(), 0);
    let mut owner = session.begin(Browser::signed_in(&shop, ANA), now);
    let mut copy = owner.clone();
    for step in steps {
        match step {
            Step::OwnerVisits { is_answer_lost } => {
                let after = session.visit(&owner, now);
                owner = if is_answer_lost { owner } else { after };
            }
            Step::OwnerChanges(path) => {
                owner = session.visit(&owner, now);
                if !session.is_ended {
                    assert!(owner.browser.call(path, body_for(path)).status < 300);
                    owner = session.begin(owner.browser, now);
                }
            }
            Step::StrangerCopies => copy = owner.clone(),
            Step::StrangerVisits => {
                session.was_copy_used |= copy.session == session.number;
                copy = session.visit(&copy, now);
            }
            Step::StrangerFollowsLink => {
                for mail in mailbox.collect(&shop).iter().filter(|mail| mail.to == TYPO) {
                    shop.verify(mail.token()).is(401);
                }
            }
            Step::Pass { seconds } => {
                shop.pass(seconds * SECOND);
                now += seconds;
            }
        }
        if session.is_ended {
            owner = session.begin(Browser::signed_in(&shop, ANA), now);
        }
    }
}

proptest! {
    #![proptest_config(super::seeded(20))]

    #[test]
    fn a_browser_keeps_its_session_and_a_copy_loses_it(steps in prop::collection::vec(step(), 20..45)) {
        play(steps);
    }
}
