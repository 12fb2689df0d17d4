//! Whether whoever can enter an account is also whoever reads its mail.

/// Anyone can register any email, so an account's credentials and its inbox may be two people's.
/// Until one person has shown both, the inbox's owner wins. The numbers are stored, and never change.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ownership {
    /// One person has shown both, or an admin vouches for the email.
    Settled = 0,
    Open = 1,
    /// Open, and someone with another password has tried to register the email too.
    Contested = 2,
    /// The inbox's owner chose the password, and has yet to show the second factor.
    FactorUnshown = 3,
}

/// What came with a link from the inbox.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Evidence {
    LinkAlone,
    /// A session of the account, a browser that has entered it, or its password.
    Credentials,
    /// The password is replaced, and every session ends.
    NewPassword,
}

impl Ownership {
    pub fn from_number(number: u8) -> Option<Self> {
        [Self::Settled, Self::Open, Self::Contested, Self::FactorUnshown]
            .into_iter()
            .find(|it| *it as u8 == number)
    }

    /// `None` if the link must not be taken on this evidence: it could confirm a stranger's password.
    pub fn after(self, evidence: Evidence, has_second_factor: bool) -> Option<Self> {
        match (self, evidence) {
            (Self::Contested, Evidence::LinkAlone) => None,
            (unchanged, Evidence::LinkAlone) => Some(unchanged),
            (Self::Settled, _) | (_, Evidence::Credentials) => Some(Self::Settled),
            (_, Evidence::NewPassword) if has_second_factor => Some(Self::FactorUnshown),
            (_, Evidence::NewPassword) => Some(Self::Settled),
        }
    }
}
