//! A check-up that changes nothing, and goes on past what it finds.

use std::path::Path;
use std::time::{Duration, Instant};

use serde::Serialize;

use super::{lag_of_server, visitors};
use crate::app::integrations::clients::{self, ClientState};
use crate::app::integrations::webhooks::{Backlog, backlogs};
use crate::app::shared::ways;
use crate::clock::Clock;
use crate::config::{Overrides, Settings};
use crate::crypto::{hash_format, password};
use crate::data_dir::{DataDir, IfMissing, Loose};
use crate::domain::{ApiKey, Role, Timestamp};
use crate::error::Result;
use crate::machine;
use crate::store::schema::MIGRATIONS;
use crate::store::scrubbing::{self, Delay};
use crate::store::{Db, Patience, api_keys, mail_refusals, outbox, passkeys, users};

const SLOW_HASH: Duration = Duration::from_secs(1);
const LATE_EVENT: Duration = Duration::from_mins(5);
const NOTICE_OF_EXPIRY: Duration = Duration::from_hours(14 * 24);
const LOW_DISK_BYTES: u64 = 100 << 20;

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Health {
    Ok,
    Warning,
    Failure,
}

#[derive(Serialize)]
pub struct Finding {
    pub check: &'static str,
    pub status: Health,
    /// Unless all is well, this names the cure.
    pub message: String,
}

/// A check's complaints, or what to say if it has none.
type Outcome = Result<(Vec<String>, String)>;

pub fn diagnose(path: &Path, overrides: &Overrides, clock: &Clock) -> Result<Vec<Finding>> {
    let dir = DataDir::enter(path, IfMissing::Refuse)?;
    let mut findings = Vec::new();
    let mut report = |check, severity, outcome: Outcome| {
        let finding = |status, message| Finding { check, status, message };
        match outcome {
            Ok((complaints, praise)) if complaints.is_empty() => {
                findings.push(finding(Health::Ok, praise))
            }
            Ok((complaints, _)) => {
                findings.extend(complaints.into_iter().map(|it| finding(severity, it)))
            }
            Err(error) => findings.push(finding(Health::Failure, error.to_string())),
        }
    };

    report("permissions", Health::Failure, permissions(&dir));
    report("disk", Health::Warning, disk(&dir));
    let settings = Settings::load(dir.path(), overrides);
    let complaints = settings.as_ref().map_err(Clone::clone).and_then(|it| of_settings(&dir, it));
    report("settings", Health::Warning, complaints.map(|it| (it, "valid".to_owned())));
    let version = dir.examine();
    let is_current = version.as_ref().is_ok_and(|version| *version == MIGRATIONS.len());
    let upgrade = if is_current {
        ""
    } else {
        "; `jocoso serve` upgrades it, and then its contents are checked too"
    };
    let examined =
        version.map(|version| format!("format {version}, intact, and the key fits{upgrade}"));
    report("database and key", Health::Failure, examined.map(|praise| (Vec::new(), praise)));
    if is_current {
        let db = Db::open_for_reading(&dir.database(), Patience::Operator)?;
        report("admins", Health::Warning, admins(&db, settings.as_ref().ok(), clock.now()));
        if let Ok(settings) = &settings
            && let Some(outcome) = stored_passkeys(&db, settings).transpose()
        {
            report("passkeys", Health::Warning, outcome);
        }
        if let Some(outcome) = visitors::addresses(&db).transpose() {
            report("IP addresses", Health::Warning, outcome);
        }
        if let Some(outcome) = erasures(&db, clock.now()).transpose() {
            report("erasures", Health::Warning, outcome);
        }
        report("password hashes", Health::Warning, old_hashes(&db));
        report("mail", Health::Warning, mail(&db, settings.as_ref().ok(), clock.now()));
        if let Some(outcome) = webhooks(&db, clock.now()).transpose() {
            report("webhooks", Health::Warning, outcome);
        }
        if let Some(outcome) = back_channels(&db, clock.now()).transpose() {
            report("logouts", Health::Warning, outcome);
        }
        if let Some(outcome) = keys_for_programs(&db, clock.now()).transpose() {
            report("API keys", Health::Warning, outcome);
        }
    }
    if let Ok(settings) = settings {
        if let Some(outcome) = own_words(&dir, &settings).transpose() {
            report("words", Health::Warning, outcome);
        }
        for provider in &settings.sign_in.providers {
            let uri = provider.redirect_uri(&settings.server.public_url);
            report(
                "providers",
                Health::Warning,
                Ok((Vec::new(), format!("{} must have the redirect URI {uri}", provider.name))),
            );
        }
        report("bcrypt", Health::Warning, hash_time(settings.passwords.cost));
    }
    Ok(findings)
}

