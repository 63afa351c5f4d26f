import lxml.html
import pytest

from docs.build_reference import pages
from supercab_py.commands.registry import commands
from supercab_py.functions.registry import cell_functions
from supercab_py.language import speaking, tr
from tests.commands.sheets import Book


def test_the_reference_pages_are_up_to_date():
    for path, text in pages().items():
        assert path.read_text(encoding="utf-8") == text, "run: python docs/build_reference.py"


@pytest.mark.parametrize("language", ["en", "fr"])
def test_help_has_an_example_of_every_function_and_command(language):
    with speaking(language):
        outcome = Book().run("help")
        labels = [tr(entry.label) for entry in commands()]
    page = lxml.html.fromstring(outcome.files[outcome.opens].decode())
    examples = [each.text_content() for each in page.iter("pre")]
    assert set(labels) <= {heading.text for heading in page.iter("h3")}
    for entry in cell_functions():
        assert any(text.startswith("=") and f"{entry.name}(" in text for text in examples), entry
    for entry in commands():
        assert any(text.startswith(f"supercab run {entry.name} ") for text in examples)


def test_every_link_of_the_help_leads_to_a_heading():
    outcome = Book().run("help")
    page = lxml.html.fromstring(outcome.files[outcome.opens].decode())
    assert {link[1:] for link in page.xpath("//a/@href")} == set(page.xpath("//h3/@id"))


def test_french_help_has_the_details_of_a_function():
    with speaking("fr"):
        outcome = Book().run("help")
    assert "la disponibilité moyenne sur [0, T]" in outcome.files[outcome.opens].decode()
