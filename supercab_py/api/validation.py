"""Runs the reference cases on this installation, for a report to attach to a safety case."""

import datetime
import hashlib
import json
import math
import platform
from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from importlib.metadata import version
from pathlib import Path
from typing import Any

from supercab_py import __version__, functions
from supercab_py.errors import ModelError
from supercab_py.language import current_language, tr, translatable

# A call (`function`, `args`), its `expect`ed value and an `abs_tol` or a `rel_tol`. Where the
# result is a table, `cell` is the row and column to check, from 0.
Case = dict[str, Any]

_FOLDER = Path(__file__).parent / "reference_cases"
_TITLES = {
    "published": translatable("Published figures and closed forms"),
    "computed": translatable("Values computed in exact or 1,400-bit arithmetic"),
    "extensions": translatable("Measures, simulation, trees, rules, phases and fits"),
}
_STYLE = """
body { font: 10pt Calibri, Carlito, sans-serif; margin: 2em; color: #222 }
h1, h2, .verdict { color: #1f3864 }
.verdict { font-size: 13pt; font-weight: bold }
table { border-collapse: collapse }
th, td { border: 1px solid #c5ccd8; padding: 2px 6px; text-align: left; vertical-align: top }
th { background: #dde3ee }
.failed { background: #fbe5e1; color: #8a1f11; font-weight: bold }
"""


def reference_cases(group: str) -> list[Case]:
    cases: list[Case] = json.loads((_FOLDER / f"{group}.json").read_text(encoding="utf-8"))
    return cases


@dataclass(frozen=True)
class Trial:
    """One case and what this installation answered: a number, or the message of a refusal."""

    case: Case
    result: float | str

    @property
    def error(self) -> float:
        return math.inf if isinstance(self.result, str) else abs(self.result - self.case["expect"])

    @property
    def tolerance(self) -> float:
        relative = self.case.get("rel_tol", 0) * abs(self.case["expect"])
        return float(self.case.get("abs_tol", relative))

    @property
    def ok(self) -> bool:
        return self.error <= self.tolerance


@dataclass(frozen=True)
class Validation:
    trials: dict[str, list[Trial]]

    @property
    def failed(self) -> list[Trial]:
        return [trial for group in self.trials.values() for trial in group if not trial.ok]

    @property
    def ok(self) -> bool:
        return not self.failed

    def summary(self) -> str:
        total = sum(map(len, self.trials.values()))
        if self.ok:
            return tr("All {total} reference cases pass.", total=total)
        return tr(
            "{failed} of {total} reference cases FAIL ({names}). Do not rely on this "
            "installation: install it again, and run supercab doctor.",
            failed=len(self.failed),
            total=total,
            names=", ".join(trial.case["id"] for trial in self.failed[:10]),
        )

    def as_html(self) -> str:
        title = escape(tr("Validation report"))
        scope = tr(
            "Each case calls a cell function as a workbook does, but without a spreadsheet. It "
            "passes if the error is within the tolerance, which for a printed figure is its last "
            "digit. supercab-py is an independent implementation, not made or endorsed by "
            "SUPERCAB's publisher."
        )
        header = (
            *(tr("Case"), tr("Function"), tr("Expected"), tr("Result"), tr("Error")),
            *(tr("Relative error"), tr("Tolerance"), tr("Verdict"), tr("Source")),
        )
        parts = [
            f'<!DOCTYPE html><html lang="{current_language()}"><meta charset="utf-8">',
            f"<title>{title}</title><style>{_STYLE}</style><h1>supercab-py — {title}</h1>",
            f'<p class="{"verdict" if self.ok else "failed"}">{escape(self.summary())}</p>',
            f"<p>{escape(scope)}</p><table>",
            *(_row(pair) for pair in _installation().items()),
            "</table>",
        ]
        for group, trials in self.trials.items():
            parts += [f"<h2>{escape(tr(_TITLES[group]))}</h2><table>", _row(header, "th")]
            parts += [_row(_cells(trial), failed=not trial.ok) for trial in trials]
            parts.append("</table>")
        return "\n".join([*parts, "</html>\n"])


def validate() -> Validation:
    return Validation({group: list(map(_try, reference_cases(group))) for group in _TITLES})


def _try(case: Case) -> Trial:
    try:
        result = getattr(functions, case["function"])(*case["args"])
    except ModelError as error:
        return Trial(case, f"{error.code} {error}")
    for index in case.get("cell", ()):
        result = result[index]
    return Trial(case, result)


def _installation() -> dict[str, str]:
    package = Path(__file__).parent.parent
    digest = hashlib.sha256()
    for path in sorted([*package.rglob("*.py"), *_FOLDER.glob("*.json")], key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return {
        tr("Date"): datetime.datetime.now().astimezone().isoformat(" ", "seconds"),
        "supercab-py": __version__,
        tr("SHA-256 of the code and the cases"): digest.hexdigest(),
        tr("Operating system"): platform.platform(),
        "Python": platform.python_version(),
        **{name: version(name) for name in ("numpy", "scipy", "numba", "formualizer")},
        tr("Arguments of the cases"): str(_FOLDER),
    }


def _cells(trial: Trial) -> tuple[object, ...]:
    case = trial.case
    return (
        *(case["id"], case["function"], case["expect"], trial.result, f"{trial.error:.1e}"),
        f"{trial.error / abs(case['expect']):.1e}" if case["expect"] else "",
        f"{trial.tolerance:.1e}",
        tr("ok") if trial.ok else tr("PROBLEM"),
        case.get("source", ""),
    )


def _row(cells: Iterable[object], tag: str = "td", failed: bool = False) -> str:
    opening = '<tr class="failed">' if failed else "<tr>"
    return opening + "".join(f"<{tag}>{escape(str(cell))}</{tag}>" for cell in cells) + "</tr>"
