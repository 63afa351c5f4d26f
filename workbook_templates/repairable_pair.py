"""Two repairable pumps with a common cause. It is also the workbook of `supercab demo`."""

from supercab_py.commands.forms import look
from workbook_templates.study import Study, say


def build(study: Study) -> None:
    study.introduce(
        say(
            "Two repairable pumps with a common cause",
            "Deux pompes réparables avec une cause commune",
        ),
        say(
            "Both pumps run and one is enough. A share of the failures strikes both at once. "
            "One team repairs.",
            "Les deux pompes tournent et une seule suffit. Une part des pannes frappe les "
            "deux à la fois. Une seule équipe répare.",
        ),
        say(
            "Change a yellow cell: the results and the chart follow.",
            "Modifiez une cellule jaune : les résultats et le graphique suivent.",
        ),
    )
    study.inputs(
        "A5",
        [
            (
                say("Failure rate of a pump (/h)", "Taux de panne d'une pompe (/h)"),
                "pump_rate",
                0.0002,
            ),
            (say("Share of common causes", "Part de cause commune"), "beta", 0.05),
            (say("Mean repair time (h)", "Durée moyenne de réparation (h)"), "repair_time", 24),
        ],
    )
    study.run("matrix-entry", "A17", states=3, T=200)
    study.type(
        "A18",
        [
            [
                say("Both run : 1", "Deux pompes : 1"),
                "-",
                "=2*(1-beta)*pump_rate",
                "=beta*pump_rate",
            ],
            [say("One runs : 2", "Une pompe : 2"), "=1/repair_time", "-", "=pump_rate"],
            [say("No flow : 3", "Plus de débit : 3"), None, "=1/repair_time", "-"],
        ],
    )
    study.type("B21", [[1, 0, 0], [1, 1, 0]])
    model = "B18:D20,B21:D21,B22:D22"
    results = study.results(
        "A10",
        [
            (
                say("Steady availability", "Disponibilité asymptotique"),
                f"=MARKOV({model})",
                look.PROBABILITY,
            ),
            (
                say("Reliability over a year", "Fiabilité sur un an"),
                f'=MARKOV_MESURE({model},8760,"FIABILITE")',
                look.PROBABILITY,
            ),
            (
                say("Mean time to failure (h)", "Temps moyen avant panne (h)"),
                f'=MARKOV({model},"MTTF")',
                look.DURATION,
            ),
            (
                say("Down time in a year (h)", "Durée d'arrêt sur un an (h)"),
                f'=MARKOV_MESURE({model},8760,"MADT")',
                look.DURATION,
            ),
        ],
    )
    study.name("key_results", results)
    study.run("process", "A17")
