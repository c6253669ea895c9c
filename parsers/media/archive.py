"""The files inside a zip archive. They are unpacked in memory, so no path can escape."""

from collections import Counter
from collections.abc import Iterator
from copy import copy
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from parsers.errors import RejectedFile
from parsers.media.formats import ENCRYPTED
from parsers.media.limits import Budget, PastLimit

_CHUNK_BYTES = 1_000_000
_HARMLESS_PACKED_BYTES = 50_000  # Deflate shrinks at most a thousandfold


def list_members(archive: ZipFile, depth: int, budget: Budget) -> Iterator[tuple[str, ZipInfo]]:
    """Each member under a name of its own, in name order. The outermost archive has depth 1."""
    if depth > budget.limits.archive_depth:
        fact = f"its archives are nested {depth} deep"
        raise PastLimit(fact, "archive_depth", budget.limits.archive_depth)
    members = [member for member in archive.infolist() if not member.is_dir()]
    budget.spend_members(len(members))
    budget.spend_unpacked(sum(member.file_size for member in members))
    seen: Counter[str] = Counter()
    for member in sorted(members, key=lambda member: member.filename):
        parts = [p for p in member.filename.replace("\\", "/").split("/") if p.strip(".")]
        if not parts or "__MACOSX" in parts or parts[-1].startswith(("~$", ".")):
            continue  # resource forks, lock files and hidden files
        name = "/".join(parts)
        seen[name] += 1
        yield (name if seen[name] == 1 else f"{name} ({seen[name]})"), member


def unpack(archive: ZipFile, member: ZipInfo, budget: Budget) -> bytes:
    _check_method(member)
    budget.check_file_size(member.file_size)
    with archive.open(member) as packed:
        return packed.read(member.file_size + 1)


def check_package(package: ZipFile, budget: Budget) -> None:
    """A workbook's parts, before a reader that unpacks them without looking at their sizes."""
    budget.spend_unpacked(sum(part.file_size for part in package.infolist()))
    for part in package.infolist():
        _check_method(part)
        if part.compress_size > _HARMLESS_PACKED_BYTES and _is_understated(package, part):
            raise RejectedFile(f"its part {part.filename} is larger than it declares")


def _check_method(member: ZipInfo) -> None:
    if member.flag_bits & 1:
        raise RejectedFile(ENCRYPTED)
    # Python inflates the other methods without a bound, whatever size the member declares.
    if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise RejectedFile("it is packed by an unusual method: zip it again with Deflate")


def _is_understated(package: ZipFile, part: ZipInfo) -> bool:
    unbounded = copy(part)
    unbounded.file_size += 2 * _CHUNK_BYTES
    size = 0
    with package.open(unbounded) as packed:
        while size <= part.file_size and (chunk := packed.read(_CHUNK_BYTES)):
            size += len(chunk)
    return size > part.file_size
