"""Lessons 1 to 5: the mean times, rates, building a chain, solving it, and its limits."""

from dataclasses import replace

from supercab_py.commands.forms import look
from supercab_py.commands.workbook.graphics import Axis
from workbook_templates.forms import Laid, matrix
from workbook_templates.study import WHOLE, Figure, Input, Page, say
from workbook_templates.tutorial.lesson import Course


def _mean_times(course: Course) -> None:
    page = course.open(
        ("Mean times", "Temps moyens"),
        ("MTTF, MUT, MDT and MTBF", "MTTF, MUT, MDT et MTBF"),
        (
            "MTTF is the mean time to the first failure, from new. In the long run, MUT is the "
            "mean time up after a repair and MDT the mean time down. MTBF = MUT + MDT is the mean "
            "time between failures, and the availability is MUT / MTBF.",
            "Le MTTF est le temps moyen jusqu'à la première panne. À la longue, le MUT est la "
            "durée moyenne de marche après réparation et le MDT celle d'un arrêt. MTBF = MUT + MDT "
            "est le temps moyen entre pannes, et la disponibilité vaut MUT / MTBF.",
        ),
        (
            "Here one unit works and one waits without ageing. The system restarts as soon as one "
            "is repaired, with no spare: its MUT is thus below its MTTF. Reliability, never to "
            "have failed, falls to 0. Availability, to be working now, settles.",
            "Ici une unité travaille et l'autre attend sans vieillir. Le système repart dès qu'une "
            "est réparée, sans secours : son MUT est donc inférieur à son MTTF. La fiabilité (ne "
            "jamais être tombé) tend vers 0. La disponibilité (marcher maintenant) se stabilise.",
        ),
        exercise=(
            "halve the repair time. MDT is halved and MUT nearly doubles.",
            "divisez la durée de réparation par deux. Le MDT aussi, et le MUT double presque.",
        ),
    )
    page.inputs(
        Input("Mean life of a unit (h)", "Vie moyenne d'une unité (h)", "life vie", 1000),
        Input("Mean repair time (h)", "Durée de réparation (h)", "repair reparation", 100),
    )
    call = "=REDONDANCE_REPARABLE(1,2,1/life,0,{},repair)"
    up = "(life+life^2/repair)"
    by_hand = {"MTTF": f"={up}+life", "MUT": f"={up}", "MDT": "=repair", "MTBF": f"={up}+repair"}
    page.results(
        *(
            Figure(f"{name} (h)", f"{name} (h)", call.format(f'"{name}"'), look.DURATION, formula)
            for name, formula in by_hand.items()
        ),
        Figure(
            "Steady availability",
            "Disponibilité asymptotique",
            call.format('"inf"'),
            by_hand=f"={up}/({up}+repair)",
        ),
    )
    formulas = {
        say("Availability", "Disponibilité"): call.format("@"),
        say("Reliability", "Fiabilité"): (
            "=REDONDANCE_GLOBALE(1,2,1/life,0,0,@,repair,1,1,0,1,FALSE,TRUE)"
        ),
    }
    title = say("Availability and reliability", "Disponibilité et fiabilité")
    page.plot(title, say("Probability", "Probabilité"), "20*life", formulas, ceiling=1)


def _rates(course: Course) -> None:
    page = course.open(
        ("Rates", "Taux"),
        ("Transition rates", "Les taux de transition"),
        (
            "A rate λ says that the event comes within the next short time dt with probability "
            "λ·dt, if it has not come yet. A constant rate has no memory: a used unit is as good "
            "as new. The time to the event is then exponential, with mean 1/λ, and R(t) = "
            "exp(-λt).",
            "Un taux λ dit que l'événement survient dans le court instant dt à venir avec la "
            "probabilité λ·dt, s'il n'a pas encore eu lieu. Un taux constant est sans mémoire : "
            "une unité usagée vaut une neuve. Le délai est exponentiel, de moyenne 1/λ, et R(t) = "
            "exp(-λt).",
        ),
        (
            "A repair rate is likewise 1 / its mean time. The rates of units in series add up. One "
            "FIT is 1E-9 failures an hour. The shortcut λt for the probability of failure holds "
            "only while it is small.",
            "De même, un taux de réparation vaut 1 / sa durée moyenne. Les taux d'unités en série "
            "s'ajoutent. Un FIT vaut 1E-9 panne par heure. Le raccourci λt pour la probabilité de "
            "panne ne vaut que s'il est petit.",
        ),
        exercise=(
            "set the time to the MTTF. Only 37 % of the systems last that long, not half.",
            "donnez à la durée la valeur du MTTF. Seuls 37 % des systèmes l'atteignent, pas la "
            "moitié.",
        ),
    )
    page.inputs(
        Input("Rate of a board (FIT)", "Taux d'une carte (FIT)", "board carte", 2500),
        Input("Boards in series", "Cartes en série", "boards cartes", 4),
        Input("Time (h)", "Durée (h)", "elapsed ecoule", 20000),
    )
    call, rate = "REDONDANCE_ACTIVE(boards,boards,board*1E-9,{})", "(boards*board*1E-9)"
    page.results(
        Figure("MTTF (h)", "MTTF (h)", "=" + call.format('"MTTF"'), look.DURATION, f"=1/{rate}"),
        Figure(
            "Reliability",
            "Fiabilité",
            "=" + call.format("elapsed"),
            by_hand=f"=EXP(-{rate}*elapsed)",
        ),
    )
    formulas = {"1 - R(t)": "=1-" + call.format("@"), "λt": f"={rate}*@"}
    title = say("The probability of failure and its shortcut", "La probabilité de panne et λt")
    page.plot(title, say("Probability", "Probabilité"), f"1/{rate}", formulas, ceiling=1)


