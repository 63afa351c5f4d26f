"""Tables to optimise."""

import csv
from pathlib import Path

SPARES = ["ELEMENTS", "MTTF ON (heure)", "Nb", "Type de redondance"]
SPARES += ["Stock", "Coût unitaire", "MDT (heure)", "TAT (heure)"]


def ground_station():
    with (Path(__file__).parents[2] / "cases" / "ground_station.csv").open() as file:
        units = list(csv.DictReader(file))
    rows = [SPARES]
    for unit in units:
        kind = "Série" if unit["m"] == unit["n"] else f"Passive {unit['m']}/{unit['n']}"
        copies = int(unit["m"]) if kind == "Série" else 1
        spares = [int(unit[key]) for key in ("stock", "unit_cost", "mdt_h", "tat_h")]
        rows.append([unit["name"], int(unit["mttf_h"]), copies, kind, *spares])
    return [*rows, ["$ Ground station"]]
