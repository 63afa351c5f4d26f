"""Three chillers that depend on each other, from rules to a merged chain."""

from supercab_py.commands.forms import look
from workbook_templates.forms import logic
from workbook_templates.study import SMALL, Figure, Input, Page, Study, say
from workbook_templates.summary import Summary


def build(study: Study) -> None:
    summary = Summary(
        study,
        say("Three chillers that depend on each other", "Trois groupes froids interdépendants"),
        say(
            "A computer room needs two chillers out of three. a and b run, and c waits. When one "
            "of a and b has failed, the other works harder and c starts. One event, such as a "
            "blocked water loop, can fail a and b together. Each chiller has its own repairer.",
            "Une salle informatique a besoin de deux groupes sur trois. a et b tournent, c "
            "attend. Quand a ou b est en panne, l'autre force et c démarre. Un même événement, "
            "tel qu'un circuit d'eau bouché, peut arrêter a et b. Chaque groupe a son réparateur.",
        ),
    )
    summary.inputs(
        Input(
            "Failure rate, running (/h)",
            "Taux de défaillance en marche (/h)",
            "rate_on taux_on",
            2e-4,
        ),
        Input(
            "Failure rate, overloaded (/h)",
            "Taux de défaillance en surcharge (/h)",
            "rate_hard taux_surcharge",
            5e-4,
        ),
        Input(
            "Failure rate, waiting (/h)",
            "Taux de défaillance en attente (/h)",
            "rate_off taux_off",
            2e-5,
        ),
        Input(
            "Common cause rate (/h)", "Taux de cause commune (/h)", "rate_common taux_commun", 1e-5
        ),
        Input("Repair time (h)", "Durée de réparation (h)", "repair_time duree_reparation", 48),
    )
    page = Page(
        study,
        say("Rules", "Règles"),
        say("From rules to a chain", "Des règles à la chaîne"),
        say(
            "Process built the matrix under the rules, and merged its 8 states into 6, since a and "
            "b are alike. Rates are live. After changing a condition or the expression, Process "
            "again.",
            "Traitement a construit la matrice sous les règles, et fusionné ses 8 états en 6, car "
            "a et b sont semblables. Les taux sont suivis. Après avoir changé une condition ou "
            "l'expression, relancez Traitement.",
        ),
    )
    running, repair = ["=rate_on"], ["=1/repair_time"]
    rules = [
        *(running, ["=rate_hard", "~b"], repair),
        *(running, ["=rate_hard", "~a"], repair),
        *(running, ["=rate_off", "a*b"], repair),
        ["=rate_common", "a*b"],
    ]
    form = logic(page, "KN(2;a;b;c)", rules, end=300, merge=True)
    model = form.arguments
    summary.process(form)
    summary.results(
        Figure("Steady availability", "Disponibilité asymptotique", f"=MARKOV_LOGIQUE({model})"),
        Figure(
            "Mean time to failure (h)",
            "Temps moyen avant panne (h)",
            f'=MARKOV_LOGIQUE({model},"MTTF")',
            look.DURATION,
        ),
        Figure(
            "Mean down time (h)",
            "Durée moyenne d'un arrêt (h)",
            f'=MARKOV_LOGIQUE({model},"MDT")',
            look.DURATION,
        ),
    )
    formulas = {
        say("With the rules", "Avec les règles"): f"=1-MARKOV_LOGIQUE({model},@)",
        say("If independent", "Si indépendants"): (
            "=1-REDONDANCE_GLOBALE(2,3,rate_on,rate_on,0,@,repair_time,1,2)"
        ),
    }
    title = say("What the dependencies cost", "Ce que coûtent les dépendances")
    summary.plot(
        title, say("Unavailability", "Indisponibilité"), "5*repair_time", formulas, style=SMALL
    )
