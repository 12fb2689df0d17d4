//! Listing and searching users.
//!
//! In a large shop, a search first gives what an index finds: a whole email or id, or the start of
//! an email or of a word of a name. Only after those does it read every user, for what matches inside.

use std::fmt;
use std::str::FromStr;

use base64::prelude::*;

use super::Admin;
use crate::app::shared::page::Page;
use crate::domain::search::{first_begun, fold, number_term};
use crate::domain::{Name, User};
use crate::error::Result;
use crate::store::search::{self, Matches, UserFilter};
use crate::store::{Db, users};

/// Up to here, reading every user takes a few milliseconds, and matches come in the order of their arrival.
const SMALL_SHOP: i64 = 5000;

pub type UserPage = Page<User, UserCursor>;

/// Where a list of users goes on.
#[derive(Clone)]
pub enum UserCursor {
    After(i64),
    /// Among the indexed matches: after this term of this user.
    Term(String, i64),
    /// Among the others.
    Inside(i64),
}

impl Admin<'_> {
    /// Only the last page can be empty.
    pub async fn list_users(
        &self,
        filter: UserFilter,
        mut cursor: Option<UserCursor>,
        limit: u32,
    ) -> Result<UserPage> {
        let filter = self.with_numbers(filter);
        loop {
            let filter = filter.clone();
            let page = self.call.app.scan(move |db| step(db, &filter, cursor, limit)).await?;
            if !page.items.is_empty() || page.next.is_none() {
                return Ok(page);
            }
            cursor = page.next;
        }
    }

    pub(super) fn with_numbers(&self, filter: UserFilter) -> UserFilter {
        let typed = filter.search.as_deref().unwrap_or_default();
        let numbers = self.call.app.settings().fields.numbers_in(typed);
        UserFilter {
            number_terms: numbers.iter().filter_map(|it| number_term(it)).collect(),
            ..filter
        }
    }
}

fn step(db: &Db, filter: &UserFilter, cursor: Option<UserCursor>, limit: u32) -> Result<UserPage> {
    let scan = |matches, after, cursor: fn(i64) -> UserCursor| {
        let Page { items, next } =
            Page::cut(search::scan(db, filter, matches, after, limit + 1)?, limit);
        Ok(Page { items, next: next.map(cursor) })
    };
    if !filter.number_terms.is_empty() && search::has_any_term(db, &filter.number_terms)? {
        let after = if let Some(UserCursor::After(position)) = cursor { position } else { 0 };
        return scan(Matches::ByNumber, after, UserCursor::After);
    }
    match (cursor, filter.search.as_deref()) {
        (Some(UserCursor::After(position)), _) => scan(Matches::All, position, UserCursor::After),
        (Some(UserCursor::Inside(position)), _) => {
            scan(Matches::Unindexed, position, UserCursor::Inside)
        }
        (Some(UserCursor::Term(term, position)), Some(text)) => {
            by_index(db, filter, text, (&term, position), limit)
        }
        (None, Some(text)) if filter.suits_index() && search::last_position(db)? > SMALL_SHOP => {
            first_page(db, filter, text, limit)
        }
        _ => scan(Matches::All, 0, UserCursor::After),
    }
}

fn first_page(db: &Db, filter: &UserFilter, text: &str, limit: u32) -> Result<UserPage> {
    let named = text.parse().ok().map(|who| users::find(db, &who)).transpose()?.flatten();
    let is_whole = named.is_some();
    let mut items: Vec<_> = named.into_iter().chain(users::by_external_id(db, text)?).collect();
    items.dedup_by_key(|user| user.id);
    items.retain(|user| filter.role.is_none_or(|role| role == user.role));
    if is_whole {
        return Ok(Page { items, next: None });
    }
    let rest = by_index(db, filter, text, ("", 0), limit.saturating_sub(items.len() as u32))?;
    items.extend(rest.items);
    Ok(Page { items, next: rest.next })
}

fn by_index(
    db: &Db,
    filter: &UserFilter,
    text: &str,
    start: (&str, i64),
    limit: u32,
) -> Result<UserPage> {
    let folded = fold(text);
    let mut found = search::beginning(db, &folded, start, limit + 1)?;
    let goes_on = found.len() > limit as usize;
    found.truncate(limit as usize);
    let (term, position) = found.last().map_or(start, |(term, position, _)| (term, *position));
    let next =
        if goes_on { UserCursor::Term(term.to_owned(), position) } else { UserCursor::Inside(0) };
    // A user with several matching terms is given at the first.
    found.retain(|(term, _, user)| {
        first_begun(&folded, user.email.as_str(), user.name.as_ref().map(Name::as_str)).as_ref()
            == Some(term)
            && user.external_id.as_deref() != Some(text)
            && filter.role.is_none_or(|role| role == user.role)
    });
    Ok(Page { items: found.into_iter().map(|(.., user)| user).collect(), next: Some(next) })
}

impl fmt::Display for UserCursor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::After(position) => write!(f, "{position}"),
            Self::Term(term, position) => {
                write!(f, "{position}.t{}", BASE64_URL_SAFE_NO_PAD.encode(term))
            }
            Self::Inside(position) => write!(f, "{position}.i"),
        }
    }
}

impl FromStr for UserCursor {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let (position, kind) = text.split_once('.').unwrap_or((text, ""));
        let position = position.parse().map_err(drop)?;
        match (kind, kind.strip_prefix('t')) {
            ("", _) => Ok(Self::After(position)),
            ("i", _) => Ok(Self::Inside(position)),
            (_, term) => {
                let bytes = BASE64_URL_SAFE_NO_PAD.decode(term.ok_or(())?).map_err(drop)?;
                Ok(Self::Term(String::from_utf8(bytes).map_err(drop)?, position))
            }
        }
    }
}
