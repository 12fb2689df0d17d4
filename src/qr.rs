//! QR codes for pages and for terminals.

use qr2term::matrix::Matrix;
use qr2term::render::{Color, QrDark, QrLight};
use qrcode::render::svg;
use qrcode::{EcLevel, QrCode};

use crate::error::{Context, Result};

/// ISO/IEC 18004 asks for four light modules on every side.
const QUIET_ZONE: usize = 4;
/// Cameras manage with this on a screen, where nothing else stands close.
const NARROW_QUIET_ZONE: usize = 2;
const TOO_LONG: &str = "the email and totp.issuer together are too long for a QR code";

/// An `<svg>` element, black on white, with no script and no style.
pub fn svg(text: &str) -> Result<String> {
    let document = QrCode::new(text)
        .context(TOO_LONG)?
        .render::<svg::Color>()
        .min_dimensions(240, 240)
        .build();
    Ok(document[document.find("<svg").unwrap_or(0)..].to_owned())
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Terminal {
    /// We choose both colours, so the theme does not matter.
    Coloured,
    LightOnDark,
    DarkOnLight,
}

/// A QR code as lines of text, each `columns` wide.
pub struct Drawing {
    pub lines: Vec<String>,
    pub columns: usize,
}

pub fn for_terminal(text: &str, terminal: Terminal) -> Result<Drawing> {
    Ok(draw(qr2term::qr::Qr::from(text).context(TOO_LONG)?.to_matrix(), QUIET_ZONE, terminal))
}

/// Ever smaller codes, for a small terminal. A screen has no stains, so it needs little error correction.
pub fn smaller(text: &str, terminal: Terminal) -> Result<[Drawing; 2]> {
    let code = QrCode::with_error_correction_level(text, EcLevel::L).context(TOO_LONG)?;
    Ok([QUIET_ZONE, NARROW_QUIET_ZONE]
        .map(|margin| draw(Matrix::new(code.to_colors()), margin, terminal)))
}

/// Two modules to a character cell. The characters carry the data; qr2term's own renderer puts
/// it in the colours, which `NO_COLOR` or a pipe would strip.
fn draw(mut matrix: Matrix<Color>, margin: usize, terminal: Terminal) -> Drawing {
    matrix.surround(margin, QrLight);
    let inked = if terminal == Terminal::DarkOnLight { QrDark } else { QrLight };
    let (start, end) = if terminal == Terminal::Coloured {
        ("\x1b[38;5;231;48;5;16m", "\x1b[0m")
    } else {
        ("", "")
    };
    let size = matrix.size();
    let is_inked =
        |row, column| *matrix.pixels().get(row * size + column).unwrap_or(&QrLight) == inked;
    let line = |row| {
        let cell = |column| match (is_inked(row, column), is_inked(row + 1, column)) {
            (true, true) => '█',
            (true, false) => '▀',
            (false, true) => '▄',
            (false, false) => ' ',
        };
        format!("{start}{}{end}", (0..size).map(cell).collect::<String>())
    };
    Drawing { lines: (0..size).step_by(2).map(line).collect(), columns: size }
}
