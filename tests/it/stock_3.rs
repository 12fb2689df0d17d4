//! The kinds of row that format 3 added, and the check that each still does its job.

use crate::harness::*;
use crate::stock::World;

const FIELDS: &str = "
fields.phone = { kind = 'phone', country = 'CL' }
fields.offers = { kind = 'consent', label = 'Send me offers' }
fields.terms = { kind = 'consent', label = 'I accept the terms' }
";
const BUYER: &str = "buyer@example.com";
const UNCLAIMED: &str = "unclaimed@example.com";
const MOVER: &str = "mover@example.com";
const MOVED_TO: &str = "moved@example.com";
const RECOVERED: &str = "recovered@example.com";
const FORGETFUL: &str = "forgetful@example.com";
const HANDED: &str = "handed@example.com";
const INVITED_BY_KEY: &str = "colleague@example.com";

/// What stands around the shop, with a client's server that hears of logouts and events.
pub struct Release3 {
    pub world: World,
    pub forum: Receiver,
}

impl Release3 {
    pub fn start() -> Self {
        Self { world: World::start(), forum: Receiver::start() }
    }

    pub fn settings(&self) -> String {
        format!("{FIELDS}{}", self.world.settings())
    }

    /// Returns the shop, and what its people and programs hold.
    pub fn stock(&self) -> (Shop, Value) {
        let home = Home::with(FIELDS);
        home.write_file("logo.svg", "<svg xmlns='http://www.w3.org/2000/svg'/>");
        home.write_file("words/en.ftl", "field-email = Electronic address");
        let (shop, mailbox) =
            (Shop::open(home, jocoso::testing::Clock::stopped()), &self.world.mailbox);
        let (admin, lost) = (shop.admin(), shop.staff(HANDED, "CUSTOMER"));
        shop.by(&admin, "POST", "/auth/confirm", json!({"password": PASSWORD})).is(204);
        let handed = shop
            .by(&admin, "POST", &format!("/admin/users/{}/recover", lost.id), json!({}))
            .is(200);

        shop.add_user(FORGETFUL, "CUSTOMER");
        let handed_reset = shop.run(&format!("user reset {FORGETFUL}")).ok();

        let shop = shop.restart_with(&self.settings());
        let url = &self.forum.url;
        let forum = shop
            .run(&format!(
                "client add Forum --redirect {CALLBACK} --backchannel-logout {url} --json"
            ))
            .json();
        shop.run(&format!("webhook add {url} --client Forum --events user.deleted")).ok();

        let fields = json!({"phone": "9 1234 5678", "offers": true, "terms": true});
        let buyer: Member = shop
            .post("/auth/register", json!({"email": BUYER, "password": PASSWORD, "fields": fields}))
            .send()
            .is(201)
            .into();
        shop.by(&buyer, "PATCH", "/auth/me", json!({"fields": {"offers": false}})).is(200);
        shop.verify_as(&buyer, mailbox.link_for(&shop, BUYER).token()).is(204);
        let renewed = shop
            .by(
                &buyer,
                "POST",
                "/auth/confirm",
                json!({"password": PASSWORD, "renewSession": true}),
            )
            .is(200);
        let [(mut left, ended), (mut browser, live)] = [(); 2].map(|()| {
            let mut browser = Browser::signed_in(&shop, BUYER);
            let tokens =
                ClientApp::known(&shop, &forum).sign_in(&mut browser, &[("scope", "openid")]);
            (browser, jwt_part(&text(&tokens["id_token"]), 1)["sid"].take())
        });
        self.forum.answer(|_| Some(503));
        left.submit("/account/logout", &[]).is(303);
        let code = mailbox.ticket_and_code(&shop, BUYER);
        browser
            .submit("/account/forgot", &[("email", BUYER), ("return_to", "/cart?step=2")])
            .is(303);
        let reset = mailbox.link_for(&shop, BUYER).token().to_owned();

        shop.import(format!("email,fields.phone\n{UNCLAIMED},987654321\n"), "").ok();
        mailbox.change_email_by_link_alone(&shop, &shop.staff(MOVER, "CUSTOMER"), MOVED_TO);
        let undo = mailbox.link_for(&shop, MOVER).token().to_owned();
        let stolen = shop.staff(RECOVERED, "CUSTOMER");
        shop.by(&admin, "POST", &format!("/admin/users/{}/recover", stolen.id), json!({})).is(200);
        let recovery = mailbox.link_for(&shop, RECOVERED).token().to_owned();
        let key = shop.api_key("hiring", "users:write");
        shop.post("/admin/invitations", json!({"email": INVITED_BY_KEY}))
            .bearer(&key)
            .send()
            .is(201);
        let invitation = mailbox.link_for(&shop, INVITED_BY_KEY).token().to_owned();

        mailbox.refuse(Some("550 5.1.1 no such user"));
        shop.register("mistyped@example.com");
        shop.run_chores();
        mailbox.refuse(None);

        let added = json!({
            "forum": forum, "forumSessions": [live, ended],
            "replacedToken": buyer.refresh, "renewedSession": renewed, "adminId": admin.id,
            "handedLink": text(&handed["url"]).split_once("token=").unwrap().1, "resetLink": reset,
            "handedReset": handed_reset.trim().split_once("token=").unwrap().1, "buyersCode": code,
            "undoLink": undo, "recoveryLink": recovery, "keysInvitation": invitation,
        });
        let held = merged(self.world.stock(&shop), &added);
        self.forum.answer(|_| Some(204));
        drop(self.forum.take());
        (shop, held)
    }

