"""The parts of a workbook and the links between them. A part never parsed is saved as it came."""

import copy
import itertools
import posixpath
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from lxml import etree

from supercab_py.hosts.xlsx import archive
from supercab_py.hosts.xlsx.markup import NAMESPACES, Element, add, remove
from supercab_py.hosts.zips import pack

_TYPES = "[Content_Types].xml"
_TYPE_PREFIX = "application/vnd.openxmlformats-officedocument."


class Link(NamedTuple):
    """`kind` is the last word of the relationship's type. `target` is a part, or an address."""

    id: str
    kind: str
    target: str


class Package:
    """`path` names the file in messages. The package itself is the part ""."""

    def __init__(self, parts: dict[str, bytes], path: Path) -> None:
        self.path = path
        self.parts = parts
        self._trees: dict[str, Element] = {}
        self._bytes_parsed = 0

    def copy(self) -> "Package":
        twin = Package(dict(self.parts), self.path)
        twin._trees = {name: copy.deepcopy(root) for name, root in self._trees.items()}
        return twin

    def to_bytes(self) -> bytes:
        written = {
            name: etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)
            for name, root in self._trees.items()
        }
        return pack(self.parts | written)

    def xml(self, part: str) -> Element:
        """The root of a part. Changes to it are saved."""
        if part not in self._trees:
            self._bytes_parsed += len(self.parts[part])
            if self._bytes_parsed > archive.MOST_XML_BYTES:
                raise archive.too_large(self.path)
            parser = etree.XMLParser(
                resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
            )
            root = etree.fromstring(self.parts[part], parser)
            # No spreadsheet writes a DTD, and its entities could hide anything.
            if root.getroottree().docinfo.doctype:
                raise archive.damaged(self.path)
            self._trees[part] = root
        return self._trees[part]

    def content_type(self, part: str) -> str:
        types = {each.get("PartName"): each.get("ContentType", "") for each in self.xml(_TYPES)}
        return str(types.get(f"/{part}", ""))

    def links(self, part: str, kind: str | None = None) -> list[Link]:
        if _links_part(part) not in self.parts:
            return []
        found = [
            Link(each.get("Id"), each.get("Type").rpartition("/")[2], self._target(part, each))
            for each in self.xml(_links_part(part))
        ]
        return [link for link in found if kind in (None, link.kind)]

    def linked(self, part: str, kind: str) -> list[Element]:
        """The roots of the parts of one kind that `part` links to."""
        return [self.xml(link.target) for link in self.links(part, kind)]

    def _target(self, part: str, link: Element) -> str:
        target: str = link.get("Target")
        if link.get("TargetMode") == "External":
            return target
        name = posixpath.normpath(posixpath.join("/", posixpath.dirname(part), target)).lstrip("/")
        if name in self.parts:
            return name
        plain = unquote(name).casefold()
        return next((each for each in self.parts if unquote(each).casefold() == plain), name)

    def attach(
        self, owner: str, kind: str, pattern: str, content_type: str, content: Element
    ) -> Link:
        """Add a part (a root or bytes), named by the first free number in `pattern`."""
        taken = {name.casefold() for name in self.parts}
        numbered = (pattern.format(number) for number in itertools.count(1))
        name = next(each for each in numbered if each.casefold() not in taken)
        self._store(name, content)
        full_type = content_type if "/" in content_type else f"{_TYPE_PREFIX}{content_type}+xml"
        add(self.xml(_TYPES), "types:Override", PartName=f"/{name}", ContentType=full_type)
        if _links_part(owner) not in self.parts:
            root = etree.Element(
                f"{{{NAMESPACES['rel']}}}Relationships", nsmap={None: NAMESPACES["rel"]}
            )
            self._store(_links_part(owner), root)
        links = self.xml(_links_part(owner))
        used = {link.get("Id") for link in links}
        free = next(key for number in itertools.count(1) if (key := f"rId{number}") not in used)
        target = posixpath.relpath(f"/{name}", f"/{posixpath.dirname(owner)}")
        add(links, "rel:Relationship", Id=free, Type=f"{NAMESPACES['r']}/{kind}", Target=target)
        return Link(free, kind, name)

    def detach(self, owner: str, link: Link) -> None:
        """Remove a link, and the parts that nothing else links to."""
        remove(next(each for each in self.xml(_links_part(owner)) if each.get("Id") == link.id))
        part = link.target
        others = (other.target for name in ["", *self.parts] for other in self.links(name))
        if part not in self.parts or part in others:
            return
        for inner in self.links(part):
            self.detach(part, inner)
        for name in (part, _links_part(part)):
            self.parts.pop(name, None)
            self._trees.pop(name, None)
            for override in list(self.xml(_TYPES)):
                if override.get("PartName") == f"/{name}":
                    remove(override)

    def _store(self, name: str, content: Element) -> None:
        self.parts[name] = content if isinstance(content, bytes) else b""
        if not isinstance(content, bytes):
            self._trees[name] = content


def _links_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")
