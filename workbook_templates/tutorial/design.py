"""Lessons 11 and 12: the redundancy formulas, and optimisation."""

from itertools import product

from supercab_py.commands.forms import look
from supercab_py.commands.workbook.graphics import Axis, Chart, Series
from supercab_py.language import tr
from workbook_templates.architecture import add_column, add_goal, architecture
from workbook_templates.study import WHOLE, Figure, Input, column, say
from workbook_templates.tutorial.lesson import Course

_MOST_UNITS = 3


def _redundancy(course: Course) -> None:
    page = course.open(
        ("Redundancy", "Redondance"),
        ("The redundancy formulas", "Les formules de redondance"),
        (
            "For M units needed out of N, the chain is always the same, so a function builds it. "
            "In an active redundancy all the units work and age. In a passive one the spares wait, "
            "at a lower rate. Other REDONDANCE functions add a switching time, repairs, refusals "
            "to start and a stock: the template Redundancy compares them all.",
            "Pour M unités nécessaires sur N, la chaîne est toujours la même : une fonction la "
            "construit. En redondance active, toutes les unités travaillent et vieillissent. En "
            "passive, les secours attendent, à un taux plus faible. D'autres fonctions REDONDANCE "
            "ajoutent commutation, réparations, refus de démarrage et stock : le modèle Redondance "
            "les compare toutes.",
        ),
        exercise=(
            "lengthen the mission to 8000 h. A vote of 2 out of 3 is then worse than a single "
            "unit.",
            "portez la mission à 8000 h. Un vote 2 sur 3 est alors moins bon qu'une unité seule.",
        ),
    )
    page.inputs(
        Input("Failure rate (/h)", "Taux de défaillance (/h)", "rate_on taux_on", 1e-4),
        Input("Mission (h)", "Mission (h)", "flight vol", 3000),
    )
    one = "EXP(-rate_on*flight)"
    designs = [
        ("One unit", "Une unité", "ACTIVE(1,1,rate_on,@)", one),
        ("Active 1/2", "Active 1/2", "ACTIVE(1,2,rate_on,@)", f"1-(1-{one})^2"),
        ("Passive 1/2", "Passive 1/2", "PASSIVE(1,2,rate_on,0,@)", f"{one}*(1+rate_on*flight)"),
        ("Active 2/3", "Active 2/3", "ACTIVE(2,3,rate_on,@)", f"3*{one}^2-2*{one}^3"),
    ]
    page.results(
        *(
            Figure(
                english, french, f"=REDONDANCE_{call}".replace("@", "flight"), by_hand=f"={hand}"
            )
            for english, french, call, hand in designs
        )
    )
    formulas = {say(english, french): f"=REDONDANCE_{call}" for english, french, call, _ in designs}
    title = say("Four designs with no repair", "Quatre architectures sans réparation")
    page.plot(title, say("Reliability", "Fiabilité"), "2/rate_on", formulas, ceiling=1)


def _optimisation(course: Course) -> None:
    page = course.open(
        ("Optimisation", "Optimisation"),
        ("The best design for a budget", "La meilleure architecture pour un budget"),
        (
            "A radio and a computer are in series, each with one to three active units. The nine "
            "designs are listed below. Only those that no cheaper design beats are worth a look: "
            "they form the frontier. Twenty such blocks make billions of designs, and Optimise "
            "finds their frontier without listing them.",
            "Une radio et un calculateur sont en série, chacun avec une à trois unités actives. "
            "Les neuf solutions sont listées ci-dessous. Seules comptent celles qu'aucune moins "
            "chère ne bat : elles forment la frontière. Vingt blocs font des milliards de "
            "solutions, et Optimiser trouve leur frontière sans les énumérer.",
        ),
        exercise=(
            "select the table at the foot of this sheet and click Optimise. It finds the same "
            "design.",
            "sélectionnez le tableau au bas de cette feuille et cliquez sur Optimiser. Il trouve "
            "la même solution.",
        ),
    )
    page.inputs(
        Input("MTTF of a radio (h)", "MTTF d'une radio (h)", "radio_life vie_radio", 40000),
        Input("MTTF of a computer (h)", "MTTF d'un calculateur (h)", "cpu_life vie_calc", 90000),
        Input("Price of a radio", "Prix d'une radio", "radio_price prix_radio", 5000),
        Input("Price of a computer", "Prix d'un calculateur", "cpu_price prix_calc", 2000),
        Input("Time in service (h)", "Durée de service (h)", "service service", 20000),
        Input("Money to spend", "Somme disponible", "money disponible", 16000),
    )
    cost, measure = say("Total price", "Prix total"), say("Reliability", "Fiabilité")
    affordable = say("If affordable", "Si abordable")
    results = page.results_later(1)
    rows = []
    for row, (radios, computers) in enumerate(
        product(range(1, _MOST_UNITS + 1), repeat=2), page.row + 1
    ):
        rows.append(
            [
                f"{radios} + {computers}",
                f"={radios}*radio_price+{computers}*cpu_price",
                f"=REDONDANCE_ACTIVE(1,{radios},1/radio_life,service)"
                f"*REDONDANCE_ACTIVE(1,{computers},1/cpu_life,service)",
                f'=IF(B{row}<=money,C{row},"")',
            ]
        )
    headers = {
        say("Radios + computers", "Radios + calculateurs"): look.LABEL,
        cost: WHOLE,
        measure: look.PROBABILITY,
        affordable: look.PROBABILITY,
    }
    body = page.table(headers, rows)
    best = f"=MAX({column(body, 3).reference()})"
    results(Figure("Best reliability for that money", "Meilleure fiabilité pour cette somme", best))
    points = Series(measure, column(body, 1), column(body, 2), look.colour(0), False, True)
    title = say("The nine designs", "Les neuf solutions")
    page.chart(Chart("scatter", title, (points,), Axis(cost, "#,##0"), Axis(measure)), 6)
    page.skip_output()
    blocks = [["Radio", "=radio_life"], [say("Computer", "Calculateur"), "=cpu_life"]]
    table = architecture(page, tr("SYSTEM"), [[*each, None, "Active 1/1"] for each in blocks])
    table = add_column(page, table, tr("Unit cost"), ["=radio_price", "=cpu_price"])
    table = add_column(page, table, say("Max units", "Unités max"), [_MOST_UNITS] * 2)
    page.study.type(table.offset(table.rows + 1, 1), [["=service"]], look.LINKED)
    add_goal(page, budget="=money")


LESSONS = (_redundancy, _optimisation)
