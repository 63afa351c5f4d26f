"""Lessons 6 to 10: generation, lumping, coupling with a tree, fictitious states and phases."""

from supercab_py.commands.forms import look
from workbook_templates.forms import evolving_system, logic, matrix, plot_tests
from workbook_templates.study import LINKED_RATE, SMALL, Figure, Input, ref, say
from workbook_templates.tutorial.lesson import Course


def _generation(course: Course) -> None:
    page = course.open(
        ("Generation", "Génération"),
        ("Generating the chain from rules", "Générer la chaîne à partir de règles"),
        (
            "The Logic analyser writes the matrix for you. Give each element a failure rate (Lbd) "
            "and a repair rate (Mu), then any other rate with the condition under which it "
            "applies. a means that a is up, ~a or na that it has failed; * is and, + is or.",
            "L'Analyseur logique écrit la matrice pour vous. Donnez à chaque élément un taux de "
            "panne (Lbd) et de réparation (Mu), puis tout autre taux avec sa condition. a signifie "
            "que a fonctionne, ~a ou na qu'il est en panne ; * est le et, + le ou.",
        ),
        (
            "Here b is a cold spare: its rate is 0 while a is up. Nothing is repaired, so the two "
            "lives add up. Process wrote the matrix at the foot of this sheet.",
            "Ici b est un secours froid : son taux est nul tant que a fonctionne. Rien n'est "
            "réparé, et les deux vies s'ajoutent. Traitement a écrit la matrice au bas de cette "
            "feuille.",
        ),
        exercise=(
            "replace that 0 by 0.0005, so that b ages while it waits, and click Process.",
            "remplacez ce 0 par 0,0005, pour que b vieillisse en attente, et cliquez sur "
            "Traitement.",
        ),
    )
    page.inputs(
        Input(
            "Failure rate of a (/h)",
            "Taux de défaillance de a (/h)",
            "main_rate taux_normal",
            0.001,
        ),
        Input(
            "Failure rate of b (/h)",
            "Taux de défaillance de b (/h)",
            "spare_rate taux_secours",
            0.002,
        ),
    )
    rules = [["=main_rate"], [], [], ["=spare_rate"], [0, "a"], []]
    results = page.results_later(1)
    form = logic(page, "a+b", rules, end=5000, merge=False)
    results(
        Figure(
            "MTTF (h)",
            "MTTF (h)",
            f'=MARKOV_LOGIQUE({form.arguments},"MTTF")',
            look.DURATION,
            "=1/main_rate+1/spare_rate",
        )
    )
    page.study.run("process", form.anchor)


def _lumping(course: Course) -> None:
    page = course.open(
        ("Lumping", "Regroupement"),
        ("Merging equivalent states", "Regrouper les états équivalents"),
        (
            "Among units that are alike, only the number failed matters. States merge, with no "
            "loss of accuracy, when they are on the same side of ETATS and have the same rates "
            "into every other group. These three sensors, of which two are needed, have 8 states. "
            "The matrix at the foot of this sheet keeps 4.",
            "Entre unités semblables, seul compte le nombre de pannes. Des états se regroupent, "
            "sans perte de précision, s'ils sont du même côté de ETATS et ont les mêmes taux vers "
            "chaque autre groupe. Ces trois capteurs, dont deux sont nécessaires, ont 8 états. La "
            "matrice au bas de cette feuille en garde 4.",
        ),
        exercise=(
            "set Merge states to no and click Process. The matrix grows and no result changes.",
            "mettez Regrouper les états à non et cliquez sur Traitement. Seule la matrice change.",
        ),
    )
    page.inputs(
        Input("Failure rate (/h)", "Taux de défaillance (/h)", "sensor_rate taux_capteur", 0.001),
        Input("Repair rate (/h)", "Taux de réparation (/h)", "sensor_repair rep_capteur", 0.02),
    )
    results = page.results_later(1)
    rules = [["=sensor_rate"], [], ["=sensor_repair"]] * 3
    form = logic(page, "KN(2;a;b;c)", rules, end=300, merge=True)
    up = "(sensor_repair/(sensor_rate+sensor_repair))"
    results(
        Figure(
            "Steady availability",
            "Disponibilité asymptotique",
            f"=MARKOV_LOGIQUE({form.arguments})",
            by_hand=f"=3*{up}^2-2*{up}^3",
        )
    )
    page.study.run("process", form.anchor)


