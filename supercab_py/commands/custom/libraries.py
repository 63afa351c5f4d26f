"""The commands that save custom functions in libraries, and choose which libraries are used."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from supercab_py.commands.custom.form import CUSTOM, defined_by
from supercab_py.commands.forms.arguments import on_sheet
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.kinds import Form
from supercab_py.commands.process import chosen_forms
from supercab_py.commands.registry import LIBRARIES, Outcome, Request, command
from supercab_py.commands.workbook.edits import Relink
from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.errors import ModelError, Place
from supercab_py.functions.custom.calls import MARKOV_PERSO, read_call
from supercab_py.functions.custom.definition import TIME, Definition
from supercab_py.functions.custom.form import ARGUMENT
from supercab_py.functions.custom.library import Library, new_library, read_library
from supercab_py.functions.custom.shelf import (
    SUFFIX,
    Shelf,
    libraries_folder,
    list_path,
    read_shelf,
)
from supercab_py.functions.expressions.tokens import listed
from supercab_py.functions.typed_text import quoted
from supercab_py.language import tr

# Windows keeps the names of its devices, whatever the suffix.
_LIBRARY_NAME = re.compile(r"(?!(?:con|prn|aux|nul|com\d|lpt\d)$)\w(?:[\w -]{0,58}\w)?", re.I)


@command("Create function", group=LIBRARIES, icon="FileSave", rank=20)
def create_function(request: Request, library: str = "perso", overwrite: bool = False) -> Outcome:
    """Save the custom function under the cursor in a library, for use in every workbook.

    With the cursor on no form, it saves every function on the sheet. The library is then loaded.

    Args:
        library: The name of the library, a text file in your own folder.
        overwrite: Replace a different function of the same name in that library?
    """
    desk, shelf = Desk(request), _sound_shelf()
    definitions = _chosen_definitions(desk)
    path = _own_library(library)
    saved = read_library(path) if os.path.lexists(path) else new_library(path)
    for definition in definitions:
        _check_sound(saved)
        held = saved.entries.get(definition.name)
        if held and held.definition != definition and not overwrite:
            reason = tr(
                "is already in {path}, with other rules or arguments. Rename it, or agree to "
                "replace it (on a command line: --set overwrite=yes).",
                path=path,
            )
            raise ModelError(reason, Place(definition.name))
        saved = saved.holding(definition)
    names = [each.name for each in definitions]
    desk.say(tr("Saved in {path}: {names}.", path=path, names=listed(names)))
    _say_how_to_call(desk, definitions[0])
    return _outcome(desk, shelf.with_loaded(saved), names, {path: saved.text.encode()})


@command("Load library", group=LIBRARIES, icon="FileOpen", rank=30, reads=("file",))
def load_library(request: Request, file: Path = Path()) -> Outcome:
    """Use the custom functions of a library file, from now on and in every workbook.

    The file is read where it is, so a team can share one.

    Args:
        file: The library file, or the name of a library in your own folder.
    """
    desk, shelf = Desk(request), _sound_shelf()
    if not file.name:
        own = sorted(libraries_folder().glob(f"*{SUFFIX}"))
        raise _choose_among(tr("Give the library file to load."), own, "file")
    path = Path(os.path.realpath(file))
    if not os.path.lexists(path) and _LIBRARY_NAME.fullmatch(str(file).removesuffix(SUFFIX)):
        path = _own_library(str(file))
    library = read_library(path)
    shelf = shelf.with_loaded(library)
    if not library.entries:
        raise ModelError(tr("defines no function. Choose another file."), Place(str(path)))
    desk.say(tr("Loaded from {path}: {names}.", path=path, names=listed(library.names)))
    _say_how_to_call(desk, library.entries[library.names[0]].definition)
    return _outcome(desk, shelf, library.names, {})


@command("Unload library", group=LIBRARIES, icon="FileClose", rank=40)
def unload_library(request: Request, library: str = "") -> Outcome:
    """Stop using a library. Its file is kept, and cells that call its functions show an error.

    Args:
        library: Its name or its path. Leave it empty to see which are loaded.
    """
    desk, shelf = Desk(request), _sound_shelf()
    if not shelf.loaded:
        raise ModelError(tr("No library is loaded."))
    typed = library.strip('"')
    matches = [each for each in shelf.loaded if _is_called(each.path, typed)]
    if len(matches) != 1:
        paths = [each.path for each in matches or shelf.loaded]
        raise _choose_among(tr("Name one loaded library."), paths, "library")
    path = matches[0].path
    desk.say(tr("Unloaded {path}. The file is kept: Load library brings it back.", path=path))
    return _outcome(desk, shelf.without(path), matches[0].names, {})


def _chosen_definitions(desk: Desk) -> list[Definition]:
    found: dict[str, Definition] = {}
    for form in chosen_forms(desk, lambda form: form.kind is CUSTOM):
        definition, place = _tried(desk.book, form), form.anchor.offset(0, 1).place
        if found.setdefault(definition.name, definition) != definition:
            reason = tr("is the name of another form too. Rename one, or select only one.")
            raise ModelError(reason, place)
        if any(each.name.upper() == definition.name for each in desk.book.names):
            reason = tr("is also a defined name, which would hide the function. Rename one.")
            raise ModelError(reason, place)
    if not found:
        raise ModelError(tr("No custom function was found. Lay its form with Function entry."))
    return list(found.values())


def _tried(book: Snapshot, form: Form) -> Definition:
    """Rules that fail with their own trial values are not saved."""
    definition, cells = defined_by(book, form)
    values = {name: book.cell(cell).value for name, cell in cells.items()}
    if all(value is not None for name, value in values.items() if name != TIME):
        with on_sheet({**cells, ARGUMENT: form.area}, form.anchor):
            read_call(book.values(form.area), [*values.values()])
    return definition


def _own_library(name: str) -> Path:
    stem = name.removesuffix(SUFFIX)
    if not _LIBRARY_NAME.fullmatch(stem):
        reason = tr(
            "{name} cannot name a library. Use letters, digits, spaces, - or _.", name=quoted(name)
        )
        raise ModelError(reason, Place("library"))
    # One library, whatever the capitals and the system.
    existing = sorted(libraries_folder().glob(f"*{SUFFIX}"), key=lambda path: path.stem != stem)
    alike = (path for path in existing if path.stem.casefold() == stem.casefold())
    return next(alike, libraries_folder() / f"{stem}{SUFFIX}")


def _is_called(path: Path, typed: str) -> bool:
    by_name = typed.casefold() in (path.stem.casefold(), path.name.casefold())
    return by_name or path in (Path(typed), Path(os.path.realpath(typed)))


def _sound_shelf() -> Shelf:
    shelf = read_shelf()
    if shelf.fault:
        raise shelf.fault
    return shelf


def _check_sound(library: Library) -> None:
    if fault := library.fault:
        advice = tr("The library was left as it is. You can also save in another one.")
        raise ModelError(f"{fault.reason} {advice}", fault.place, fault.code)


def _choose_among(request: str, paths: Sequence[Path], question: str) -> ModelError:
    lines = (f"{path.stem} ({path})" for path in paths)
    return ModelError("\n".join([request, *lines]), Place(question))


def _say_how_to_call(desk: Desk, definition: Definition) -> None:
    call = f'={MARKOV_PERSO.__name__}("{definition.name}";{";".join(definition.arguments)})'
    desk.say(tr("This works at once: {formula}", formula=call))
    desk.say(
        tr(
            'To type {formula} in Excel or Calc, close it, run "supercab install excel" or '
            '"supercab install calc" in a terminal, and start it again. That is needed once for '
            "a new function or new arguments, and not for new rules.",
            formula=f"={definition.usage}",
        )
    )


def _outcome(
    desk: Desk, shelf: Shelf, names: Sequence[str], files: Mapping[Path, bytes]
) -> Outcome:
    """A spreadsheet cannot know that a library changed, so its calls are made again."""
    book, words = desk.book, (MARKOV_PERSO.__name__, *names)
    formulas = [cell.formula or "" for sheet in book.sheets for cell in sheet.cells.values()]
    text = "\n".join([*formulas, *(each.refers_to for each in book.names)]).upper()
    if any(word in text for word in words):
        desk.add(Relink())
    desk.say(tr("In other open workbooks, press F9 (Excel) or Ctrl+Shift+F9 (Calc)."))
    for fault in shelf.faults():
        desk.say(tr("Another library needs mending. {fault}", fault=fault))
    return replace(desk.outcome(), files={**files, list_path(): shelf.listing()})
