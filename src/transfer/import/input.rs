//! From bytes to UTF-8 text with `\n` line ends, as often as it is needed.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::Path;

use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::record::{MAX_RECORD_BYTES, too_long};
use crate::encoding::Detector;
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
        let encoding = encoding.map_or_else(|| survey.detector.finish(), Ok).map_err(|doubt| {
            Error::Fault(format!(
                "{doubt}; mend it, or name the encoding, as in --encoding windows-1250"
            ))
        })?;
        Ok(Self { file, size: survey.size, encoding, on_progress: Box::new(on_progress) })
    }

    pub fn encoding_name(&self) -> &'static str {
        self.encoding.name()
    }

    /// As much as one record may be.
    pub fn start(&self) -> Result<String> {
        let mut start = Vec::new();
        self.text()?.take(MAX_RECORD_BYTES as u64).read_to_end(&mut start).context(UNREADABLE)?;
        Ok(String::from_utf8_lossy(&start).into_owned())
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

/// What one look at every byte tells of a file.
struct Survey {
    size: u64,
    detector: Detector,
}

impl Survey {
    fn of(mut bytes: impl Read, mut copy: impl Write) -> Result<Self> {
        let (mut survey, mut chunk, mut unbroken) =
            (Self { size: 0, detector: Detector::default() }, Vec::new(), 0);
        while bytes.by_ref().take(CHUNK_BYTES as u64).read_to_end(&mut chunk).context(UNREADABLE)?
            > 0
        {
            if survey.size == 0 {
                require_text(&chunk)?;
            }
            survey.size += chunk.len() as u64;
            survey.detector.feed(&chunk);
            copy.write_all(&chunk).context("cannot write a temporary file; set TMPDIR")?;
            // An endless line must not fill the disk. The readers apply the exact limit later;
            // this one allows for UTF-16.
            let has_break = chunk.iter().any(|byte| matches!(byte, b'\n' | b'\r' | b'{'));
            unbroken = if has_break { 0 } else { unbroken + chunk.len() };
            if unbroken > 2 * MAX_RECORD_BYTES {
                return Err(too_long(survey.detector.line()));
            }
            chunk.clear();
        }
        Ok(survey)
    }
}

fn require_text(start: &[u8]) -> Result<()> {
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
        _ => Ok(()),
    }
}
