//! One email, its owner, and a stranger who cannot read its mail.
//!
//! - The owner can always end with an account that the stranger cannot enter.
//! - Mail alone never passes a second factor.
//! - A link never confirms the stranger's password once the owner has tried to register.
//! - Moving an account onto her email, and taking it back, leaves the stranger nothing of hers.
//! - An account that the owner made stays hers, with its sessions and its second factor.

use proptest::prelude::*;

use crate::harness::*;
use Who::{Owner, Stranger};

#[derive(Debug, Clone, Copy, PartialEq)]
enum Who {
    Owner,
    Stranger,
}

impl Who {
    fn password(self) -> &'static str {
        [NEW_PASSWORD, PASSWORD][self as usize]
    }

    fn network(self) -> &'static str {
        ["192.0.2.1", "203.0.113.9"][self as usize]
    }
}

#[derive(Debug, Clone, Copy)]
enum Step {
    Register(Who),
    Login(Who),
    Enrol(Who),
    /// The stranger uses up the allowance of one kind of link.
    Flood(&'static str),
    StrangerChangesPassword,
    StrangerLeaves,
    /// The stranger asks to move a confirmed account of his to her email, and she follows the link.
    StrangerMovesIn,
    /// He follows the link that his own email got then.
    StrangerMovesBack,
    /// The owner follows the newest confirmation link, on a device that is not signed in.
    Confirm {
        with_password: bool,
    },
    Recover,
    Pass {
        minutes: u32,
    },
}

fn step() -> impl Strategy<Value = Step> {
    let who = || prop::sample::select(vec![Owner, Stranger, Stranger]);
    prop_oneof![
        5 => who().prop_map(Step::Register),
        3 => who().prop_map(Step::Login),
        3 => who().prop_map(Step::Enrol),
        3 => prop::sample::select(vec!["/auth/password/forgot", "/auth/email/resend"]).prop_map(Step::Flood),
        1 => Just(Step::StrangerChangesPassword),
        2 => Just(Step::StrangerLeaves),
        2 => Just(Step::StrangerMovesIn),
        1 => Just(Step::StrangerMovesBack),
        3 => any::<bool>().prop_map(|with_password| Step::Confirm { with_password }),
        1 => Just(Step::Recover),
        2 => prop::sample::select(vec![1, 29, 31, 61]).prop_map(|minutes| Step::Pass { minutes }),
    ]
}

struct Account {
    password_of: Option<Who>,
    /// Whose authenticator guards it, and their recovery codes.
    factor: Option<(Who, Vec<String>)>,
    is_confirmed: bool,
    is_contested: bool,
    is_settled: bool,
    is_moved_in: bool,
    /// The holder's, if they are signed in.
    session: Option<Member>,
}

impl Account {
    fn new(password_of: Option<Who>, is_confirmed: bool) -> Self {
        Self {
            password_of,
            factor: None,
            is_confirmed,
            is_contested: false,
            is_settled: false,
            is_moved_in: false,
            session: None,
        }
    }
}

struct World {
    shop: Shop,
    mailbox: Mailbox,
    needs_confirmed_email: bool,
    account: Option<Account>,
    /// Outlives the account that was contested.
    is_email_contested: bool,
    way_back: Option<String>,
    moves: u32,
    inbox: Vec<Mail>,
    ended: Vec<Member>,
}

impl World {
    fn new(needs_confirmed_email: bool) -> Self {
        // The limits by network are lifted, as for a stranger with many IP addresses.
        let (mailbox, shop) = Mailbox::with_shop(&format!(
            "registration.require_verified_email = {needs_confirmed_email}\ntokens.access_ttl = '1d'\n\
             limits.address_mails_per_hour = 999\nlimits.login_failures = 999"
        ));
        Self {
            shop,
            mailbox,
            needs_confirmed_email,
            account: None,
            is_email_contested: false,
            way_back: None,
            moves: 0,
            inbox: Vec::new(),
            ended: Vec::new(),
        }
    }