fn one_complaint(is_due: bool, fact: String, cure: &str) -> Outcome {
    Ok((is_due.then(|| format!("{fact}; {cure}")).into_iter().collect(), fact))
}

fn of_settings(dir: &DataDir, settings: &Settings) -> Result<Vec<String>> {
    let unused = lag_of_server(dir.path(), settings)?.unwrap_or_default().needs_restart.join(", ");
    let restart = (!unused.is_empty())
        .then(|| format!("the server still runs on earlier values of {unused}; restart it"));
    let unconfirmed = (!settings.admin.confirm_changes).then_some(
        "admin.confirm_changes is false, so an admin's stolen token can make another admin; set it to true",
    );
    Ok(restart
        .into_iter()
        .chain(settings.warnings())
        .chain(unconfirmed.map(str::to_owned))
        .collect())
}

fn permissions(dir: &DataDir) -> Outcome {
    let complain = |loose| match loose {
        Loose::OpenToOthers { path, should_be } => {
            format!("other users can reach {0}; run `chmod {should_be:o} {0}`", path.display())
        }
        Loose::ForeignOwner { path, like } => {
            let (path, like) = (path.display(), like.display());
            format!("{path} has another owner than {like}; run `chown --reference={like} {path}`")
        }
        Loose::SharedWithAll { server } => {
            let dir = dir.path().display();
            format!(
                "other users can reach {dir}, and so does the server; as root, run `chown {server} {dir} && chmod 700 {dir}`"
            )
        }
    };
    let group = if dir.is_shared_with_group()? { "and the directory's group have" } else { "has" };
    Ok((
        dir.loose_files()?.into_iter().map(complain).collect(),
        format!("only the owner {group} access"),
    ))
}

/// `None` while the shop has none.
fn own_words(dir: &DataDir, settings: &Settings) -> Result<Option<(Vec<String>, String)>> {
    let words = dir.words(&settings.shop)?;
    let files: Vec<_> = words.replaced_languages().map(|it| format!("{it}.ftl")).collect();
    let praise = format!("no mistakes in {}", files.join(", "));
    Ok((!files.is_empty()).then(|| (settings.shop.unshown(&words), praise)))
}

fn disk(dir: &DataDir) -> Outcome {
    let free = machine::free_bytes(dir.path())?;
    one_complaint(
        free < LOW_DISK_BYTES,
        format!("{} MB free", free >> 20),
        "make room, or logins will fail",
    )
}

fn admins(db: &Db, settings: Option<&Settings>, now: Timestamp) -> Outcome {
    let (admins, mut complaints, mut factor) = (users::active_admins(db)?, Vec::new(), "TOTP");
    let is_required = settings.is_some_and(|it| it.totp.required_for.contains(&Role::Admin));
    let site = settings.and_then(|it| it.sign_in.passkey_site.as_ref());
    for admin in admins.iter().filter(|admin| !admin.totp_enabled) {
        // Unless a second factor is required, the password still works without the passkey.
        if is_required
            && site.is_some()
            && passkeys::of_user(db, admin.id)?.iter().any(|it| it.site.as_ref() == site)
        {
            factor = "TOTP or a passkey";
        } else {
            complaints
                .push(format!("{} has no TOTP; run `jocoso user totp {}`", admin.email, admin.id));
        }
    }
    for admin in &admins {
        if let Some(settings) = settings
            && !ways::any_works(db, settings, admin, now)?
        {
            complaints.push(format!(
                "{} has no way in by these settings; see `jocoso user show {}`",
                admin.email, admin.id
            ));
        }
    }
    if admins.is_empty() {
        complaints.push(
            "there is no active admin; run `jocoso user add EMAIL --role ADMIN --totp`".to_owned(),
        );
    }
    Ok((complaints, format!("{} active, all with {factor}", admins.len())))
}

