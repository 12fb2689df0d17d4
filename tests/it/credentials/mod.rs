//! Every credential at every door. A door takes a credential if it does anything else with it than
//! with a copy in which one character differs.

mod doors;
mod holder;
mod kinds;

use std::collections::BTreeSet;

use doors::{DOORS, ELSEWHERE, EVERYWHERE, WITHOUT_FIELDS};
use holder::{Holder, Town};
use kinds::{EXCUSED, KINDS, SCOPE};
use percent_encoding::percent_decode_str;
use url::form_urlencoded::{self, Serializer};

use crate::harness::*;

#[derive(Debug)]
struct Door {
    method: &'static str,
    path: &'static str,
    fields: Vec<&'static str>,
}

fn doors() -> Vec<Door> {
    let read = |line: &'static str| {
        let words: Vec<_> = line.split_whitespace().collect();
        let factors: &[_] = match words[1].starts_with("/account") {
            _ if !words.contains(&"+factor") => &[""],
            true => &["code={totp_code|recovery_code}"],
            false => &["totpCode={totp_code}", "recoveryCode={recovery_code}"],
        };
        factors.iter().map(move |factor| Door {
            method: words[0],
            path: words[1],
            fields: words[2..]
                .iter()
                .map(|it| if *it == "+factor" { factor } else { *it })
                .collect(),
        })
    };
    DOORS.lines().filter(|line| !line.is_empty()).flat_map(read).collect()
}

fn kinds_in(value: &str) -> Option<Vec<&str>> {
    Some(value.strip_prefix('{')?.strip_suffix('}')?.split_terminator('|').collect())
}

impl Door {
    /// The name of each field that reads a credential, and the kinds that it takes.
    fn slots(&self) -> impl Iterator<Item = (&'static str, Vec<&'static str>)> {
        let named = self.fields.iter().filter_map(|field| field.split_once('='));
        named.filter_map(|(name, value)| Some((name, kinds_in(value)?)))
    }

    fn takes(&self, holder: &mut Holder, slot: &str, kind: &str) -> bool {
        let credential = holder.get(kind);
        self.answer(holder, slot, &altered(&credential)) != self.answer(holder, slot, &credential)
    }

    /// What a sound request comes to with `shown` in `slot`.
    fn answer(&self, holder: &mut Holder, slot: &str, shown: &str) -> String {
        let mut fields = vec![(slot.to_owned(), shown.to_owned())];
        let others = self.fields.iter().filter_map(|it| it.split_once('='));
        for (name, value) in others.filter(|(name, _)| *name != slot) {
            let value = match kinds_in(value) {
                Some(kinds) => holder.get(kinds[0]),
                None if value == value.to_uppercase() => holder.held[value].clone(),
                None => value.to_owned(),
            };
            fields.push((name.to_owned(), value));
        }
        holder.forget_guesses();
        let count = "SELECT count(*) FROM sessions";
        let sessions = || holder.db.query_row(count, [], |row| row.get::<_, i64>(0)).unwrap();
        let (before, reply) = (sessions(), self.request(holder, fields).send());
        let onward = percent_decode_str(reply.header("Location").unwrap_or_default());
        let goes_on = reply.json()["ticket"] == shown || onward.decode_utf8_lossy().contains(shown);
        format!("{} {goes_on} {}", gist(&reply), sessions() - before)
    }

