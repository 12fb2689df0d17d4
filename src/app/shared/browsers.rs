//! Knowing a browser that has signed in before (OWASP's "device cookie").
//!
//! Its cookie holds a mark for each account that it has entered. A mark opens nothing: it gives
//! its holder an allowance of tries that strangers cannot use up. A new credential voids it.

use super::transaction::Tx;
use crate::domain::{BrowserCookie, Client, SharedSecret, User};

const MOST_ACCOUNTS: usize = 5;
const MARK_CHARACTERS: usize = 43;

pub fn knows(tx: &Tx, user: &User) -> bool {
    let mark = tx.core.key.browser_mark(user);
    marks(tx.client).any(|held| SharedSecret::from(held.to_owned()) == mark)
}

/// The browser's cookie, with `mark` added.
pub fn marked(client: &Client, mark: &SharedSecret) -> BrowserCookie {
    let others = marks(client).filter(|held| SharedSecret::from((*held).to_owned()) != *mark);
    let kept: Vec<_> = [mark.expose()].into_iter().chain(others).take(MOST_ACCOUNTS).collect();
    kept.join(".").into()
}

fn marks(client: &Client) -> impl Iterator<Item = &str> {
    let is_mark = |text: &&str| {
        text.len() == MARK_CHARACTERS
            && text.bytes().all(|it| it.is_ascii_alphanumeric() || b"-_".contains(&it))
    };
    client
        .browser
        .iter()
        .flat_map(|cookie| cookie.expose().split('.'))
        .filter(is_mark)
        .take(MOST_ACCOUNTS)
}
