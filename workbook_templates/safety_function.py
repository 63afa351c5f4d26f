"""The PFDavg of two shutdown valves, with imperfect proof tests and a harsh season."""

from workbook_templates.forms import Rates, evolving_system, plot_tests
from workbook_templates.study import SMALL, WHOLE, Figure, Input, Page, Study, say
from workbook_templates.summary import Summary


def build(study: Study) -> None:
    summary = Summary(
        study,
        say("Two shutdown valves, proof tested", "Deux vannes de sécurité testées périodiquement"),
        say(
            "One valve out of two must close on demand (1oo2). Dangerous failures stay hidden "
            "until a proof test, and come faster in winter. Each test finds each failure with the "
            "same chance, and the repair is immediate. PFDavg is the mean probability of failure "
            "on demand. The SIL band reads it alone: IEC 61508 sets other requirements too.",
            "Une vanne sur deux doit se fermer à la sollicitation (1oo2). Les pannes dangereuses "
            "restent cachées jusqu'au test, et sont plus fréquentes en hiver. Chaque test trouve "
            "chaque panne avec la même probabilité, et la réparation est immédiate. La plage de "
            "SIL ne dépend ici que de PFDavg : l'IEC 61508 a aussi d'autres exigences.",
        ),
        say(
            "That chance is not a proof test coverage. Failures that no test can reveal weigh far "
            "more, and need states of their own, which the forcing leaves as they are.",
            "Cette efficacité n'est pas un taux de couverture. Les pannes qu'aucun test ne peut "
            "révéler pèsent bien plus : il leur faut des états à part, que le forçage ne change "
            "pas.",
        ),
    )
    summary.inputs(
        Input(
            "Dangerous undetected rate (/h)",
            "Taux de défaillance dangereuse cachée (/h)",
            "rate_du taux_du",
            2e-6,
        ),
        Input("Factor on it in winter", "Facteur en hiver", "winter hiver", 2),
        Input("Share of common causes", "Part de cause commune", "beta beta", 0.05),
        Input("Test interval (h)", "Intervalle entre tests (h)", "interval intervalle", 8760),
        Input("Chance that a test finds a failure", "Efficacité du test", "found eff", 0.9),
        Input("Service life (h)", "Durée d'exploitation (h)", "service exploitation", 87600),
    )
    page = Page(
        study,
        say("Phases", "Phases"),
        say("Seasons and tests", "Saisons et tests"),
        say(
            "MAT1 holds for nine months of each year, and MAT2 for the three of winter. The "
            "forcing is the test: it moves probability back towards state 1.",
            "MAT1 vaut neuf mois par an, et MAT2 les trois mois d'hiver. Le forçage est le test : "
            "il ramène de la probabilité vers l'état 1.",
        ),
    )
    states = [
        say("Both sound", "Deux saines"),
        say("One stuck", "Une bloquée"),
        say("Both stuck", "Deux bloquées"),
    ]
    phases = [([0, 8760, 6570], _rates("rate_du")), ([6570, 8760, 2190], _rates("winter*rate_du"))]
    test = ["P1+found*P2+found^2*P3", "(1-found)*(P2+2*found*P3)", "(1-found)^2*P3"]
    names = ',"found",found'
    form = evolving_system(page, states, phases, (["=interval"] * 2, test), "=service", names)
    with page.output_under(form.anchor._replace(columns=len(states) + 1)):
        summary.process(form)

    def failed(time: str, when: str) -> str:
        return f'MARKOV_PHASES({form.arguments},{time},"{when} outside"{names})'

    mean = summary.cursor.offset(1, 1).reference()
    results = summary.results(
        Figure("PFDavg", "PFDavg", "=" + failed("service", "mean"), SMALL),
        Figure("Risk reduction factor", "Facteur de réduction du risque", f"=1/{mean}", WHOLE),
        Figure(
            "SIL band, low demand (0: none)",
            "Plage de SIL, faible sollicitation (0 : aucune)",
            "=" + "+".join(f"IF({mean}<{10**-level},1,0)" for level in range(1, 5)),
            WHOLE,
        ),
        Figure(
            "PFD at the end of service",
            "PFD en fin d'exploitation",
            "=" + failed("service", "before"),
            SMALL,
        ),
    )
    plot_tests(summary, failed("@", "{}"), results.offset(0, 1), steps=4)


def _rates(rate: str) -> Rates:
    return {(1, 2): f"=2*(1-beta)*{rate}", (1, 3): f"=beta*{rate}", (2, 3): f"={rate}"}
