//! The shop's colour, and the shades of it that stay readable.

use std::fmt;
use std::str::FromStr;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Color([u8; 3]);

impl Color {
    pub const WHITE: Self = Self([255; 3]);
    pub const BLACK: Self = Self([0; 3]);
    /// That of our own stylesheet.
    pub const TEAL: Self = Self([0x0f, 0x76, 0x6e]);

    pub const fn new(red: u8, green: u8, blue: u8) -> Self {
        Self([red, green, blue])
    }

    /// Black or white, whichever reads better on this.
    pub fn ink(self) -> Self {
        if self.contrast(Self::WHITE) >= self.contrast(Self::BLACK) {
            Self::WHITE
        } else {
            Self::BLACK
        }
    }

    /// The nearest lighter or darker shade that has this much contrast with `background`.
    pub fn standing_out_from(self, background: Self, contrast: f64) -> Self {
        let ink = background.ink();
        let shade = |percent: u16| {
            let mix = |index: usize| {
                (u16::from(self.0[index]) * (100 - percent) + u16::from(ink.0[index]) * percent)
                    / 100
            };
            Self([0, 1, 2].map(|index| u8::try_from(mix(index)).unwrap_or(u8::MAX)))
        };
        (0..100).map(shade).find(|shade| shade.contrast(background) >= contrast).unwrap_or(ink)
    }

    /// From 1 to 21, as WCAG 2 defines it.
    fn contrast(self, other: Self) -> f64 {
        let [a, b] = [self, other].map(|color| color.luminance() + 0.05);
        a.max(b) / a.min(b)
    }

    fn luminance(self) -> f64 {
        let [red, green, blue] = self.0.map(|channel| match f64::from(channel) / 255.0 {
            dark @ ..=0.04045 => dark / 12.92,
            light => ((light + 0.055) / 1.055).powf(2.4),
        });
        0.2126 * red + 0.7152 * green + 0.0722 * blue
    }
}

impl FromStr for Color {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let digits =
            text.trim_start_matches('#').chars().map(|c| u8::try_from(c.to_digit(16)?).ok());
        match digits.collect::<Option<Vec<_>>>().as_deref() {
            Some(&[r, g, b]) => Ok(Self([r * 17, g * 17, b * 17])),
            Some(&[r, r2, g, g2, b, b2]) => Ok(Self([r * 16 + r2, g * 16 + g2, b * 16 + b2])),
            _ => Err("must be a colour in quotes, such as \"#9d174d\""),
        }
    }
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}

#[cfg(test)]
mod tests {
    use super::Color;

    #[test]
    fn any_colour_gives_readable_buttons_and_links() {
        let color = |text: &str| text.parse::<Color>().unwrap();
        assert_eq!((color("#767676").contrast(Color::WHITE) * 100.0).round(), 454.0);
        assert_eq!(color("9D174d").standing_out_from(Color::WHITE, 4.5), color("#9d174d"));
        for shade in (0..0x1000).step_by(7).map(|number| color(&format!("#{number:03x}"))) {
            assert!(shade.contrast(shade.ink()) >= 4.5, "{shade}");
            for background in [Color::WHITE, color("#1a201f")] {
                assert!(
                    shade.standing_out_from(background, 4.5).contrast(background) >= 4.5,
                    "{shade}"
                );
            }
        }
    }
}
