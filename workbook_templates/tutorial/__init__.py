"""The Tutorial: a sheet of contents, then one sheet for each lesson."""

from supercab_py.commands.forms import look
from workbook_templates.study import Page, Study, say
from workbook_templates.tutorial import basics, design, remedies
from workbook_templates.tutorial.lesson import Course


def build(study: Study) -> None:
    contents = Page(
        study,
        say("Contents", "Sommaire"),
        say("Markov models, step by step", "Les modèles de Markov, pas à pas"),
        say(
            "Each sheet is a lesson of a few minutes. Change its yellow cells, and the blue ones "
            "follow. Select a blue cell to read its formula. The column By hand reaches the same "
            "result without the add-in, for the model as it is given: it does not follow a change "
            "of matrix or rule.",
            "Chaque feuille est une leçon de quelques minutes. Modifiez ses cellules jaunes : les "
            "bleues suivent. Sélectionnez une cellule bleue pour lire sa formule. La colonne À la "
            "main retrouve le résultat sans le complément, pour le modèle tel qu'il est donné : "
            "elle ne suit pas un changement de matrice ou de règle.",
        ),
        say(
            "This is your own copy: the Tutorial command always gives a fresh one. Then click "
            "Template to start a study of your own.",
            "Cette copie est la vôtre : la commande Tutoriel en donne toujours une neuve. Cliquez "
            "ensuite sur Modèle de classeur pour commencer votre étude.",
        ),
    )
    course = Course(study)
    for lesson in (*basics.LESSONS, *remedies.LESSONS, *design.LESSONS):
        lesson(course)
    contents.table(
        {say("Sheet", "Feuille"): look.LABEL, say("Lesson", "Leçon"): look.LABEL}, course.lessons
    )