def _building(course: Course) -> None:
    page = course.open(
        ("Building", "Construire"),
        ("Building a chain", "Construire une chaîne"),
        (
            "List the states, so that the future depends only on the present one. Draw an arrow "
            "for each event, with its rate. Then type each rate in the row of the state that it "
            "leaves and the column of the state that it enters. Matrix entry lays the form.",
            "Listez les états, de sorte que l'avenir ne dépende que de l'état présent. Tracez une "
            "flèche par événement, avec son taux. Saisissez chaque taux sur la ligne de l'état "
            "quitté et dans la colonne de l'état atteint. Saisie de matrice crée le formulaire.",
        ),
        (
            "Two fans run and one is enough. Either can fail first, so state 1 is left at twice "
            "the rate of a fan. INIT gives the probabilities at time 0, and ETATS the states "
            "wanted. State graph draws what you typed, as a check.",
            "Deux ventilateurs tournent et un seul suffit. Chacun peut tomber le premier : on "
            "quitte l'état 1 à deux fois le taux d'un seul. INIT donne les probabilités au temps "
            "0, et ETATS les états recherchés. Graphe d'états dessine votre saisie, pour la "
            "vérifier.",
        ),
        exercise=(
            "add a second repairer by doubling the rate from 3 to 2. The MTTF does not move: why?",
            "ajoutez un réparateur en doublant le taux de 3 vers 2. Le MTTF ne bouge pas : "
            "pourquoi ?",
        ),
    )
    page.inputs(
        Input("Failure rate (/h)", "Taux de défaillance (/h)", "fan_rate taux_ventil", 0.001),
        Input("Repair rate (/h)", "Taux de réparation (/h)", "fan_repair rep_ventil", 0.05),
    )
    rates = {
        (1, 2): "=2*fan_rate",
        (2, 1): "=fan_repair",
        (2, 3): "=fan_rate",
        (3, 2): "=fan_repair",
    }
    states = [say("Two run", "Deux tournent"), say("One runs", "Un tourne"), say("None", "Aucun")]
    results = page.results_later(2)
    form = matrix(page, states, rates, up=2, end=200)
    ratio = "(fan_rate/fan_repair)"
    results(
        Figure(
            "Steady availability",
            "Disponibilité asymptotique",
            f"=MARKOV({form.arguments})",
            by_hand=f"=(1+2*{ratio})/(1+2*{ratio}+2*{ratio}^2)",
        ),
        Figure(
            "MTTF (h)",
            "MTTF (h)",
            f'=MARKOV({form.arguments},"MTTF")',
            look.DURATION,
            "=(3*fan_rate+fan_repair)/(2*fan_rate^2)",
        ),
    )
    page.study.run("state-graph", form.anchor)


