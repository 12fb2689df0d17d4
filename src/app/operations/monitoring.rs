//! What Prometheus reads.

use crate::app::shared::state::App;
use crate::error::Result;
use crate::store::outbox;

pub fn render_metrics(app: &App) -> Result<String> {
    let (waiting, _) = app.store.read(|db| outbox::backlog(db, app.now()))?;
    app.metrics().render(waiting, app.hash_pool.depth())
}