/// `None` while nobody has one.
fn stored_passkeys(db: &Db, settings: &Settings) -> Result<Option<(Vec<String>, String)>> {
    let (counts, today) = (passkeys::count_by_site(db)?, &settings.sign_in.passkey_site);
    let complain = |(site, count): &(Option<String>, u32)| match (site, today) {
        (None, _) => Some(format!(
            "{count} were suspended when their account was taken back by mail; check who asks, and run `jocoso user passkeys USER --remove ID`"
        )),
        (Some(site), Some(today)) if site == today => None,
        (Some(site), Some(today)) if format!(".{today}").ends_with(&format!(".{site}")) => {
            Some(format!(
                "{count} were made for {site}, and do not work on {today}; run `jocoso config set sign_in.passkey_domain {site}`"
            ))
        }
        (Some(site), Some(today)) => Some(format!(
            "{count} were made for {site}, and do not work on {today}; set server.public_url and sign_in.passkey_domain back, or have their owners add new ones"
        )),
        (Some(site), None) => Some(format!(
            "{count} were made for {site}, and passkeys are off; they need sign_in.passkeys, and a server.public_url with https and that host name"
        )),
    };
    let total: u32 = counts.iter().map(|(_, count)| count).sum();
    Ok((total > 0).then(|| {
        (
            counts.iter().filter_map(complain).collect(),
            format!("{total}, all made for this host name"),
        )
    }))
}

/// `None` while none waits.
fn erasures(db: &Db, now: Timestamp) -> Result<Option<(Vec<String>, String)>> {
    let Some(since) = scrubbing::waiting_since(db)? else { return Ok(None) };
    let delay = scrubbing::explain(db, now)?;
    let fact = format!(
        "the files may hold copies of what was erased, or sealed with a former key, since {since}: {delay}"
    );
    let is_planned = matches!(delay, Delay::QuietHour);
    Ok(Some(((!is_planned).then(|| fact.clone()).into_iter().collect(), fact)))
}

fn old_hashes(db: &Db) -> Outcome {
    let (imported, missing) = users::count_other_hashes(db, hash_format::OWN_PREFIXES)?;
    let fact = format!("{imported} old hashes remain, and {missing} users have no password");
    one_complaint(
        imported > 0,
        fact,
        "each old hash is replaced at its user's next login, or by `jocoso user passwd`",
    )
}

fn mail(db: &Db, settings: Option<&Settings>, now: Timestamp) -> Outcome {
    let outbox::Backlog { waiting, failing, late, refusal } = outbox::backlog(db, now)?;
    // The server may have its mail settings from an environment that this command does not see.
    if let Some(settings) = settings.filter(|it| it.mail.is_none() && waiting == 0) {
        let fact = "no mail is sent, so nobody can reset a forgotten password".to_owned();
        let cure = "set mail.smtp_url and mail.from";
        return one_complaint(settings.server.is_https(), fact, cure);
    }

    let fact = format!("{waiting} waiting, {failing} failing");
    let met = refusal.map(|words| format!("one met \"{words}\", and ")).unwrap_or_default();
    let cure = format!("{met}`jocoso mail test EMAIL` tries the settings again");
    let (mut complaints, fact) = one_complaint(failing > 0, fact, &cure)?;
    complaints.extend((late > 0).then(|| {
        format!("{late} unsent after a minute; check that the server runs, and with `jocoso mail test EMAIL` that the mail server answers quickly")
    }));
    for refusal in mail_refusals::recent(db, now)? {
        let fate = if refusal.is_final {
            "was given up; if those words are not about its recipient, mend what they name"
        } else {
            "must wait; no mail has left since, so mend that"
        };
        complaints
            .push(format!("at {} a letter met \"{}\", and {fate}", refusal.at, refusal.reason));
    }
    Ok((complaints, fact))
}

