"""The workbook part: its sheets, its names and its settings."""

import re
from functools import cached_property

from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.evaluation.scope import Table
from supercab_py.commands.workbook.formula_text import strip_prefixes, tokenize
from supercab_py.commands.workbook.snapshot import Name, Sheet, Snapshot
from supercab_py.errors import ModelError, Place
from supercab_py.functions.typed_text import quoted
from supercab_py.hosts.xlsx import archive
from supercab_py.hosts.xlsx.cell_markup import formula_in_file
from supercab_py.hosts.xlsx.markup import (
    Element,
    add,
    child,
    find,
    find_all,
    flag,
    new_root,
    remove,
    rich_text,
    tag,
    unescaped,
)
from supercab_py.hosts.xlsx.package import Package
from supercab_py.hosts.xlsx.styles import Styles, default_styles
from supercab_py.hosts.xlsx.worksheet import Worksheet
from supercab_py.language import tr

_SHEET_NAME = re.compile(r"(?!')[^\\/?*\[\]:\x00-\x1f]{1,31}(?<!')")
_LIKE_R1C1 = re.compile(r"(?:R\d*)?(?:C\d*)?|TRUE|FALSE", re.IGNORECASE)


class Workbook:
    """`sheets` holds the sheets of cells; `entries` lists sheets of charts and macros as well."""

    def __init__(self, package: Package) -> None:
        self.package = package
        self.part = package.links("", "officeDocument")[0].target
        self.root = package.xml(self.part)
        if "purl.oclc.org" in self.root.tag:
            raise archive.other_format(package.path, "Strict Open XML")
        links = {link.id: link for link in package.links(self.part)}
        self.sheets = [
            Worksheet(package, link.target, entry)
            for entry in self.entries
            if (link := links[entry.get(tag("r:id"))]).kind == "worksheet"
        ]
        parts = {sheet.part for sheet in self.sheets}
        names = {sheet.name.casefold() for sheet in self.sheets}
        if not self.sheets or min(len(parts), len(names)) < len(self.sheets):
            raise archive.damaged(package.path)
        self.suffix = _suffix(package.content_type(self.part))
        self.since_1904 = flag(find(self.root, "workbookPr"), "date1904")

    @property
    def entries(self) -> list[Element]:
        return find_all(self.root, "sheets/sheet")

    @cached_property
    def strings(self) -> list[str]:
        tables = self.package.linked(self.part, "sharedStrings")
        return [rich_text(each) for table in tables for each in table.iterchildren(tag("si"))]

    @cached_property
    def styles(self) -> Styles:
        if not self.package.links(self.part, "styles"):
            pattern, root = "xl/styles{}.xml", default_styles()
            self.package.attach(self.part, "styles", pattern, "spreadsheetml.styles", root)
        return Styles(self.package.linked(self.part, "styles")[0])

    def sheet(self, name: str) -> Worksheet:
        """Found as a snapshot finds it, and refused with the same message."""
        known = {sheet.name: sheet for sheet in self.sheets}
        return known[Snapshot(tuple(map(Sheet, known)), Area(name, 1, 1)).sheet(name).name]

    def tables(self, sheet: Worksheet) -> list[Table]:
        return [
            Table(
                root.get("displayName") or root.get("name"),
                sheet.areas(root.get("ref"))[0],
                tuple(unescaped(each.get("name")) for each in find_all(root, "*/tableColumn")),
                int(root.get("headerRowCount", 1)),
                int(root.get("totalsRowCount", 0)),
            )
            for root in self.package.linked(sheet.part, "table")
        ]

    def add_sheet(self, name: str) -> None:
        taken = {entry.get("name").casefold() for entry in self.entries}
        if not _SHEET_NAME.fullmatch(name) or name.casefold() in taken:
            reason = tr(
                "{name} cannot name a new sheet. Choose a name that is free, with at most 31 "
                "characters and none of \\ / ? * [ ] :",
                name=quoted(name),
            )
            raise ModelError(reason)
        if flag(find(self.root, "workbookProtection"), "lockStructure"):
            reason = tr("is protected against new sheets. Unprotect it in Excel or Calc.")
            raise ModelError(reason, Place(str(self.package.path)))
        root = new_root("worksheet", "", "r")
        add(root, "sheetFormatPr", defaultRowHeight=15)
        pattern, kind = "xl/worksheets/sheet{}.xml", "spreadsheetml.worksheet"
        link = self.package.attach(self.part, "worksheet", pattern, kind, root)
        number = max(int(entry.get("sheetId")) for entry in self.entries) + 1
        entry = add(child(self.root, "sheets"), "sheet", name=name, sheetId=number, r_id=link.id)
        self.sheets.append(Worksheet(self.package, link.target, entry))

    @property
    def definitions(self) -> list[Element]:
        return find_all(self.root, "definedNames/definedName")

    def names(self) -> tuple[Name, ...]:
        """The user's names, without those that Excel keeps for itself, such as print areas."""
        sheets = {str(index): entry.get("name") for index, entry in enumerate(self.entries)}
        return tuple(
            Name(
                each.get("name"),
                "=" + strip_prefixes((each.text or "#REF!").removeprefix("=")),
                sheets.get(each.get("localSheetId")),
                flag(each, "hidden"),
            )
            for each in self.definitions
            if not each.get("name").startswith("_xl")
        )

    def define(
        self, name: str, formula: str, *, hidden: bool = False, sheet: Worksheet | None = None
    ) -> None:
        kinds = [token.kind for token in tokenize(name) if not token.qualifier]
        if kinds != ["name"] or _LIKE_R1C1.fullmatch(name) or len(name) > 255:
            reason = tr(
                "{name} cannot be a defined name. Start with a letter, use no space, and avoid "
                "what looks like a cell address.",
                name=quoted(name),
            )
            raise ModelError(reason)
        scope = None if sheet is None else str(self.entries.index(sheet.entry))
        self.undefine(name, scope)
        names, text = child(self.root, "definedNames"), formula_in_file(formula)
        add(names, "definedName", text, name=name, localSheetId=scope, hidden=hidden or None)

    def undefine(self, name: str, scope: str | None = None) -> None:
        for each in self.definitions:
            if each.get("name").casefold() == name.casefold() and each.get("localSheetId") == scope:
                remove(each)
        if find(self.root, "definedNames/definedName") is None:
            remove(find(self.root, "definedNames"))


def _suffix(kind: str) -> str:
    """The extension under which Excel opens a workbook of that content type."""
    return (".xlt" if "template" in kind else ".xls") + ("m" if "macro" in kind else "x")
