/// The languages of pages, mail and error messages.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Language {
    #[default]
    English,
    Spanish,
}

impl Language {
    /// The best of ours in an `Accept-Language` header (RFC 9110, section 12.5.4).
    pub fn negotiate(header: &str) -> Option<Self> {
        let mut best = None;
        let mut best_weight = 0.0;
        for range in header.split(',') {
            let (tag, weight) = range.split_once(';').unwrap_or((range, "q=1"));
            let weight = weight.trim().strip_prefix("q=").and_then(|q| q.parse().ok());
            let language = tag.trim().split('-').next().and_then(Self::from_tag);
            if let (Some(language), Some::<f32>(weight)) = (language, weight)
                && weight > best_weight
            {
                (best, best_weight) = (Some(language), weight);
            }
        }
        best
    }

    pub fn from_tag(tag: &str) -> Option<Self> {
        [Self::English, Self::Spanish].into_iter().find(|it| it.tag().eq_ignore_ascii_case(tag))
    }

    pub fn tag(self) -> &'static str {
        self.pick("en", "es")
    }

    /// Texts stand side by side in the code, so a translation cannot be missing.
    pub fn pick<T>(self, english: T, spanish: T) -> T {
        match self {
            Self::English => english,
            Self::Spanish => spanish,
        }
    }
}

/// A text composed before its reader's language is known.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Phrase {
    pub english: String,
    pub spanish: String,
}

impl Phrase {
    pub fn in_language(&self, language: Language) -> &str {
        language.pick(&self.english, &self.spanish)
    }
}

impl std::fmt::Display for Phrase {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.english)
    }
}

impl std::error::Error for Phrase {}

/// Builds a [`Phrase`] from an English and a Spanish format string.
macro_rules! phrase {
    ($english:literal, $spanish:literal $(,)?) => {
        $crate::domain::Phrase { english: format!($english), spanish: format!($spanish) }
    };
}
pub(crate) use phrase;

#[cfg(test)]
mod tests {
    use super::Language::{self, English, Spanish};

    #[test]
    fn the_heaviest_language_that_we_speak_wins() {
        for (header, expected) in [
            ("es-CL,es;q=0.9,en;q=0.8", Some(Spanish)),
            ("fr, en;q=0.4, ES;q=0.5", Some(Spanish)),
            ("en, es", Some(English)),
            ("es;q=0", None),
            ("de, *", None),
        ] {
            assert_eq!(Language::negotiate(header), expected, "{header}");
        }
    }
}