    /// What a restore ends.
    pub fn assert_links_and_sessions_go_on(&self, shop: &Shop, held: &Value) {
        // It may have been on its way, so it opens nothing and raises no alarm.
        shop.refresh(&text(&held["replacedToken"])).send().fails(401, "invalid_token");
        shop.renew(&held["renewedSession"].clone().into());

        shop.post("/auth/login/code", held["buyersCode"].clone()).send().is(200);
        shop.reset(&text(&held["handedReset"])).is(204);

        let opens = |link: &str| {
            let page = Browser::new(shop)
                .visit(&format!("/account/invitation?token={}", text(&held[link])))
                .1;
            page.body.contains("type=\"password\"")
        };
        let links = ["recoveryLink", "handedLink", "keysInvitation"];
        assert_eq!(links.map(opens), [true; 3]);
        shop.run(&format!("user revoke {}", text(&held["adminId"]))).ok();
        shop.run("api-key rotate hiring").ok();
        assert_eq!(links.map(opens), [true, false, false]);

        let mut browser = Browser::new(shop);
        let form = browser.visit(&format!("/account/reset?token={}", text(&held["resetLink"]))).1;
        assert_contains(&form.body, "/cart?step=2");
        shop.reset(&text(&held["resetLink"])).is(204);
        self.assert_forum_is_told(shop, held);
        let undo =
            Browser::new(shop).visit(&format!("/account/undo?token={}", text(&held["undoLink"]))).1;
        assert_contains(&undo.body, "action=\"/account/undo\"");
    }

    fn assert_forum_is_told(&self, shop: &Shop, held: &Value) {
        shop.pass(2 * MINUTE);
        shop.run_chores();
        let told: Vec<_> = self
            .forum
            .take()
            .iter()
            .filter_map(|it| {
                Some(jwt_part(it.body.strip_prefix("logout_token=")?, 1)["sid"].take())
            })
            .collect();
        let expected = held["forumSessions"].as_array().unwrap();
        assert!(told.len() == 2 && expected.iter().all(|it| told.contains(it)), "{told:?}");
    }

    /// What nothing may end.
    pub fn assert_accounts_are_whole(&self, shop: &Shop) {
        assert_contains(&shop.get("/account/login").send().body, "Electronic address");
        let data = shop.run(&format!("user data {BUYER}")).json();
        let records = data["consents"].as_array().unwrap().iter();
        let records: Vec<_> =
            records.map(|it| format!("{} {} {}", it["field"], it["act"], it["words"])).collect();
        assert_eq!(
            records,
            [
                r#""offers" "given" "Send me offers""#,
                r#""terms" "given" "I accept the terms""#,
                r#""offers" "withdrawn" null"#
            ]
        );
        assert_contains(&shop.run("user list --search 912345678").ok(), BUYER);

        // Nobody has held it, so its inbox's owner keeps what the shop wrote.
        let owner = self.world.mailbox.sign_in(shop, UNCLAIMED);
        assert_eq!(shop.me(&owner).is(200)["fields"]["phone"], "+56987654321");
        let code = self.world.mailbox.ticket_and_code(shop, MOVED_TO);
        shop.post("/auth/login/code", code).send().fails(401, "password_required");

        shop.by(&owner, "DELETE", "/auth/me", json!({})).is(204);
        shop.run_chores();
        assert!(self.forum.take().iter().any(|it| it.headers.contains_key("jocoso-signature")));
    }
}
