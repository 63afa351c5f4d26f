import ast
from collections import defaultdict
from string import Formatter

import polib

from supercab_py.errors import ModelError, Place
from supercab_py.language import catalogue, current_language, speaking, tr
from tests.translations import PACKAGE, marked_arguments, user_texts


def fields(text):
    return {(name, style) for _, name, style, _ in Formatter().parse(text) if name}


def test_every_text_has_its_french():
    assert [text for text in user_texts() if text not in catalogue("fr")] == []


def test_no_translation_is_left_over():
    assert sorted(set(catalogue("fr")) - set(user_texts())) == []


def test_a_translation_has_the_fields_of_its_text():
    assert [
        text for text, french in catalogue("fr").items() if fields(text) != fields(french)
    ] == []


def test_a_text_has_one_translation():
    translations = defaultdict(set)
    for path in (PACKAGE / "locale" / "fr").glob("*.po"):
        for entry in polib.pofile(str(path), encoding="utf-8"):
            translations[entry.msgid].add(entry.msgstr)
    assert {text: french for text, french in translations.items() if len(french) > 1} == {}


def test_no_text_is_assembled_before_it_is_translated():
    assembled = [
        f"{path.name}:{argument.lineno}"
        for path in PACKAGE.rglob("*.py")
        for argument in marked_arguments(path)
        if isinstance(argument, ast.JoinedStr | ast.BinOp)
    ]
    assert assembled == []


def test_messages_follow_the_host():
    error = ModelError("?", Place("MAT", 2, 3))
    with speaking("fr-CA"):
        assert str(error).startswith("MAT ligne 2, colonne 3")
    with speaking("de-DE"):
        assert str(error) == "MAT row 2, column 3: ?"


def test_the_setting_wins_over_the_host(monkeypatch):
    monkeypatch.setenv("SUPERCAB_LANGUAGE", "en")
    with speaking("fr-FR"):
        assert current_language() == "en"


def test_a_number_in_a_french_message_has_a_comma_and_a_text_keeps_its_points():
    text = "{name} {number:.3g} {count}"
    with speaking("fr-FR"):
        assert tr(text, name="v1.2", number=0.985, count=1200) == "v1.2 0,985 1200"
    assert tr(text, name="v1.2", number=0.985, count=1200) == "v1.2 0.985 1200"
