//! Which starts and moves are searched together. States grow about sixfold with each move when all
//! are allowed, so going deep takes fewer of them: those that bear on one kind of trouble.

use super::moves::*;
use super::starts::*;

pub struct Plot {
    pub words: &'static str,
    /// Where `cargo test` plays it. The deep search plays it in every shop.
    pub shops: &'static [&'static Shop],
    pub starts: &'static [&'static Start],
    pub moves: &'static [&'static Move],
}

pub const ANYTHING: Plot =
    Plot { words: "every move", shops: EVERY_SHOP, starts: EVERY_START, moves: EVERY_MOVE };

#[rustfmt::skip]
pub const PLOTS: &[Plot] = &[
    Plot {
        words: "a theft",
        shops: &[USUAL, FACTOR_REQUIRED],
        starts: &[CUSTOMER_STOLEN],
        moves: &[
            HE_CHANGES_PASSWORD, HE_ADDS_TOTP, HE_ADDS_PASSKEY, HE_REMOVES_HERS, HE_MOVES, HE_SQUATS,
            SHE_ADDS_PASSKEY, SHE_RESETS, SHE_UNDOES, SHE_TAKES_BACK, OPERATOR_SETS_EMAIL, ADMIN_RECOVERS,
            OPERATOR_RECOVERS, WEEK_PASSES,
        ],
    },
    Plot {
        words: "squatting",
        shops: &[USUAL, FACTOR_REQUIRED, STRICT],
        starts: &[SQUATTED, SQUATTED_SELLER],
        moves: &[
            HE_SQUATS, HE_ADDS_TOTP, HE_ADDS_PASSKEY, HE_LINKS, HE_LEAVES, SHE_REGISTERS, SHE_USES_CODE,
            SHE_STARTS_OVER_BY_CODE, SHE_USES_PROVIDER, SHE_RESETS, SHE_STARTS_OVER, SHE_CONFIRMS_ALONE,
            ADMIN_VOUCHES, ADMIN_DOUBTS, ADMIN_REMOVES_FACTOR, OPERATOR_REMOVES_PASSWORD,
        ],
    },
    Plot {
        words: "a stolen admin",
        shops: &[USUAL, NO_MAIL, NO_PASSWORDS],
        starts: &[SESSION_STOLEN, ADMIN_STOLEN],
        moves: &[
            HE_INVITES, HE_ACCEPTS, HE_ADDS_PASSKEY, SHE_SIGNS_OUT, SHE_CHANGES_PASSWORD, SHE_REMOVES_HIS,
            OPERATOR_SETS_PASSWORD, ADMIN_REVOKES, ADMIN_DEMOTES, ADMIN_DISABLES, ADMIN_ENABLES, ADMIN_RECOVERS,
            ADMIN_DOUBTS,
        ],
    },
    Plot {
        words: "a mistyped email",
        shops: &[USUAL, CLOSED, NO_PASSWORDS],
        starts: &[CUSTOMER, SELLER],
        moves: &[
            SHE_MISTYPES, SHE_MOVES, SHE_UNDOES, HE_CONFIRMS_ALONE, HE_RESETS, HE_USES_CODE, HE_UNDOES,
            OPERATOR_SETS_EMAIL, OPERATOR_ADDS_ADMIN, ADMIN_DOUBTS, WEEK_PASSES,
        ],
    },
    Plot {
        words: "moving onto her email",
        shops: &[CONFIRMED_ONLY, CLOSED],
        starts: &[NEIGHBOUR],
        moves: &[
            HE_MOVES_IN, HE_UNDOES, HE_MOVES, HE_ADDS_TOTP, HE_LEAVES, SHE_CONFIRMS_ALONE, SHE_REGISTERS,
            SHE_RESETS, SHE_USES_CODE, SHE_USES_PROVIDER, SHE_ACCEPTS, ADMIN_INVITES, KEY_MOVES_HIM_IN,
            KEY_PROMOTES, WEEK_PASSES,
        ],
    },
    Plot {
        words: "making staff",
        shops: &[USUAL, NO_MAIL, NO_PASSWORDS],
        starts: &[NOBODY],
        moves: &[
            ADMIN_INVITES, ADMIN_PROMOTES, ADMIN_STEPS_DOWN, ADMIN_RECOVERS, OPERATOR_ADDS_ADMIN, KEY_ADDS_CUSTOMER,
            KEY_PROMOTES, KEY_DELETES, KEY_ERASES, HE_SQUATS, SHE_ACCEPTS, SHE_USES_CODE, SHE_RESETS, SHE_LEAVES,
        ],
    },
    Plot {
        words: "the shop's help",
        shops: &[STRICT, NO_MAIL],
        starts: &[ADMIN_STOLEN],
        moves: &[
            HE_CHANGES_PASSWORD, SHE_ADDS_PASSKEY, SHE_TAKES_BACK, ADMIN_STEPS_DOWN, ADMIN_VOUCHES, OPERATOR_RECOVERS,
            OPERATOR_SETS_EMAIL,
        ],
    },
    Plot {
        words: "her own ways in",
        shops: &[STRICT, FACTOR_REQUIRED, NO_PASSWORDS],
        starts: &[PASSKEY_ONLY],
        moves: &[
            SHE_ADDS_TOTP, SHE_ADDS_PASSKEY, SHE_LINKS, SHE_REMOVES_HERS, SHE_RESETS, SHE_USES_CODE, SHE_CONFIRMS,
            OPERATOR_SETS_EMAIL, ADMIN_REMOVES_FACTOR,
        ],
    },
];