    fn request<'a>(&self, holder: &Holder<'a>, mut fields: Vec<(String, String)>) -> Request<'a> {
        let (mut browser, blog) = (holder.browser.clone(), holder.town.blog());
        browser
            .cookies
            .retain(|name, _| name == "jocoso_csrf" || self.fields.contains(&"+session"));
        let is_page = self.path.starts_with("/account") || self.path.ends_with("/consent");
        let mut usual = Serializer::new(String::new());
        if is_page && self.method == "POST" {
            let page = browser.open("/account/logout");
            usual.append_pair("csrf", between(&page.body, "name=\"csrf\" value=\"", "\""));
        } else if self.fields.contains(&"+client") {
            usual.extend_pairs([("client_id", &*blog.id), ("client_secret", &blog.secret)]);
            usual.extend_pairs([("redirect_uri", CALLBACK), ("code_verifier", VERIFIER)]);
        } else if self.fields.contains(&"+request") {
            usual = Serializer::new(blog.query(&[SCOPE]));
        }
        for (name, value) in form_urlencoded::parse(usual.finish().as_bytes()).into_owned() {
            if fields.iter().all(|(given, _)| *given != name) {
                fields.push((name, value));
            }
        }
        browser.cookies.extend(fields.extract_if(.., |(name, _)| name.starts_with("jocoso_")));
        let bearer = fields.extract_if(.., |(name, _)| name == "bearer").next();

        let path =
            self.path.replace("<id>", NOBODY).replace("<name>", "google").replace("<_..>", "x");
        let encoded = Serializer::new(String::new()).extend_pairs(&fields).finish();
        let request = if self.method == "GET" {
            browser.request("GET", &format!("{path}?{encoded}"))
        } else if is_page || path.contains("/oauth/") {
            browser.request(self.method, &path).body("application/x-www-form-urlencoded", encoded)
        } else {
            let typed =
                |value: String| value.parse().ok().filter(Value::is_object).unwrap_or(json!(value));
            let body = fields.into_iter().map(|(name, value)| (name, typed(value))).collect();
            browser.request(self.method, &path).json(&body)
        };
        let mut request = request.header("Sec-Fetch-Site", "same-origin");
        if path == "/auth/gate" {
            request.path += "guard=/=CUSTOMER";
            request = request.header("X-Forwarded-Uri", "/");
        }
        bearer.into_iter().fold(request, |request, (_, token)| request.bearer(&token))
    }
}

fn altered(credential: &str) -> String {
    let at = credential.len() - credential.len().min(12);
    let other = if credential[at..].starts_with('2') { '3' } else { '2' };
    format!("{}{other}{}", &credential[..at], &credential[at + 1..])
}

/// An answer without what it echoes or makes at random.
fn gist(reply: &Reply) -> String {
    let (json, onward) = (reply.json(), reply.header("Location").unwrap_or_default());
    let forms: Vec<_> =
        reply.body.split(" name=\"").skip(1).map(|it| between(it, "", "\"")).collect();
    let title = reply.body.split_once("<h1>").map(|(_, rest)| between(rest, "", "</h1>"));
    format!(
        "{} {} {} {} {} {title:?} {:?}",
        reply.status,
        between(onward, "", "="),
        json["code"],
        json["error"],
        json["active"],
        forms
            .iter()
            .filter(
                |name| !["known_email", "return_to"].contains(name) && !name.starts_with("drawn-")
            )
            .collect::<Vec<_>>()
    )
}

fn holder_of_everything(town: &Town) -> Holder<'_> {
    let mut holder = Holder::new(town);
    KINDS.iter().for_each(|(name, ..)| drop(holder.get(name)));
    holder
}

