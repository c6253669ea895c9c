"""XML, with entities refused and never expanded or fetched."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException, ElementTree

from parsers.errors import RejectedFile


@contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except DefusedXmlException:
        raise RejectedFile("its XML declares entities, which are never expanded") from None
    except ParseError as error:
        raise RejectedFile(f"its XML is broken or cut short: {error}") from None


def parse_xml(xml: bytes) -> Element:
    with _refusing():
        return ElementTree.parse(io.BytesIO(xml)).getroot()


def parse_with_lines(text: str) -> tuple[Element, dict[Element, int]]:
    """The root, with no namespace in any name, and the line on which each element starts."""
    lines: dict[Element, int] = {}

    def make(tag: str, attributes: dict[str, str]) -> Element:
        element = Element(local_name(tag), {local_name(k): v for k, v in attributes.items()})
        lines[element] = parser.parser.CurrentLineNumber + skipped
        return element

    xml = text.lstrip()
    skipped = text.count("\n", 0, len(text) - len(xml))
    parser = ElementTree.XMLParser(target=TreeBuilder(element_factory=make))
    with _refusing():
        parser.feed(xml)
        return parser.close(), lines


def stream_xml(source: IO[bytes]) -> Iterator[tuple[str, Element]]:
    """Each element's `start` and `end`."""
    with _refusing():
        yield from ElementTree.iterparse(source, events=("start", "end"))


def local_name(name: str) -> str:
    return name.rpartition("}")[2]
