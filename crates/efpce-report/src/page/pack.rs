//! The data that the script chooses from, as the content of a `script` element.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::write::ZlibEncoder;

/// JSON of more bytes than this is compressed.
const MOST_PLAIN: usize = 400_000;

/// `json` itself; or, if it is long, a JSON string that holds it deflated, in base 64.
pub(super) fn packed(json: &str) -> String {
    if json.len() <= MOST_PLAIN {
        // Labels are escaped by now, so only our own closing tags could end the element.
        return json.replace("</", "<\\/");
    }
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    let bytes = encoder.write_all(json.as_bytes()).and_then(|()| encoder.finish());
    format!("\"{}\"", BASE64_STANDARD.encode(bytes.expect("memory takes every write")))
}
