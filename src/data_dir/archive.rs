//! The backup file: a line that names the format, a line of JSON that lists the files and their
//! sizes, the files one after another, and the SHA-256 of all of that.

use std::fs::{File, OpenOptions};
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use zeroize::Zeroizing;

use super::inspecting::{Checking, inspect};
use super::{DATABASE_FILE, DataDir, KEY_FILE, LOGO_FILES, STYLESHEET_FILE, files};
use crate::config::SETTINGS_FILE;
use crate::domain::Timestamp;
use crate::error::{Context, Error, Result};
use crate::store::schema::{self, MIGRATIONS};
use crate::store::{Db, Patience};

/// Format 2 differs only in that it may hold a logo.
const FORMAT_LINES: [&str; 2] = ["jocoso backup 1\n", "jocoso backup 2\n"];
const CHECKSUM_BYTES: u64 = 32;
const MAX_LINE_BYTES: u64 = 4096;

/// All that a backup may hold. The database is last, and is put in place last.
pub(super) const CONTENTS: [&str; 6] =
    [KEY_FILE, SETTINGS_FILE, STYLESHEET_FILE, LOGO_FILES[0], LOGO_FILES[1], DATABASE_FILE];

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Manifest {
    pub created_at: String,
    files: Vec<Entry>,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    name: String,
    bytes: u64,
}

/// Writes a backup of a live directory, reads it back, and only then names it `target`.
/// A database of `format` 1 gets a backup that release 1 can restore.
pub fn write(dir: &DataDir, target: &Path, now: Timestamp, format: usize) -> Result<File> {
    let taken =
        || Error::Fault(format!("{} already exists; choose another name", target.display()));
    if files::exists(target)? {
        return Err(taken());
    }
    let beside_target = target.parent().unwrap_or(Path::new("/"));
    let snapshot = files::draft_in(beside_target)?;
    schema::copy_into(
        &Db::open_for_reading(&dir.database(), Patience::Operator)?,
        snapshot.path(),
    )?;
    inspect(dir.path(), snapshot.path(), MIGRATIONS, Checking::Everything)?;

    let mut draft = files::draft_in(beside_target)?;
    pack(dir.path(), snapshot.path(), draft.as_file_mut(), now, format)
        .context(format_args!("cannot write {}", target.display()))?;
    verify(draft.path())?;
    let written = draft.as_file().try_clone().context("cannot keep the backup open")?;
    if files::publish(draft, target)? { Ok(written) } else { Err(taken()) }
}

fn pack(
    dir: &Path,
    snapshot: &Path,
    archive: &mut File,
    now: Timestamp,
    format: usize,
) -> io::Result<()> {
    let mut manifest = Manifest { created_at: now.to_string(), files: Vec::new() };
    let mut sources = Vec::new();
    let is_first_format = format == 1;
    for name in CONTENTS.into_iter().filter(|name| !(is_first_format && LOGO_FILES.contains(name)))
    {
        let path = if name == DATABASE_FILE { snapshot.to_owned() } else { dir.join(name) };
        if path.try_exists()? {
            let source = File::open(path)?;
            manifest.files.push(Entry { name: name.to_owned(), bytes: source.metadata()?.len() });
            sources.push(source);
        }
    }
    let format_line = FORMAT_LINES[usize::from(!is_first_format)];
    writeln!(archive, "{format_line}{}", serde_json::to_string(&manifest)?)?;
    for (mut source, entry) in sources.into_iter().zip(&manifest.files) {
        copy_exactly(&mut source, archive, entry.bytes)?;
    }
    let length = archive.stream_position()?;
    let checksum = checksum(archive, length)?;
    archive.write_all(&checksum)
}

