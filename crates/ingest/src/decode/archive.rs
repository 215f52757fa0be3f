//! Taking the one table out of a .gz or a .zip.

use super::limits::{MAX_BYTES, require_small};
use crate::dates::words::is_among;
use crate::{IngestError, Result, excerpt, refuse};
use flate2::read::MultiGzDecoder;
use std::borrow::Cow;
use std::fmt::Display;
use std::io::{Cursor, Read};
use zip::ZipArchive;

/// The limit on archives within archives. A .zip inside a .gz is the most that anyone makes on
/// purpose.
const DEEPEST: usize = 2;
/// The beginnings of the names of files that publishers pack beside a table.
const COMPANIONS: [&str; 6] = [".", "metadata", "readme", "licen", "citation", "notes"];
const NO_TABLES: &str = "pdf htm html md xml doc docx png jpg do r py";

pub(super) type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// Returns the file inside, if `bytes` are a .gz or a .zip that is not a workbook, and otherwise
/// `bytes` themselves.
pub fn unpacked(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    if bytes.len() > MAX_BYTES {
        refuse!("the file is larger than 64 MiB; save only the series you need");
    }
    let mut bytes = Cow::Borrowed(bytes);
    for _ in 0..=DEEPEST {
        let inner = match *bytes {
            [0x1f, 0x8b, ..] => Some(capped(MultiGzDecoder::new(&*bytes))?),
            [b'P', b'K', 3, 4, ..] => {
                only_table(ZipArchive::new(Cursor::new(&*bytes)).map_err(damaged)?)?
            }
            _ => None,
        };
        let Some(inner) = inner else { return Ok(bytes) };
        bytes = Cow::Owned(inner);
    }
    refuse!("the file is an archive within archives; unpack it first")
}

/// Reads to the end, but refuses more than the limit on a file's size.
pub(super) fn capped(reader: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader
        .take(MAX_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(damaged)?;
    require_small(bytes.len() as u128).map(|()| bytes)
}

/// The formats of workbook that are ZIP archives.
pub(super) enum WorkbookFormat {
    Xlsx,
    Xlsb,
    Ods,
}

/// The format of the workbook that `archive` is, if it is one. Parts are named in any letter case
/// and with either slash, and an Office package may give its main part any name.
pub(super) fn workbook_format(archive: &Archive) -> Option<WorkbookFormat> {
    let parts: Vec<String> = (0..archive.len())
        .filter_map(|index| archive.name_for_index(index)?.ok())
        .map(|name| name.to_ascii_lowercase().replace('\\', "/"))
        .collect();
    let has = |name: &str| parts.iter().any(|part| part == name);
    let is_other_document = parts
        .iter()
        .any(|part| part.starts_with("word/") || part.starts_with("ppt/"));
    if has("xl/workbook.bin") {
        Some(WorkbookFormat::Xlsb)
    } else if has("xl/workbook.xml") || (has("_rels/.rels") && !is_other_document) {
        Some(WorkbookFormat::Xlsx)
    } else {
        has("content.xml").then_some(WorkbookFormat::Ods)
    }
}

/// Extracts the archive's only table. Returns `None` if the archive is itself a workbook.
fn only_table(mut archive: Archive) -> Result<Option<Vec<u8>>> {
    if workbook_format(&archive).is_some() {
        return Ok(None);
    }
    let is_table = |path: &String| {
        let name = path.rsplit('/').next().unwrap_or_default().to_lowercase();
        let is_companion =
            COMPANIONS.iter().any(|start| name.starts_with(start)) || name.contains("_metadata");
        !name.is_empty()
            && !is_companion
            && !name
                .rsplit_once('.')
                .is_some_and(|(_, kind)| is_among(kind, NO_TABLES))
    };
    let names = (0..archive.len())
        .filter_map(|index| Some(archive.name_for_index(index)?.ok()?.into_owned()));
    match &names.filter(is_table).collect::<Vec<String>>()[..] {
        [only] => capped(archive.by_name(only).map_err(damaged)?).map(Some),
        [] => refuse!("the ZIP archive holds no table; unpack it, and give the file with the data"),
        several => {
            let shown: Vec<String> = several
                .iter()
                .take(6)
                .map(|name| excerpt(name, 60))
                .collect();
            refuse!(
                "the ZIP archive holds {} tables, such as {}; unpack it, and give one of them",
                several.len(),
                shown.join(", ")
            )
        }
    }
}

fn damaged(cause: impl Display) -> IngestError {
    IngestError(format!(
        "the archive or workbook is damaged or protected ({cause}); download it again"
    ))
}
