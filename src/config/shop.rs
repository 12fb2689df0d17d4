//! How the shop appears to its customers.

use std::ops::Range;
use std::time::Duration;

use jiff::civil::Date;
use jiff::tz::TimeZone;
use toml::{Table, Value};
use url::Url;

use super::label::Label;
use super::layers::Layers;
use super::values::{Parsed, one_of, parsed, text};
use crate::domain::{Color, Language, Phrase, Timestamp, When, Words, phrase};
use crate::error::{Error, Result};

const THEMES: [(&str, Theme); 3] =
    [("auto", Theme::Auto), ("light", Theme::Light), ("dark", Theme::Dark)];

pub struct Shop {
    pub name: String,
    /// These three are a URL, or a path on our own host.
    pub url: String,
    pub terms_url: Option<String>,
    pub privacy_url: Option<String>,
    /// For anyone whose own is unknown.
    pub language: Language,
    /// Those that it offers, `language` among them.
    pub languages: Vec<Language>,
    time_zone: TimeZone,
    pub color: Option<Color>,
    pub theme: Theme,
    pub links: Vec<ShopLink>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Theme {
    Auto,
    Light,
    Dark,
}

/// One of the shop's own pages.
pub struct ShopLink {
    pub label: Label,
    pub url: String,
}

impl Shop {
    /// Also returns `totp.issuer`, since each of the two names follows the other.
    pub(super) fn read(from: &mut Layers) -> Result<(Self, String)> {
        let name = from.optional("shop.name", shop_name)?;
        let (language, languages) = read_languages(from)?;
        let mut shop = Self {
            name: String::new(),
            url: from.value("shop.url", "/", link)?,
            terms_url: from.optional("shop.terms_url", link)?,
            privacy_url: from.optional("shop.privacy_url", link)?,
            language,
            languages,
            time_zone: from.value("shop.time_zone", "UTC", time_zone)?,
            color: from.optional("shop.color", parsed)?,
            theme: from.value("shop.theme", "auto", one_of(THEMES))?,
            links: from.tables("shop.links", shop_link)?,
        };
        let issuer = from.value("totp.issuer", name.as_deref().unwrap_or("Jocoso"), text(64))?;
        shop.name = name.unwrap_or_else(|| issuer.clone());
        Ok((shop, issuer))
    }

    /// What someone gets who would like `wish`.
    pub fn language_for(&self, wish: Language) -> Language {
        if self.languages.contains(&wish) { wish } else { self.language }
    }

    /// A warning for each file of words that nobody gets to read.
    pub fn unshown(&self, words: &Words) -> Vec<String> {
        let unshown = words.replaced_languages().filter(|it| !self.languages.contains(it));
        unshown
            .map(|it| format!("words/{it}.ftl is not shown; add \"{it}\" to shop.languages"))
            .collect()
    }

    /// As the shop's clocks show it, with their zone.
    pub fn local_time(&self, time: Timestamp) -> Phrase {
        let time = time.as_instant().to_zoned_datetime(self.time_zone.clone());
        // Many zones have no name but their offset.
        let zone = time.strftime("%Z").to_string();
        let zone = if zone.starts_with(['+', '-']) { format!("UTC{zone}") } else { zone };
        let [hour, minute] = ["%H", "%M"].map(|form| time.strftime(form).to_string());
        phrase!("format-time", date = in_words(time.date()), hour, minute, zone)
    }

    pub fn hour_of(&self, time: Timestamp) -> i8 {
        self.time_zone.to_datetime(time.as_instant()).hour()
    }

    /// The start and the date of each of the last days, today included. Oldest first.
    pub fn last_days(&self, now: Timestamp, count: u32) -> Vec<(Timestamp, Phrase)> {
        let today = self.time_zone.to_datetime(now.as_instant()).date();
        let dates: Vec<_> = std::iter::successors(Some(today), |date| date.yesterday().ok())
            .take(count as usize)
            .collect();
        let describe = |date: &Date| Some((self.start_of(*date)?, in_words(*date)));
        dates.iter().rev().filter_map(describe).collect()
    }

