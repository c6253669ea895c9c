"""A file's format, told by its content."""

import io
import re
from dataclasses import dataclass
from pathlib import PurePosixPath
from zipfile import BadZipFile, ZipFile

from parsers.errors import RejectedFile, SkippedFile
from parsers.media.encoding import Decoded, decode, is_text

ENCRYPTED = "it is encrypted: ask for a copy with no password"
IMAGES = {
    b"\x89PNG\r\n\x1a\n": "png",
    b"\xff\xd8\xff": "jpeg",
    b"II*\0": "tiff",
    b"MM\0*": "tiff",
}
_OLE = b"\xd0\xcf\x11\xe0"
_OTHER_ARCHIVES = {b"7z\xbc\xaf": "7z", b"Rar!\x1a": "RAR", b"\x1f\x8b\x08": "gzip"}
# An unknown file under one of these names is a broken deliverable, not an unrelated file.
_PROMISING = {"xlsx", "xlsm", "xls", "ods", "csv", "tsv", "pdf", "ags", "zip"}
_PROMISING |= {"png", "jpg", "jpeg", "tif", "tiff"}
_AGS4 = re.compile(r'^\s*"?GROUP"?[,;\t]\s*"?\w{1,8}"?[,;\t "]*\n\s*"?HEADING"?[,;\t]', re.M | re.I)
_AGS3 = re.compile(r'^\s*"?\*\*\??\w{1,8}"?[,;\t ]*\n\s*"?\*', re.M)
_HTML = re.compile(r"<(?:!doctype html|html|table)\b", re.IGNORECASE)
_JSON = re.compile(r'\s*(?:\[\s*)?\{\s*["}]')
_HEAD_CHARACTERS = 4096


@dataclass(slots=True)
class Content:
    format: str
    package: ZipFile | None = None  # opened, for xlsx, ods and zip
    decoded: Decoded | None = None  # for formats that are text


def identify(name: str, data: bytes) -> Content:
    """`name` only decides whether an unknown file is broken or unrelated."""
    if not data or (len(data) < _HEAD_CHARACTERS and not data.strip(b" \t\r\n\xef\xbb\xbf")):
        raise RejectedFile("it is empty")
    if data.startswith(b"PK") and data[2:4] in (b"\x03\x04", b"\x05\x06"):
        return _identify_zip(data)
    if data.startswith(_OLE):
        return _identify_ole(name, data)
    if b"%PDF-" in data[:1024]:
        return Content("pdf")
    for start, image in IMAGES.items():
        if data.startswith(start):
            return Content(image)
    for start, archive in _OTHER_ARCHIVES.items():
        if data.startswith(start):
            raise SkippedFile(f"it is a {archive} archive: unpack it, or send a zip archive")
    if is_text(data):
        decoded = decode(data)
        return Content(_identify_text(decoded.text[:_HEAD_CHARACTERS]), decoded=decoded)
    if (suffix := _suffix(name)) in _PROMISING:
        raise RejectedFile(f"it is named .{suffix}, but its content is damaged or of no known type")
    raise SkippedFile("it is not a workbook, text, PDF, image or zip archive")


def _suffix(name: str) -> str:
    return PurePosixPath(name).suffix.lower().lstrip(".")


def _identify_zip(data: bytes) -> Content:
    try:
        package = ZipFile(io.BytesIO(data))
    except BadZipFile:
        raise RejectedFile("it is a workbook or zip archive that is cut short or damaged") from None
    names = {name.lower().replace("\\", "/") for name in package.namelist()}
    if "xl/workbook.xml" in names:
        return Content("xlsm" if "xl/vbaproject.bin" in names else "xlsx", package)
    if "xl/workbook.bin" in names:
        raise RejectedFile("it is a binary workbook (xlsb): save it as xlsx")
    if "[content_types].xml" in names:
        raise SkippedFile("it is an Office document, not a workbook: save it as PDF")
    if {"mimetype", "content.xml"} <= names:
        with package.open("mimetype") as mimetype:
            if b"spreadsheet" not in mimetype.read(100):
                raise SkippedFile("it is an OpenDocument file, not a workbook: save it as PDF")
        with package.open("META-INF/manifest.xml") as manifest:
            if b"encryption-data" in manifest.read(100_000):
                raise RejectedFile(ENCRYPTED)
        return Content("ods", package)
    if {"mimetype", "encrypted-package"} <= names:
        raise RejectedFile(ENCRYPTED)
    return Content("zip", package)


def _identify_ole(name: str, data: bytes) -> Content:
    def has_stream(stream: str) -> bool:
        return f"{stream}\0".encode("utf-16-le") in data

    if has_stream("EncryptedPackage"):
        raise RejectedFile(ENCRYPTED)
    if not has_stream("WordDocument") and any(map(has_stream, ("Workbook", "WORKBOOK", "Book"))):
        return Content("xls")
    if _suffix(name) in _PROMISING and not has_stream("WordDocument"):
        raise RejectedFile("it is an Office file that is cut short or holds no workbook")
    raise SkippedFile("it is an Office document, not a workbook: save it as PDF")


def _identify_text(head: str) -> str:
    if _AGS4.search(head):
        return "ags4"
    if _AGS3.search(head):
        return "ags3"
    if head.lstrip().startswith("<"):
        if re.search(r"<(?:\w+:)?Diggs\b", head):
            return "diggs"
        if _HTML.search(head) and "<Workbook" not in head:
            return "html"
        if "urn:schemas-microsoft-com:office:spreadsheet" in head:
            return "spreadsheet_xml"
        if head.lstrip().startswith("<?xml"):
            raise SkippedFile("it is XML, but neither DIGGS nor a spreadsheet")
    if _JSON.match(head):
        raise SkippedFile("it is JSON, which is not a deliverable's format")
    if head.startswith("{\\rtf"):
        raise SkippedFile("it is an RTF document: save it as PDF")
    return "text"
