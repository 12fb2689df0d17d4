//! What admins do, over the API and in the console.

mod audit;
mod console;
mod console_truth;
mod corrections;
mod diagnosis;
mod diagnosis_agrees;
mod invitations;
mod pruning;
mod recovery;
mod search;
mod staff;
mod users;
