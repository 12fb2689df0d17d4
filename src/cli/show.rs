//! `jocoso user show`

use serde_json::{Value, json};

use super::audit::in_words;
use super::console::terminal_width;
use super::fitting::wrapped;
use super::table::{Tabular, or_dash};
use super::text::printable;
use super::{Outcome, Shell};
use crate::app::{Activity, Admin, Diagnosis, Visits};
use crate::config::{Shop, ShopFields};
use crate::domain::{AuditEntry, Phrase, User, WaysIn, device_name};

const LABEL_WIDTH: usize = 13;
/// That of an id.
const NARROWEST_VALUE: usize = 36;
const MOST_LISTED: usize = 8;

pub async fn run(shell: &Shell, who: &str) -> Outcome {
    let (app, user) = shell.open_to_read(who).await?;
    let (admin, shop) = (Admin::operator(&app), &app.settings().shop);
    let diagnosis = admin.diagnose(&user)?;
    if shell.console.json {
        return shell.console.print_json(&as_json(&user, &diagnosis));
    }
    let labels = User::COLUMNS.iter().map(|(heading, _)| *heading);
    let facts = labels.zip(user.cells()).chain([
        ("EXTERNAL ID", or_dash(user.external_id.as_ref())),
        ("WAYS IN", describe(&diagnosis.ways)),
        ("LAST SIGN-IN", or_dash(diagnosis.last_sign_in)),
        ("DIAGNOSIS", in_english(&diagnosis.sentences()).join(" ")),
    ]);
    let mut text: String = facts.map(|(label, value)| section(label, vec![value])).collect();

    if !app.settings().fields.is_empty() {
        let fields = fields_of(&user, &app.settings().fields);
        text.extend(
            fields
                .enumerate()
                .map(|(index, it)| section(if index == 0 { "FIELDS" } else { "" }, vec![it])),
        );
    }

    let Activity { sign_ins, networks, changes } =
        admin.activity(user.id, MOST_LISTED as u32 + 1)?;
    let entries = |all: &[AuditEntry]| all.iter().map(|it| entry(it, shop)).collect();
    text += &format!("\n{}", section("SIGN-INS", entries(&sign_ins)));
    text += &section("NETWORKS", networks.iter().map(|it| visits(it, shop)).collect());
    text += &section("CHANGES", entries(&changes));

    let email =
        if admin.plan_recovery(user.id)?.doubt.is_some() { " --email OWNERS_EMAIL" } else { "" };
    text += &advice(shell, "\nFor the whole history", &format!("audit --user {}", user.id));
    text += &advice(
        shell,
        "If someone else is in this account",
        &format!("user recover {}{email}", user.id),
    );
    shell.console.print(text)
}

/// Each as `NAME=VALUE`.
pub fn fields_of(user: &User, declared: &ShopFields) -> impl Iterator<Item = String> {
    declared.iter().map(|field| match field.is_consent() {
        true => format!("{}={}", field.name, user.fields.is_given(&field.name)),
        false => format!("{}={}", field.name, user.fields.text(&field.name).unwrap_or_default()),
    })
}

/// A command that is too wide is broken as a shell takes it, so that it can be pasted.
fn advice(shell: &Shell, purpose: &str, arguments: &str) -> String {
    let jocoso = shell.as_typed();
    let is_wide = terminal_width().is_some_and(|room| jocoso.len() + arguments.len() + 3 > room);
    format!("{purpose}:\n  {jocoso} {}{arguments}\n", if is_wide { "\\\n    " } else { "" })
}

/// For a user with only a password and no trouble, this stays exactly the API's object.
fn as_json(user: &User, diagnosis: &Diagnosis) -> Value {
    let Diagnosis { obstacles, cautions, working, ways, .. } = diagnosis;
    let mut whole = json!(user);
    if ways.mailed_code || ways.has_added_ones() {
        whole["waysIn"] = json!(ways);
    }
    if !obstacles.is_empty() {
        whole["obstacles"] = obstacles.iter().map(|it| it.sentence.to_string()).collect();
        whole["stillWorks"] = working.iter().map(|it| it.name()).collect();
    }
    if !cautions.is_empty() {
        whole["cautions"] = in_english(cautions).into();
    }
    whole
}

fn in_english(sentences: &[Phrase]) -> Vec<String> {
    sentences.iter().map(Phrase::to_string).collect()
}

fn section(label: &str, mut items: Vec<String>) -> String {
    if items.len() > MOST_LISTED {
        items.splice(MOST_LISTED.., ["and more".to_owned()]);
    }
    if items.is_empty() {
        items.push("-".to_owned());
    }
    let room = terminal_width()
        .map_or(usize::MAX, |width| width.saturating_sub(LABEL_WIDTH + 2).max(NARROWEST_VALUE));
    let lines =
        items.iter().flat_map(|item| wrapped(&printable(item), room).into_iter().enumerate());
    let line = |(index, (part, text)): (usize, (usize, String))| {
        let (label, indent) =
            (if index == 0 { label } else { "" }, if part == 0 { "" } else { "  " });
        format!("{label:<LABEL_WIDTH$}{indent}{text}\n")
    };
    lines.enumerate().map(line).collect()
}

fn entry(entry: &AuditEntry, shop: &Shop) -> String {
    let (what, circumstances) = in_words(entry, false);
    let device = entry.user_agent.as_deref().and_then(device_name);
    let parts = [what, circumstances].into_iter().chain(device).filter(|it| !it.is_empty());
    format!("{}  {}", shop.local_time(entry.at), parts.collect::<Vec<_>>().join(", "))
}

fn visits(Visits { ip, sign_ins, failures, first_at, last_at }: &Visits, shop: &Shop) -> String {
    let [first, last] = [first_at, last_at].map(|time| shop.local_time(*time));
    let span =
        if first == last { format!("at {first}") } else { format!("from {first} to {last}") };
    format!("{ip}  sign-ins: {sign_ins}, failures: {failures}, {span}")
}

fn describe(ways: &WaysIn) -> String {
    let state = |is_usable| if is_usable { "" } else { " (does not work)" };
    let plain = [(ways.password, "password"), (ways.mailed_code, "mailed code")];
    let all: Vec<_> = plain
        .into_iter()
        .filter(|(is_on, _)| *is_on)
        .map(|(_, name)| name.to_owned())
        .chain(
            ways.passkeys
                .iter()
                .map(|it| format!("passkey \"{}\"{}", it.name.as_str(), state(it.is_usable))),
        )
        .chain(ways.identities.iter().map(|it| format!("{}{}", it.provider, state(it.is_usable))))
        .collect();
    let caveat = if ways.needs_passkey { "; the role needs the passkey" } else { "" };
    if all.is_empty() { "none".to_owned() } else { all.join(", ") + caveat }
}
