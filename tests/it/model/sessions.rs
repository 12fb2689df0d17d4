//! What can happen to sessions whose tokens travel in the body.

use proptest::prelude::*;

use crate::harness::*;

const ACCESS_TTL: u32 = 900;
const REFRESH_TTL: u32 = 3600;
const SESSION_MAX: u32 = 7200;
const GRACE: u32 = 5;
const SETTINGS: &str =
    "tokens.refresh_ttl = '1h'\ntokens.session_max = '2h'\ntokens.refresh_grace = '5s'";
const USERS: [&str; 2] = [ANA, BEA];

#[derive(Debug, Clone, Copy)]
enum Step {
    Login {
        user: usize,
    },
    /// `age` 0 is the current token; an older one is a retry or a replay, by its key and time.
    Refresh {
        session: usize,
        age: usize,
        key: Option<u8>,
    },
    Logout {
        session: usize,
    },
    Revoke {
        user: usize,
    },
    SetRole {
        user: usize,
        role: &'static str,
    },
    Pass {
        seconds: u32,
    },
}

fn step() -> impl Strategy<Value = Step> {
    let (user, session) = (0..USERS.len(), 0..3_usize);
    let age = prop::sample::select(vec![0, 0, 0, 0, 1, 1, 1, 2]);
    prop_oneof![
        4 => user.clone().prop_map(|user| Step::Login { user }),
        14 => (session.clone(), age, prop::option::of(0..2_u8)).prop_map(|(session, age, key)| Step::Refresh { session, age, key }),
        1 => session.prop_map(|session| Step::Logout { session }),
        1 => user.clone().prop_map(|user| Step::Revoke { user }),
        1 => (user, prop::sample::select(vec!["SELLER", "CUSTOMER"])).prop_map(|(user, role)| Step::SetRole { user, role }),
        7 => prop::sample::select(vec![1, 4, 5, 899, 900, 2700, 3599]).prop_map(|seconds| Step::Pass { seconds }),
    ]
}

struct Session {
    user: usize,
    is_ended: bool,
    started: u32,
    rotated: u32,
    last_key: Option<u8>,
    refresh_tokens: Vec<String>,
    /// Each with the time of its issue.
    access_tokens: Vec<(String, u32)>,
}

impl Session {
    fn is_alive(&self, now: u32) -> bool {
        !self.is_ended && now < self.rotated + REFRESH_TTL && now < self.started + SESSION_MAX
    }
}

struct World {
    shop: Shop,
    now: u32,
    ids: Vec<String>,
    roles: [&'static str; 2],
    sessions: Vec<Session>,
}

impl World {
    fn new() -> Self {
        let shop = Shop::with(SETTINGS);
        shop.register("admin@example.com");
        shop.db().execute("UPDATE users SET role = 'ADMIN'", []).unwrap();
        let members = USERS.map(|email| shop.register(email));
        let mut world =
            Self { shop, now: 0, ids: Vec::new(), roles: ["CUSTOMER"; 2], sessions: Vec::new() };
        for (user, member) in members.into_iter().enumerate() {
            world.ids.push(member.id.clone());
            world.start(user, member);
        }
        world
    }

    /// Newest first, so that steps mostly fall on live sessions.
    fn start(&mut self, user: usize, member: Member) {
        let (now, refresh_tokens) = (self.now, vec![member.refresh]);
        let access_tokens = vec![(member.access, now)];
        self.sessions.insert(
            0,
            Session {
                user,
                is_ended: false,
                started: now,
                rotated: now,
                last_key: None,
                refresh_tokens,
                access_tokens,
            },
        );
    }

    fn apply(&mut self, step: Step) {
        let count = self.sessions.len();
        match step {
            Step::Login { user } => self.start(user, self.shop.sign_in(USERS[user])),
            Step::Refresh { session, age, key } => self.refresh(session % count, age, key),
            Step::Logout { session } => {
                let session = &mut self.sessions[session % count];
                self.shop
                    .post("/auth/logout", json!({"refreshToken": session.refresh_tokens.last()}))
                    .send()
                    .is(204);
                session.is_ended = true;
            }
            Step::Revoke { user } => {
                self.as_admin("DELETE", user, "/sessions", Value::Null).is(204);
                self.end_sessions_of(user);
            }
            Step::SetRole { user, role } => {
                self.as_admin("PATCH", user, "", json!({"role": role})).is(200);
                if std::mem::replace(&mut self.roles[user], role) != role {
                    self.end_sessions_of(user);
                }
            }
            Step::Pass { seconds } => {
                self.shop.pass(seconds * SECOND);
                self.now += seconds;
                if seconds % 2 == 0 {
                    self.shop.run_chores();
                }
            }
        }
    }

    fn refresh(&mut self, index: usize, age: usize, key: Option<u8>) {
        let (session, now) = (&mut self.sessions[index], self.now);
        let latest = session.refresh_tokens.len() - 1;
        let age = age.min(latest);
        let request = self.shop.refresh(&session.refresh_tokens[latest - age]);
        let reply = match key {
            Some(key) => request.header("Idempotency-Key", &format!("{key:016}")).send(),
            None => request.send(),
        };
        let is_honest = (key.is_some() && key == session.last_key) || now < session.rotated + GRACE;
        if !session.is_alive(now) {
            reply.fails(401, "invalid_token");
        } else if age == 0 || (age == 1 && is_honest) {
            let member = Member::from(reply.is(200));
            session.access_tokens.push((member.access, now));
            if age == 0 {
                assert!(!session.refresh_tokens.contains(&member.refresh));
                session.refresh_tokens.push(member.refresh);
                (session.rotated, session.last_key) = (now, key);
            } else {
                assert_eq!(member.refresh, session.refresh_tokens[latest]);
            }
        } else {
            reply.fails(401, "token_reused");
            session.is_ended = true;
        }
    }

    fn as_admin(&self, method: &'static str, user: usize, tail: &str, body: Value) -> Reply {
        self.shop.by(
            &self.shop.sign_in("admin@example.com"),
            method,
            &format!("/admin/users/{}{tail}", self.ids[user]),
            body,
        )
    }

    fn end_sessions_of(&mut self, user: usize) {
        self.sessions
            .iter_mut()
            .filter(|session| session.user == user)
            .for_each(|session| session.is_ended = true);
    }

    fn check_every_access_token(&self) {
        for session in &self.sessions {
            for (token, issued) in &session.access_tokens {
                let works = session.is_alive(self.now) && self.now < issued + ACCESS_TTL;
                let reply = self.shop.get("/auth/verify").bearer(token).send();
                assert_eq!(reply.header("X-User-Role"), works.then_some(self.roles[session.user]));
            }
        }
    }
}

proptest! {
    #![proptest_config(super::seeded(24))]

    #[test]
    fn sessions_behave_like_the_model(steps in prop::collection::vec(step(), 20..50)) {
        let mut world = World::new();
        for step in steps {
            world.apply(step);
            world.check_every_access_token();
        }
    }
}
