//! Making a table's rows fit a terminal.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

const GAP: usize = 2;
/// A column of text gives up this much before another is left out. Then it gives up the rest.
const COMFORTABLE: usize = 24;
const NARROWEST: usize = 8;

/// What a column may do to make room.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    /// It is typed into other commands, or is short.
    Whole,
    /// It may lose its end.
    Cut,
    /// It may go on over several lines.
    Wrap,
    /// It may be left out; the lowest number goes first.
    Spare(u8),
}

/// Each column's width, which is 0 if it is left out.
pub struct Layout(Vec<(Fit, usize)>);

impl Layout {
    pub fn new(columns: Vec<(Fit, usize)>, room: usize) -> Self {
        let mut layout = Self(columns);
        while layout.width_at(COMFORTABLE) > room {
            let spare =
                layout.0.iter_mut().filter(|(_, width)| *width > 0).filter_map(|(fit, width)| {
                    match fit {
                        Fit::Spare(rank) => Some((*rank, width)),
                        _ => None,
                    }
                });
            let Some((_, width)) = spare.min_by_key(|(rank, _)| *rank) else { break };
            *width = 0;
        }
        let most =
            (NARROWEST..=room).rfind(|most| layout.width_at(*most) <= room).unwrap_or(NARROWEST);
        layout.0 = layout.capped(most).collect();
        layout
    }

    pub fn shows(&self, column: usize) -> bool {
        self.0.get(column).is_some_and(|(_, width)| *width > 0)
    }

    pub fn lines(&self, row: &[String]) -> Vec<String> {
        let shown = self.0.iter().zip(row).filter(|((_, width), _)| *width > 0);
        let (widths, cells): (Vec<_>, Vec<_>) = shown
            .map(|((fit, width), cell)| {
                (
                    *width,
                    if *fit == Fit::Wrap { wrapped(cell, *width) } else { vec![cut(cell, *width)] },
                )
            })
            .unzip();
        let line = |index| {
            aligned(
                &cells
                    .iter()
                    .map(|lines| lines.get(index).cloned().unwrap_or_default())
                    .collect::<Vec<_>>(),
                &widths,
            )
        };
        (0..cells.iter().map(Vec::len).max().unwrap_or(0)).map(line).collect()
    }

    fn capped(&self, most: usize) -> impl Iterator<Item = (Fit, usize)> {
        self.0.iter().map(move |&(fit, width)| {
            (fit, if matches!(fit, Fit::Cut | Fit::Wrap) { width.min(most) } else { width })
        })
    }

    fn width_at(&self, most: usize) -> usize {
        total(
            &self
                .capped(most)
                .map(|(_, width)| width)
                .filter(|width| *width > 0)
                .collect::<Vec<_>>(),
        )
    }
}

pub fn total(widths: &[usize]) -> usize {
    widths.iter().map(|width| width + GAP).sum::<usize>().saturating_sub(GAP)
}

pub fn aligned(row: &[String], widths: &[usize]) -> String {
    let padded = |(cell, width): (&String, &usize)| {
        cell.clone() + &" ".repeat(width.saturating_sub(cell.width()) + GAP)
    };
    row.iter().zip(widths).map(padded).collect::<String>().trim_end().to_owned()
}

fn cut(text: &str, width: usize) -> String {
    if text.width() <= width { text.to_owned() } else { format!("{}…", split(text, width - 1).0) }
}

/// Between words where it can.
pub fn wrapped(mut text: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    while text.width() > width {
        let (most, _) = split(text, width);
        let end = most
            .rfind(' ')
            .filter(|end| *end > 0 && !text[most.len()..].starts_with(' '))
            .unwrap_or(most.len());
        lines.push(text[..end].to_owned());
        text = text[end..].trim_start();
    }
    lines.push(text.to_owned());
    lines
}

/// At the most that fits `width`, and at one character at least.
fn split(text: &str, width: usize) -> (&str, &str) {
    let mut used = 0;
    let past = text.char_indices().find(|(index, letter)| {
        used += letter.width().unwrap_or(0);
        used > width && *index > 0
    });
    text.split_at(past.map_or(text.len(), |(index, _)| index))
}
