"""The first sheet of a template: what is studied, the inputs and the key results."""

from supercab_py.commands.forms import look
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Style
from workbook_templates.forms import Laid
from workbook_templates.study import Page, Study, ref, say

_WARNING = Style(bold=True, font_colour=look.DOWN_LINE)


class Summary(Page):
    def __init__(self, study: Study, title: str, *paragraphs: str) -> None:
        advice = say(
            "Yellow cells are yours to change, and blue ones are computed. The figures are "
            "examples: put in your own.",
            "Les cellules jaunes sont à modifier, les bleues sont calculées. Les valeurs sont des "
            "exemples : mettez les vôtres.",
        )
        super().__init__(study, say("Study", "Étude"), title, *paragraphs, advice)
        self._warning = self.cursor.offset(-1)
        self._agreements: list[str] = []

    def process(self, form: Laid) -> None:
        """Process a form, and warn here if it ever outgrows the ranges that this sheet reads."""
        self.study.run("process", form.anchor)
        cells = self.study.snapshot().sheet(form.anchor.sheet).cells
        first = min(where for where, cell in cells.items() if form.mark in (cell.formula or ""))
        result = f"N({ref(Area(form.anchor.sheet, *first))})"
        self._agreements.append(f"ABS({form.witness}-{result})<=1E-9*{result}+1E-14")
        text = say(
            "These results differ from those of Process. If the model has grown, extend the ranges "
            "in this sheet's formulas.",
            "Ces résultats diffèrent de ceux de Traitement. Si le modèle a grandi, étendez les "
            "plages des formules de cette feuille.",
        )
        formula = f'=IF(AND({",".join(self._agreements)}),"","{text}")'
        self.study.type(self._warning, [[formula]], _WARNING)
