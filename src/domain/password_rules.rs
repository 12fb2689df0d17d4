//! The rules for a password that is being set. None of them applies at login.

use std::str::FromStr;

use zxcvbn::feedback::Warning;
use zxcvbn::matching::patterns::MatchPattern;
use zxcvbn::{Entropy, Score};

use super::{Password, Phrase, phrase};

/// bcrypt ignores whatever follows.
pub const MAX_PASSWORD_BYTES: usize = 72;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PasswordPolicy {
    /// 8 characters, from four classes.
    Strong,
    /// 15 characters, of any kind.
    Length,
}

impl PasswordPolicy {
    /// Every rule that `password` breaks. `personal` holds what a guesser would know: the
    /// user's email and name, and the shop's name. This can take many milliseconds.
    pub fn flaws(self, password: &Password, personal: &[String]) -> Vec<Phrase> {
        let password = password.expose();
        let mut flaws = self.flaws_of_form(password);
        if flaws.is_empty() {
            flaws.extend(guessability(password, personal));
        }
        flaws
    }

    pub fn summary(self) -> Phrase {
        match self {
            Self::Strong => phrase!(
                "8 or more characters, with upper and lower case, a digit and a symbol.",
                "8 caracteres o más, con mayúscula, minúscula, número y símbolo.",
            ),
            Self::Length => phrase!(
                "15 or more characters. A few unrelated words work well.",
                "15 caracteres o más. Varias palabras sin relación funcionan bien.",
            ),
        }
    }

    fn flaws_of_form(self, password: &str) -> Vec<Phrase> {
        let shortest = if self == Self::Strong { 8 } else { 15 };
        let lacks = |class: fn(char) -> bool| self == Self::Strong && !password.chars().any(class);
        let rules = [
            (
                password.chars().count() < shortest,
                phrase!(
                    "must have at least {shortest} characters",
                    "debe tener al menos {shortest} caracteres"
                ),
            ),
            (
                password.len() > MAX_PASSWORD_BYTES,
                phrase!(
                    "must be at most {MAX_PASSWORD_BYTES} bytes long (an accented letter takes two); shorten it",
                    "debe ocupar {MAX_PASSWORD_BYTES} bytes como máximo (una letra con tilde ocupa dos); acórtala",
                ),
            ),
            (
                password.contains('\0'),
                phrase!("must not contain a NUL character", "no debe contener el carácter NUL"),
            ),
            (
                lacks(char::is_lowercase),
                phrase!("must contain a lower-case letter", "debe contener una minúscula"),
            ),
            (
                lacks(char::is_uppercase),
                phrase!("must contain an upper-case letter", "debe contener una mayúscula"),
            ),
            (lacks(char::is_numeric), phrase!("must contain a digit", "debe contener un número")),
            (
                lacks(is_symbol),
                phrase!(
                    "must contain a symbol or a space",
                    "debe contener un símbolo o un espacio"
                ),
            ),
        ];
        rules.into_iter().filter_map(|(is_broken, flaw)| is_broken.then_some(flaw)).collect()
    }
}

impl FromStr for PasswordPolicy {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "strong" => Ok(Self::Strong),
            "length" => Ok(Self::Length),
            _ => Err("must be \"strong\" or \"length\""),
        }
    }
}

fn is_symbol(c: char) -> bool {
    !c.is_alphanumeric() && !c.is_control() && !unicode_normalization::char::is_combining_mark(c)
}

fn guessability(password: &str, personal: &[String]) -> Option<Phrase> {
    let known = known_words(personal);
    let estimate = zxcvbn::zxcvbn(password, &known.iter().map(String::as_str).collect::<Vec<_>>());
    // The rule for classes makes people append "1!", which zxcvbn alone can rate a 2.
    let stem = password.to_lowercase();
    let stem = stem.trim_matches(|c: char| !c.is_alphabetic());
    let is_decorated = known.iter().any(|word| word == stem)
        && password.chars().count() <= stem.chars().count() + 5;
    if estimate.score() > Score::One && !is_decorated {
        return None;
    }
    let Phrase { english, spanish } = if is_decorated || uses_any(&estimate, &known) {
        phrase!(
            "it is made from your email, your name or the shop's name",
            "se basa en tu correo, tu nombre o el nombre de la tienda",
        )
    } else {
        reason(&estimate)
    };
    Some(phrase!(
        "is too easy to guess: {english}; add a few unrelated words",
        "es muy fácil de adivinar: {spanish}; añade varias palabras sin relación",
    ))
}