    /// The first moment of `when`, and the first that is past it. A date is a day of the shop's.
    pub fn span_of(&self, when: When, now: Timestamp) -> Range<Timestamp> {
        match when {
            When::Ago(duration) => now - duration..now - duration,
            // Times are shown to the second.
            When::Time(time) => time..time + Duration::from_secs(1),
            When::Day(midnight) => {
                let date = jiff::Timestamp::from_second(midnight.seconds())
                    .map(|it| TimeZone::UTC.to_datetime(it).date());
                let [start, end] = [date.clone(), date.and_then(Date::tomorrow)]
                    .map(|date| self.start_of(date.ok()?));
                start.unwrap_or(midnight)..end.unwrap_or(Timestamp::END)
            }
        }
    }

    fn start_of(&self, date: Date) -> Option<Timestamp> {
        Some(Timestamp::from_seconds(
            self.time_zone.to_timestamp(date.at(0, 0, 0, 0)).ok()?.as_second(),
        ))
    }
}

fn in_words(date: Date) -> Phrase {
    let [year, day] = ["%Y", "%d"].map(|form| date.strftime(form).to_string());
    let month = phrase!("format-month", number = u32::from(date.month().unsigned_abs()));
    phrase!("format-date", year, month, day)
}

fn link(text: &str) -> Parsed<String> {
    let is_path = text.starts_with('/') && !text.starts_with("//") && !text.contains('\\');
    let url =
        Url::parse(&if is_path { format!("http://localhost{text}") } else { text.to_owned() });
    match url.ok().filter(|url| matches!(url.scheme(), "http" | "https")) {
        Some(url) if is_path => Ok(url[url::Position::BeforePath..].to_owned()),
        Some(url) => Ok(url.into()),
        None => {
            Err("must be a path such as /terms, or a URL such as https://example.cl/".to_owned())
        }
    }
}

pub fn shop_name(name: &str) -> Parsed<String> {
    text(64)(name.trim())
}

/// Each of the two follows the other, unless both are given.
fn read_languages(from: &mut Layers) -> Result<(Language, Vec<Language>)> {
    let listed = from.peek_list("shop.languages");
    let first = listed.as_ref().and_then(|all| language(all.first()?).ok()).unwrap_or_default();
    let own = from.value("shop.language", first.tag(), language)?;
    let is_usual = [Language::ENGLISH, Language::SPANISH].contains(&own);
    let default = if is_usual { "en,es".to_owned() } else { format!("en,es,{own}") };
    match from.list_or("shop.languages", &default, language)? {
        offered if offered.contains(&own) => Ok((own, offered)),
        offered if offered.is_empty() => {
            Err(Error::fault("shop.languages is empty; name at least one, as in [\"es\"]"))
        }
        _ => Err(Error::Fault(format!(
            "shop.language is \"{own}\", which shop.languages lacks; add it there, or choose \"{first}\""
        ))),
    }
}

fn language(text: &str) -> Parsed<Language> {
    Language::of_locale(text)
        .ok_or_else(|| "must be a language's code, such as en, es or pt".into())
}

pub fn built_in_language(text: &str) -> Parsed<Language> {
    let known = Language::of_locale(text).filter(|it| Words::built_in(*it).is_some());
    known.ok_or_else(|| "must be en, es or pt; for another, translate `jocoso words en`".into())
}

fn shop_link(table: &Table) -> Parsed<ShopLink> {
    let (Some(label), Some(Value::String(url)), 2) =
        (table.get("label"), table.get("url"), table.len())
    else {
        return Err(
            "must have just a label and a url, as in { label = \"Orders\", url = \"/orders\" }"
                .into(),
        );
    };
    Ok(ShopLink {
        label: Label::read(label, Label::USUAL_LONGEST)
            .map_err(|rule| format!("has a label that {rule}"))?,
        url: link(url).map_err(|rule| format!("has a url that {rule}"))?,
    })
}

fn time_zone(text: &str) -> Parsed<TimeZone> {
    // The default must not cost a look at the system's list of zones.
    let zone = if text == "UTC" { Ok(TimeZone::UTC) } else { TimeZone::get(text) };
    zone.map_err(|_| "must be the name of a time zone, such as America/Santiago".to_owned())
}