/// Checks the format and the checksum. Also returns the settings file, which is empty if there is none.
pub fn verify(path: &Path) -> Result<(Manifest, Zeroizing<Vec<u8>>)> {
    let (manifest, mut archive) = open(path)?;
    let mut settings = Zeroizing::new(Vec::new());
    if let Some(index) = manifest.files.iter().position(|entry| entry.name == SETTINGS_FILE) {
        let skipped = manifest.files[..index]
            .iter()
            .try_for_each(|it| copy_exactly(&mut archive, &mut io::sink(), it.bytes));
        skipped
            .and_then(|()| copy_exactly(&mut archive, &mut *settings, manifest.files[index].bytes))
            .context(format_args!("cannot read {}", path.display()))?;
    }
    Ok((manifest, settings))
}

/// Writes the backup's files into the empty directory `into`.
pub(super) fn unpack(path: &Path, into: &Path, dir: &DataDir) -> Result<()> {
    let (manifest, mut archive) = open(path)?;
    for entry in manifest.files {
        let failure = format!("cannot unpack {}", entry.name);
        let mut options = OpenOptions::new();
        let mut file = options
            .write(true)
            .create_new(true)
            .mode(0o600)
            .open(into.join(entry.name))
            .context(&failure)?;
        dir.give_to_owner(&file)?;
        copy_exactly(&mut archive, &mut file, entry.bytes)
            .and_then(|()| file.sync_all())
            .context(&failure)?;
    }
    Ok(())
}

/// Returns the manifest, and the archive at its first file.
fn open(path: &Path) -> Result<(Manifest, BufReader<File>)> {
    let unreadable = format!("cannot read {}", path.display());
    let refuse = |flaw: &str| Error::Fault(format!("{} {flaw}", path.display()));
    let mut archive = BufReader::new(File::open(path).context(&unreadable)?);
    let first_line = line(&mut archive).context(&unreadable)?;
    if FORMAT_LINES.iter().all(|line| line.as_bytes() != first_line) {
        return Err(refuse(if first_line.starts_with(b"jocoso backup ") {
            "is from a newer Jocoso, or was altered in transit; upgrade the binary, or copy it again"
        } else {
            "is not a backup; give a file that `jocoso backup` wrote"
        }));
    }
    let damaged = || refuse("is damaged or incomplete; copy it again, or use another backup");
    if !has_its_checksum(&mut archive).context(&unreadable)? {
        return Err(damaged());
    }
    let manifest_line =
        archive.rewind().and_then(|()| line(&mut archive)).and_then(|_| line(&mut archive));
    let manifest: Manifest =
        serde_json::from_slice(&manifest_line.context(&unreadable)?).map_err(|_| damaged())?;
    // The names become paths, so only ours will do.
    if !manifest.files.iter().all(|entry| CONTENTS.contains(&entry.name.as_str())) {
        return Err(damaged());
    }
    Ok((manifest, archive))
}

fn line(archive: &mut impl BufRead) -> io::Result<Vec<u8>> {
    let mut line = Vec::new();
    archive.take(MAX_LINE_BYTES).read_until(b'\n', &mut line)?;
    Ok(line)
}

fn has_its_checksum(archive: &mut BufReader<File>) -> io::Result<bool> {
    let length = archive.get_ref().metadata()?.len().saturating_sub(CHECKSUM_BYTES);
    let computed = checksum(archive, length)?;
    let mut stored = Vec::new();
    archive.take(CHECKSUM_BYTES).read_to_end(&mut stored)?;
    Ok(stored == computed)
}

/// Hashes the first `length` bytes, and leaves the position after them.
fn checksum(archive: &mut (impl Read + Seek), length: u64) -> io::Result<[u8; 32]> {
    archive.rewind()?;
    let (mut hash, mut rest) = (Sha256::new(), archive.take(length));
    let mut buffer = vec![0; 1 << 16];
    loop {
        match rest.read(&mut buffer)? {
            0 => return Ok(hash.finalize().into()),
            count => hash.update(&buffer[..count]),
        }
    }
}

fn copy_exactly(from: &mut impl Read, to: &mut impl Write, bytes: u64) -> io::Result<()> {
    if io::copy(&mut from.take(bytes), to)? == bytes {
        Ok(())
    } else {
        Err(io::ErrorKind::UnexpectedEof.into())
    }
}
