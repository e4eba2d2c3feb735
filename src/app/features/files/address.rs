//! Packs a text into the fragment of an address, and finds it again however the address was passed on.
//!
//! The fragment is `v`, the format's version, a dash, and the text compressed by zlib and written in base64url. zlib's
//! stream has an end and a checksum, which tell a link that is cut short from one that is mangled.

use base64::{
    Engine, alphabet,
    engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig},
};
use miniz_oxide::{
    deflate::{CompressionLevel, compress_to_vec_zlib},
    inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit},
};

use crate::{
    error::{Result, bad_input},
    text::grouped,
};

const VERSION: u64 = 1;
/// Every current browser takes an address of this many letters.
const MAX_LETTERS: usize = 500_000;
const MAX_TEXT_BYTES: usize = 8 << 20;

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &alphabet::URL_SAFE,
    GeneralPurposeConfig::new()
        .with_encode_padding(false)
        .with_decode_padding_mode(DecodePaddingMode::Indifferent)
        .with_decode_allow_trailing_bits(true),
);

/// Says whether an argument is meant as a link rather than as a path.
pub(crate) fn is_link(text: &str) -> bool {
    let text = text.trim_start_matches([' ', '<']).to_ascii_lowercase();
    ["http://", "https://", "#v"].iter().any(|start| text.starts_with(start))
}

/// Reads the address of a site as people type or paste it, and leaves off any fragment.
pub(super) fn site_from(typed: &str) -> Result<String> {
    let site = typed.split('#').next().unwrap_or_default().trim();
    let (scheme, rest) = site.split_once("://").unwrap_or(("", site));
    let is_local = ["localhost", "127.0.0.1"].iter().any(|host| rest.starts_with(host));
    let scheme = match scheme.to_ascii_lowercase().as_str() {
        "http" => "http",
        "" if is_local => "http",
        "https" | "" => "https",
        _ => return Err(bad_input!("A site's address starts with https:// or http://.")),
    };
    if !rest.starts_with(|first: char| first.is_alphanumeric() || first == '[') {
        return Err(bad_input!("Type the address of the page, such as https://example.org/discpark/."));
    }
    Ok(format!("{scheme}://{}", rest.replace(char::is_whitespace, "%20")))
}

pub(crate) fn pack(site: &str, text: &str) -> Result<String> {
    let too_much = || bad_input!("This is too much for a link. Save it, and hand out the file.");
    if text.len() > MAX_TEXT_BYTES {
        return Err(too_much());
    }
    let packed = BASE64.encode(compress_to_vec_zlib(text.as_bytes(), CompressionLevel::BestCompression as u8));
    Some(format!("{site}#v{VERSION}-{packed}")).filter(|link| link.len() <= MAX_LETTERS).ok_or_else(too_much)
}

/// Returns the text in a link. An error completes a sentence about the link.
pub(super) fn unpack(link: &str) -> Result<String> {
    let cut_short = || bad_input!("it is cut short. Copy the whole of it, or ask for it again");
    let mangled = || bad_input!("it was changed on its way here. Ask for it again");
    if link.len() > MAX_LETTERS {
        return Err(bad_input!("it is longer than the limit of {} letters", grouped(MAX_LETTERS)));
    }
    let link = percent_encoding::percent_decode_str(link).decode_utf8_lossy();
    let (_, fragment) = link.rsplit_once('#').ok_or_else(|| bad_input!("it has no part after a # sign"))?;
    let versioned = fragment.strip_prefix('v').and_then(|rest| rest.split_once('-'));
    let packed = match versioned.map(|(version, packed)| (version.parse(), packed)) {
        Some((Ok(VERSION), packed)) => packed,
        Some((Ok(version), _)) if version > VERSION => {
            return Err(bad_input!("its format version, {version}, is newer than this discpark. Please upgrade"));
        }
        _ if format!("v{VERSION}").starts_with(fragment) => return Err(cut_short()),
        _ => return Err(bad_input!("it is not a discpark link")),
    };

    // Mail breaks and quotes long lines, chat escapes dashes, and a sentence puts its signs after a link.
    let mut letters = packed.replace(|letter: char| !letter.is_ascii_alphanumeric() && !"-_".contains(letter), "");
    if letters.len() % 4 == 1 {
        letters.pop();
    }
    let bytes = BASE64.decode(letters).map_err(|_| mangled())?;
    let text = decompress_to_vec_zlib_with_limit(&bytes, MAX_TEXT_BYTES).map_err(|error| match error.status {
        TINFLStatus::FailedCannotMakeProgress | TINFLStatus::NeedsMoreInput => cut_short(),
        TINFLStatus::HasMoreOutput => bad_input!("it holds more than the limit of {} MiB", MAX_TEXT_BYTES >> 20),
        _ => mangled(),
    })?;
    String::from_utf8(text).map_err(|_| mangled())
}

