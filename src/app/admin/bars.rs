//! Where the limits bar someone, found by asking them as a visitor from each likely place would.

use std::time::Duration;

use crate::app::shared::limit_rules::MEMORY;
use crate::app::shared::transaction::Tx;
use crate::app::shared::{browsers, limits};
use crate::domain::{Argument, Client, Email, IpRange, Phrase, Timestamp, User, phrase};
use crate::error::Result;
use crate::store::attempts::{self, Kind};
use crate::store::known_networks;

const MOST_NAMED: usize = 5;

pub(super) struct Bars<'a> {
    tx: &'a Tx<'a>,
    user: &'a User,
    /// The networks that they have signed in from, latest first.
    known: Vec<String>,
}

impl<'a> Bars<'a> {
    pub fn of(tx: &'a Tx<'a>, user: &'a User) -> Result<Self> {
        Ok(Self { tx, user, known: known_networks::of_user(tx.db, user.id)? })
    }

    /// When all of `kinds` are allowed again, where the user last signed in.
    pub fn at_home(&self, kinds: &[Kind]) -> Result<Option<Timestamp>> {
        self.until(&visitor_from(self.known.first()), &self.user.email, kinds)
    }

    /// The same in a browser that they have signed in with, if they may have one.
    pub fn in_known_browser(&self, kinds: &[Kind]) -> Result<Option<Timestamp>> {
        let (client, mark) =
            (visitor_from(self.known.first()), self.tx.core.key.browser_mark(self.user));
        let browser = (!self.known.is_empty()).then(|| browsers::marked(&client, &mark));
        self.until(&Client { browser, ..client }, &self.user.email, kinds)
    }

    /// Whether all of `kinds` are allowed from some other IP address.
    pub fn allow_elsewhere(&self, kinds: &[Kind]) -> Result<bool> {
        Ok(self.until(&Client::default(), &self.user.email, kinds)?.is_none())
    }

    /// Where attempts of this kind are barred, and through whose doing. Empty if nowhere.
    pub fn explain(&self, kind: Kind) -> Result<Vec<Phrase>> {
        let (tx, email, since) = (self.tx, &self.user.email, self.tx.now - MEMORY);
        let sources = attempts::sources(tx.db, tx.core.key.account_tag(email), kind, since)?;
        // An attempt that a limit turns away leaves no trace, so the user may be at any busy network.
        let busy = attempts::busiest_networks(tx.db, kind, since)?;
        // By the minute of their end. Those that matter most come first, and so are never left out.
        let (mut barred, mut shared) = (Vec::<(i64, Timestamp, Vec<&String>)>::new(), Vec::new());
        let anywhere_new = self.until(&Client::default(), email, &[kind])?;
        let foremost = [self.at_home(&[kind])?, anywhere_new].into_iter().flatten();
        barred.extend(foremost.map(|end| (minute_of(end), end, Vec::new())));
        barred.dedup_by_key(|it| it.0);
        for network in self.known.iter().chain(sources.iter().map(|(it, _)| it)).chain(&busy) {
            let client = visitor_from(Some(network));
            if let Some(end) = self.until(&client, email, &[kind])?
                && barred.iter().all(|it| !it.2.contains(&network))
            {
                match barred.iter_mut().find(|it| it.0 == minute_of(end)) {
                    Some((.., networks)) => networks.push(network),
                    None => barred.push((minute_of(end), end, vec![network])),
                }
                let is_for_anyone = self.until(&client, &limits::nobody(), &[kind])?.is_some();
                shared.extend(is_for_anyone.then_some(network));
            }
        }
        let sentence = |(minute, end, networks)| {
            let is_anywhere_new = Some(minute) == anywhere_new.map(minute_of);
            let places =
                if is_anywhere_new { self.new_places_and(networks) } else { listed(networks) };
            refused(kind, end_in_words(tx, end), places)
        };
        let mut sentences: Vec<_> = barred.into_iter().take(MOST_NAMED).map(sentence).collect();
        if sentences.is_empty() || kind == Kind::Callback {
            return Ok(sentences);
        }
        if !shared.is_empty() {
            sentences.push(phrase!("console-bar-shared", networks = listed(shared)));
        }
        sentences.extend(self.blame(&sources));
        Ok(sentences)
    }

    fn new_places_and(&self, mut networks: Vec<&String>) -> Argument {
        networks.retain(|it| self.known.contains(it));
        if networks.len() == self.known.len() {
            return phrase!("console-bar-anywhere").into();
        }
        let new = phrase!("console-bar-anywhere-new").into();
        Argument::List(networks.into_iter().map(Argument::from).chain([new]).collect())
    }

    fn blame(&self, sources: &[(String, u32)]) -> impl Iterator<Item = Phrase> {
        let counted = sources.iter().map(|(network, count)| format!("{network} ({count})"));
        let unknown: Vec<_> =
            sources.iter().map(|(it, _)| it).filter(|it| !self.known.contains(it)).collect();
        let sentences = [
            (!sources.is_empty())
                .then(|| phrase!("console-bar-sources", networks = listed(counted))),
            (!unknown.is_empty())
                .then(|| phrase!("console-bar-strangers", networks = listed(unknown))),
        ];
        sentences.into_iter().flatten()
    }

    fn until(&self, client: &Client, email: &Email, kinds: &[Kind]) -> Result<Option<Timestamp>> {
        let tx = self.tx.as_visitor(client);
        kinds.iter().try_fold(None, |latest, kind| {
            Ok(limits::time_to_wait(&tx, *kind, email)?.map(|wait| tx.now + wait).max(latest))
        })
    }
}

/// `None` is a network where nobody has tried anything.
fn visitor_from(network: Option<&String>) -> Client {
    Client::new(network.and_then(|it| Some(it.parse::<IpRange>().ok()?.0.addr())), None, None)
}

/// Rounded up.
fn minute_of(end: Timestamp) -> i64 {
    (end + Duration::from_secs(59)).seconds() / 60
}

pub(super) fn end_in_words(tx: &Tx, end: Timestamp) -> Phrase {
    tx.settings.shop.local_time(Timestamp::from_seconds(60 * minute_of(end)))
}

fn refused(kind: Kind, time: Phrase, places: Argument) -> Phrase {
    match kind {
        Kind::Password => phrase!("console-bar-passwords", time, places),
        Kind::Code => phrase!("console-bar-app-codes", time, places),
        Kind::CodeMail => phrase!("console-bar-code-mails", time, places),
        Kind::Callback => phrase!("console-bar-providers", time, places),
        _ => phrase!("console-bar-mailed-codes", time, places),
    }
}

fn listed(items: impl IntoIterator<Item: Into<Argument>>) -> Argument {
    let mut items = items.into_iter().map(Into::into);
    let named: Vec<_> = items.by_ref().take(MOST_NAMED).collect();
    Argument::List(named.into_iter().chain(items.next().map(|_| "…".into())).collect())
}
