"""A satellite in three architecture tables, joined by a level N+1 with degraded modes."""

from collections.abc import Sequence

from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Content
from supercab_py.language import tr
from workbook_templates.architecture import architecture
from workbook_templates.study import AXIS, Figure, Input, Page, Study, column, ref, say
from workbook_templates.summary import Summary

_STEPS = 4


def build(study: Study) -> None:
    summary = Summary(
        study,
        say("An observation satellite and its modes", "Un satellite d'observation et ses modes"),
        say(
            "A platform (A) carries an imager (B) and a radiometer (C), and nothing is repaired. "
            "The mission is nominal with both instruments, and goes on, degraded, with one. Each "
            "part has its table of equipment on a sheet of its own, and the sheet Modes joins "
            "them. Rates are live. After changing a redundancy, click Process, then Block diagram.",
            "Une plate-forme (A) porte un imageur (B) et un radiomètre (C), sans réparation. La "
            "mission est nominale avec les deux instruments, et continue, dégradée, avec un seul. "
            "Chaque partie a son tableau sur sa feuille, et la feuille Modes les réunit. Les taux "
            "sont suivis. Après avoir changé une redondance, cliquez sur Traitement, puis sur "
            "Diagramme de fiabilité.",
        ),
    )
    summary.inputs(
        Input("Mission (years)", "Mission (ans)", "mission mission", 8),
    )
    page = Page(
        study,
        "Modes",
        say("The nominal and degraded modes", "Les modes nominal et dégradés"),
        say(
            "Each condition is an expression over the letters of the tables: * is and, + is or.",
            "Chaque condition est une expression des lettres des tableaux : * est le et, + le ou.",
        ),
    )
    tables = [_table(study, letter, *part) for letter, part in zip("ABC", _parts(), strict=True)]
    modes = {
        ("Both instruments", "Deux instruments"): "A*B*C",
        ("One at least", "Au moins un"): "A*(B+C)",
        ("Platform alive", "Plate-forme en vie"): "A",
    }
    level = page.lay("upper-level", modes=len(modes))
    conditions = Block(level)
    for row, (names, expression) in enumerate(modes.items(), 1):
        conditions.put(row, 0, f"{tr('Logical condition')} ({say(*names)}) :", look.LABEL)
        conditions.put(row, 1, expression, look.INPUT)
    study.put(conditions)
    page.widen({1: 18})
    for anchor in (*tables, level):
        study.run("process", anchor)
    study.run("diagram", level)
    _summarise(summary, level, list(modes))


def _parts() -> list[tuple[str, list[list[Content]]]]:
    """Rows of name, FIT, Nb, type, FIT when off, and use."""
    series, use, _ = tr("Series"), 0.3, None
    platform = [
        [say("Solar array drive", "Mécanisme du panneau"), 60, 2, series],
        [say("Battery string", "Branche de batterie"), 150, _, "Active 7/8"],
        [say("Processor", "Processeur"), 1200],
        [say("Converter", "Convertisseur"), 300],
        [say("Computer", "Calculateur"), _, _, "Passive 1/2"],
        [say("Reaction wheel", "Roue à inertie"), 700, _, "Active 3/4"],
        [say("Star tracker", "Viseur d'étoiles"), 900, _, "Passive 2/3"],
        [say("Transponder", "Transpondeur"), 1100, _, "Passive 1/2"],
    ]
    imager = [
        [say("Focal plane", "Plan focal"), 5000, _, series, _, use],
        [say("Video chain", "Chaîne vidéo"), 2500, _, "Passive 4/5", _, use],
        [say("Mass memory", "Mémoire de masse"), 1800, _, "Active 3/4"],
    ]
    radiometer = [
        [say("Scan mechanism", "Mécanisme de balayage"), 2500, _, series],
        [say("Receiver", "Récepteur"), 1400, _, "Active 2/3"],
        [say("Cooler", "Refroidisseur"), 3000, _, "Passive 1/2", 150],
    ]
    return [
        (say("Platform", "Plate-forme"), platform),
        (say("Imager", "Imageur"), imager),
        (say("Radiometer", "Radiomètre"), radiometer),
    ]


def _table(study: Study, letter: str, name: str, rows: Sequence[Sequence[Content]]) -> Area:
    page = Page(study, name, say(f"Table {letter}: {name}", f"Tableau {letter} : {name}"))
    table = architecture(page, f"{letter} - {name}", rows, rates="FIT", unit="year")
    for label, formula in (("T", "=mission"), (tr("Step"), f"=mission/{_STEPS}")):
        study.type(page.find(f"{label} :").offset(0, 1), [[formula]], look.LINKED)
    return table


def _summarise(summary: Summary, level: Area, modes: Sequence[tuple[str, str]]) -> None:
    """The level's results lie beside it, with a column for each time."""
    cells = summary.study.snapshot().sheet(level.sheet).cells
    first = min(index for row, index in cells if row == level.row and index > level.column + 1)
    corner = level._replace(column=first)
    summary.results(
        Figure(
            "Reliability at (years)",
            "Fiabilité à (ans)",
            "=" + ref(corner.offset(0, _STEPS)),
            look.RESULT,
        ),
        *(Figure(*names, "=" + ref(corner.offset(n, _STEPS))) for n, names in enumerate(modes, 1)),
    )
    years, names = say("Time (years)", "Temps (ans)"), [say(*each) for each in modes]
    body = summary.table(
        {years: AXIS} | dict.fromkeys(names, look.PROBABILITY),
        [
            ["=" + ref(corner.offset(row, step)) for row in range(len(modes) + 1)]
            for step in range(_STEPS + 1)
        ],
    )
    curves = [(name, column(body, index)) for index, name in enumerate(names, 1)]
    title = say("Reliability of each mode", "Fiabilité de chaque mode")
    measure = say("Reliability", "Fiabilité")
    summary.chart(look.curve_chart(title, years, measure, column(body, 0), curves, 1), 6)
