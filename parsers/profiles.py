"""Loading lab profiles, and choosing the one that fits a file."""

import tomllib
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from pydantic import ValidationError

from parsers.layout.roles import FACTS, tags_for
from parsers.layout.vocabulary import fold
from schemas.profile import Profile


def load_profiles(paths: Iterable[Path | str]) -> list[Profile]:
    """One profile a TOML file; a folder gives all of its files. Raises ValueError on a bad one."""
    return [
        _load(file)
        for path in map(Path, paths)
        for file in (sorted(path.glob("*.toml")) if path.is_dir() else [path])
    ]


def _load(file: Path) -> Profile:
    try:
        profile = Profile(**{"name": file.stem} | tomllib.loads(file.read_text("utf-8-sig")))
        for role in (profile.columns | profile.labels).values():
            tags_for(role)
        if unknown := sorted(profile.facts.keys() - FACTS.names):
            raise ValueError(f"{unknown[0]!r} is not a fact; use one of {sorted(FACTS.names)}")
    except ValidationError as error:
        problems = (f"{'.'.join(map(str, e['loc']))}: {e['msg']}" for e in error.errors())
        raise ValueError(f"profile {file}: {'; '.join(problems)}") from error
    except (OSError, ValueError) as error:
        raise ValueError(f"profile {file}: {error}") from error
    if not profile.match_path and not profile.match_text:
        raise ValueError(
            f'profile {file}: give match_path or match_text; match_path = "*" fits all'
        )
    return profile


def choose_profile(profiles: Sequence[Profile], path: str, text: str = "") -> Profile:
    """The first profile whose conditions all hold, or the default."""
    if not profiles:
        return Profile()
    path = "/" + fold(path.replace("\\", "/"))
    text = _plain(text)
    for profile in profiles:
        if profile.match_path and not fnmatchcase(
            path, "*/" + fold(profile.match_path).lstrip("/")
        ):
            continue
        if all(_plain(wanted) in text for wanted in profile.match_text):
            return profile
    return Profile()


def _plain(text: str) -> str:
    return " ".join(fold(text).split())