    fn apply(&mut self, step: Step) {
        match step {
            Step::Register(who) => self.register(who),
            Step::Login(who) => drop(self.login(who)),
            Step::Enrol(who) => self.enrol(who),
            Step::Flood(path) => {
                (0..6).for_each(|_| drop(self.post(Stranger, path, json!({"email": ANA}))))
            }
            Step::StrangerChangesPassword => {
                if let Some(session) = self.session_of(Stranger) {
                    let body = json!({"currentPassword": PASSWORD, "newPassword": PASSWORD});
                    self.shop.by(&session, "POST", "/auth/password", body).is(204);
                }
            }
            Step::StrangerLeaves => {
                if let Some(session) = self.session_of(Stranger) {
                    let body = self.credentials(Stranger);
                    self.shop.by(&session, "DELETE", "/auth/me", body).is(204);
                    self.account = None;
                    self.ended.push(session);
                }
            }
            Step::StrangerMovesIn => self.move_in(),
            Step::StrangerMovesBack => self.move_back(),
            Step::Confirm { with_password } => self.confirm(with_password),
            Step::Recover => self.recover(),
            Step::Pass { minutes } => self.shop.pass(minutes * MINUTE),
        }
        self.check_sessions();
    }

    fn post(&self, who: Who, path: &str, body: Value) -> Reply {
        self.shop.post(path, body).peer(who.network()).send()
    }

    fn session_of(&self, who: Who) -> Option<Member> {
        self.account.as_ref().filter(|it| it.password_of == Some(who))?.session.clone()
    }

    /// All that `who` can show.
    fn credentials(&mut self, who: Who) -> Value {
        let factor = self
            .account
            .as_mut()
            .filter(|it| it.password_of == Some(who))
            .and_then(|it| it.factor.as_mut());
        let code =
            factor.filter(|(holder, _)| *holder == who).map(|(_, codes)| codes.pop().unwrap());
        json!({"password": who.password(), "recoveryCode": code})
    }

    fn newest_link(&mut self, page: &str) -> Option<String> {
        self.inbox.extend(self.mailbox.collect(&self.shop));
        let mail = self.inbox.iter().rfind(|mail| {
            (mail.to == ANA || page == "undo") && mail.body.contains(&format!("/account/{page}?"))
        });
        mail.map(|mail| mail.token().to_owned())
    }

    fn register(&mut self, who: Who) {
        let reply =
            self.post(who, "/auth/register", json!({"email": ANA, "password": who.password()}));
        match (&mut self.account, self.needs_confirmed_email) {
            (None, _) if self.is_email_contested => {
                assert_ne!(reply.status, 201);
                self.account = Some(Account { is_contested: true, ..Account::new(None, false) });
            }
            (None, _) => {
                let session = (reply.status == 201).then(|| reply.json().into());
                self.account = Some(Account { session, ..Account::new(Some(who), false) });
            }
            (Some(account), is_hidden) => {
                reply.is(if is_hidden { 202 } else { 409 });
                account.is_contested |= account.password_of != Some(who) && !account.is_settled;
                self.is_email_contested |= account.is_contested;
            }
        }
    }

    /// Checks that `who` gets in exactly if every credential is theirs.
    fn login(&mut self, who: Who) -> bool {
        let mut body = self.credentials(who);
        body["email"] = ANA.into();
        let reply = self.post(who, "/auth/login", body);
        let entered = self.account.as_mut().filter(|it| {
            it.password_of == Some(who)
                && it.factor.as_ref().is_none_or(|(holder, _)| *holder == who)
                && (it.is_confirmed || !self.needs_confirmed_email)
        });
        assert_eq!(reply.status == 200, entered.is_some(), "{who:?}: {}", reply.body);
        entered.map(|account| account.session = Some(reply.json().into())).is_some()
    }

    fn enrol(&mut self, who: Who) {
        let (Some(session), Some(account)) = (self.session_of(who), &mut self.account) else {
            return;
        };
        if account.factor.is_none() {
            account.factor =
                Some((who, self.shop.enroll_with(&session, who.password()).recovery_codes));
        }
    }

