//! Any raw target. The gate must not call one public that a backend could route to a guarded path.

#![no_main]

use jocoso::testing::{Access, Guards, Target};
use percent_encoding::percent_decode_str;

libfuzzer_sys::fuzz_target!(|raw: &str| {
    let list = ["/admin=ADMIN", "/admin/stock=anyone", "/es/kiosk=SELLER"];
    let guards = Guards::new(list.map(|it| it.parse().expect("a guard")).into()).expect("guards");
    if Target::parse(raw).map(|target| guards.judge(&target)) != Some(Access::Anyone) {
        return;
    }
    for habits in 0..1 << 6 {
        let route = routed(raw, |habit| habits >> habit & 1 == 1);
        let names: Vec<_> = route.iter().map(String::as_str).collect();
        let is_guarded = match names[..] {
            ["admin", "stock", ..] => false,
            ["admin", ..] | ["es", "kiosk", ..] => true,
            _ => false,
        };
        assert!(!is_guarded, "{raw:?} may lead to {names:?}");
    }
});

/// Where a backend with some of the six usual habits would route it.
fn routed(raw: &str, has: impl Fn(u8) -> bool) -> Vec<String> {
    let mut path = raw.split(['?', '#']).next().unwrap_or_default().to_owned();
    if has(0) {
        path = percent_decode_str(&path).decode_utf8_lossy().into_owned();
    }
    if has(1) {
        path = path.replace('\\', "/");
    }
    if has(2) {
        path = path.to_uppercase().to_lowercase();
    }
    let mut names = Vec::new();
    for name in path.split('/').skip(1) {
        match if has(3) { name.split(';').next().unwrap_or_default() } else { name } {
            "" | "." if has(4) => {}
            ".." if has(4) => drop(names.pop()),
            "index.php" if has(5) && names.is_empty() => {}
            name => names.push(name.to_owned()),
        }
    }
    names
}
