//! The shops that are searched, and the states that a search starts from.

use super::moves::*;
use super::rows::Kind;
use super::shop_moves::Hand;
use super::state::{ADMINS_EMAIL, Excuse, HER_EMAIL, Thing, Who};
use super::world::World;
use crate::domain::Role;

pub struct Shop {
    pub words: &'static str,
    pub has_mail: bool,
    pub settings: &'static str,
}

const fn shop(words: &'static str, settings: &'static str) -> Shop {
    Shop { words, has_mail: true, settings }
}

pub const USUAL: &Shop = &shop("every way in is on", "");
pub const CLOSED: &Shop = &shop("registration is closed", "registration.open = false");
pub const NO_MAIL: &Shop = &Shop { has_mail: false, ..shop("there is no mail", "") };
pub const NO_PASSWORDS: &Shop = &shop("there are no passwords", "sign_in.password = false");
pub const FACTOR_REQUIRED: &Shop =
    &shop("everyone needs a second factor", "totp.required_for = ['ADMIN', 'SELLER', 'CUSTOMER']");
pub const CONFIRMED_ONLY: &Shop =
    &shop("an email must be confirmed to sign in", "registration.require_verified_email = true");
pub const STRICT: &Shop = &shop(
    "an email must be confirmed, and staff need a second factor",
    "registration.require_verified_email = true\ntotp.required_for = ['ADMIN', 'SELLER']",
);

pub const EVERY_SHOP: &[&Shop] =
    &[USUAL, FACTOR_REQUIRED, CONFIRMED_ONLY, STRICT, CLOSED, NO_MAIL, NO_PASSWORDS];

impl Shop {
    /// With its admin signed in.
    pub fn open(&self) -> World {
        let mail = "mail = { smtp_url = 'smtp://127.0.0.1:9', from = 'shop@example.com' }\nsign_in.mailed_code = true\n";
        let mut world =
            World::open(&format!("{}{}", if self.has_mail { mail } else { "" }, self.settings));
        world.add_user(Hand::Operator, Who::Admin, Role::Admin, true).unwrap();
        world.make_free_moves();
        let admin = world.state.account_at(ADMINS_EMAIL).unwrap().id;
        if world.caller(Who::Admin, admin).unwrap().must_enroll() {
            world.add_totp_to(Who::Admin, admin).unwrap();
        }
        world
    }
}

pub struct Start {
    pub words: &'static str,
    /// `None` if this shop cannot come to it.
    pub arrange: fn(&mut World) -> Option<()>,
}

macro_rules! starts {
    ($($name:ident: $words:literal, $arrange:expr;)*) => {
        $(pub const $name: &Start = &Start { words: $words, arrange: $arrange };)*
        pub const EVERY_START: &[&Start] = &[$($name),*];
    };
}

starts! {
    NOBODY: "her email has no account", |_| Some(());
    CUSTOMER: "she is a customer", |w| w.give_her(Role::Customer, true);
    SELLER: "she is a seller", |w| w.give_her(Role::Seller, true);
    PASSKEY_ONLY: "she is a seller with only a passkey", |w| w.give_her(Role::Seller, false).and_then(|()| w.arrange(&[SHE_ADDS_PASSKEY]));
    SQUATTED: "he has registered her email", |w| w.arrange(&[HE_SQUATS]);
    SQUATTED_SELLER: "he has registered her email, and was made a seller", |w| w.arrange(&[HE_SQUATS, KEY_PROMOTES]);
    NEIGHBOUR: "he is a customer with an email of his own", World::give_him_one;
    SESSION_STOLEN: "she is an admin, and he has stolen a session", |w| w.give_her(Role::Admin, true).and_then(|()| w.steal(Kind::Session));
    CUSTOMER_STOLEN: "she is a customer, and he has stolen her password", |w| w.give_her(Role::Customer, true).and_then(|()| w.steal(Kind::Password));
    ADMIN_STOLEN: "she is an admin, and he has stolen her password", |w| w.give_her(Role::Admin, true).and_then(|()| w.steal(Kind::Password));
}

impl World {
    fn arrange(&mut self, steps: &[&Move]) -> Option<()> {
        steps.iter().try_for_each(|step| self.play(step).then(|| self.make_free_moves()))
    }

    fn give_her(&mut self, role: Role, has_password: bool) -> Option<()> {
        self.add_user(Hand::Operator, Who::Owner, role, has_password)?;
        let id = self.state.account_at(HER_EMAIL)?.id;
        self.state.story.hers.push(id);
        self.make_free_moves();
        self.state.is_in(Who::Owner, id).then_some(())
    }

    fn give_him_one(&mut self) -> Option<()> {
        self.add_user(Hand::Operator, Who::Intruder, Role::Customer, true)?;
        let id = self.state.account_at(Who::Intruder.email())?.id;
        self.state.story.his.push((id, Excuse::HisOwn(Role::Customer)));
        Some(())
    }

    /// She has just confirmed the session that he takes. In a shop without passwords, it is all he can take.
    fn steal(&mut self, kind: Kind) -> Option<()> {
        let id = *self.state.story.hers.first()?;
        let kind = if self.state.has(id, kind) { kind } else { Kind::Session };
        let stolen =
            Thing { who: Who::Intruder, ..self.state.thing(Who::Owner, kind, id)?.clone() };
        self.state.things.retain(|it| kind != Kind::Session || it.hold.key != stolen.hold.key);
        self.state.things.push(stolen);
        self.state.story.his.push((id, Excuse::Stolen));
        Some(())
    }
}
