"""A Weibull law from field returns, some of them censored."""

from supercab_py.commands.forms import look
from supercab_py.language import tr
from workbook_templates.study import DECIMAL, WHOLE, Figure, Input, Page, Study, ref, say
from workbook_templates.summary import Summary

FAILURES = (3100, 5200, 6400, 7900, 8600, 9800, 10700, 11900, 12800, 14100, 15600, 17900, 21300)
SURVIVORS = (4000, 7500, 9000, 12000, 12000, 16000, 18000)
_ROWS_READ = 500


def build(study: Study) -> None:
    summary = Summary(
        study,
        say("When to replace the fan bearings?", "Quand remplacer les roulements ?"),
        say(
            "Twenty bearings were followed. Thirteen failed, and seven still ran when last seen: "
            "they are censored, and count too. A Weibull shape above 1 means wear, so that "
            "replacing early pays. This sheet fits a Weibull law to the times on the sheet Field "
            "data, whenever they change.",
            "Vingt roulements ont été suivis. Treize ont cassé, et sept tournaient encore : ils "
            "sont censurés, et comptent aussi. Une forme de Weibull supérieure à 1 signale une "
            "usure : remplacer tôt est alors utile. Cette feuille ajuste une loi de Weibull aux "
            "temps de la feuille Retour d'expérience, dès qu'ils changent.",
        ),
    )
    summary.inputs(
        Input("Age at replacement (h)", "Âge de remplacement (h)", "age age", 6000),
        Input("Share allowed to fail", "Part de pannes tolérée", "allowed toleree", 0.1),
    )
    page = Page(
        study,
        say("Field data", "Retour d'expérience"),
        say("The times, and the laws compared", "Les temps, et les lois comparées"),
        say(
            f"Paste your times over these, up to {_ROWS_READ} rows, then click Process to renew "
            "the chart and the ranking.",
            f"Collez vos temps sur ceux-ci, jusqu'à {_ROWS_READ} lignes, puis cliquez sur "
            "Traitement pour refaire le graphique et le classement.",
        ),
    )
    anchor = page.lay("fit-entry")
    data = page.find(tr("DATA")).offset(2, 0, _ROWS_READ, 2)
    study.type(data, sorted([[t, 0] for t in FAILURES] + [[t, 1] for t in SURVIVORS]))
    study.run("process", anchor)
    fitted = f'AJUSTEMENT({ref(data)},"sample","weibull")'
    first = summary.cursor.offset(1, 1)
    study.define("life_scale vie_echelle", first)
    study.define("life_shape vie_forme", first.offset(1))
    summary.results(
        Figure("Weibull scale (h)", "Échelle de Weibull (h)", f"=INDEX({fitted},1,2)", WHOLE),
        Figure("Weibull shape", "Forme de Weibull", f"=INDEX({fitted},2,2)", DECIMAL),
        Figure(
            "Mean life (h)",
            "Durée de vie moyenne (h)",
            "=life_scale*EXP(GAMMALN(1+1/life_shape))",
            WHOLE,
        ),
        Figure(
            "Reliability up to replacement",
            "Fiabilité jusqu'au remplacement",
            "=EXP(-((age/life_scale)^life_shape))",
            look.ESTIMATE,
        ),
        Figure(
            "Age for the share allowed (h)",
            "Âge pour la part tolérée (h)",
            "=life_scale*(-LN(1-allowed))^(1/life_shape)",
            WHOLE,
        ),
    )
    ages, measure = say("Age (h)", "Âge (h)"), say("Share failed", "Part en panne")
    formulas = {measure: "=1-EXP(-((@/life_scale)^life_shape))"}
    curves = summary.curves(ages, "ROUND(2*life_scale,-2)", formulas, look.ESTIMATE, steps=16)
    title = say("Failures with age", "Les pannes selon l'âge")
    summary.chart(look.curve_chart(title, ages, measure, *curves, 1))
