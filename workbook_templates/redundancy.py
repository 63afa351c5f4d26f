"""One set of transmitters through each of the redundancy formulas."""

from supercab_py.commands.forms import look
from workbook_templates.study import WHOLE, Input, Page, Study, hours, say
from workbook_templates.summary import Summary

_UNITS = "needed,installed,rate_on"


def build(study: Study) -> None:
    summary = Summary(
        study,
        say("Which redundancy for the transmitters?", "Quelle redondance pour les émetteurs ?"),
        say(
            "A station needs M transmitters out of N. Each row adds one fact to the model, and "
            "gives the probability that the station works at the end of the mission. Where "
            "switching takes time the station is down meanwhile, so its MTTF ends at the first "
            "switch.",
            "Une station a besoin de M émetteurs sur N. Chaque ligne ajoute un fait au modèle, "
            "et donne la probabilité que la station fonctionne en fin de mission. Si la "
            "commutation prend du temps, la station est arrêtée : son MTTF finit à la première.",
        ),
    )
    summary.inputs(
        Input("Units needed, M", "Unités nécessaires, M", "needed requis", 2),
        Input("Units installed, N", "Unités installées, N", "installed installes", 3),
        Input(
            "Failure rate, working (/h)",
            "Taux de défaillance en marche (/h)",
            "rate_on taux_on",
            1e-4,
        ),
        Input(
            "Failure rate, waiting (/h)",
            "Taux de défaillance en attente (/h)",
            "rate_off taux_off",
            2e-5,
        ),
        Input("Switching time (h)", "Durée de commutation (h)", "switch_time duree_commutation", 2),
        Input("Repair time (h)", "Durée de réparation (h)", "repair_time duree_reparation", 200),
        Input(
            "Chance of refusing to start",
            "Probabilité de refus au démarrage",
            "refusal refus",
            0.02,
        ),
        Input("Spares in stock", "Rechanges en stock", "spares rechanges", 1),
        Input("Time to fit a spare (h)", "Durée d'un échange (h)", "swap_time duree_echange", 8),
        Input("Mission (h)", "Mission (h)", "mission mission", 8760),
    )
    standby = f"{_UNITS},rate_off"
    unrepaired = {
        say("No redundancy", "Sans redondance"): "REDONDANCE_ACTIVE(needed,needed,rate_on,@)",
        say("Active", "Active"): f"REDONDANCE_ACTIVE({_UNITS},@)",
        say("Standby", "Passive"): f"REDONDANCE_PASSIVE({standby},@)",
        say("Slow switch", "Commutation lente"): f"REDONDANCE_AVEC_RETARD({standby},@,switch_time)",
    }
    repaired = {
        say("Repair", "Réparation"): f"REDONDANCE_REPARABLE({standby},@,repair_time)",
        say("Repair, slow switch", "Réparation, commutation"): (
            f"REDONDANCE_M_PARMI_N({standby},@,switch_time,1,repair_time)"
        ),
        say("Refusals to start", "Refus au démarrage"): (
            f"REDONDANCE_GLOBALE({standby},refusal,@,repair_time,1,1,switch_time)"
        ),
        say("Stock, no refusal", "Stock, sans refus"): (
            f"REDONDANCE({standby},@,switch_time,swap_time,1,spares,repair_time)"
        ),
    }
    measure = say("Probability", "Probabilité")
    for first, calls in (
        (say("No repair", "Sans réparation"), unrepaired),
        (say("With repair", "Avec réparation"), repaired),
    ):
        summary.table(
            {
                first: look.LABEL,
                measure: look.PROBABILITY,
                "MTTF (h)": WHOLE,
                say("Function", "Fonction"): look.LINKED,
            },
            [
                [
                    name,
                    "=" + call.replace("@", "mission"),
                    "=" + call.replace("@", '"MTTF"'),
                    call.partition("(")[0],
                ]
                for name, call in calls.items()
            ],
        )
    page = Page(
        study,
        say("Curves", "Courbes"),
        say("The values behind the charts", "Les valeurs des graphiques"),
    )
    x, curves = page.curves(hours(), "mission", {n: f"={call}" for n, call in unrepaired.items()})
    # The slow switch is left out of the chart, where it would hide the standby.
    title = say("With no repair", "Sans réparation")
    summary.chart(look.curve_chart(title, hours(), measure, x, curves[:-1], 1), 6)
    formulas = {name: f"={call}" for name, call in repaired.items()}
    x, curves = page.curves(hours(), "8*repair_time", formulas, steps=16)
    title = say("With repair", "Avec réparation")
    summary.chart(look.curve_chart(title, hours(), measure, x, curves, 1), 6)
