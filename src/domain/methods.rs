/// A kind of credential. The numbers are stored, and never change.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Password = 1,
    /// From an authenticator app, or a recovery code.
    Code = 2,
}

impl Method {
    const ALL: [Self; 2] = [Self::Password, Self::Code];

    /// Its name in the `amr` claim (RFC 8176).
    fn amr(self) -> &'static str {
        match self {
            Self::Password => "pwd",
            Self::Code => "otp",
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Password => "password",
            Self::Code => "code",
        }
    }
}

/// The kinds of credential that someone has shown.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Methods(u8);

impl Methods {
    pub fn from_bits(bits: u8) -> Self {
        Self(bits)
    }

    pub fn bits(self) -> u8 {
        self.0
    }

    pub fn and(self, method: Method) -> Self {
        Self(self.0 | method as u8)
    }

    fn include(self, method: Method) -> bool {
        self.0 & method as u8 != 0
    }

    pub fn amr(self) -> Vec<String> {
        self.each().map(|method| method.amr().to_owned()).collect()
    }

    /// As in "password and code".
    pub fn describe(self) -> String {
        self.each().map(Method::name).collect::<Vec<_>>().join(" and ")
    }

    fn each(self) -> impl Iterator<Item = Method> {
        Method::ALL.into_iter().filter(move |method| self.include(*method))
    }
}

impl From<Method> for Methods {
    fn from(method: Method) -> Self {
        Self(method as u8)
    }
}
