"""A link in a workbook may bring a command's answers, but never a file without the user's yes."""

from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest

from supercab_py.commands.registry import Outcome
from supercab_py.hosts.calc import dialogs, menu

YES, NO, CLOSED = 2, 3, 0


@pytest.fixture
def calc(monkeypatch):
    """A Calc with a display, which records its boxes and the commands that it runs."""
    office, ran = MagicMock(), []
    monkeypatch.setattr(menu, "dispatch", lambda *_: None)
    monkeypatch.setattr(menu, "run_command", lambda _, *run: ran.append(run) or Outcome())
    monkeypatch.setattr(dialogs.Screen, "_is_headless", lambda _: False)
    boxes = office.service.return_value.createMessageBox

    def follow(link, click, visible=True):
        document = MagicMock()
        window = document.getCurrentController().getFrame().getContainerWindow()
        window.isVisible.return_value = visible
        boxes.return_value.execute.return_value = click
        return menu.run_from_menu(office, document, link)

    return SimpleNamespace(follow=follow, ran=ran, boxes=boxes)


@pytest.mark.parametrize(
    ("link", "shown"),
    [
        ("share-copy&file=report.xlsx", "file = report.xlsx"),
        ("Share_Copy&file=a.xlsx&FILE=b.xlsx&File=+", "file = b.xlsx"),
        ("share-copy&file=a%0A%E2%80%AEb.xlsx", "file = a??b.xlsx"),
        ("load-library&file=team.txt", "file = team.txt"),
        ("unload-library&library=team", "library = team"),
        ("create-function&overwrite=yes", "library = perso\noverwrite = yes"),
    ],
)
@pytest.mark.parametrize("visible", [True, False])
def test_a_file_is_shown_and_needs_a_yes(calc, link, shown, visible):
    for click in (NO, CLOSED):
        assert calc.follow(link, click, visible) == ("Cancelled. Nothing was changed.", True)
        assert calc.boxes.call_args.args[-1].endswith(shown)
    assert not calc.ran
    assert calc.follow(link, YES, visible) == ("", False)
    assert len(calc.ran) == 1


def test_other_answers_need_no_yes(calc):
    calc.follow("matrix-entry&states=4", NO)
    assert calc.ran == [("matrix-entry", {"states": "4"})]
    assert not calc.boxes.called
