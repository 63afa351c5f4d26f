"""The stock of spares of a ground station, as it is and as Optimise would have it."""

from supercab_py.commands.forms import look
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Content
from supercab_py.commands.workbook.graphics import Axis, Chart, Series
from supercab_py.language import tr
from workbook_templates.architecture import add_column, add_goal, architecture
from workbook_templates.study import SHARE, WHOLE, Figure, Input, Page, Study, column, ref, say
from workbook_templates.summary import Summary

_MOST_STOCK = 3
_COLUMNS_READ = 40


def build(study: Study) -> None:
    summary = Summary(
        study,
        say("Which spares for a ground station?", "Quels rechanges pour une station sol ?"),
        say(
            "A failed unit is swapped for a spare within MDT, then comes back from the workshop "
            "after TAT. With no spare left, the station waits. This sheet follows the stocks typed "
            "on the sheet Station: one of everything, to begin with. The sheet Optimisation shows "
            "the cheapest stocks that reach the target. After a change, select the table and "
            "click Optimise; Apply design then writes those stocks in it.",
            "Une unité en panne est échangée en MDT heures, puis revient de l'atelier après TAT. "
            "Sans rechange, la station attend. Cette feuille suit les stocks saisis dans la "
            "feuille Station : un de chaque, pour commencer. La feuille Optimisation donne les "
            "stocks les moins chers qui tiennent l'objectif. Après une modification, sélectionnez "
            "le tableau et cliquez sur Optimiser ; Appliquer la solution y inscrit ces stocks.",
        ),
    )
    summary.inputs(
        Input("Availability wanted", "Disponibilité voulue", "wanted voulue", 0.985),
        Input(
            "Time to swap, MDT (h)", "Durée d'un échange, MDT (h)", "swap_time duree_echange", 24
        ),
    )
    page = Page(
        study, "Station", say("The equipment and its stocks", "Les matériels et leurs stocks")
    )
    rows = _equipment()
    table = architecture(page, "Station", rows, stock="yes")
    table = add_column(page, table, say("Max stock", "Stock max"), [_MOST_STOCK] * len(rows))
    add_goal(page, target="=wanted")
    study.run("process", table)
    study.run("optimise", table)
    _summarise(summary, table, len(rows))


def _equipment() -> list[list[Content]]:
    series, standby = tr("Series"), "Passive 1/2"
    units = [
        (say("Antenna drive", "Moteur d'antenne"), 60_000, 2, series, 4500, 2400),
        (say("Power amplifier", "Amplificateur"), 15_000, None, standby, 9000, 1400),
        (say("Receiver", "Récepteur"), 90_000, None, series, 6500, 700),
        ("Modem", 25_000, None, series, 3000, 1200),
        (say("Computer", "Calculateur"), 9_000, None, series, 1500, 1000),
        (say("Clock", "Horloge"), 400_000, None, series, 8000, 500),
    ]
    return [
        [name, mttf, count, kind, None, None, 1, price, "=swap_time", turnaround]
        for name, mttf, count, kind, price, turnaround in units
    ]


def _summarise(summary: Summary, table: Area, count: int) -> None:
    """The results lie beside the table. They are found by header, since Process may move them."""
    steady = summary.study.snapshot().cell(table.offset(0, table.columns)).value

    def at(row: int, header: object) -> str:
        line = ref(table.offset(row, 0, 1, _COLUMNS_READ))
        headers = ref(table.offset(0, 0, 1, _COLUMNS_READ))
        return f'INDEX({line},1,MATCH("{header}",{headers},0))'

    end = table.rows - 1
    summary.results(
        Figure("Availability", "Disponibilité", "=" + at(end, steady)),
        Figure(
            "Down time in a year (h)",
            "Durée d'arrêt sur un an (h)",
            f"=(1-{at(end, steady)})*8760",
            WHOLE,
        ),
        Figure("Cost, stock included", "Coût, stock compris", "=" + at(end, tr("Cost")), WHOLE),
        Figure(
            "Target reached?",
            "Objectif atteint ?",
            f'=IF({at(end, steady)}>=wanted,"{tr("yes")}","{tr("no")}")',
            look.RESULT,
        ),
    )
    share = tr("Share of failure")
    body = summary.table(
        {
            say("Equipment", "Matériel"): look.LABEL,
            say("Spares held", "En stock"): WHOLE,
            share: SHARE,
        },
        [
            ["=" + at(row, header) for header in ("ELEMENTS", "Stock", share)]
            for row in range(1, count + 1)
        ],
    )
    bars = Series(share, column(body, 0), column(body, 2), look.colour(0))
    title = say("What stops the station", "Ce qui arrête la station")
    summary.chart(Chart("bar", title, (bars,), y_axis=Axis(share, "0%", minimum=0)))