def _coupling(course: Course) -> None:
    page = course.open(
        ("Tree", "Arbre"),
        ("Coupling chains with a fault tree", "Coupler des chaînes par un arbre"),
        (
            "Parts that do not affect each other need no joint chain. Solve a small chain for "
            "each, and join their probabilities in a fault tree: three chains of 3, 3 and 2 states "
            "replace one of 18. Below, each leaf is a formula, and + is or, * is and.",
            "Des parties sans effet l'une sur l'autre se passent de chaîne commune. Résolvez une "
            "petite chaîne pour chacune, et réunissez leurs probabilités dans un arbre : trois "
            "chaînes de 3, 3 et 2 états en remplacent une de 18. Chaque feuille ci-dessous est une "
            "formule ; + est le ou, * le et.",
        ),
        (
            "Each line has a pump and a cold spare, and the supply S feeds both. PROBA_ARBRE "
            "counts it once. Multiplying the probabilities of the two lines counts it as two "
            "independent events, and is far too hopeful.",
            "Chaque ligne a une pompe et un secours froid, et l'alimentation S sert aux deux. "
            "PROBA_ARBRE ne la compte qu'une fois. Multiplier les probabilités des deux lignes en "
            "fait deux événements indépendants, ce qui est bien trop optimiste.",
        ),
        exercise=(
            "select the form and click Process, for its minimal cuts and its drawing.",
            "sélectionnez le formulaire et cliquez sur Traitement, pour ses coupes et son dessin.",
        ),
    )
    page.inputs(
        Input("Rate of a pump (/h)", "Taux d'une pompe (/h)", "pump_rate taux_pompe", 0.0002),
        Input(
            "Rate of the supply (/h)", "Taux de l'alimentation (/h)", "supply_rate taux_alim", 2e-6
        ),
        Input("Mission (h)", "Mission (h)", "mission mission", 1000),
    )
    results = page.results_later(2)
    anchor = page.lay("fault-tree-entry")
    gates, events = anchor.offset(4, 0, 10, 2), anchor.offset(4, 4, 10, 2)
    pair, line = "=1-REDONDANCE_PASSIVE(1,2,pump_rate,0,mission)", say("LINE", "LIGNE")
    pumps = say("Both pumps of line {}", "Pompes de la ligne {}")
    page.study.type(
        gates,
        [[say("TOP", "SOMMET"), f"{line}_A*{line}_B"], [f"{line}_A", "S+A"], [f"{line}_B", "S+B"]],
    )
    page.study.type(
        events,
        [
            ["S", "=1-EXP(-supply_rate*mission)", say("Supply", "Alimentation")],
            *([side, pair, pumps.format(side)] for side in "AB"),
        ],
        LINKED_RATE,
    )
    supply, first, second = (events.offset(row, 1).reference() for row in range(3))
    results(
        Figure(
            "Probability of the top",
            "Probabilité du sommet",
            f"=PROBA_ARBRE({ref(gates)},{ref(events)})",
            SMALL,
            f"={supply}+(1-{supply})*{first}*{second}",
        ),
        Figure(
            "Wrong: the lines multiplied",
            "Faux : les lignes multipliées",
            f'=PROBA("A+B",{supply},{first})*PROBA("A+B",{supply},{second})',
            SMALL,
            f"=({supply}+(1-{supply})*{first})*({supply}+(1-{supply})*{second})",
        ),
    )


