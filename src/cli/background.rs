//! What a server does in the background.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::task::JoinHandle;

use crate::app::{App, Dispatcher, Upkeep};
use crate::error::Result;

const TIME_BETWEEN_SENDINGS: Duration = Duration::from_millis(500);
const TIME_BETWEEN_PRUNINGS: Duration = Duration::from_mins(30);
const TIME_BETWEEN_CLOCK_CHECKS: Duration = Duration::from_secs(2);
const TIME_AFTER_A_FAILURE: Duration = Duration::from_secs(30);

pub fn start(app: Arc<App>) {
    tokio::spawn(send_mail(app.clone()));
    tokio::spawn(send_events(app.clone()));
    tokio::spawn(apply_settings(app.clone()));
    tokio::spawn(prune(app));
}

async fn apply_settings(app: Arc<App>) {
    while let failure @ Err(_) = Dispatcher::new(&app).apply_settings().await {
        rest("apply the settings to clients' sign-ins", failure, Duration::ZERO).await;
    }
}

async fn send_mail(app: Arc<App>) {
    loop {
        rest("send mail", Upkeep::new(&app).deliver_mail().await, TIME_BETWEEN_SENDINGS).await;
    }
}

/// Each receiver that has work gets a task of its own, so a slow one holds up no other.
async fn send_events(app: Arc<App>) {
    let mut tasks = HashMap::<_, JoinHandle<()>>::new();
    loop {
        tasks.retain(|_, task| !task.is_finished());
        let started = Dispatcher::new(&app).with_work().map(|ids| {
            for id in ids {
                let app = app.clone();
                let deliver = async move {
                    rest(
                        "send events or logouts",
                        Dispatcher::new(&app).deliver(id).await,
                        Duration::ZERO,
                    )
                    .await;
                };
                tasks.entry(id).or_insert_with(|| tokio::spawn(deliver));
            }
        });
        rest("read the webhooks", started, TIME_BETWEEN_SENDINGS).await;
    }
}

async fn prune(app: Arc<App>) {
    loop {
        let (upkeep, started) = (Upkeep::new(&app), Instant::now());
        let pruned = upkeep.prune().await.map(drop);
        let is_done = pruned.is_ok();
        rest("prune expired rows", pruned, TIME_BETWEEN_CLOCK_CHECKS).await;
        while is_done && started.elapsed() < TIME_BETWEEN_PRUNINGS && !upkeep.has_clock_jumped() {
            tokio::time::sleep(TIME_BETWEEN_CLOCK_CHECKS).await;
        }
    }
}

async fn rest(task: &str, outcome: Result<()>, usual: Duration) {
    if let Err(error) = &outcome {
        tracing::warn!("cannot {task}, and will try again: {error}");
    }
    tokio::time::sleep(if outcome.is_ok() { usual } else { TIME_AFTER_A_FAILURE }).await;
}