/// Each text whole, run together and word by word.
fn known_words(personal: &[String]) -> Vec<String> {
    let mut known = Vec::new();
    for text in personal.iter().map(|text| text.to_lowercase()) {
        let before_domain = text.split('@').next().unwrap_or_default();
        let words = || text.split(|c: char| !c.is_alphanumeric());
        known.extend([text.clone(), before_domain.to_owned(), words().collect()]);
        known.push(before_domain.replace(|c: char| !c.is_alphanumeric(), ""));
        known.extend(words().filter(|word| word.len() > 3).map(str::to_owned));
    }
    known.retain(|word| !word.is_empty());
    known
}

fn uses_any(estimate: &Entropy, known: &[String]) -> bool {
    estimate.sequence().iter().any(|part| {
        matches!(&part.pattern, MatchPattern::Dictionary(it) if known.contains(&it.matched_word))
    })
}

fn reason(estimate: &Entropy) -> Phrase {
    use Warning::*;
    match estimate.feedback().and_then(|feedback| feedback.warning()) {
        Some(StraightRowsOfKeysAreEasyToGuess | ShortKeyboardPatternsAreEasyToGuess) => {
            phrase!("it follows the keyboard", "sigue el teclado")
        }
        Some(
            RepeatsLikeAaaAreEasyToGuess
            | RepeatsLikeAbcAbcAreOnlySlightlyHarderToGuess
            | SequencesLikeAbcAreEasyToGuess,
        ) => phrase!("it is a repetition or a sequence", "es una repetición o una secuencia"),
        Some(RecentYearsAreEasyToGuess | DatesAreOftenEasyToGuess) => {
            phrase!("it is mostly a date", "es casi solo una fecha")
        }
        _ => phrase!(
            "it is close to a common password, word or name",
            "se parece a una contraseña, palabra o nombre común",
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::PasswordPolicy::{self, Length, Strong};

    fn flaws(policy: PasswordPolicy, password: &str) -> String {
        let personal = ["ximena.quiroga@example.com".to_owned(), "Mi Tienda & Co".to_owned()];
        let flaws = policy.flaws(&password.to_owned().into(), &personal);
        flaws.into_iter().map(|flaw| flaw.english).collect::<Vec<_>>().join("|")
    }

    #[test]
    fn letters_and_symbols_beyond_ascii_count() {
        assert_eq!(flaws(Strong, "Ñandú€7vuelazx"), "");
        assert_eq!(flaws(Strong, "Kiwi torno 7 mapa"), "");
    }

    #[test]
    fn the_limit_is_72_bytes_not_characters() {
        let full = format!("Kiwi-7-torno-mapa-{}", "ñ".repeat(27));
        assert_eq!((full.len(), flaws(Strong, &full).as_str()), (72, ""));
        assert!(flaws(Strong, &format!("{full}x")).contains("at most 72 bytes"));
        assert!(flaws(Strong, "Kiwi-7-torno\0mapa").contains("NUL"));
    }

    #[test]
    fn the_length_policy_has_no_classes() {
        assert_eq!(flaws(Length, "kiwitornomapaverde"), "");
        assert_eq!(flaws(Length, "Kiwi-7-torno"), "must have at least 15 characters");
    }

    #[test]
    fn guessable_passwords_are_refused_with_the_reason() {
        for (password, reason) in [
            ("Password1!", "common password"),
            ("Ximena.quiroga@example.com1", "your email"),
            ("XimenaQuiroga1!", "your email"),
            ("MiTiendaCo2026!", "shop's name"),
            ("Aa1!Aa1!Aa1!", "repetition"),
        ] {
            assert!(flaws(Strong, password).contains(reason), "{password}");
        }
    }
}
