//! The files that give pages and mail the shop's own look.

use super::{DataDir, LOGO_FILES, STYLESHEET_FILE, files};
use crate::error::{Error, Result};

/// The PNG goes into every mail.
const MAX_LOGO_BYTES: usize = 200 * 1024;

#[derive(Default)]
pub struct Look {
    pub stylesheet: Option<Vec<u8>>,
    pub png_logo: Option<Vec<u8>>,
    /// Mail programs do not show SVG, so this is only for pages.
    pub svg_logo: Option<Vec<u8>>,
}

impl DataDir {
    pub fn look(&self) -> Result<Look> {
        let [png, svg] = LOGO_FILES;
        Ok(Look {
            stylesheet: files::read_if_present(&self.path.join(STYLESHEET_FILE))?,
            png_logo: self.logo(png, |bytes| bytes.starts_with(b"\x89PNG\r\n"))?,
            svg_logo: self.logo(svg, |bytes| bytes.windows(4).any(|it| it == b"<svg"))?,
        })
    }

    fn logo(&self, name: &str, is_of_its_kind: fn(&[u8]) -> bool) -> Result<Option<Vec<u8>>> {
        let path = self.path.join(name);
        let flaw = match files::read_if_present(&path)? {
            Some(bytes) if !is_of_its_kind(&bytes) => {
                "is not the kind of image that its name says; export it again"
            }
            Some(bytes) if bytes.len() > MAX_LOGO_BYTES => {
                "is larger than 200 KB; save it smaller, about 100 pixels high"
            }
            logo => return Ok(logo),
        };
        Err(Error::Fault(format!("{} {flaw}", path.display())))
    }
}