/// `None` while there are none.
fn webhooks(db: &Db, now: Timestamp) -> Result<Option<(Vec<String>, String)>> {
    let complain = |backlog: &Backlog| {
        let Backlog { webhook, waiting, failing, given_up, behind_since } = backlog;
        let id = webhook.id;
        if webhook.disabled {
            Some(format!(
                "{id} is off, and {waiting} events wait; if its receiver answered 410, `jocoso webhook test {id}` turns it on again, and after a failover `jocoso webhook rotate {id}` does"
            ))
        } else if failing + given_up > 0 {
            Some(format!(
                "{id} has {waiting} events waiting, {failing} failing and {given_up} given up; see `jocoso webhook deliveries {id}`, mend the receiver, and run `jocoso webhook test {id}`"
            ))
        } else {
            behind_since.filter(|since| *since + LATE_EVENT < now).map(|since| {
                format!("{id} has {waiting} events waiting, the first since {since}; check that the server runs, and that the receiver answers quickly")
            })
        }
    };
    let all = backlogs(db)?;
    let waiting: u32 = all.iter().map(|it| it.waiting).sum();
    let fact = format!("{}, with {waiting} events waiting and none failing", all.len());
    Ok((!all.is_empty()).then(|| (all.iter().filter_map(complain).collect(), fact)))
}

/// `None` while no client has one.
fn back_channels(db: &Db, now: Timestamp) -> Result<Option<(Vec<String>, String)>> {
    let complain = |state: &ClientState| {
        let (name, failure) = (state.client.name.as_str(), state.client.last_failure.as_ref()?);
        Some(format!(
            "{name} did not take the last logout ({failure}), and {} wait; mend it, and `jocoso client edit {}` sends them again at once",
            state.waiting_logouts?, state.client.client_id
        ))
    };
    let mut all = clients::states(db, now)?;
    all.retain(|it| it.waiting_logouts.is_some());
    let waiting: u32 = all.iter().filter_map(|it| it.waiting_logouts).sum();
    Ok((!all.is_empty()).then(|| {
        (all.iter().filter_map(complain).collect(), format!("{waiting} waiting for a client"))
    }))
}

/// `None` while there are none.
fn keys_for_programs(db: &Db, now: Timestamp) -> Result<Option<(Vec<String>, String)>> {
    let complain = |key: &ApiKey| {
        // A key that was made to be brief is no news.
        let is_near = |end: &Timestamp| {
            now.until(*end) < NOTICE_OF_EXPIRY.min(key.created_at.until(*end) / 2)
        };
        let end = key.expires_at.filter(is_near)?;
        let (name, verb) = (key.name.as_str(), if end > now { "expires" } else { "expired" });
        Some(format!(
            "{name} {verb} at {end}; run `jocoso api-key rotate {}`, or remove it",
            key.id
        ))
    };
    let keys = api_keys::all(db)?;
    let fact = format!("{}, and none is about to expire", keys.len());
    Ok((!keys.is_empty()).then(|| (keys.iter().filter_map(complain).collect(), fact)))
}

fn hash_time(cost: u32) -> Outcome {
    let start = Instant::now();
    password::hash(&String::new().into(), cost)?;
    let took = start.elapsed();
    let fact = format!("one hash at cost {cost} takes {} ms", took.as_millis());
    one_complaint(
        took > SLOW_HASH,
        fact,
        "logins will be slow; use a faster host, or a passwords.cost of 12",
    )
}
