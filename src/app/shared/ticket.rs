//! Tickets: handing one out writes nothing, and using one does.

use super::state::App;
use super::transaction::Tx;
use crate::crypto::ticket::{Opened, Ticketed};
use crate::domain::{Refusal, Ticket};
use crate::error::Result;
use crate::store::tickets;

pub fn issue<T: Ticketed>(app: &App, content: &T) -> Result<Ticket> {
    app.core.key.tickets.seal(content, app.now())
}

/// A ticket that still works. Nothing is spent.
pub fn open<T: Ticketed>(tx: &Tx, ticket: &Ticket) -> Result<Opened<T>> {
    let opened = tx.core.key.tickets.open::<T>(ticket, tx.now).ok_or(Refusal::InvalidTicket)?;
    let is_spent = tickets::is_spent(tx.db, opened.id, opened.expires_at())?
        || tickets::is_void(tx.db, opened.issued_at, tx.now)?;
    if is_spent { Err(Refusal::InvalidTicket.into()) } else { Ok(opened) }
}

pub fn spend<T: Ticketed>(tx: &Tx, ticket: &Opened<T>) -> Result<()> {
    let is_first = tickets::spend(tx.db, ticket.id, ticket.expires_at())?;
    if is_first { Ok(()) } else { Err(Refusal::InvalidTicket.into()) }
}
