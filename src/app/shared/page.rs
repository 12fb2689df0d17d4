//! Long lists, a part at a time.

/// Part of a long list. `next` is where the following part starts.
pub struct Page<T, C = i64> {
    pub items: Vec<T>,
    pub next: Option<C>,
}

impl<T> Page<T> {
    /// `rows` was asked for one more than `limit`, to learn whether the list goes on.
    pub(in crate::app) fn cut(mut rows: Vec<(i64, T)>, limit: u32) -> Self {
        let goes_on = rows.len() > limit as usize;
        rows.truncate(limit as usize);
        let next = rows.last().filter(|_| goes_on).map(|(position, _)| *position);
        Self { items: rows.into_iter().map(|(_, item)| item).collect(), next }
    }
}
