//! Laying out the QR code so that all of it is in sight while the prompt waits.

use std::io::{self, IsTerminal};

use crate::app::TotpSetup;
use crate::error::Result;
use crate::qr::{self, Drawing, Terminal};

const GAP: &str = "  ";

#[derive(Clone, Copy)]
struct Size {
    columns: usize,
    rows: usize,
}

/// What to print before a prompt that takes `prompt_width` columns. Without colours we cannot
/// know the background, and many apps cannot read a negative, so `is_flipped` draws for the other.
pub fn instructions(setup: &TotpSetup, prompt_width: usize, is_flipped: bool) -> Result<String> {
    let details = format!("Secret: {}\nURI:    {}\n", setup.secret.expose(), *setup.otpauth_uri);
    let Some(size) = terminal_size() else {
        return Ok(format!("{}\n{details}\n", unmeasured(setup)?));
    };
    let (terminal, advice): (_, &[_]) = match (may_use_colour(), is_flipped) {
        (true, _) => (Terminal::Coloured, &[]),
        (false, false) => {
            (Terminal::LightOnDark, &["On a light background,", "press Enter first."])
        }
        (false, true) => (Terminal::DarkOnLight, &["On a dark background,", "press Enter first."]),
    };
    let mut drawings = vec![qr::for_terminal(&setup.otpauth_uri, terminal)?];
    drawings.extend(qr::smaller(&setup.otpauth_uri, terminal)?);
    drawings.extend(qr::smaller(&setup.short_uri, terminal)?);

    let rows_needed = |drawing: &Drawing| drawing.lines.len() + prompt_width.div_ceil(size.columns);
    let fits =
        |drawing: &&Drawing| drawing.columns <= size.columns && rows_needed(drawing) <= size.rows;
    let Some(drawing) = drawings.iter().find(fits) else {
        let (columns, rows) =
            drawings.last().map_or((0, 0), |it| (it.columns.max(prompt_width), it.lines.len() + 1));
        return Ok(format!(
            "{details}This terminal has {} columns and {} rows, and the QR code needs {columns} and {rows}. \
             Enlarge it and press Enter, or type the secret into the app.\n",
            size.columns, size.rows
        ));
    };
    let above = format!(
        "{}\n{details}",
        [&["Scan this with an authenticator app."], advice].concat().join(" ")
    );
    let rows_above: usize = above.lines().map(|line| line.len().div_ceil(size.columns)).sum();
    // What scrolls out of sight above is said again beside the code.
    let beside = if rows_above + rows_needed(drawing) <= size.rows {
        Vec::new()
    } else {
        side_text(setup, advice, size.columns.saturating_sub(drawing.columns + GAP.len()))
    };
    let line = |(row, code): (usize, &String)| match beside.get(row) {
        Some(text) => format!("{code}{GAP}{text}\n"),
        None => format!("{code}\n"),
    };
    Ok(above + &drawing.lines.iter().enumerate().map(line).collect::<String>())
}

/// Nothing, unless it fits in `columns`.
fn side_text(setup: &TotpSetup, advice: &[&str], columns: usize) -> Vec<String> {
    let secret = setup.secret.expose();
    let (start, end) =
        secret.split_at(if secret.len() <= columns { secret.len() } else { secret.len() / 2 });
    let lines = [
        &["", "", "Scan this with an", "authenticator app."],
        advice,
        &["", "Or type in this secret:", start, end],
    ]
    .concat();
    let fits = lines.iter().all(|line| line.len() <= columns);
    lines.into_iter().filter(|_| fits).map(str::to_owned).collect()
}

/// For a pipe, or a terminal that does not tell its size.
fn unmeasured(setup: &TotpSetup) -> Result<String> {
    let draw = |terminal| {
        qr::for_terminal(&setup.otpauth_uri, terminal).map(|it| it.lines.join("\n") + "\n")
    };
    Ok(if may_use_colour() {
        format!("Scan this with an authenticator app:\n\n{}", draw(Terminal::Coloured)?)
    } else {
        let (light, dark) = (draw(Terminal::DarkOnLight)?, draw(Terminal::LightOnDark)?);
        format!(
            "On a light background, scan this with an authenticator app:\n\n{light}\nOn a dark background, scan this:\n\n{dark}"
        )
    })
}

fn terminal_size() -> Option<Size> {
    let size = rustix::termios::tcgetwinsize(io::stdout()).ok()?;
    (size.ws_col > 0 && size.ws_row > 0)
        .then(|| Size { columns: size.ws_col.into(), rows: size.ws_row.into() })
}

fn may_use_colour() -> bool {
    let variable = |name| std::env::var_os(name).unwrap_or_default();
    io::stdout().is_terminal() && variable("NO_COLOR").is_empty() && variable("TERM") != "dumb"
}
