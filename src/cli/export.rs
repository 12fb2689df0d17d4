//! `jocoso user export`

use super::args::ExportArgs;
use super::console::is_file;
use super::{Outcome, Shell, refuse};
use crate::app::{Admin, Operator};
use crate::domain::Refusal;
use crate::transfer::consent_list::Separator;
use crate::transfer::export::{Format, Writer};
use std::io::{self, BufWriter, Seek, Write};

pub async fn run(shell: &Shell, arguments: ExportArgs) -> Outcome {
    let ExportArgs { format, with_secrets, consent, separator } = arguments;
    if let Some(name) = consent {
        return consent_list(shell, &name, separator.unwrap_or(Separator::Comma)).await;
    }
    let (app, usual) =
        (shell.open()?, if shell.console.json { Format::JsonArray } else { Format::Csv });
    if with_secrets {
        shell.console.say("This export holds password hashes and TOTP secrets in clear: keep it private, and delete it when done.");
    }
    // The export reads one moment of the database, whose log grows for as long as that takes. So a
    // reader that may stall gets a copy.
    let (operator, mut out) = (Operator::new(&app), io::stdout().lock());
    let spool = (!is_file(&out)).then(|| operator.scratch_file()).flatten();
    let mut kept = spool.as_ref();
    let first: &mut dyn Write = kept.as_mut().map_or(&mut out, |file| file);
    let mut writer = Writer::start(
        BufWriter::new(first),
        format.unwrap_or(usual),
        with_secrets,
        &app.settings().fields,
    )?;
    operator.export(with_secrets, |user| -> Outcome { Ok(writer.write(user)?) }).await?;
    writer.finish()?;
    if let Some(mut spool) = spool {
        spool.rewind()?;
        io::copy(&mut spool, &mut out)?;
    }
    Ok(out.flush()?)
}

async fn consent_list(shell: &Shell, name: &str, separator: Separator) -> Outcome {
    if shell.console.json {
        return Err(refuse("that list is CSV; `jocoso user export --json` has everyone's fields"));
    }
    let mut list = match Admin::operator(&shell.open()?).consent_list(name, separator).await {
        Err(error) if error.is(Refusal::NotFound) => {
            return Err(refuse(format_args!(
                "the shop has no consent called {name}; `jocoso config` lists its fields"
            )));
        }
        list => list?,
    };
    let mut out = io::stdout().lock();
    io::copy(&mut list, &mut out)?;
    Ok(out.flush()?)
}
