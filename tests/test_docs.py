"""The manual holds together: its links lead somewhere, and the README leads to all of it."""

import re
from collections import Counter
from functools import cache
from itertools import pairwise
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt

ROOT = Path(__file__).resolve().parents[1]
README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").rglob("*.md"))]


@cache
def tokens(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text(encoding="utf-8"))


def links(page):
    """The file and the anchor of each relative link or image."""
    for token in tokens(page):
        for child in token.children or ():
            if child.type in ("link_open", "image"):
                url = urlsplit(child.attrs.get("href", child.attrs.get("src")))
                if not url.scheme:
                    target = page.parent / unquote(url.path) if url.path else page
                    yield target.resolve(), unquote(url.fragment)


def anchors(page):
    """As GitHub names headings: a second "Limits" is `limits-1`."""
    seen = Counter()
    for opening, heading in pairwise(tokens(page)):
        if opening.type == "heading_open":
            text = "".join(child.content for child in heading.children)
            anchor = re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-")
            yield f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor
            seen[anchor] += 1


def broken_links(page):
    return [
        (target.name, anchor)
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_anchor_and_image_resolves(page):
    assert broken_links(page) == []


def test_the_readme_leads_to_every_page_and_image():
    reached, waiting = set(), [README]
    while waiting:
        path = waiting.pop()
        if path in PAGES and path not in reached:
            waiting.extend(target for target, _ in links(path))
        reached.add(path)
    assert {*PAGES, *(ROOT / "docs" / "images").iterdir()} - reached == set()


def test_a_broken_link_is_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# Level N+1\n\n## The `$` row\n\n## Level N+1\n\n"
        "[a](#level-n1) [b](page.md#the--row) [c](#level-n1-1) `[code](none.md)`\n\n"
        "| [d](#level-n1-2) | [e](gone.md) |\n|---|---|\n| ![f](gone.png) | |\n",
        encoding="utf-8",
    )
    assert broken_links(page) == [("page.md", "level-n1-2"), ("gone.md", ""), ("gone.png", "")]
