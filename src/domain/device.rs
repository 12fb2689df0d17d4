//! Naming a device by its `User-Agent`.

/// "Firefox · Android". Browsers name one another, so the most particular mark is tried first.
pub fn device_name(user_agent: &str) -> Option<String> {
    const BROWSERS: [(&str, &str); 7] = [
        ("Edg", "Edge"),
        ("OPR/", "Opera"),
        ("Firefox/", "Firefox"),
        ("FxiOS/", "Firefox"),
        ("CriOS/", "Chrome"),
        ("Chrome/", "Chrome"),
        ("Safari/", "Safari"),
    ];
    const SYSTEMS: [(&str, &str); 7] = [
        ("iPhone", "iPhone"),
        ("iPad", "iPad"),
        ("Android", "Android"),
        ("Windows", "Windows"),
        ("Mac OS", "Mac"),
        ("CrOS", "ChromeOS"),
        ("Linux", "Linux"),
    ];
    let first = |marks: [(&str, &'static str); 7]| {
        marks.into_iter().find(|(mark, _)| user_agent.contains(mark)).map(|it| it.1)
    };
    Some(format!("{} · {}", first(BROWSERS)?, first(SYSTEMS)?))
}
