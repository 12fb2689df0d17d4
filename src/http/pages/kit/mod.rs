//! What every page is made of.

pub mod awaiting_client;
mod challenge;
mod download;
pub mod fields;
mod flash;
mod form;
mod journey;
mod layout;
pub mod marked;
mod new_password;
mod page;
mod passkey_forms;
pub mod recent_answers;
pub mod repeated_forms;
pub mod signals;
mod widgets;

pub use awaiting_client::{AUTHORIZE, SIGNED_IN_AFTER, signed_in_after};
pub use download::{Download, as_file, download};
pub use flash::Done;
pub use form::{Form, Nothing, SEEN_FIELD, Typed};
pub use journey::{Journey, full_login_link, panel_of};
pub use layout::{card, card_explaining, moving_on_to, whole_page};
pub use new_password::new_password_field;
pub use page::Page;
pub use passkey_forms::{passkey_ceremony, passkey_form};
pub use widgets::{
    alert, alert_saying, any_code_field, code_field, continue_button, detour, device_line,
    email_field, hidden, local_time, name_field, notice, password_alert, password_and_code,
    password_field, token_field, username_field, whose_password,
};
