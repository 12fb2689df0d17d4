//! A shop that holds every kind of row, and the check that all of it still works.

use crate::harness::*;

const IMPORTED: &str = "imported@example.com";
const LINKED: &str = "linked@gmail.com";
const INVITED: &str = "invited@example.com";
const NEWCOMER: &str = "newcomer@example.com";

/// What stands around the shop.
pub struct World {
    pub mailbox: Mailbox,
    google: Provider,
    pub receiver: Receiver,
}

impl World {
    pub fn start() -> Self {
        Self {
            mailbox: Mailbox::start(),
            google: Provider::start("google"),
            receiver: Receiver::start(),
        }
    }

    pub fn settings(&self) -> String {
        format!("sign_in.mailed_code = true\n{}{}", self.mailbox.settings(), self.google.settings())
    }

    fn visitor_from_google(&self, shop: &Shop) -> Value {
        let mut browser = Browser::new(shop);
        drop(
            self.google.sign_in(
                &mut browser,
                &json!({"sub": "7", "email": LINKED, "email_verified": true}),
            ),
        );
        browser.user()
    }

    /// Returns what its people and programs hold.
    pub fn stock(&self, shop: &Shop) -> Value {
        let webhook = shop.run(&format!("webhook add {} --json", self.receiver.url)).json();
        let rotated = shop.run(&format!("webhook rotate {} --json", self.receiver.url)).json();
        let client = shop.run(&format!("client add Blog --redirect {CALLBACK} --json")).json();
        let api_key = shop.api_key("nightly", "users:read,events:read");

        let ana = shop.register(ANA);
        let passkey = Authenticator::of(shop, &ana);
        let totp = shop.enroll(&ana);
        let mut copy = Authenticator::from_saved(&passkey.saved());
        let spent_login = copy.signed(shop);
        let session = shop.post("/auth/login/passkey", spent_login.clone()).send().is(200);
        let ended = shop.staff(BEA, "ADMIN");
        shop.by(&ended, "POST", "/auth/logout-all", Value::Null).is(204);
        let tokens =
            ClientApp::known(shop, &client).sign_in(&mut Browser::signed_in(shop, BEA), &[]);
        shop.by(&shop.sign_in(BEA), "POST", "/auth/2fa/setup", json!({"password": PASSWORD}))
            .is(200);
        shop.login(BEA, WRONG_PASSWORD).send().is(401);
        let linked = self.visitor_from_google(shop);
        // The MD5 of "clave".
        shop.import(
            format!("ID,user_email,display_name,user_pass\n7,{IMPORTED},Inés Muñoz,fbc71ce36cc20790f2eeed2197898e71\n"),
            "--source wordpress",
        )
        .ok();
        shop.run(&format!("user invite {INVITED} --role SELLER")).ok();
        let invitation = self.mailbox.link_for(shop, INVITED).token().to_owned();
        let mailed_code = self.mailbox.ticket_and_code(shop, NEWCOMER);

        self.mailbox.refuse(Some("451 try later"));
        self.receiver.answer(|_| Some(503));
        shop.forgot(BEA).is(202);
        shop.sign_in(BEA);
        shop.run_chores();
        self.mailbox.refuse(None);
        self.receiver.answer(|_| Some(204));
        drop(self.receiver.take());
        json!({
            "webhookSecrets": [rotated["secret"], webhook["secret"]], "client": client, "clientTokens": tokens,
            "apiKey": api_key, "passkey": passkey.saved(), "spentLogin": spent_login, "session": session,
            "totpSecret": totp.secret, "recoveryCode": totp.recovery_codes[0],
            "linkedId": linked["id"], "invitation": invitation, "mailedCode": mailed_code,
        })
    }

    /// What a restore or a new key ends.
    pub fn assert_sessions_go_on(&self, shop: &Shop, held: &Value) {
        let member = Member::from(held["session"].clone());
        shop.me(&member).is(200);
        shop.renew(&member);
        shop.post("/auth/login/passkey", held["spentLogin"].clone()).send().is(401);
        ClientApp::known(shop, &held["client"]).refresh(&held["clientTokens"]).send().is(200);
        shop.post("/auth/login/code", held["mailedCode"].clone()).send().is(200);
        let mut invited = Browser::new(shop);
        drop(invited.submit(
            "/account/invitation",
            &[("token", &text(&held["invitation"])), ("password", PASSWORD)],
        ));
        assert_eq!(invited.user()["role"], "SELLER");
    }

    /// What a restore or a new key ends too.
    pub fn assert_mail_goes_on(&self, shop: &Shop) {
        shop.pass(2 * MINUTE);
        assert_contains(&self.mailbox.subjects(shop, BEA), "password");
    }

    /// What nothing may end.
    pub fn assert_everyone_gets_in(&self, shop: &Shop, held: &Value) {
        shop.pass(2 * MINUTE);
        shop.login_with(ANA, "totpCode", &shop.code(&text(&held["totpSecret"]), 0)).send().is(200);
        shop.login_with(ANA, "recoveryCode", &text(&held["recoveryCode"])).send().is(200);
        Authenticator::from_saved(&held["passkey"]).login(shop).is(200);
        shop.login(IMPORTED, "clave").send().is(200);
        assert_eq!(self.visitor_from_google(shop)["id"], held["linkedId"]);
    }

    pub fn assert_programs_work(&self, shop: &Shop, held: &Value) {
        let found =
            shop.get("/admin/users?search=imported").bearer(&text(&held["apiKey"])).send().is(200);
        assert_contains(&found.to_string(), IMPORTED);
        let blog = ClientApp::known(shop, &held["client"]);
        assert_eq!(
            blog.claims(&blog.sign_in(&mut Browser::signed_in(shop, BEA), &[]))["email"],
            BEA
        );

        shop.pass(2 * MINUTE);
        shop.run_chores();
        let post = self.receiver.take().pop().unwrap();
        let signatures = [0, 1].map(|index| post.signature(&text(&held["webhookSecrets"][index])));
        assert_eq!(post.headers["webhook-signature"], signatures.join(" "));
    }
}
