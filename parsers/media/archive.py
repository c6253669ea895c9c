"""The files inside a zip archive. They are unpacked in memory, so no path can escape."""

from collections import Counter
from collections.abc import Iterator
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from parsers.errors import RejectedFile
from parsers.media.formats import ENCRYPTED
from parsers.media.limits import Budget, PastLimit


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
    if member.flag_bits & 1:
        raise RejectedFile(ENCRYPTED)
    # Python inflates the other methods without a bound, whatever size the member declares.
    if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise RejectedFile("it is packed by an unusual method: zip it again with Deflate")
    budget.check_file_size(member.file_size)
    with archive.open(member) as packed:
        return packed.read(member.file_size + 1)
