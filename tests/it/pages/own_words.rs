//! A shop's own words, languages, theme and links.

use jocoso::testing::Clock;

use crate::harness::*;

fn home_with(settings: &str, name: &str, words: impl AsRef<[u8]>) -> Home {
    let home = Home::with(settings);

    home.write_file(&format!("words/{name}"), words);
    home
}

fn login_page(shop: &Shop, accepted: &str) -> String {
    shop.get("/account/login").header("Accept-Language", accepted).send().body
}

fn language_of(page: &str) -> &str {
    between(page, "<html lang=\"", "\"")
}

#[test]
fn a_file_replaces_the_messages_that_it_names_however_an_editor_saved_it() {
    let words =
        "# Las nuestras\nbutton-sign-in = Pasa, ¡ñam!\nlogin-register =\n    Hazte\n    socia\n";
    let windows = format!("\u{feff}{}", words.replace('\n', "\r\n"));
    for bytes in [
        words.into(),
        words.replace('\n', "\r").into(),
        utf16(&windows, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(words).0.into_owned(),
        windows.into_bytes(),
    ] {
        let shop = Shop::open(home_with("", "es.ftl", bytes), Clock::stopped());
        for part in [">Pasa, ¡ñam!</button>", ">Hazte\nsocia</a>", "Volver a la tienda"] {
            assert_contains(&login_page(&shop, "es"), part);
        }
        assert_contains(&login_page(&shop, "en"), ">Sign in</button>");
    }
}

#[test]
fn what_the_command_prints_is_a_file_that_is_taken() {
    for language in ["en", "es", "pt"] {
        let printed = Home::empty().run(&format!("words {language}")).ok();
        let settings = format!("shop.languages = ['{language}']");
        let shop =
            Shop::open(home_with(&settings, &format!("{language}.ftl"), printed), Clock::stopped());
        assert_eq!(language_of(&login_page(&shop, "de")), language);
    }
    assert_contains(&Home::empty().run("words pt").ok(), "A language model wrote it");
    assert_contains(&Home::empty().run("words fr").err, "translate `jocoso words en`");
}

#[test]
fn a_mistake_stops_the_server_and_is_named_with_its_line() {
    for (words, complaint) in [
        ("button-signin = x", "line 3: there is no message button-signin"),
        (
            "code-sent =\n  A\n  { $mail }",
            "line 5: code-sent has no argument $mail; it takes $email",
        ),
        ("page-or = { $email }", "line 3: page-or has no argument $email; it takes none"),
        (
            "format-days = { $count ->\n *[other] x\n [7] { $n }\n}",
            "line 5: format-days has no argument $n",
        ),
        ("button-cancel = y", "line 3: button-cancel is there twice"),
        ("page-or: o", "line 3: Expected"),
        ("page-or =", "line 3: Expected"),
        ("code-sent = { $email\n\npage-or = o", "line 4: Expected"),
        ("code-sent = {email}", "line 3: code-sent may hold only text"),
        ("page-or = { NUMBER(1) }", "line 3: page-or may hold only text"),
        ("page-or = { \"\\u0001\" }", "line 3: page-or may hold only text"),
        (
            "format-days = { $count ->\n [uno] a\n *[other] b\n}",
            "line 3: format-days may hold only text",
        ),
        (
            "format-date = { $day ->\n [1] a\n *[other] b\n}",
            "line 3: format-date may hold only text",
        ),
        (" page-or = o", "line 3: has a space before its id"),
        ("\u{feff}page-or = o", "line 3: has an invisible"),
        ("-brand = x", "line 3: a file may hold only text"),
        ("page-or = \u{1b}[31m", "line 3: has an invisible control character"),
        (&format!("page-or = {}", "{".repeat(100_000)), "line 3: has too many braces"),
    ] {
        let home = home_with("", "es.ftl", format!("button-cancel = x\r\n\r\n{words}\r\n"));
        home.refuses_to_serve(&format!("es.ftl: {complaint}"));
    }
    for name in ["es-CL.ftl", "ES.ftl", "es.ftl.txt", "es.txt", "es.flt", "es"] {
        home_with("", name, "").refuses_to_serve("name it by its language alone");
    }
    home_with("", "es.ftl", "#\n".repeat(300_000)).refuses_to_serve("larger than 512 KB");
    Home::with("shop.languages = ['fr']").refuses_to_serve("the language fr, which has no words");
}

#[test]
fn a_mistake_stops_no_command_and_doctor_names_it() {
    let home = home_with("", "es.ftl", "nope = x");
    home.add_user(ANA, "ADMIN");
    let backup = home.run("backup shop.backup");
    assert_contains(&backup.err, "there is no message nope");
    backup.ok();
    assert_contains(&home.run("doctor").out, "line 1: there is no message nope");
    home.write_file("words/es.ftl", "");
    home.write_file("words/fr.ftl", "");
    assert_contains(&home.run("doctor").out, "add \"fr\" to shop.languages");
}

#[test]
fn the_shops_words_stay_text_in_pages_and_mail() {
    let mailbox = Mailbox::start();
    let words = "code-sent = <script>\"&</script> { $email }\npage-or = \"><i>\n\
        mail-code-subject =\n  { $code } <i>\n  Bcc: x@example.com\nmail-code = <img src=x>\n";
    let settings = format!(
        "{}sign_in.mailed_code = true\nmail.reply_to = 'Ventas <ventas@example.cl>'",
        mailbox.settings()
    );
    let shop = Shop::open(home_with(&settings, "en.ftl", words), Clock::stopped());
    assert_contains(&login_page(&shop, "en"), "data-or=\"&quot;&gt;&lt;i&gt;\"");
    let mut browser = Browser::new(&shop);
    let sent = browser.submit("/account/code/send", &[("email", ANA)]);
    let (_, page) = browser.follow(sent);
    assert_contains(
        &page.body,
        &format!("&lt;script&gt;&quot;&amp;&lt;/script&gt; <strong>{ANA}</strong>"),
    );

    let mail = mailbox.last(&shop);
    assert_eq!(mail.subject, format!("Jocoso: {} <i> Bcc: x@example.com", mail.code()));
    assert!(mail.code().parse::<u32>().is_ok());
    assert_contains(&mail.html, "<p>&lt;img src=x&gt;</p>");
    assert_contains(&mail.body, "\n<img src=x>");
    assert_contains(&mail.raw, "\r\nReply-To: Ventas <ventas@example.cl>\r\n");
}

#[test]
fn a_reader_gets_only_a_language_that_the_shop_offers() {
    for (settings, accepted, shown) in [
        ("", "pt-BR, es;q=0.5", "es"),
        ("shop.language = 'pt'", "de", "pt"),
        ("shop.language = 'pt'", "en", "en"),
        ("shop.languages = ['es', 'pt']", "en, pt;q=0.1", "pt"),
        ("shop.languages = ['es', 'pt']", "en", "es"),
        ("shop.languages = ['es']", "en", "es"),
    ] {
        assert_eq!(language_of(&login_page(&Shop::with(settings), accepted)), shown, "{settings}");
    }
    Home::with("shop.languages = []").refuses_to_serve("name at least one");
    Home::with("shop.language = 'en'\nshop.languages = ['es']").refuses_to_serve("add it there");

    let (mailbox, shop) = Mailbox::with_shop("");
    shop.register(ANA);
    let shop = shop.restart_with(&format!("{}shop.languages = ['pt']", mailbox.settings()));
    shop.forgot(ANA).is(202);
    assert_eq!(mailbox.last(&shop).subject, "Jocoso: Redefina sua senha");
    assert_eq!(
        shop.login(ANA, WRONG_PASSWORD).send().is(401)["message"],
        "E-mail ou senha incorretos."
    );
}

#[test]
fn a_language_of_the_shops_own_falls_back_on_its_first() {
    let home = home_with("shop.languages = ['es', 'ar']", "ar.ftl", "button-sign-in = دخول");
    let shop = Shop::open(home, Clock::stopped());
    for part in ["<html lang=\"ar\" dir=\"rtl\">", ">دخول</button>", "Volver a la tienda"] {
        assert_contains(&login_page(&shop, "ar-EG"), part);
    }
    shop.registration(ANA, PASSWORD).header("Accept-Language", "ar").send().is(201);
    let shop = shop.restart_with("");
    assert_eq!(shop.users("email"), [ANA]);
    assert_eq!(shop.sql::<String>("SELECT language FROM users"), "ar");
}

#[test]
fn a_language_that_a_link_chose_is_remembered_for_pages_and_mail() {
    let (mailbox, shop) = Mailbox::with_shop("");
    let mut browser = Browser::new(&shop);
    let mut open = |path| {
        let page = browser.send(browser.request("GET", path).header("Accept-Language", "en"));
        language_of(&page.body).to_owned()
    };
    let paths = [
        "/account/login?lang=es-CL",
        "/account/forgot",
        "/account/login?lang=pt",
        "/account/login?lang=%0d",
    ];
    assert_eq!(paths.map(&mut open), ["es"; 4]);
    browser.submit("/account/register", &[("email", ANA), ("password", PASSWORD)]).is(303);
    assert_eq!(mailbox.last(&shop).subject, "Jocoso: Confirma tu correo");
    assert_eq!(language_of(&browser.open("/account?lang=en").body), "en");

    let mut stranger = Browser::new(&shop);
    assert_eq!(language_of(&stranger.visit("/account?lang=es").1.body), "es");
}

#[test]
fn words_travel_in_backups_and_a_restore_keeps_those_that_it_replaces() {
    let home = home_with("", "es.ftl", "page-or = u");
    home.write_file("words/notes.txt", "");
    home.add_user(ANA, "ADMIN");
    home.run("backup shop.backup").ok();
    let moved = home_with("", "en.ftl", "page-or = else");
    moved.add_user(BEA, "ADMIN");
    moved.run(&format!("restore {} --yes", home.beside("shop.backup"))).ok();
    assert_eq!(moved.read_file("words/es.ftl"), b"page-or = u");
    assert_eq!(std::fs::read_dir(moved.dir().join("words")).unwrap().count(), 1);
    let mut entries = std::fs::read_dir(moved.dir()).unwrap();
    assert!(entries.any(|it| it.unwrap().path().join("words/en.ftl").exists()));
}

#[test]
fn a_theme_that_is_set_beats_the_browsers() {
    for (theme, schemes, query) in [("light", "only light", "not all"), ("dark", "dark", "all")] {
        let shop = Shop::with(&format!("shop.theme = '{theme}'\nshop.color = '#fc0'"));
        assert_contains(
            &login_page(&shop, "en"),
            &format!("\"color-scheme\" content=\"{schemes}\""),
        );
        let css = shop.get("/account/style.css").send().body;
        assert_eq!(css.matches(&format!("@media {query} {{")).count(), 2);
        assert!(!css.contains("prefers-color-scheme"));
    }
    Home::with("shop.theme = 'black'").refuses_to_serve("must be \"auto\", \"light\" or \"dark\"");
}

#[test]
fn the_shops_links_come_first_on_the_account_page() {
    let shop = Shop::with(
        "shop.links = [{ label = '<b>Pedidos', url = '/pedidos' }, \
         { label = { en = 'Help', es = 'Ayuda' }, url = 'https://example.cl/?a=1&b=2' }]",
    );
    shop.register(ANA);
    let mut browser = Browser::signed_in(&shop, ANA);
    let page = browser.open("/account?lang=es").body;
    let first = page.split("<section").next().unwrap();
    assert_contains(first, "<a href=\"/pedidos\">&lt;b&gt;Pedidos</a>");
    assert_contains(first, "<a href=\"https://example.cl/?a=1&amp;b=2\">Ayuda</a>");

    for (links, complaint) in [
        ("['/a']", "must be a list of tables"),
        ("[{ label = 'a', href = '/a' }]", "must have just a label and a url"),
        ("[{ label = 'a', url = 'javascript:alert(1)' }]", "has a url that must be a path"),
        (
            "[{ label = { spanish = 'a' }, url = '/a' }]",
            "has a label that must be a text, or a table",
        ),
    ] {
        Home::with(&format!("shop.links = {links}")).refuses_to_serve(complaint);
    }
    let mut config = shop.command(&["config"]);
    let shown = config.env("JOCOSO_SHOP__LINKS", "[{ label = 'x', url = '/y' }]").output().unwrap();
    assert_contains(&Ran::from(shown).ok(), "url = \"/y\"");
}

#[test]
fn a_shop_can_name_its_months() {
    let words = "format-month = { $number ->\n [1] enero\n *[other] otro\n}";
    let shop = Shop::open(home_with("", "es.ftl", words), Clock::stopped_at(1_800_014_400_000));
    shop.register(ANA);
    assert_contains(&Browser::signed_in(&shop, ANA).open("/account?lang=es").body, "15-enero-2027");
}
