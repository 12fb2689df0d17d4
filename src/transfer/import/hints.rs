//! Names that suggest that a user is kept out, or has a second factor. What we do not read of those
//! would be lost, and the user would gain by the move.

use serde_json::Value;

use super::folding::{fold, is_listed};

#[derive(Clone, Copy)]
pub enum Hint {
    Ban,
    State,
    Factor,
}

/// These count anywhere in a name.
const BAN_STEMS: &str = "delet banned block blacklist suspen locked lockout deactiv disabl eliminad bloque desactiv \
    isspam isinactive inactivat inativ desativ excluid banead inhabilit deshabilit";
const FACTOR_STEMS: &str = "totp 2fa twofa twostep multifactor secondfactor authenticator webauthn passkey backupcode recoverycode dospasos \
    mfatype mfaenabled mfasecret otpenabled otpsecret authsecret yubi";
const STATE_STEMS: &str = "accountstat userstat canlogin allowlogin loginallowed";
/// These count only as a whole word: `forgot_password` holds `otp`.
const BAN_WORDS: &str = "ban bans lock locks inactive archived frozen revoked removed closed discarded baja \
    inactivo inactiva inactivos banido banida";
const FACTOR_WORDS: &str = "mfa tfa otp u2f fido fido2 factor factors";
const STATE_WORDS: &str = "state status active activated enabled approved vigente estado activo activa habilitado habilitada ativo ativa";
/// Beside one of these, a state is not the account's.
const OTHER_SUBJECTS: &str = "last address addresses billing shipping direccion marketing newsletter order orders marital civil";

/// A name such as `accountNonLocked` means the opposite of its last word.
const IF_BARRING: &str = "(where a yes keeps the user out)";
const IF_ADMITTING: &str = "(where a yes lets them in)";

pub fn in_name(name: &str) -> Option<Hint> {
    let (folded, words) = (fold(name), words_of(name));
    let has_stem = |stems: &str| stems.split(' ').any(|stem| folded.contains(stem));
    let has_word = |listed: &str| words.iter().any(|word| is_listed(word, listed));
    if has_stem(FACTOR_STEMS) || has_word(FACTOR_WORDS) {
        Some(Hint::Factor)
    } else if has_stem(BAN_STEMS) || has_word(BAN_WORDS) {
        Some(Hint::Ban)
    } else {
        let is_state = has_stem(STATE_STEMS) || has_word(STATE_WORDS);
        (is_state && !has_word(OTHER_SUBJECTS)).then_some(Hint::State)
    }
}

/// The first such key of any JSON in a cell of the column `name`. The cell of a list holds its
/// items between spaces, and those may be plain words.
pub fn in_cell(name: &str, cell: &str) -> Option<(String, Hint)> {
    let mut rest = cell;
    while let Some(start) = rest.find('{') {
        let mut values = serde_json::Deserializer::from_str(&rest[start..]).into_iter::<Value>();
        let value = values.next()?.ok()?;
        if let Some((key, hint)) = in_value(name, &value) {
            return Some((key.to_owned(), hint));
        }
        rest = &rest[start + values.byte_offset()..];
    }
    None
}

fn in_value<'a>(name: &str, value: &'a Value) -> Option<(&'a str, Hint)> {
    match value {
        Value::Array(items) => items.iter().find_map(|item| in_value(name, item)),
        Value::Object(object) => {
            object.iter().filter(|(_, inner)| !inner.is_null()).find_map(|(key, inner)| {
                in_name(&format!("{name} {key}"))
                    .map(|hint| (key.as_str(), hint))
                    .or_else(|| in_value(key, inner))
            })
        }
        _ => None,
    }
}

/// Of `snake_case`, `camelCase` or plain text.
fn words_of(name: &str) -> Vec<String> {
    let (mut spaced, mut follows_lowercase, mut letters) =
        (String::new(), false, name.chars().peekable());
    while let Some(letter) = letters.next() {
        // `MFAMethod` is two words.
        if letter.is_uppercase()
            && (follows_lowercase || letters.peek().is_some_and(|it| it.is_lowercase()))
        {
            spaced.push(' ');
        }
        follows_lowercase = letter.is_lowercase();
        spaced.push(letter);
    }
    spaced.split(|c: char| !c.is_alphanumeric()).map(fold).collect()
}

impl Hint {
    /// Why the column stops the import, and what to pass.
    pub fn about_column(self, header: &str) -> String {
        let maps = match self {
            Self::Ban => format!(
                "--map 'disabled={header}' {IF_BARRING} or --map 'active={header}' {IF_ADMITTING}"
            ),
            Self::State => format!(
                "--map 'active={header}' {IF_ADMITTING}, --map 'status={header}' (for words such as banned) or --map 'disabled={header}' {IF_BARRING}"
            ),
            Self::Factor => format!("--map 'totpEnabled={header}' or --map 'totpSecret={header}'"),
        };
        let says = self.suspicion();
        format!("the column {header} {says}; pass {maps} if so, or else --ignore '{header}'")
    }

    pub fn suspicion(self) -> &'static str {
        match self {
            Self::Ban => "may say who is banned or deleted",
            Self::State => "may say whose account is active",
            Self::Factor => "may hold a second factor",
        }
    }
}