def _fictitious_states(course: Course) -> None:
    page = course.open(
        ("Stages", "États fictifs"),
        (
            "Fictitious states, for wear and fixed delays",
            "Les états fictifs : usure et délais fixes",
        ),
        (
            "A life that passes through k stages, each left at a constant rate, ages: it seldom "
            "ends early. Type E(m;k) in place of a rate, or build it with ERLANG, and MARKOV adds "
            "the stages. The mean stays m, and the standard deviation is m / √k. For any other "
            "shape, describe the delay in a sub-matrix and type its name, M1 to M10.",
            "Une vie qui traverse k étapes, chacune quittée à taux constant, vieillit : elle finit "
            "rarement tôt. Saisissez E(m;k) à la place d'un taux, ou composez-le avec ERLANG, et "
            "MARKOV ajoute les étapes. La moyenne reste m, et l'écart type vaut m / √k. Pour toute "
            "autre forme, décrivez le délai dans une sous-matrice et citez son nom, de M1 à M10.",
        ),
        exercise=(
            "set k to 1, then to 200. Select the reliability and click Matrix used to see the "
            "stages.",
            "mettez k à 1, puis à 200. Sélectionnez la fiabilité et cliquez sur Matrice utilisée.",
        ),
    )
    page.inputs(
        Input("Mean life m (h)", "Vie moyenne m (h)", "belt_life vie_courroie", 5000),
        Input("Stages k", "Étapes k", "stages etapes", 8),
        Input("Age (h)", "Âge (h)", "age age", 2000),
    )
    states = [say("Sound", "Saine"), say("Worn out", "Usée")]
    results = page.results_later(2)
    form = matrix(page, states, {(1, 2): "=ERLANG(belt_life,stages)"}, up=1, end=10000)
    results(
        Figure(
            "Reliability at that age",
            "Fiabilité à cet âge",
            f"=MARKOV({form.arguments},age)",
            by_hand="=POISSON(stages-1,stages*age/belt_life,TRUE)",
        ),
        Figure(
            "MTTF (h)", "MTTF (h)", f'=MARKOV({form.arguments},"MTTF")', look.DURATION, "=belt_life"
        ),
    )
    formulas = {
        say("k stages", "k étapes"): f"=MARKOV({form.arguments},@)",
        say("Constant rate", "Taux constant"): "=EXP(-@/belt_life)",
    }
    title = say("Two lives with the same mean", "Deux vies de même moyenne")
    page.plot(title, say("Reliability", "Fiabilité"), "2*belt_life", formulas, ceiling=1, steps=20)


def _phases(course: Course) -> None:
    page = course.open(
        ("Phases", "Phases"),
        ("Phases and periodic tests", "Phases et tests périodiques"),
        (
            "When rates follow a calendar, give each phase its matrix, with a start, a period and "
            "a duration. A forcing changes the probabilities at set instants. Here a hidden "
            "failure waits for the next test, which moves all the probability back to state 1. The "
            "mean unavailability, or PFDavg, is then close to λ times half the interval.",
            "Quand les taux suivent un calendrier, donnez à chaque phase sa matrice, avec un "
            "début, une période et une durée. Un forçage change les probabilités à des instants "
            "fixés. Ici une panne cachée attend le prochain test, qui ramène toute la probabilité "
            "à l'état 1. L'indisponibilité moyenne, ou PFDavg, est proche de λ fois la moitié de "
            "l'intervalle.",
        ),
        exercise=(
            "make the test miss one failure in five, by typing P1+0.8*P2 and 0.2*P2 in the "
            "forcing.",
            "faites manquer au test une panne sur cinq, en tapant P1+0,8*P2 et 0,2*P2 dans le "
            "forçage.",
        ),
    )
    page.inputs(
        Input(
            "Hidden failure rate λ (/h)", "Taux de défaillance cachée λ (/h)", "hidden cachee", 1e-5
        ),
        Input("Test interval (h)", "Intervalle entre tests (h)", "interval intervalle", 2000),
    )
    states = [say("Sound", "Sain"), say("Failed", "En panne")]
    always = [0, "=interval", "=interval"], {(1, 2): "=hidden"}
    results = page.results_later(1)
    test = ["=interval"] * 2, ["P1+P2", "0"]
    form = evolving_system(page, states, [always], test, "=4*interval")
    exposure = "(hidden*interval)"
    body = results(
        Figure("PFDavg", "PFDavg", "=" + form.witness, SMALL, f"=1-(1-EXP(-{exposure}))/{exposure}")
    )
    plot_tests(page, f'MARKOV_PHASES({form.arguments},@,"{{}} outside")', body.offset(0, 1), 2)


LESSONS = (_generation, _lumping, _coupling, _fictitious_states, _phases)