    fn move_in(&mut self) {
        if self.account.is_some() || self.way_back.is_some() {
            return;
        }
        self.moves += 1;
        let own_email = format!("stranger{}@example.com", self.moves);
        let session = self.shop.staff(&own_email, "CUSTOMER");
        let body = json!({"password": PASSWORD, "newEmail": ANA});
        self.shop.by(&session, "POST", "/auth/email/change", body).is(202);
        let token = self.newest_link("verify").unwrap();
        self.shop.verify(&token).is(204);
        self.way_back = self.newest_link("undo");
        self.account = Some(Account {
            session: Some(session),
            is_moved_in: true,
            ..Account::new(Some(Stranger), true)
        });
    }

    fn move_back(&mut self) {
        let Some(token) = self.way_back.take() else { return };
        let reply = self.post(Stranger, "/auth/email/undo", json!({"token": token}));
        if let Some(moved) = self.account.take_if(|it| it.is_moved_in) {
            reply.is(204);
            self.ended.extend(moved.session);
        }
    }

    fn confirm(&mut self, with_password: bool) {
        let Some(token) = self.newest_link("verify") else { return };
        let password = with_password.then(|| Owner.password());
        let reply =
            self.post(Owner, "/auth/email/verify", json!({"token": token, "password": password}));
        let Some(account) =
            self.account.as_mut().filter(|_| reply.json()["code"] != "invalid_token")
        else {
            return assert_eq!(reply.status, 401);
        };
        let is_safe = match account.password_of {
            holder if with_password => holder == Some(Owner),
            holder => holder.is_none() || !account.is_contested,
        };
        assert_eq!(reply.status == 204, is_safe, "{}", reply.body);
        account.is_confirmed |= is_safe;
        if is_safe && (with_password || account.password_of.is_none()) {
            (account.is_settled, account.is_contested) = (true, false);
        }
    }

    /// What the pages and the mails tell the owner to do, with no waiting and no admin.
    fn recover(&mut self) {
        if self.account.is_none() {
            self.register(Owner);
        }
        for new_account in [false, true] {
            if self.login(Owner) {
                break;
            }
            self.register(Owner);
            drop(self.post(Owner, "/auth/password/forgot", json!({"email": ANA})));
            let body = json!({"token": self.newest_link("reset"), "newPassword": Owner.password(), "newAccount": new_account});
            self.post(Owner, "/auth/password/reset", body).is(204);
            let former = self.account.take().unwrap();
            self.ended.extend(former.session);
            assert!(
                !new_account
                    || former.factor.as_ref().is_some_and(|(holder, _)| *holder == Stranger)
            );
            self.account = Some(Account {
                factor: former.factor.filter(|_| !new_account && !former.is_moved_in),
                is_settled: true,
                ..Account::new(Some(Owner), true)
            });
        }
        assert!(self.login(Owner) && !self.login(Stranger));
    }

    fn check_sessions(&self) {
        self.ended.iter().for_each(|session| drop(self.shop.me(session).is(401)));
        if let Some(Account { session: Some(session), factor, is_confirmed, .. }) = &self.account {
            let user = self.shop.me(session).is(200);
            assert_eq!(
                [&user["totpEnabled"], &user["emailVerified"]],
                [factor.is_some(), *is_confirmed]
            );
        }
    }
}

proptest! {
    #![proptest_config(super::seeded(48))]

    #[test]
    fn the_inboxs_owner_wins_whatever_a_stranger_does(
        needs_confirmed_email in prop::bool::weighted(0.3),
        opening in 0..=2_usize,
        steps in prop::collection::vec(step(), 4..14),
    ) {
        let mut world = World::new(needs_confirmed_email);
        // Most of what can go wrong begins with these moves.
        let opening = [Stranger, Owner].map(Step::Register).into_iter().take(opening);
        for step in opening.chain(steps).chain([Step::Recover, Step::StrangerMovesBack]) {
            world.apply(step);
        }
    }
}
