"""A DIGGS file's elements, with their lines and their links to one another."""

from xml.etree.ElementTree import Element

from parsers.exchange.fields import Field
from parsers.media.document import Document
from parsers.media.safe_xml import parse_with_lines
from schemas.place import Place


class Tree:
    """Names carry no namespace: DIGGS moves its elements between them with each version."""

    def __init__(self, document: Document) -> None:
        document.budget.spend_cells(document.text.count("<"), "the XML")
        self.root, self._lines = parse_with_lines(document.text)
        self._member = document.member
        self._by_id = {name: each for each in self.root.iter() if (name := each.get("id"))}

    def place(self, element: Element) -> Place:
        return Place(member=self._member, line=self._lines[element])

    def field(self, parent: Element, path: str) -> Field:
        """Blank where the element is absent."""
        name, element = path.rpartition("/")[2], parent.find(path)
        if element is None:
            return Field(name, "", self.place(parent))
        return Field(name, text_of(element) or "", self.place(element), element.get("uom", ""))

    def target(self, link: str | None) -> Element | None:
        return self._by_id.get(link.rpartition("#")[2]) if link else None

    def follow(self, parent: Element | None, *paths: str) -> Element | None:
        """The object that the first such property holds, or else links to."""
        for path in paths:
            for holder in parent.iterfind(path) if parent is not None else ():
                found = holder[0] if len(holder) else self.target(holder.get("href"))
                if found is not None:
                    return found
        return None


def text_of(element: Element | None, path: str = ".") -> str | None:
    text = element.findtext(path) if element is not None else None
    return " ".join((text or "").split()) or None


def name_of(element: Element | None) -> str | None:
    return None if element is None else text_of(element, "name") or element.get("id")
