"""What the user sees of a command: its questions, its progress and its message."""

import time
from collections.abc import Sequence

from supercab_py.commands.questions import Question
from supercab_py.errors import Cancelled
from supercab_py.hosts.calc.remote import Office, Uno, assign, enum, typed
from supercab_py.language import tr

# In Calc's dialog units, of which a letter takes about 4 by 8.
_WIDTH, _MARGIN, _LINE, _FIELD, _BUTTON_WIDTH = 230, 8, 9, 14, 50
_INNER = _WIDTH - 2 * _MARGIN
_LETTERS_A_LINE = 58
_OK, _CANCEL = 1, 2
_YES_OR_NO, _NO_BY_DEFAULT, _ANSWERED_YES = 3, 0x50000, 2
_SECONDS_BEFORE_PROGRESS, _SECONDS_BETWEEN_UPDATES = 0.5, 0.1
# com.sun.star.lang.SystemDependent: Windows, macOS and X11 or Wayland.
_WINDOW_SYSTEMS = (1, 5, 6)


class Screen:
    """The window of a document. Where nobody can see it, nothing waits for an answer."""

    def __init__(self, office: Office, document: Uno, title: str) -> None:
        self._office = office
        self._title = title
        self._toolkit = office.service("awt.Toolkit")
        controller = document.getCurrentController()
        self._window = controller and controller.getFrame().getContainerWindow()
        self._progress: Uno = None
        self._next_update = time.monotonic() + _SECONDS_BEFORE_PROGRESS

    @property
    def is_watched(self) -> bool:
        return bool(self._window and self._window.isVisible() and not self._is_headless())

    def tell(self, message: str, *, is_error: bool = False) -> None:
        if not self.is_watched:
            return
        kind = enum("awt.MessageBoxType", "WARNINGBOX" if is_error else "INFOBOX")
        self._toolkit.createMessageBox(self._window, kind, _OK, self._title, message).execute()

    def confirm(self, message: str) -> None:
        """Raises Cancelled unless the user says yes. Only a Calc with no display does not ask."""
        if self._window and self._is_headless():
            return
        kind, buttons = enum("awt.MessageBoxType", "WARNINGBOX"), _YES_OR_NO | _NO_BY_DEFAULT
        box = self._toolkit.createMessageBox(self._window, kind, buttons, self._title, message)
        if box.execute() != _ANSWERED_YES:
            raise Cancelled
        self._next_update = time.monotonic() + _SECONDS_BEFORE_PROGRESS

    def ask(self, summary: str, questions: Sequence[Question]) -> dict[str, str]:
        """The answers by name. Raises Cancelled."""
        if not questions or not self.is_watched:
            return {}
        form = _Form(self._office, self._title)
        form.add_text(summary)
        form.top += _MARGIN // 2
        for question in questions:
            form.add_text(question.prompt)
            form.add_field(question)
        form.add_button("ok", tr("OK"), 2, PushButtonType=_OK, DefaultButton=True)
        form.add_button("cancel", tr("Cancel"), 1, PushButtonType=_CANCEL)
        dialog = form.create(self._toolkit, self._window)
        try:
            if not dialog.execute():
                raise Cancelled
            fields = {each.name: dialog.getControl(f"answer {each.name}") for each in questions}
            return {
                each.name: (field.getSelectedItem if each.choices else field.getText)()
                for each, field in zip(questions, fields.values(), strict=True)
            }
        finally:
            dialog.dispose()
            self._next_update = time.monotonic() + _SECONDS_BEFORE_PROGRESS

    def show_progress(self, share_done: float) -> None:
        """Raises Cancelled once the user has pressed the button."""
        if time.monotonic() < self._next_update:
            return
        self._next_update = time.monotonic() + _SECONDS_BETWEEN_UPDATES
        if self._progress is None:
            if not self.is_watched:
                self._next_update = float("inf")
                return
            self._open_progress()
        self._progress.getControl("bar").setValue(round(100 * share_done))
        self._toolkit.processEventsToIdle()
        if self._progress.getControl("cancel").getModel().State:
            raise Cancelled

    def end_progress(self) -> None:
        if self._progress is not None:
            self._window.setEnable(True)
            self._progress.dispose()
            self._progress = None

    def _open_progress(self) -> None:
        form = _Form(self._office, self._title)
        form.add_text(tr("Calculating..."))
        form.add("ProgressBar", "bar", _FIELD)
        # A button that stays down can be read later, and needs no listener.
        form.add_button("cancel", tr("Cancel"), 1, Toggle=True)
        self._progress = form.create(self._toolkit, self._window, closeable=False)
        # Edits were worked out from a snapshot: the sheet must not change under them.
        self._window.setEnable(False)
        self._progress.setEnable(True)
        self._progress.setVisible(True)

    def _is_headless(self) -> bool:
        # With no display, a window has no counterpart in the system.
        handles = (self._window.getWindowHandle(b"", system) for system in _WINDOW_SYSTEMS)
        return not any(getattr(handle, "DisplayPointer", handle) for handle in handles)


class _Form:
    """A dialog, laid out from top to bottom."""

    def __init__(self, office: Office, title: str) -> None:
        self._office = office
        self._model = office.service("awt.UnoControlDialogModel")
        self._model.Title = title
        self.top = _MARGIN

    def add(self, kind: str, name: str, height: int, **properties: object) -> Uno:
        control = self._place(kind, name, _MARGIN, _INNER, height, properties)
        self.top += height + (2 if kind == "FixedText" else _MARGIN)
        return control

    def add_text(self, text: str) -> None:
        lines = len(text) // _LETTERS_A_LINE + 1
        self.add(
            "FixedText", f"text {self.top}", lines * _LINE, Label=text, MultiLine=True, NoLabel=True
        )

    def add_field(self, question: Question) -> None:
        name = f"answer {question.name}"
        if not question.choices:
            kind = "FileControl" if question.wants_file else "Edit"
            self.add(kind, name, _FIELD, Text=question.default)
            return
        field = self.add("ListBox", name, _FIELD, Dropdown=True, StringItemList=question.choices)
        chosen = [at for at, choice in enumerate(question.choices) if choice == question.default]
        field.setPropertyValue("SelectedItems", typed("[]short", chosen))

    def add_button(self, name: str, label: str, from_right: int, **properties: object) -> None:
        left = _WIDTH - from_right * (_BUTTON_WIDTH + _MARGIN)
        self._place("Button", name, left, _BUTTON_WIDTH, _FIELD, {"Label": label, **properties})

    def create(self, toolkit: Uno, parent: Uno, closeable: bool = True) -> Uno:
        assign(self._model, Width=_WIDTH, Height=self.top + _FIELD + _MARGIN, Closeable=closeable)
        dialog = self._office.service("awt.UnoControlDialog")
        dialog.setModel(self._model)
        dialog.setVisible(False)
        dialog.createPeer(toolkit, parent)
        around, own = parent.getPosSize(), dialog.getPosSize()
        left, top = (around.Width - own.Width) // 2, (around.Height - own.Height) // 3
        dialog.setPosSize(left, top, 0, 0, 3)
        return dialog

    def _place(
        self, kind: str, name: str, left: int, width: int, height: int, extra: dict[str, object]
    ) -> Uno:
        control = self._model.createInstance(f"com.sun.star.awt.UnoControl{kind}Model")
        assign(control, PositionX=left, PositionY=self.top, Width=width, Height=height, **extra)
        self._model.insertByName(name, control)
        return control