#[test]
fn the_table_has_every_route() {
    let without = WITHOUT_FIELDS.iter().flat_map(|(method, paths)| {
        paths.split_whitespace().map(move |path| format!("{method} {path}"))
    });
    let with = doors().into_iter().map(|door| format!("{} {}", door.method, door.path));
    let listed: BTreeSet<_> = with.chain(without).collect();
    let mounted = Shop::new().routes().into_iter().collect();
    assert_eq!(listed.symmetric_difference(&mounted).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn the_table_has_every_kind_of_secret_cookie_link_and_ticket_in_the_source() {
    let source = |path: &str| String::from_utf8(project_file(path)).unwrap();
    let mut declared = Vec::new();
    for (path, start) in [
        ("src/domain/secrets.rs", "\nsecrets! {"),
        ("src/http/request/cookies.rs", "enum Kind {"),
        ("src/store/links.rs", "enum Purpose {"),
    ] {
        let list = source(path);
        let lines = between(&list, start, "\n}").lines().filter(|line| !line.contains("///"));
        declared.extend(lines.filter_map(|line| Some(line.trim().strip_suffix(',')?.to_owned())));
    }
    let mut search = std::process::Command::new("grep");
    let tickets = search.args(["-rh", "const PURPOSE: &str = ", "src/app"]).output().unwrap();
    let tickets = String::from_utf8(tickets.stdout).unwrap();
    declared.extend(tickets.lines().map(|line| between(line, "\"", "\"").to_owned()));

    let named = KINDS.iter().flat_map(|(_, source, _)| source.split(", ")).chain(EXCUSED);
    assert_eq!(declared.iter().map(String::as_str).collect::<BTreeSet<_>>(), named.collect());
}

#[test]
fn each_field_takes_its_own_kinds() {
    let (town, mut refused) = (Town::new(), Vec::new());
    for door in doors() {
        for (slot, kinds) in door.slots() {
            let is_refused = |kind: &&str| !door.takes(&mut Holder::new(&town), slot, kind);
            refused
                .extend(kinds.into_iter().filter(is_refused).map(|it| format!("{door:?}: {it}")));
        }
    }
    assert!(refused.is_empty(), "{}", refused.join("\n"));
}

#[test]
fn no_field_takes_another_kind() {
    let town = Town::new();
    let (mut holder, mut taken) = (holder_of_everything(&town), Vec::new());
    for door in doors() {
        for (slot, own) in door.slots() {
            for (kind, ..) in KINDS.iter().filter(|(kind, ..)| !own.contains(kind)) {
                if door.takes(&mut holder, slot, kind) {
                    taken.push(format!("{door:?}: {kind} as {slot}"));
                }
            }
        }
    }
    assert!(taken.is_empty(), "{}", taken.join("\n"));
}

#[test]
fn no_route_takes_another_kind_as_a_bearer_or_a_cookie() {
    let town = Town::new();
    let (mut holder, mut wrong) = (holder_of_everything(&town), Vec::new());
    for route in town.shop.routes() {
        let (method, path) = route.leak().split_once(' ').unwrap();
        let door = Door { method, path, fields: Vec::new() };
        for (place, sessions) in EVERYWHERE {
            let refusal = door.answer(&mut holder, place, "nothing");
            for (kind, ..) in KINDS.iter().filter(|(kind, ..)| !sessions.contains(kind)) {
                let is_listed = ELSEWHERE.iter().any(|(there, listed, starts)| {
                    (*there, listed) == (place, kind)
                        && starts.iter().any(|it| path.starts_with(it))
                });
                let credential = holder.get(kind);
                if !is_listed && door.answer(&mut holder, place, &credential) != refusal {
                    wrong.push(format!("{method} {path}: {kind} as {place}"));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn no_route_gives_a_refresh_token_or_a_code_for_a_confirmed_browsers_access_token() {
    let (town, bare) = (Town::new(), |(method, path)| Door { method, path, fields: Vec::new() });
    let routes = town.shop.routes().into_iter().map(|it| bare(it.leak().split_once(' ').unwrap()));
    let authorize = Door { fields: vec!["+request"], ..bare(("GET", "/auth/oauth/authorize")) };
    let mut holder = None;
    for door in routes.chain([authorize]) {
        for place in ["bearer", "jocoso_access"] {
            // Some routes end the session, or the account.
            holder.take_if(|it: &mut Holder| it.browser.user().is_null());
            let holder = holder.get_or_insert_with(|| Holder::new(&town).confirmed());
            let shown = (place.to_owned(), holder.browser.cookies["jocoso_access"].clone());
            let reply = door.request(holder, vec![shown]).send();
            let given = format!("{:?} {}", reply.headers, reply.json()["refreshToken"]);
            let is_given = given.split("jocoso_refresh=").skip(1).any(|it| !it.starts_with(';'));
            assert!(!is_given && given.ends_with("null") && !given.contains("?code="), "{door:?}");
        }
    }
}

#[test]
fn no_route_shows_a_session_the_secrets_of_its_second_factor() {
    let (town, bare) = (Town::new(), |(method, path)| Door { method, path, fields: Vec::new() });
    let routes = town.shop.routes().into_iter().map(|it| bare(it.leak().split_once(' ').unwrap()));
    let mut holder = None;
    for door in routes.chain(doors()) {
        holder.take_if(|(it, _): &mut (Holder, _)| it.browser.user().is_null());
        let (holder, pending) = holder.get_or_insert_with(|| {
            let mut holder = Holder::new(&town);
            let pending = text(&holder.confirming("/auth/2fa/setup")["secret"]);
            (holder, pending)
        });
        let mut fields: Vec<_> =
            door.slots().map(|(name, _)| (name.to_owned(), "000000".to_owned())).collect();
        fields.push(("jocoso_access".to_owned(), holder.browser.cookies["jocoso_access"].clone()));
        let shown = door.request(holder, fields).send().body;
        let secrets = [&*pending, &holder.factor.secret, &holder.factor.recovery_codes[0]];
        assert!(secrets.iter().all(|it| !shown.contains(*it)), "{door:?}");
    }
}
