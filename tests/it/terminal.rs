//! The command line, as a person sees it through a pseudo-terminal.

use jocoso::testing::Clock;
use rexpect::session::PtySession;

use crate::harness::*;

const PIXELS_PER_MODULE: usize = 4;

fn at_terminal(home: &Home, arguments: &[&str], variables: &[(&str, &str)]) -> PtySession {
    // rexpect turns echo off, which would hide a password whatever the program did.
    let mut command = std::process::Command::new("sh");
    command
        .args(["-c", r#"stty echo && exec "$0" "$@""#, env!("CARGO_BIN_EXE_jocoso")])
        .args(arguments);
    command.env_clear().env("JOCOSO_DATA_DIR", home.dir()).envs(variables.iter().copied());
    rexpect::session::spawn_command(command, Some(120_000)).unwrap()
}

/// Returns what the terminal showed before the prompt.
fn type_password(session: &mut PtySession, prompt: &str, password: &str) -> String {
    let shown = session.exp_string(prompt).unwrap();
    let terminal = session.process().get_file_handle().unwrap();
    let echoes = || {
        rustix::termios::tcgetattr(&terminal)
            .unwrap()
            .local_modes
            .contains(rustix::termios::LocalModes::ECHO)
    };
    wait_until("typing is hidden", || !echoes());
    session.send_line(password).unwrap();
    shown
}

/// Paints text as a terminal with that background would, and reads every QR code in the picture.
fn scan(printed: &str, is_background_light: bool) -> Vec<String> {
    let mut rows: Vec<Vec<bool>> = Vec::new();
    for line in printed.lines() {
        let coloured = line
            .trim_end()
            .strip_prefix("\x1b[38;5;231;48;5;16m")
            .and_then(|rest| rest.strip_suffix("\x1b[0m"));
        let is_ink_light = coloured.is_some() || !is_background_light;
        for inked in [['█', '▀'], ['█', '▄']] {
            rows.push(
                coloured
                    .unwrap_or(line)
                    .chars()
                    .map(|cell| inked.contains(&cell) == is_ink_light)
                    .collect(),
            );
        }
    }
    let margin = 8;
    let is_light = |x: usize, y: usize| {
        let module = |pixel: usize| (pixel / PIXELS_PER_MODULE).checked_sub(margin);
        module(x)
            .zip(module(y))
            .and_then(|(x, y)| rows.get(y)?.get(x).copied())
            .unwrap_or(is_background_light)
    };
    let (width, height) = (100 * PIXELS_PER_MODULE, (rows.len() + 2 * margin) * PIXELS_PER_MODULE);
    let mut picture =
        rqrr::PreparedImage::prepare_from_bitmap(width, height, |x, y| !is_light(x, y));
    picture.detect_grids().iter().filter_map(|grid| Some(grid.decode().ok()?.1)).collect()
}

#[test]
fn the_printed_qr_code_scans_on_dark_and_light_terminals_with_or_without_colour() {
    let home = Home::with("totp.issuer = 'Mi Tienda & Co'");
    home.add_user("a+b@example.com", "ADMIN");
    for variables in [&[][..], &[("NO_COLOR", "1")]] {
        let mut session = at_terminal(&home, &["user", "totp", "a+b@example.com"], variables);
        // rexpect reads each byte as a character.
        let bytes =
            session.exp_string("Code from the app:").unwrap().chars().map(|c| c as u8).collect();
        let printed = String::from_utf8(bytes).unwrap();
        assert_eq!(printed.contains('\x1b'), variables.is_empty());
        let (secret, name) = (between(&printed, "Secret: ", "\r"), "Mi%20Tienda%20%26%20Co");
        let uri =
            format!("otpauth://totp/{name}:a%2Bb%40example.com?secret={secret}&issuer={name}");
        for is_light in [true, false] {
            assert_eq!(
                scan(&printed, is_light),
                [uri.as_str()],
                "{variables:?}, light: {is_light}"
            );
        }
        session.send_line(&totp_code(secret, &Clock::system(), 0)).unwrap();
        assert_contains(&session.exp_eof().unwrap(), "TOTP is on");
    }
}

#[test]
fn the_password_is_asked_twice_and_never_shown() {
    let shop = Shop::new();
    for (again, outcome) in
        [(NEW_PASSWORD, "the two passwords differ"), (PASSWORD, "Added ana@example.com")]
    {
        let mut session = at_terminal(&shop, &["user", "add", ANA], &[]);
        let mut shown = type_password(&mut session, "Password: ", PASSWORD);
        shown += &type_password(&mut session, "Password again: ", again);
        shown += &session.exp_eof().unwrap();
        assert_contains(&shown, outcome);
        assert!(!shown.contains(PASSWORD) && !shown.contains(again), "{shown}");
    }
    shop.sign_in(ANA);
}

#[test]
fn only_a_yes_deletes() {
    let home = Home::with("");
    home.add_user(ANA, "SELLER");
    for (answer, users_left) in [("", 1), ("no", 1), ("Y", 0)] {
        let mut session = at_terminal(&home, &["user", "delete", ANA], &[]);
        session.exp_string("[y/N]").unwrap();
        session.send_line(answer).unwrap();
        session.exp_eof().unwrap();
        assert_eq!(home.count("users"), users_left);
    }
}
