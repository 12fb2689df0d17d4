//! `client edit`, and what else a shop's plugin needs of its client.

use sha2::{Digest, Sha256};

use super::shop_with_ana;
use crate::harness::*;

#[test]
fn a_flag_replaces_only_its_own_value_and_the_secret_stays() {
    let shop = shop_with_ana("");
    let client = ClientApp::add(&shop, "blog --logout-redirect https://blog.example.com/bye");
    let tokens = client.sign_in(&mut Browser::signed_in(&shop, ANA), &[]);
    let edited = shop
        .run("client edit blog --backchannel-logout https://blog.example.com/out --json")
        .json();
    assert_eq!(
        [
            &edited["clientId"],
            &edited["redirects"][0],
            &edited["logoutRedirects"][0],
            &edited["backchannelLogout"]
        ],
        [&client.id, CALLBACK, "https://blog.example.com/bye", "https://blog.example.com/out"]
    );
    client.refresh(&tokens).send().is(200);
    assert_contains(&shop.run("client edit blog").ok(), "is as it was");

    shop.run("client edit blog --redirect https://blog.example.com/new --no-logout-redirect --no-backchannel-logout").ok();
    let listed = &shop.run("client list --json").json()[0];
    assert!(listed["logoutRedirects"] == json!([]) && listed.get("backchannelLogout").is_none());
    assert_eq!(Browser::new(&shop).open(&client.link(&[])).status, 400);
    shop.run("client edit blog --public").refused("it has a secret");
    shop.run("client edit till --own").refused("till");
}

#[test]
fn those_whom_it_no_longer_admits_are_signed_out_and_their_codes_are_void() {
    let shop = shop_with_ana("");
    shop.add_user(BEA, "SELLER");
    let client = ClientApp::add(&shop, "blog");
    let [mut ana, mut bea] = [ANA, BEA].map(|email| Browser::signed_in(&shop, email));
    let (tokens, code) =
        ([&mut ana, &mut bea].map(|it| client.sign_in(it, &[])), client.code(&mut ana, &[]));
    assert_contains(&shop.run("client edit blog --roles SELLER,ADMIN").ok(), "Sessions ended: 1.");
    assert_eq!(tokens.each_ref().map(|it| client.userinfo(it).status), [401, 200]);
    client.redemption(&code, &[]).send().objects(400, "invalid_grant");

    shop.run("client edit blog --own").ok();
    assert_eq!(client.userinfo(&tokens[1]).status, 401);
}

#[test]
fn an_unconfirmed_email_goes_only_to_a_client_that_asks_for_one() {
    let shop = shop_with_ana("");
    shop.register(BEA);
    let (client, mut browser) = (ClientApp::add(&shop, "blog"), Browser::signed_in(&shop, BEA));
    let mut told = |scope| client.claims(&client.sign_in(&mut browser, &[("scope", scope)]));
    assert!(told("openid email profile").get("email").is_none());
    let claims = told("openid profile unconfirmed_email");
    assert_eq!([&claims["email"], &claims["email_verified"]], [&json!(BEA), &json!(false)]);
    assert_ne!(claims["preferred_username"], BEA);
}

#[test]
fn a_webhook_can_be_signed_for_a_client() {
    let shop = shop_with_ana("");
    let client = ClientApp::add(&shop, "blog");
    let receiver = Receiver::add(&shop, "--client blog");
    shop.sign_in(ANA);
    shop.run_chores();
    let post = &receiver.take()[0];
    let signature = &post.headers["jocoso-signature"];
    assert_eq!(jwt_part(signature, 0)["typ"], "webhook+jwt");
    let hash: String =
        Sha256::digest(&post.body).iter().map(|byte| format!("{byte:02x}")).collect();
    assert_eq!(client.claims(&json!({"id_token": signature}))["sha256"], hash);
    shop.run("client remove blog --yes").ok();
    assert_eq!(shop.run("webhook list --json").json(), json!([]));
}

#[test]
fn a_code_for_a_redirect_that_was_removed_since_is_refused() {
    let shop = shop_with_ana("");
    let client = ClientApp::add(&shop, "blog");
    let code = client.code(&mut Browser::signed_in(&shop, ANA), &[]);
    shop.run("client edit blog --redirect https://new.example.com/callback").ok();
    client.redemption(&code, &[]).send().objects(400, "invalid_grant");
}

#[test]
fn a_refresh_that_a_newly_required_factor_refuses_spends_nothing() {
    let shop = shop_with_ana("");
    let added = shop.run(&format!("client add blog --redirect {CALLBACK} --json")).json();
    let offline = [("scope", "openid offline_access")];
    let tokens =
        ClientApp::known(&shop, &added).sign_in(&mut Browser::signed_in(&shop, ANA), &offline);
    let shop = shop.restart_with("totp.required_for = ['CUSTOMER']");
    for _ in 0..2 {
        ClientApp::known(&shop, &added).refresh(&tokens).send().objects(400, "invalid_grant");
    }
    assert_eq!(shop.entries("token_reused").len(), 0);
}

#[test]
fn an_admins_invitations_end_when_an_own_client_can_no_longer_act_for_them() {
    for (flags, change, ends) in [
        (" --own", "remove app --yes", true),
        (" --own", "edit app --no-own", true),
        (" --own", "edit app --roles CUSTOMER", true),
        (" --own", "edit app --roles ADMIN", false),
        ("", "remove app --yes", false),
    ] {
        let (mailbox, shop) = Mailbox::with_shop("");
        ClientApp::add(&shop, &format!("app{flags}"));
        shop.by(&shop.admin(), "POST", "/admin/invitations", json!({"email": BEA})).is(201);
        let link = format!("/account/invitation?token={}", mailbox.link_for(&shop, BEA).token());
        shop.run(&format!("client {change}")).ok();
        let page = Browser::new(&shop).visit(&link).1;
        assert_eq!(page.body.contains("type=\"password\""), !ends, "{flags} {change}");
    }
}
