from pathlib import Path

from supercab_py.functions import REDONDANCE_GLOBALE
from supercab_py.functions.custom.shelf import libraries_folder, list_path

FORMAT_1 = Path(__file__).parents[2] / "cases" / "library_format_1.txt"
NAME = "REDONDANCE_ABSORBANTE"
TRIAL = (2, 4, 0.001, 0.0001, 0.02)


def twin(m, n, on, off, mu, t):
    return REDONDANCE_GLOBALE(m, n, on, off, 0, t, 1 / mu, 1, 1, None, None, None, True)


def form(rates, states=((1, 1),), dimension=2, arguments=("T",), name="MY_MODEL"):
    rows = [
        ["CUSTOM FUNCTION :", name],
        ["Dimension :", dimension],
        ["ARGUMENTS :"],
        *([None, each] for each in arguments),
        ["RATES :"],
        *([None, *rule] for rule in rates),
        ["ETATS :"],
        *([None, *rule] for rule in states),
        ["END"],
    ]
    return [[*row, None, None, None][:4] for row in rows]


def one_unit(rate, name="MY_UNIT"):
    """The text of a library whose function has a mean life of 1 / rate."""
    lines = [f"function: {name}", "argument: T", "dimension: 2", f"rate: {rate} | 1 | 2"]
    return "\n".join(["SUPERCAB library, format 1", *lines, "state: 1 | 1", "end", ""])


def shelve(**libraries):
    """Make these the loaded libraries, as if written with an editor."""
    libraries_folder().mkdir(parents=True, exist_ok=True)
    for name, content in libraries.items():
        content = content if isinstance(content, bytes) else content.encode()
        (libraries_folder() / f"{name}.txt").write_bytes(content)
    list_path().write_text("".join(f"loaded: {name}.txt\n" for name in libraries))
