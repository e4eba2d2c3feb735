//! Formats that are not read, each known by how it starts, so that it can be refused by its name.

use crate::error::{Error, bad_input};

const TO_CSV: &str = "save its points as CSV";
const UNPACK: &str = "unpack it first";
const MEASURE: &str = "measure its centres first, as with ImageJ, and give their table";

/// Each format is listed with its first bytes, its name, and what to do with it.
const BINARY: [(&[u8], &str, &str); 25] = [
    (b"PK\x03\x04", "a ZIP archive, such as a workbook (.xlsx, .ods) or NumPy's .npz", "save it as CSV or .npy"),
    (b"\xD0\xCF\x11\xE0", "an Excel workbook (.xls)", TO_CSV),
    (b"\x1F\x8B", "a gzip archive", UNPACK),
    (b"BZh", "a bzip2 archive", UNPACK),
    (b"\xFD7zXZ", "an xz archive", UNPACK),
    (b"\x28\xB5\x2F\xFD", "a Zstandard archive", UNPACK),
    (b"7z\xBC\xAF", "a 7-Zip archive", UNPACK),
    (b"\x89PNG", "a PNG picture", MEASURE),
    (b"\xFF\xD8\xFF", "a JPEG picture", MEASURE),
    (b"GIF8", "a GIF picture", MEASURE),
    (b"II*\0", "a TIFF picture", MEASURE),
    (b"MM\0*", "a TIFF picture", MEASURE),
    (b"BM", "a BMP picture", MEASURE),
    (b"\x89HDF", "an HDF5 file", TO_CSV),
    (b"CDF", "a NetCDF file", TO_CSV),
    (b"MATLAB", "a MATLAB .mat file", TO_CSV),
    (b"PAR1", "a Parquet file", TO_CSV),
    (b"ARROW1", "an Arrow or Feather file", TO_CSV),
    (b"SQLite format", "an SQLite database or a GeoPackage", TO_CSV),
    (b"\0\0\x27\x0A", "a shapefile", TO_CSV),
    (b"LASF", "a LAS point cloud", TO_CSV),
    (b"glTF", "a glTF model", TO_CSV),
    (b"\x54\0\0\0CORD", "a DCD trajectory", TO_CSV),
    (b"\x80\x04", "a Python pickle", TO_CSV),
    (b"\x80\x05", "a Python pickle", TO_CSV),
];
const TEXT: [(&[u8], &str, &str); 9] = [
    (b"%PDF-", "a PDF document", TO_CSV),
    (b"# vtk DataFile", "a VTK file", TO_CSV),
    (b"<VTKFile", "a VTK file", TO_CSV),
    (b"<?xml", "an XML file, such as KML, SVG or VTK", TO_CSV),
    (b"<svg", "an SVG picture", MEASURE),
    (b"<!DOCTYPE", "a web page", TO_CSV),
    (b"<html", "a web page", TO_CSV),
    (b"OFF\n", "an OFF mesh", TO_CSV),
    (b"CRYST1 ", "a PDB file", TO_CSV),
];
/// These formats are known by words anywhere in so many of their first bytes.
const BYTES_JUDGED: usize = 4096;
const MARKED: [(&[u8], &str, &str); 5] = [
    (b"\"FeatureCollection\"", "GeoJSON", TO_CSV),
    (b"\"Feature\"", "GeoJSON", TO_CSV),
    (b"\"MultiPoint\"", "GeoJSON", TO_CSV),
    (b"facet normal", "an STL mesh", TO_CSV),
    (b"\n_atom_site", "a CIF file", TO_CSV),
];

fn refusal(&(_, name, remedy): &(&[u8], &str, &str)) -> Error {
    bad_input!("this is {name}, which is not read: {remedy}")
}

/// Refuses a known binary format. A text may start with the same letters, but has no control codes.
pub(super) fn binary_format(bytes: &[u8]) -> Option<Error> {
    let is_binary = bytes.iter().take(BYTES_JUDGED).any(|&byte| byte < b'\t');
    BINARY.iter().chain(&TEXT).find(|format| is_binary && bytes.starts_with(format.0)).map(refusal)
}

/// Refuses a known format of text, whose numbers would otherwise be taken for rows.
pub(super) fn text_format(text: &str) -> Option<Error> {
    let text = text.trim_start().as_bytes();
    let start = &text[..text.len().min(BYTES_JUDGED)];
    // Words in quotes mark only JSON, since a table may have them as headings.
    let is_marked =
        |mark: &[u8]| (mark[0] != b'"' || text.starts_with(b"{")) && start.windows(mark.len()).any(|word| word == mark);
    let by_start = TEXT.iter().find(|format| text.starts_with(format.0));
    by_start.or_else(|| MARKED.iter().find(|format| is_marked(format.0))).map(refusal)
}
