"""French and English. Source text is English; `locale/fr/*.po` holds the French."""

import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from string import Formatter

LANGUAGES = ("en", "fr")

_host_language: ContextVar[str] = ContextVar("host_language", default="en")


def current_language() -> str:
    """The user's SUPERCAB_LANGUAGE setting if there is one, else the host's language."""
    setting = os.environ.get("SUPERCAB_LANGUAGE", "")[:2].lower()
    return setting if setting in LANGUAGES else _host_language.get()


@contextmanager
def speaking(locale: str) -> Iterator[None]:
    """Follow a host's locale, such as "fr-CA". One that we lack gives English."""
    language = locale[:2].lower()
    token = _host_language.set(language if language in LANGUAGES else "en")
    try:
        yield
    finally:
        _host_language.reset(token)


def tr(text: str, /, **values: object) -> str:
    """`text` in the current language, with its {fields} filled in.

    Pass a literal, or a constant wrapped in `translatable`, so that the tests can find it.
    """
    translated = translation(text, current_language())
    return _Filler().vformat(translated, (), values) if values else translated


def with_decimal_mark(number: str) -> str:
    """A written number, with a comma for its point in French."""
    return number.replace(".", ",") if current_language() == "fr" else number


class _Filler(Formatter):
    def format_field(self, value: object, format_spec: str) -> str:
        text = format(value, format_spec)
        return with_decimal_mark(text) if isinstance(value, float) else text


def translatable(text: str, /) -> str:
    """Mark a constant that is given to `tr` later, once the language is known."""
    return text


def translation(text: str, language: str) -> str:
    """`text` in a given language."""
    return text if language == "en" else catalogue(language).get(text, text)


def by_translation(texts: Collection[str]) -> dict[str, str]:
    """Each of the English `texts`, by its spelling in every language."""
    return {translation(text, language): text for language in LANGUAGES for text in texts}


@cache
def catalogue(language: str) -> dict[str, str]:
    """Every translation into `language`, by its English text."""
    import polib

    paths = sorted((Path(__file__).parent / "locale" / language).glob("*.po"))
    return {
        entry.msgid: entry.msgstr
        for path in paths
        for entry in polib.pofile(str(path), encoding="utf-8")
        if entry.msgstr
    }
