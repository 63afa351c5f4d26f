"""A battery of nearly fixed autonomy, as an Erlang delay and as a constant rate."""

from supercab_py.commands.forms import look
from workbook_templates.forms import matrix
from workbook_templates.study import Figure, Input, Page, Study, say
from workbook_templates.summary import Summary


def build(study: Study) -> None:
    summary = Summary(
        study,
        say(
            "A battery that bridges mains outages",
            "Une batterie qui couvre les coupures du secteur",
        ),
        say(
            "The load is lost when an outage outlasts the battery, which is full again at each "
            "outage. Its autonomy is nearly fixed, so a constant rate describes it badly: it would "
            "often let the battery run out within minutes. E(m;k) splits the delay into k "
            "fictitious states. The more of them, the closer it is to a fixed delay.",
            "La charge est perdue quand une coupure dure plus que la batterie, pleine à chaque "
            "coupure. Son autonomie est presque fixe, et un taux constant la décrit mal : elle se "
            "viderait souvent en quelques minutes. E(m;k) découpe le délai en k états fictifs. "
            "Plus il y en a, plus il est proche d'un délai fixe.",
        ),
    )
    summary.inputs(
        Input("Rate of outages (/h)", "Taux de coupure (/h)", "outage_rate taux_coupure", 0.0005),
        Input(
            "Mean length of an outage (h)",
            "Durée moyenne d'une coupure (h)",
            "outage_time duree_coupure",
            1,
        ),
        Input("Autonomy (h)", "Autonomie (h)", "autonomy autonomie", 4),
        Input("Fictitious states, k", "États fictifs, k", "stages etapes", 50),
    )
    staged = _chain(
        summary,
        Page(
            study,
            say("With stages", "Avec étapes"),
            say("The autonomy as an Erlang delay", "L'autonomie en délai d'Erlang"),
            say(
                "ERLANG builds the text E(m;k) from two cells. The stages stay hidden: select a "
                "result and click Matrix used to see them.",
                "ERLANG compose le texte E(m;k) à partir de deux cellules. Les étapes restent "
                "cachées : sélectionnez un résultat et cliquez sur Matrice utilisée pour les voir.",
            ),
        ),
        "=ERLANG(autonomy,stages)",
    )
    plain = _chain(
        summary,
        Page(
            study,
            say("Constant rate", "Taux constant"),
            say("The autonomy as a constant rate", "L'autonomie en taux constant"),
            say(
                "The same chain with no fictitious state, for comparison.",
                "La même chaîne sans état fictif, pour comparer.",
            ),
        ),
        "=1/autonomy",
    )
    lost = "EXP(-autonomy/outage_time)"
    summary.results(
        Figure(
            "MTTF with k stages (h)",
            "MTTF avec k étapes (h)",
            f'=MARKOV({staged},"MTTF")',
            look.DURATION,
        ),
        Figure(
            "MTTF with a constant rate (h)",
            "MTTF avec un taux constant (h)",
            f'=MARKOV({plain},"MTTF")',
            look.DURATION,
        ),
        Figure(
            "MTTF with a fixed delay (h)",
            "MTTF avec un délai fixe (h)",
            f"=(1/outage_rate+(1-{lost})*outage_time)/{lost}",
            look.DURATION,
        ),
    )
    formulas = {
        say("k stages", "k étapes"): f'=MARKOV_MESURE({staged},@,"FIABILITE")',
        say("Constant rate", "Taux constant"): f'=MARKOV_MESURE({plain},@,"FIABILITE")',
    }
    title = say("Probability of never losing the load", "Probabilité de ne jamais perdre la charge")
    summary.plot(title, say("Reliability", "Fiabilité"), "43800", formulas, ceiling=1)


def _chain(summary: Summary, page: Page, running_out: str) -> str:
    states = [
        say("On mains", "Sur secteur"),
        say("On battery", "Sur batterie"),
        say("Load lost", "Charge perdue"),
    ]
    back = "=1/outage_time"
    rates = {(1, 2): "=outage_rate", (2, 1): back, (2, 3): running_out, (3, 1): back}
    form = matrix(page, states, rates, up=2, end=10)
    summary.process(form)
    return form.arguments
