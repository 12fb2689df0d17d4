//! `jocoso keys ...`

use super::args::KeysCommand;
use super::fitting::Fit;
use super::prompt::{self, Consent};
use super::table::{Tabular, or_dash};
use super::{Outcome, Shell};
use crate::app::{self, KeyInfo, Operator};
use crate::clock::Clock;

pub async fn run(shell: &Shell, command: KeysCommand) -> Outcome {
    match command {
        KeysCommand::List => {}
        KeysCommand::Rotate { master: true, consent, .. } => replace_master_key(shell, consent)?,
        KeysCommand::Rotate { retire_now, .. } => {
            let app = shell.open()?;
            let id = Operator::new(&app).rotate_keys(retire_now).await?;
            let fate =
                if retire_now { "are refused from now on" } else { "stay good until they expire" };
            shell.console.say(format_args!("Key {id} signs now. Earlier access tokens {fate}."));
            return shell.console.list(&Operator::new(&app).list_keys()?);
        }
    }
    shell.console.list(&Operator::new(&shell.open()?).list_keys()?)
}

fn replace_master_key(shell: &Shell, consent: Consent) -> Outcome {
    // Bad settings must stop this before it changes anything, not after.
    app::settings_of(&shell.data_dir, &Shell::overrides())?;
    prompt::caution(
        &shell.console,
        consent,
        "replacing jocoso.key signs everyone out, and ends every mailed link, also those that undo a change of email or recover an account.",
        "Replace it?",
    )?;
    let count = app::replace_master_key(&shell.data_dir, &Clock::system())?;
    shell.console.say(format_args!(
        "Replaced jocoso.key and the signing keys, and sealed every secret anew ({count} in all)."
    ));
    shell.console.say(
        "Earlier backups hold the old key, also any that an upgrade or a restore left in the data directory. Make a new one, and copy jocoso.key to any standby.",
    );
    Ok(())
}

impl Tabular for KeyInfo {
    const COLUMNS: &[(&str, Fit)] = &[
        ("KID", Fit::Whole),
        ("USE", Fit::Whole),
        ("CREATED", Fit::Spare(1)),
        ("EXPIRES", Fit::Whole),
    ];

    fn cells(&self) -> Vec<String> {
        let purpose = if self.signing { "signs" } else { "verifies" };
        let kind = if self.alg.is_some() { " ID tokens" } else { "" };
        vec![
            self.kid.to_string(),
            format!("{purpose}{kind}"),
            self.created_at.to_string(),
            or_dash(self.expires_at),
        ]
    }
}
