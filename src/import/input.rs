//! From bytes to UTF-8 text with `\n` line ends, as often as it is needed.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::record::{MAX_RECORD_BYTES, too_long};
use crate::error::{Context, Error, Result};

pub const UNREADABLE: &str = "cannot read the file";
const CHUNK_BYTES: usize = 1 << 16;

pub struct Input {
    file: File,
    size: u64,
    encoding: &'static Encoding,
    /// Told how many bytes have been read, of how many.
    on_progress: Box<dyn Fn(u64, u64)>,
}

impl Input {
    /// `-` is standard input. What cannot be read twice is copied to a file that has no name.
    pub fn open(
        path: &Path,
        encoding: Option<&'static Encoding>,
        on_progress: impl Fn(u64, u64) + 'static,
    ) -> Result<Self> {
        let failure = format!("cannot read {}", path.display());
        let opened =
            (path != Path::new("-")).then(|| File::open(path)).transpose().context(&failure)?;
        let (file, survey) = match opened {
            Some(file) if file.metadata().context(&failure)?.is_file() => {
                let survey = Survey::of(&file, io::sink())?;
                (file, survey)
            }
            stream => {
                let copy =
                    tempfile::tempfile().context("cannot make a temporary file; set TMPDIR")?;
                let survey = stream.map_or_else(
                    || Survey::of(io::stdin(), &copy),
                    |pipe| Survey::of(pipe, &copy),
                )?;
                (copy, survey)
            }
        };
        let encoding = encoding.map_or_else(|| survey.encoding(), Ok)?;
        Ok(Self { file, size: survey.size, encoding, on_progress: Box::new(on_progress) })
    }

    pub fn encoding_name(&self) -> &'static str {
        self.encoding.name()
    }

    /// The text from its start. Bytes that the encoding does not have become U+FFFD.
    pub fn text(&self) -> Result<impl BufRead> {
        (&self.file).rewind().context(UNREADABLE)?;
        let bytes = Progress { input: self, done: 0 };
        let mut decoding = DecodeReaderBytesBuilder::new();
        let text =
            decoding.encoding(Some(self.encoding)).bom_override(true).strip_bom(true).build(bytes);
        Ok(BufReader::with_capacity(CHUNK_BYTES, UnixLines { text, follows_return: false }))
    }
}

struct Progress<'a> {
    input: &'a Input,
    done: u64,
}

impl Read for Progress<'_> {
    /// Stops at the size that was surveyed, so that every reading sees the same rows.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Input { file, size, on_progress, .. } = self.input;
        let count = file.take(size - self.done).read(buffer)?;
        self.done += count as u64;
        if count == 0 && !buffer.is_empty() && self.done < *size {
            return Err(io::Error::other("it shrank while it was being read"));
        }
        on_progress(self.done, *size);
        Ok(count)
    }
}

/// Makes CRLF and CR into LF, and drops the Ctrl-Z that old programs end a file with.
struct UnixLines<R> {
    text: R,
    follows_return: bool,
}

impl<R: Read> Read for UnixLines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (count, mut kept) = (self.text.read(buffer)?, 0);
            for index in 0..count {
                let byte = buffer[index];
                let follows_return = std::mem::replace(&mut self.follows_return, byte == b'\r');
                if byte != 0x1a && !(byte == b'\n' && follows_return) {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
            }
            if kept > 0 || count == 0 {
                return Ok(kept);
            }
        }
    }
}

/// What one look at every byte tells about a file's kind and encoding.
#[derive(Default)]
struct Survey {
    size: u64,
    marked: Option<&'static Encoding>,
    line_breaks: u64,
    bytes_in_record: usize,
    /// The bytes beyond ASCII that have just gone by.
    run: Vec<u8>,
    has_utf8: bool,
    first_line_not_utf8: Option<u64>,
    first_line_not_western: Option<u64>,
}

impl Survey {
    fn of(bytes: impl Read, mut copy: impl Write) -> Result<Self> {
        let (mut survey, mut bytes, mut chunk) = (Self::default(), bytes, Vec::new());
        while bytes.by_ref().take(CHUNK_BYTES as u64).read_to_end(&mut chunk).context(UNREADABLE)?
            > 0
        {
            if survey.size == 0 {
                survey.marked = marked_encoding(&chunk)?;
            }
            survey.size += chunk.len() as u64;
            copy.write_all(&chunk).context("cannot write a temporary file; set TMPDIR")?;
            chunk.drain(..).for_each(|byte| survey.note(byte));
            // UTF-16 takes two bytes to a letter. The readers apply the exact limit.
            if survey.bytes_in_record > 2 * MAX_RECORD_BYTES {
                return Err(too_long(survey.line_breaks + 1));
            }
        }
        survey.note(b'\n');
        Ok(survey)
    }

    fn note(&mut self, byte: u8) {
        self.bytes_in_record =
            if matches!(byte, b'\n' | b'\r' | b'{') { 0 } else { self.bytes_in_record + 1 };
        if !byte.is_ascii() {
            return self.run.push(byte);
        }
        if !self.run.is_empty() {
            let line = self.line_breaks + 1;
            if str::from_utf8(&self.run).is_ok() {
                self.has_utf8 = true;
            } else {
                self.first_line_not_utf8.get_or_insert(line);
            }
            if !looks_western(&self.run) {
                self.first_line_not_western.get_or_insert(line);
            }
            self.run.clear();
        }
        self.line_breaks += u64::from(byte == b'\n');
    }

    fn encoding(&self) -> Result<&'static Encoding> {
        match (self.marked, self.first_line_not_utf8, self.first_line_not_western) {
            (Some(marked), ..) => Ok(marked),
            (None, None, _) => Ok(UTF_8),
            (None, Some(line), _) if self.has_utf8 => Err(Error::Fault(format!(
                "line {line} is not UTF-8, although other text in the file is; mend it, or name the encoding with --encoding"
            ))),
            (None, Some(_), None) => Ok(WINDOWS_1252),
            (None, Some(_), Some(line)) => Err(Error::Fault(format!(
                "line {line} is not UTF-8 and does not look like Windows-1252; name the encoding, as in --encoding windows-1250"
            ))),
        }
    }
}

/// Any bytes are valid Windows-1252, but other code pages show as long runs or odd symbols.
fn looks_western(run: &[u8]) -> bool {
    let is_usual = |c: char| {
        (matches!(c, 'À'..='ÿ') && !"×÷ÐÞðþ".contains(c))
            || "\u{a0}€‘’“”–…¡¿ªº°´·«»©®ŠšŒœ".contains(c)
    };
    run.len() <= 3 && WINDOWS_1252.decode_without_bom_handling(run).0.chars().all(is_usual)
}

fn marked_encoding(start: &[u8]) -> Result<Option<&'static Encoding>> {
    let refuse = |kind: &str, cure: &str| Err(Error::Fault(format!("this is {kind}; {cure}")));
    match start {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            refuse("a spreadsheet workbook", "save it as CSV")
        }
        [0x1f, 0x8b, ..] => {
            refuse("a compressed file", "unpack it first, as in `zcat FILE | jocoso user import -`")
        }
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] => refuse("UTF-32, or not text", "save it as UTF-8"),
        _ if start.starts_with(b"SQLite format 3") => {
            refuse("a database", "export its table of users as CSV")
        }
        [_, 0, _, 0, ..] if Encoding::for_bom(start).is_none() => Ok(Some(UTF_16LE)),
        [0, _, 0, ..] => Ok(Some(UTF_16BE)),
        _ => Ok(Encoding::for_bom(start).map(|(encoding, _)| encoding)),
    }
}