#[cfg(test)]
mod tests {
    use super::*;

    const SITE: &str = "https://example.org/park/";
    const TEXT: &str = "title = '<b>Möbius</b> & \"co\" #1 100%'\nseed = 123456789\n";

    fn refusal(link: &str) -> String {
        unpack(link).unwrap_err().to_string()
    }

    #[test]
    fn a_link_is_read_as_mail_and_chat_pass_it_on() {
        let link = pack(SITE, TEXT).unwrap();
        let (front, back) = link.split_at(50);
        for passed_on in [
            format!(" <{link}>.\n"),
            format!("({link}), and more words"),
            format!("{link}?utm_source=mail"),
            format!("{front}\r\n> {back}"),
            format!("{front}%0A%20{back}"),
            link.replace('#', "%23"),
            link.replace('_', "\\_"),
            link[SITE.len()..].into(),
        ] {
            assert_eq!(unpack(&passed_on).unwrap(), TEXT, "{passed_on}");
        }
    }

    #[test]
    fn a_link_that_is_cut_anywhere_says_so_and_no_changed_letter_gives_another_text() {
        let link = pack(SITE, TEXT).unwrap();
        for at in SITE.len() + 1..link.len() {
            assert!(refusal(&link[..at]).contains("cut short"), "{at}");
            let mut changed = link.clone();
            changed.replace_range(at..=at, if &link[at..=at] == "Q" { "k" } else { "Q" });
            assert!(unpack(&changed).ok().is_none_or(|text| text == TEXT), "{at}");
        }
    }

    #[test]
    fn a_link_that_is_too_much_or_not_ours_is_refused_by_its_cause() {
        let swelling = BASE64.encode(compress_to_vec_zlib(&vec![b' '; MAX_TEXT_BYTES + 1], 1));
        for (link, cause) in [
            (format!("#v1-{swelling}"), "limit of 8 MiB"),
            (format!("#v1-{}", "A".repeat(MAX_LETTERS)), "500,000 letters"),
            ("#v2-AAAA".into(), "upgrade"),
            (format!("{SITE}#top"), "not a discpark link"),
            (SITE.into(), "no part after"),
        ] {
            assert!(refusal(&link).contains(cause), "{cause}: {}", refusal(&link));
        }
        assert!(pack(SITE, &" ".repeat(MAX_TEXT_BYTES + 1)).is_err());
    }

    #[test]
    fn a_site_is_read_as_it_is_typed() {
        for (typed, site) in [
            (" example.org/my park/ ", "https://example.org/my%20park/"),
            ("HTTP://example.org/?a=b#v1-AAAA", "http://example.org/?a=b"),
            ("localhost:8000", "http://localhost:8000"),
        ] {
            assert_eq!(site_from(typed).unwrap(), site);
        }
        assert!(["", "#v1-A", "file:///index.html", "/srv/www"].iter().all(|typed| site_from(typed).is_err()));
    }
}
