//! A column that nobody reads stops the import if it may hold a ban, a second factor or a field.

use super::Columns;
use crate::config::ShopField;
use crate::error::{Error, Result};
use crate::transfer::import::field::Field;
use crate::transfer::import::folding::is_listed;
use crate::transfer::import::hints::{self, Hint};

impl Columns {
    /// Whether nobody has said anything of a column: not we, nor the source's rules, nor the operator.
    pub(super) fn is_unread(&self, position: usize) -> bool {
        let header = self.folded[position].as_str();
        let is_overruled = self.chosen.iter().any(|field| {
            self.is_overrulable(*field) && field.headers().any(|usual| usual == header)
        });
        // `--map fields.region=state` says what that column is, but not what `is_banned` is.
        let is_the_shops = self.shop_fields_at(position).any(|field| {
            !field.is_consent()
                && matches!(hints::in_name(&self.headers[position]), Some(Hint::State))
                || ShopField::name_in(&self.headers[position]) == Some(&field.name)
        });
        !header.is_empty()
            && !is_the_shops
            && self.fields_at(position).all(|field| self.may_hide_a_guard(position, field))
            && !is_listed(header, self.source.harmless)
            && !is_overruled
    }

    /// Another column must not silently take the place of a second factor's. Leaving it out is plain enough,
    /// and so is saying that every secret is in use.
    fn is_overrulable(&self, field: Field) -> bool {
        let own = self.of(field).next();
        let is_every_secret_on =
            field == Field::TotpEnabled && own == self.of(Field::TotpSecret).next();
        !field.guards() || own.is_none() || is_every_secret_on
    }

    /// `--map emailVerified=is_approved` does not say whether the others may sign in.
    fn may_hide_a_guard(&self, position: usize, field: Field) -> bool {
        let is_about_email =
            ["mail", "verif", "confirm"].iter().any(|it| self.folded[position].contains(it));
        let is_suspect = match hints::in_name(&self.headers[position]) {
            Some(Hint::State) => {
                !(is_about_email && matches!(field, Field::Email | Field::EmailVerified))
            }
            hint => hint.is_some(),
        };
        is_suspect && self.is_chosen(field) && !field.guards()
    }

    pub(super) fn refuse_unread(&self) -> Result<()> {
        if let Some((_, header)) =
            self.unread().find(|(_, it)| self.source.is_own && ShopField::name_in(it).is_some())
        {
            return Err(Error::Fault(format!(
                "{header} would be lost; declare [{header}] in jocoso.toml as the other shop does, or pass --ignore {header}"
            )));
        }
        let refusal = |(position, header): (usize, &str)| {
            let remark = if self.fields_at(position).next().is_some() {
                ", beside your --map, which still holds"
            } else {
                ""
            };
            Some(hints::in_name(header)?.about_column(header) + remark)
        };
        let refusals: Vec<_> = self.unread().filter_map(refusal).collect();
        if refusals.is_empty() { Ok(()) } else { Err(Error::Fault(refusals.join("; and "))) }
    }
}