def _solving(course: Course) -> None:
    page = course.open(
        ("Solving", "Résoudre"),
        ("Solving a chain", "Résoudre une chaîne"),
        (
            "The probability of each state gains what flows in and loses what flows out: "
            "dP/dt = P·Q, where Q is the matrix with minus the sum of each row on its diagonal. So "
            "P(t) = P(0)·exp(Qt). In the steady state the flows balance: P·Q = 0.",
            "La probabilité de chaque état gagne ce qui entre et perd ce qui sort : dP/dt = P·Q, "
            "où Q est la matrice avec, en diagonale, l'opposé de la somme de chaque ligne. Ainsi "
            "P(t) = P(0)·exp(Qt). En régime établi, les flux s'équilibrent : P·Q = 0.",
        ),
        (
            "MARKOV(MAT; INIT; ETATS; T) solves this, with no time step to choose. T is a time, "
            "nothing for the steady state, or MTTF, MUT, MDT or MTBF. Process wrote those formulas "
            "and the chart below. For one unit, A(t) = (μ + λ·exp(-(λ+μ)t)) / (λ+μ).",
            "MARKOV(MAT; INIT; ETATS; T) le résout, sans pas de temps à choisir. T est un temps, "
            "rien pour le régime établi, ou MTTF, MUT, MDT ou MTBF. Traitement a écrit ces "
            "formules et le graphique ci-dessous. Pour une unité, A(t) = (μ + λ·exp(-(λ+μ)t)) / "
            "(λ+μ).",
        ),
        exercise=(
            "empty the ETATS row and click Process, to get the probability of each state.",
            "videz la ligne ETATS et cliquez sur Traitement, pour avoir la probabilité de chaque "
            "état.",
        ),
    )
    page.inputs(
        Input(
            "Failure rate λ (/h)", "Taux de défaillance λ (/h)", "lambda_unit lambda_unite", 0.002
        ),
        Input("Repair rate μ (/h)", "Taux de réparation μ (/h)", "mu_unit mu_unite", 0.05),
        Input("Time t (h)", "Temps t (h)", "instant instant", 20),
    )
    results = page.results_later(2)
    form = _one_unit(page)
    total = "(lambda_unit+mu_unit)"
    results(
        Figure(
            "Availability at t",
            "Disponibilité à t",
            f"=MARKOV({form.arguments},instant)",
            by_hand=f"=(mu_unit+lambda_unit*EXP(-{total}*instant))/{total}",
        ),
        Figure(
            "Steady availability",
            "Disponibilité asymptotique",
            f"=MARKOV({form.arguments})",
            by_hand=f"=mu_unit/{total}",
        ),
    )
    page.study.run("process", form.anchor)


def _one_unit(page: Page) -> Laid:
    states = [say("Up", "En marche"), say("Down", "En panne")]
    return matrix(page, states, {(1, 2): "=lambda_unit", (2, 1): "=mu_unit"}, up=1, end=100)


def _limits(course: Course) -> None:
    page = course.open(
        ("Limits", "Limites"),
        ("The limits of a chain, and the remedies", "Les limites d'une chaîne, et les remèdes"),
        (
            "A chain grows fast: n units, each up or down, make 2^n states. Nobody types more than "
            "a few dozen without a slip, and MARKOV stops at two million. A chain also needs "
            "constant rates, which describe neither wear, nor a fixed delay, nor a calendar.",
            "Une chaîne grandit vite : n unités, en marche ou en panne, font 2^n états. Nul n'en "
            "tape plus de quelques dizaines sans erreur, et MARKOV s'arrête à deux millions. Elle "
            "exige aussi des taux constants, qui ne décrivent ni l'usure, ni un délai fixe, ni un "
            "calendrier.",
        ),
        exercise=(
            "find how many different units pass two million states.",
            "cherchez combien d'unités différentes dépassent deux millions d'états.",
        ),
    )
    page.inputs(Input("Units, n", "Unités, n", "units unites", 10))
    page.results(
        Figure("States, if all differ", "États, si toutes diffèrent", "=2^units", WHOLE),
        Figure("States, if all are alike", "États, si toutes sont semblables", "=units+1", WHOLE),
    )
    limits = [
        say("Too long to type", "Trop longue à taper"),
        say("Many units alike", "Beaucoup d'unités semblables"),
        say("Many independent parts", "Beaucoup de parties indépendantes"),
        say("Wear, or a fixed delay", "Usure, ou délai fixe"),
        say("Seasons and periodic tests", "Saisons et tests périodiques"),
    ]
    remedies = [
        say("Generation", "Génération"),
        say("Lumping", "Regroupement"),
        say("A fault tree", "Un arbre"),
        say("Fictitious states", "États fictifs"),
        say("Phases", "Phases"),
    ]
    page.table(
        {
            say("Limit", "Limite"): look.LABEL,
            say("Remedy", "Remède"): look.LINKED,
            say("Lesson", "Leçon"): look.LINKED,
        },
        [[*pair, number] for number, pair in enumerate(zip(limits, remedies, strict=True), 6)],
    )
    count, states = say("Units", "Unités"), say("States", "États")
    title = say("How a chain grows", "La croissance d'une chaîne")
    formulas = {say("All differ", "Différentes"): "=2^@", say("All alike", "Semblables"): "=@+1"}
    chart = look.curve_chart(title, count, states, *page.curves(count, "20", formulas, WHOLE))
    page.chart(replace(chart, y_axis=Axis(states, "#,##0", minimum=1, logarithmic=True)))


LESSONS = (_mean_times, _rates, _building, _solving, _limits)
