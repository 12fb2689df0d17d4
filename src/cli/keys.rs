//! `jocoso keys ...`

use super::args::KeysCommand;
use super::fitting::Fit;
use super::table::{Tabular, or_dash};
use super::{Outcome, Shell};
use crate::app::{KeyInfo, Operator};

pub async fn run(shell: &Shell, command: KeysCommand) -> Outcome {
    let app = shell.open()?;
    if let KeysCommand::Rotate { retire_now } = command {
        let id = Operator::new(&app).rotate_keys(retire_now).await?;
        let fate =
            if retire_now { "are refused from now on" } else { "stay good until they expire" };
        shell.console.say(format_args!("Key {id} signs now. Earlier access tokens {fate}."));
    }
    shell.console.list(&Operator::new(&app).list_keys()?)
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
