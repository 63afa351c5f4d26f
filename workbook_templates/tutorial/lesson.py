"""How each lesson opens: a numbered sheet, its text, and an exercise."""

from supercab_py.commands.forms import look
from supercab_py.commands.workbook.edits import Style
from workbook_templates.study import Page, Study, say

_EXERCISE = Style(bold=True, font_colour=look.colour(0))

# In English, then in French.
Text = tuple[str, str]


class Course:
    """`lessons` holds the name and the title of each sheet so far."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self.lessons: list[tuple[str, str]] = []

    def open(self, tab: Text, title: Text, *paragraphs: Text, exercise: Text) -> Page:
        number = len(self.lessons) + 1
        name = f"{number} {say(*tab)}"
        self.lessons.append((name, say(*title)))
        texts = (say(*each) for each in paragraphs)
        page = Page(self._study, name, f"{number}. {say(*title)}", *texts)
        page.explain(say("Try it: ", "À vous : ") + say(*exercise), style=_EXERCISE)
        return page
