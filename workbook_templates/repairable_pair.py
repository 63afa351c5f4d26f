"""Two repairable pumps with a common cause. It is also the workbook of `supercab demo`."""

from supercab_py.commands.forms import look
from workbook_templates.forms import matrix
from workbook_templates.study import Figure, Input, Page, Study, say
from workbook_templates.summary import Summary


def build(study: Study) -> None:
    summary = Summary(
        study,
        say(
            "Two repairable pumps with a common cause",
            "Deux pompes réparables avec une cause commune",
        ),
        say(
            "Both pumps run and one is enough. A share of the failures strikes both at once. "
            "One team repairs. Set that share to 0 to see how much it costs.",
            "Les deux pompes tournent et une seule suffit. Une part des pannes frappe les "
            "deux à la fois. Une seule équipe répare. Mettez cette part à 0 pour voir ce qu'elle "
            "coûte.",
        ),
    )
    summary.inputs(
        Input(
            "Failure rate of a pump (/h)",
            "Taux de défaillance d'une pompe (/h)",
            "pump_rate taux_pompe",
            0.0002,
        ),
        Input("Share of common causes", "Part de cause commune", "beta beta", 0.05),
        Input(
            "Mean repair time (h)",
            "Durée moyenne de réparation (h)",
            "repair_time duree_reparation",
            24,
        ),
    )
    page = Page(
        study,
        say("Model", "Modèle"),
        say("The Markov chain", "La chaîne de Markov"),
        say(
            "Each rate leads from the state of its row to that of its column. INIT is where the "
            "system starts, and ETATS marks the states in which it works.",
            "Chaque taux mène de l'état de sa ligne à celui de sa colonne. INIT est l'état de "
            "départ, et ETATS marque les états où le système fonctionne.",
        ),
    )
    states = [
        say("Both run", "Deux pompes"),
        say("One runs", "Une pompe"),
        say("No flow", "Plus de débit"),
    ]
    rates = {
        (1, 2): "=2*(1-beta)*pump_rate",
        (1, 3): "=beta*pump_rate",
        (2, 1): "=1/repair_time",
        (2, 3): "=pump_rate",
        (3, 2): "=1/repair_time",
    }
    form = matrix(page, states, rates, up=2, end=200)
    model = form.arguments
    summary.process(form)
    study.run("state-graph", form.anchor)
    results = summary.results(
        Figure("Steady availability", "Disponibilité asymptotique", f"=MARKOV({model})"),
        Figure(
            "Reliability over a year",
            "Fiabilité sur un an",
            f'=MARKOV_MESURE({model},8760,"FIABILITE")',
        ),
        Figure(
            "Mean time to failure (h)",
            "Temps moyen avant panne (h)",
            f'=MARKOV({model},"MTTF")',
            look.DURATION,
        ),
        Figure(
            "Down time in a year (h)",
            "Durée d'arrêt sur un an (h)",
            f'=MARKOV_MESURE({model},8760,"MADT")',
            look.DURATION,
        ),
    )
    study.define("key_results key_results", results)
    formulas = {
        say("Two pumps", "Deux pompes"): f'=MARKOV_MESURE({model},@,"FIABILITE")',
        say("One pump", "Une pompe"): "=EXP(-pump_rate*@)",
    }
    title = say("Probability of no loss of flow", "Probabilité de ne jamais perdre le débit")
    summary.plot(title, say("Reliability", "Fiabilité"), "8760", formulas, ceiling=1)
