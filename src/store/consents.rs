//! The record of each consent that was given or withdrawn.

use rusqlite::{Row, params};

use super::Db;
use super::users::{self, USER_COLUMN_COUNT, user_columns};
use crate::crypto::Digest;
use crate::domain::{ConsentRecord, User, UserId};
use crate::error::Result;

/// Of one user and one field. Otherwise a script could fill the disk.
const MOST_KEPT: u32 = 100;

/// Takes `field, given, words, language, way, at`.
fn read(row: &Row, first: usize) -> rusqlite::Result<ConsentRecord> {
    Ok(ConsentRecord {
        field: row.get(first)?,
        is_given: row.get(first + 1)?,
        words: row.get::<_, Option<_>>(first + 2)?.zip(row.get(first + 3)?),
        way: row.get(first + 4)?,
        at: row.get(first + 5)?,
    })
}

/// `wording` is the hash of the words that were in force.
pub fn insert(
    db: &Db,
    user: UserId,
    record: &ConsentRecord,
    wording: Option<Digest>,
) -> Result<()> {
    let ConsentRecord { field, is_given, words, way, at } = record;
    let (words, language) = words.as_ref().map(|(words, language)| (words, language)).unzip();
    db.run(
        "INSERT INTO consents VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)",
        params![user, field, is_given, words, language, way, at, wording],
    )
    .map(drop)
}

pub fn forget_oldest(db: &Db, user: UserId, field: &str) -> Result<()> {
    db.run(
        "DELETE FROM consents WHERE id IN
           (SELECT id FROM consents WHERE user_id = ? AND field = ? ORDER BY id DESC LIMIT -1 OFFSET ?)",
        params![user, field, MOST_KEPT],
    )
    .map(drop)
}

pub fn delete_all(db: &Db, user: UserId) -> Result<()> {
    db.run("DELETE FROM consents WHERE user_id = ?", [user]).map(drop)
}

/// Of the consent that stands, if one does.
pub fn wording(db: &Db, user: UserId, field: &str) -> Result<Option<Digest>> {
    let sql =
        "SELECT wording FROM consents WHERE user_id = ? AND field = ? ORDER BY id DESC LIMIT 1";
    Ok(db.row(sql, params![user, field], |row| row.get(0))?.flatten())
}

/// The last record of each field.
pub fn latest(db: &Db, user: UserId) -> Result<Vec<ConsentRecord>> {
    db.rows(
        "SELECT field, given, words, language, way, at, max(id) FROM consents WHERE user_id = ? GROUP BY field",
        [user],
        |row| read(row, 0),
    )
}

/// Everyone whose consent to `field` stands, with its record, from one snapshot.
pub fn each_giver(
    db: &Db,
    field: &str,
    visit: impl FnMut((User, ConsentRecord)) -> Result<()>,
) -> Result<()> {
    db.each_row(
        concat!(
            "SELECT ",
            user_columns!(),
            ", field, given, words, c.language, way, at FROM users u CROSS JOIN consents c
               ON c.id = (SELECT max(id) FROM consents WHERE user_id = u.id AND field = ?)
             WHERE given ORDER BY seq"
        ),
        [field],
        |row| Ok((users::read(db, row)?, read(row, USER_COLUMN_COUNT)?)),
        visit,
    )
}
