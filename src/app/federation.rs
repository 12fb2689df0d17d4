//! Which account a provider's visitor gets.

use crate::app::account::way_changes;
use crate::app::sessions::Tokens;
use crate::app::sessions::tokens::Grant;
use crate::app::shared::ownership;
use crate::app::shared::state::App;
use crate::app::shared::transaction::{Call, Tx};
use crate::app::sign_in::admission::{self, Occasion};
use crate::app::sign_in::arrival::{Arrived, Intent};
use crate::app::sign_in::{Stranger, register};
use crate::domain::{Client, Email, Refusal, SecondFactor, Ticket, Transport, Turn};
use crate::error::Result;
use crate::store::users;

/// What a browser can do with the ticket that it got on coming back from a provider.
pub struct Federation<'a> {
    call: Call<'a>,
}

pub enum Standing {
    /// They have an account, or get one.
    MayEnter(Entrant),
    /// They could get one, but their email is hidden, and this browser has had an account here.
    MayBeKnown(Entrant, Stranger),
    /// They left from their account page to link it.
    CameToLink,
    /// They must first sign in, or prove an inbox.
    Unknown(Stranger),
}

pub struct Entrant {
    /// The provider's name in the settings.
    pub provider: String,
    /// Of the account that they have, if any.
    pub email: Option<Email>,
}

impl<'a> Federation<'a> {
    pub fn new(app: &'a App, client: Client) -> Self {
        Self { call: Call::anonymous(app, client) }
    }

    pub fn standing(&self, ticket: &Ticket) -> Result<Standing> {
        self.call.look(|tx| {
            let arrival = Arrived::open(tx, ticket)?;
            if matches!(arrival.intent(), Intent::Link(_)) {
                return Ok(Standing::CameToLink);
            }
            let holder =
                arrival.proof(tx)?.map(|it| users::by_id(tx.db, it.owner())).transpose()?;
            let email = holder.flatten().map(|user| user.email);
            let entrant = Entrant { provider: arrival.provider.name.clone(), email };
            Ok(match free_email(tx, &arrival)? {
                _ if entrant.email.is_some() => Standing::MayEnter(entrant),
                Some(_) if arrival.hides_email() && tx.client.browser.is_some() => {
                    Standing::MayBeKnown(entrant, arrival.describe())
                }
                Some(_) => Standing::MayEnter(entrant),
                None => Standing::Unknown(arrival.describe()),
            })
        })
    }

    /// The ticket is spent only on success, so that the second factor can follow.
    pub async fn enter(&self, ticket: Ticket, shown: Option<SecondFactor>) -> Result<Tokens> {
        let grant =
            self.call.transact(move |tx| enter(tx, &Arrived::open(tx, &ticket)?, shown.as_ref()));
        admission::hand_out(&self.call, grant.await)
    }
}

fn enter(tx: &Tx, arrival: &Arrived, shown: Option<&SecondFactor>) -> Result<Grant> {
    let name = &arrival.provider.name;
    if let Some(proof) = arrival.proof(tx)? {
        let cleared = admission::clear(tx, proof, shown)?.through(name);
        way_changes::link_and_tell(tx, &proof.user(tx)?, arrival)?;
        let occasion = if matches!(arrival.intent(), Intent::Confirm(_)) {
            Occasion::Confirmation
        } else {
            Occasion::Login
        };
        return cleared.enter(tx, Transport::Cookies, occasion);
    }
    let email = free_email(tx, arrival)?.ok_or(Refusal::InvalidTicket)?;
    let mut user =
        register::add_newcomer(tx, email, arrival.name(), &format!("provider ({name})"))?;
    if arrival.proved_email().is_some() {
        user = ownership::change(tx, &user, Turn::BothShown)?;
    }
    way_changes::link(tx, &user, arrival)?;
    let proof = arrival.proof_as_newcomer(tx)?;
    admission::sign_in(tx, proof, None, Transport::Cookies, Occasion::Registration)
}

/// The email of a new account. One that the provider has not proved is confirmed first, if the
/// shop can. A shop with no mail takes it unconfirmed, as it takes any that is typed.
fn free_email<'a>(tx: &Tx, arrival: &'a Arrived) -> Result<Option<&'a Email>> {
    let email = if tx.settings.mail.is_some() { arrival.proved_email() } else { arrival.email() };
    let is_taken =
        email.map(|email| users::by_email(tx.db, email)).transpose()?.flatten().is_some();
    Ok(email.filter(|_| !is_taken))
}
