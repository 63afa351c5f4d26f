"""Frees our functions from the place where another installation kept them."""

from supercab_py.commands.workbook.formula_text import strip_prefixes
from supercab_py.hosts.excel import ADD_IN
from supercab_py.hosts.xlsx.charts import chart_roots
from supercab_py.hosts.xlsx.markup import Element, find_all, remove, tag
from supercab_py.hosts.xlsx.rules import formulas_in
from supercab_py.hosts.xlsx.workbook import Workbook


def relink(book: Workbook) -> None:
    for formula in _formulas(book):
        formula.text = strip_prefixes(formula.text or "")
    drop_unused_links(book)


def add_in_qualifiers(book: Workbook) -> list[str]:
    """What Excel writes before a call of our add-in, such as "[1]!"."""
    package = book.package
    targets = {link.id: link.target for link in package.links(book.part, "externalLink")}
    entries = find_all(book.root, "externalReferences/externalReference")
    return [
        f"[{rank}]!"
        for rank, entry in enumerate(entries, 1)
        if (target := targets.get(entry.get(tag("r:id"))))
        and any(each.target.casefold().endswith(ADD_IN) for each in package.links(target))
    ]


def drop_unused_links(book: Workbook) -> None:
    """Excel asks about a link to the add-in even if no formula uses it.

    Links are known by their rank, so only the last ones can go.
    """
    package = book.package
    links = {link.id: link for link in package.links(book.part, "externalLink")}
    entries = find_all(book.root, "externalReferences/externalReference")
    while entries:
        link = links[entries[-1].get(tag("r:id"))]
        files = [each.target.casefold() for each in package.links(link.target)]
        if not any("supercab" in name and name.endswith((".xla", ".xlam")) for name in files):
            return
        if any(f"[{len(entries)}]" in (formula.text or "") for formula in _formulas(book)):
            return
        package.detach(book.part, link)
        last = entries.pop()
        remove(last if entries else last.getparent())


def _formulas(book: Workbook) -> list[Element]:
    roots = [sheet.root for sheet in book.sheets] + chart_roots(book.package)
    roots += [table for each in book.sheets for table in book.package.linked(each.part, "table")]
    return [*book.definitions, *(formula for root in roots for formula in formulas_in(root))]
