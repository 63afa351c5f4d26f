"""A static tree whose leaves are the unavailabilities of Markov models."""

from supercab_py.commands.forms import look
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.graphics import Axis, Chart, Series
from workbook_templates.forms import Laid, matrix
from workbook_templates.study import (
    LINKED_RATE,
    SHARE,
    SMALL,
    Figure,
    Input,
    Page,
    Study,
    column,
    ref,
    say,
)
from workbook_templates.summary import Summary


def build(study: Study) -> None:
    summary = Summary(
        study,
        say("Loss of cooling", "Perte du refroidissement"),
        say(
            "Either of two trains cools the plant, through one heat exchanger. Each train has a "
            "duty pump with a standby, and a diesel for when the grid is lost. What depends on "
            "the order of events is a Markov chain; the tree joins the parts, which are "
            "independent. The grid appears twice in it and is counted once.",
            "Deux voies, dont une suffit, refroidissent l'usine par un seul échangeur. Chacune a "
            "une pompe et son secours, et un diesel en cas de perte du réseau. Ce qui dépend de "
            "l'ordre des événements est une chaîne de Markov ; l'arbre réunit les parties, qui "
            "sont indépendantes. Le réseau y figure deux fois et n'est compté qu'une.",
        ),
    )
    summary.inputs(
        Input(
            "Pump: failure rate (/h)",
            "Pompe : taux de défaillance (/h)",
            "pump_rate taux_pompe",
            5e-4,
        ),
        Input("Pump: repair time (h)", "Pompe : réparation (h)", "pump_time duree_pompe", 72),
        Input("Pump: refusal to start", "Pompe : refus au démarrage", "refusal refus", 0.03),
        Input(
            "Grid: failure rate (/h)",
            "Réseau : taux de défaillance (/h)",
            "grid_rate taux_reseau",
            5e-4,
        ),
        Input("Grid: time to restore (h)", "Réseau : retour (h)", "grid_time duree_reseau", 8),
        Input(
            "Diesel: failure rate (/h)",
            "Diesel : taux de défaillance (/h)",
            "diesel_rate taux_diesel",
            4e-4,
        ),
        Input(
            "Diesel: down time (h)", "Diesel : durée d'arrêt (h)", "diesel_time duree_diesel", 200
        ),
        Input(
            "Exchanger: unavailability",
            "Échangeur : indisponibilité",
            "q_exchanger q_echangeur",
            2e-5,
        ),
    )
    tree = Page(
        study,
        say("Tree", "Arbre"),
        say("The gates and their leaves", "Les portes et leurs feuilles"),
        say(
            "Each leaf is a steady unavailability, so the top is one too.",
            "Chaque feuille est une indisponibilité asymptotique : le sommet aussi.",
        ),
    )
    pumps = _pumps(summary)
    anchor = tree.lay("fault-tree-entry", cuts=6)
    gates, events, leaves = _fill(tree, anchor, f'=MARKOV_MESURE({pumps},"inf","INDISPO")')
    structure = f"{ref(gates)},{ref(events)}"
    with tree.output_under(anchor.offset(0, 0, 14, 7)):
        summary.process(Laid(anchor, structure, f"PROBA_ARBRE({structure})", "PROBA_ARBRE"))
    summary.results(
        Figure(
            "Steady unavailability",
            "Indisponibilité asymptotique",
            f"=PROBA_ARBRE({structure})",
        ),
        Figure(
            "Down time in a year (min)",
            "Durée d'arrêt sur un an (min)",
            f"=PROBA_ARBRE({structure})*8760*60",
            look.DURATION,
        ),
    )
    # In Calc, VLOOKUP finds no text in the result of an add-in.
    ranked = f"IMPORTANCE({structure})"
    measure = say("Criticality", "Criticité")
    body = summary.table(
        {
            say("Leaf", "Feuille"): look.LABEL,
            say("Unavailability", "Indisponibilité"): SMALL,
            measure: SHARE,
        },
        [
            [
                f"={ref(events.offset(row))}",
                f"={ref(events.offset(row, 1))}",
                f"=INDEX({ranked},MATCH(@,INDEX({ranked},0,1),0),5)",
            ]
            for row in range(leaves)
        ],
    )
    bars = Series(measure, column(body, 0), column(body, 2), look.colour(0))
    title = say("Where to act first", "Où agir d'abord")
    summary.chart(Chart("bar", title, (bars,), y_axis=Axis(measure, "0%", minimum=0)))


def _pumps(summary: Summary) -> str:
    page = Page(
        summary.study,
        say("Pumps", "Pompes"),
        say("The pumps of one train", "Les pompes d'une voie"),
        say(
            "The standby does not fail while it waits, but may refuse to start. Each train has "
            "one repairer.",
            "Le secours ne vieillit pas en attente, mais peut refuser de démarrer. Chaque voie a "
            "un réparateur.",
        ),
    )
    states = [
        say("Standby ready", "Secours prêt"),
        say("One failed", "Une en panne"),
        say("Both failed", "Deux en panne"),
    ]
    rates = {
        (1, 2): "=pump_rate*(1-refusal)",
        (1, 3): "=pump_rate*refusal",
        (2, 1): "=1/pump_time",
        (2, 3): "=pump_rate",
        (3, 2): "=1/pump_time",
    }
    form = matrix(page, states, rates, up=2, end=600)
    summary.process(form)
    return form.arguments


def _fill(page: Page, anchor: Area, pumps: str) -> tuple[Area, Area, int]:
    """Returns the form's rows of gates and of events, and how many events are typed."""
    train, power, pump = say("TRAIN", "VOIE"), say("POWER", "ALIM"), say("PUMPS", "POMPES")
    grid, exchanger = say("GRID", "RESEAU"), say("EXCHANGER", "ECHANGEUR")
    gates = [
        [
            say("TOP", "SOMMET"),
            f"{exchanger}+{train}_A*{train}_B",
            say("Loss of cooling", "Perte du refroidissement"),
        ]
    ]
    events = [
        [exchanger, "=q_exchanger", say("Exchanger blocked", "Échangeur bouché")],
        [grid, _unavailability("grid"), say("Loss of the grid", "Perte du réseau")],
    ]
    for side in "AB":
        gates += [
            [
                f"{train}_{side}",
                f"{pump}_{side}+{power}_{side}",
                say(f"Train {side} is lost", f"Perte de la voie {side}"),
            ],
            [
                f"{power}_{side}",
                f"{grid}*DIESEL_{side}",
                say(f"No power on {side}", f"Voie {side} hors tension"),
            ],
        ]
        events += [
            [f"{pump}_{side}", pumps, say("Both pumps failed", "Deux pompes en panne")],
            [f"DIESEL_{side}", _unavailability("diesel"), say("Diesel down", "Diesel en panne")],
        ]
    first_gate, first_event = anchor.offset(4, 0, 10, 2), anchor.offset(4, 4, 10, 2)
    page.study.type(first_gate, gates)
    page.study.type(first_event, events, LINKED_RATE)
    page.widen({1: 32, 2: 25, 4: 13, 6: 25})
    return first_gate, first_event, len(events)


def _unavailability(unit: str) -> str:
    return f'=1-REDONDANCE_REPARABLE(1,1,{unit}_rate,0,"inf",{unit}_time)'
