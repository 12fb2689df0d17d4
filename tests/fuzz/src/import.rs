//! Reading a file of users as `user import` does. An input is a line of options, and then the file.

use std::sync::LazyLock;

use jocoso::testing::{Clock, Overrides, Settings, hash_format, import};

use crate::first_line;

static SETTINGS: LazyLock<Settings> = LazyLock::new(|| {
    let dir = tempfile::tempdir().expect("a directory");
    std::fs::write(dir.path().join("jocoso.toml"), crate::shop::SETTINGS).expect("the settings");
    Settings::load(dir.path(), &Overrides::default()).expect("the settings")
});

pub fn is_json(input: &[u8]) -> bool {
    matches!(first_line(input).1.trim_ascii_start(), [b'[' | b'{', ..])
}

pub fn read(input: &[u8]) {
    let (line, bytes) = first_line(input);
    let saved = tempfile::NamedTempFile::new().expect("a file");
    std::fs::write(&saved, bytes).expect("room for the file");
    let Ok(input) = import::Input::open(saved.path(), None, |_, _| {}) else { return };
    let Ok(file) = import::UserFile::new(input, options(&line)) else { return };
    let _ = (file.reading(), file.cautions());
    let Ok(entries) = file.entries(Clock::stopped_at(1_800_000_000_000).now(), 12) else { return };

    for (count, entry) in entries.map_while(Result::ok).enumerate() {
        assert!(count < bytes.len(), "more rows than bytes");
        let import::Entry::Account(account) = entry else { continue };
        // Whatever is stored must be read back at each sign-in.
        let (user, hash) = (account.user, account.credentials.password_hash);
        assert_eq!(user.email.as_str().parse().ok().as_ref(), Some(&user.email));
        if let Some(name) = user.name {
            assert_eq!(name.as_str().parse().ok().as_ref(), Some(&name));
        }
        assert!(hash.is_none_or(|it| hash_format::Format::parse(it.expose()).is_some()));
        assert!(serde_json::to_string(&user.created_at).is_ok());
    }
}

/// The words of `line` are a source's name, `secret:KEY`, `drop`, and what `--map` takes.
fn options(line: &str) -> import::Options {
    let (words, drops) = (|| line.split(' '), line.contains("drop"));
    let column = |word: &str| match word.parse() {
        Ok(import::Mapping::Usual(choice)) => Some(choice),
        _ => None,
    };
    import::Options {
        source: words().find_map(|word| import::source_named(word).ok()),
        secret: words().find_map(|word| Some(word.strip_prefix("secret:")?.to_owned().into())),
        columns: words().filter_map(column).collect(),
        shop_fields: SETTINGS.fields.iter().map(|field| (field.clone(), None)).collect(),
        field_names: SETTINGS.fields.names(),
        roles: Vec::new(),
        ignored: Vec::new(),
        date_order: None,
        drops_unknown_hashes: drops,
        drops_unknown_factors: drops,
        language: SETTINGS.shop.language,
        languages: SETTINGS.shop.languages.clone(),
    }
}
