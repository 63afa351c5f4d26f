"""Writes the two reference pages from the registries: `python docs/build_reference.py`."""

from pathlib import Path

from supercab_py.commands.reference import command_reference, function_reference

NOTICE = "<!-- Written by docs/build_reference.py from the docstrings. Edit those. -->\n\n"


def pages() -> dict[Path, str]:
    folder = Path(__file__).parent
    return {
        folder / "functions.md": NOTICE + function_reference(),
        folder / "commands.md": NOTICE + command_reference(),
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8", newline="\n")
