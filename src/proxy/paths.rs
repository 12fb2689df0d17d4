//! The paths that the proxies treat apart, as regular expressions that PCRE and RE2 read alike.

use std::collections::BTreeSet;

use crate::domain::Address;

/// Jocoso's own. The rest of `/account` and `/auth` is the site's.
pub fn account() -> String {
    let names: BTreeSet<_> =
        Address::ALL.iter().filter_map(|it| it.path().split('/').nth(2)).collect();
    format!("^/account(/?$|/({})(/|$))", Vec::from_iter(names).join("|").replace('.', r"\."))
}

pub const AUTH: &str = concat!(
    r"^/auth/(\.well-known/openid-configuration|2fa|confirm|email|identities|introspect|login",
    r"|logout|logout-all|me|methods|oauth|passkeys|password|refresh|register|revocations",
    r"|sessions|verify)(/|$)",
);
pub const WELL_KNOWN: &str = r"^/\.well-known/(change-password|jwks\.json)$";

/// What a PHP site neither runs nor shows. Of a name such as `acme.inc.png`, only a copy's endings count.
pub const WITHHELD: &str = concat!(
    r"\.(phtml|phar|inc)([0-9t._~#()\x20-]|ba?k|dist|dpkg|gz|new|old|prod|rpm|txt)*",
    r"(([~#]|[._\x20-](backup|bck|bak|copy|old|orig|sav|sw[op]|te?mp[^l]))[^/]*|save|\.te?mp)?$",
    r"|/uploads?/.*\.php|\.php.*\.php|[[:cntrl:]]",
);

/// Whether the patterns above send this path, and all that is below it, to Jocoso.
pub fn is_jocosos(path: &str) -> bool {
    let below = |start, pattern: &str| {
        let name = path.strip_prefix(start).and_then(|rest: &str| rest.split('/').next());
        name.is_some_and(|name| {
            pattern.replace('\\', "").split(['(', '|', ')']).any(|it| it == name)
        })
    };
    below("/account/", &account()) || below("/auth/", AUTH) || below("/.well-known/", WELL_KNOWN)
}
