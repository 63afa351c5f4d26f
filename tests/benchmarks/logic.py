"""Times the logic analyser on large rule sets: `python -m tests.benchmarks.logic`."""

import time
from string import ascii_lowercase

from supercab_py.engine.logic.builder import build_chain
from supercab_py.functions.logic import MARKOV_LOGIQUE, read_logic


def model(count, dependent):
    """All but two of `count` unlike elements; if `dependent`, each loads the next when it fails."""
    names, rows = ascii_lowercase[:count], []
    for index, name in enumerate(names):
        rows += [[name, "lambda", 1e-4 * (1 + index), None], [name, "mu", 0.1 + index / 100, None]]
        if dependent:
            rows.append([name, "lambda", 1e-2, "~" + names[index - 1]])
    return f"KN({count - 2};{';'.join(names)})", rows


def timed(label, work, *arguments):
    start = time.process_time()
    result = work(*arguments)
    print(f"{label:36} {time.process_time() - start:8.3f} s   {result}")


def merged_states(expression, rows):
    return build_chain(*read_logic(expression, rows)).merged(range(len(rows))).size


def main():
    # Loads the compiled solvers.
    MARKOV_LOGIQUE(*model(13, True), [1000, "inf"])
    for count, dependent in ((26, False), (16, True)):
        for moment in (1000, "inf", "MTBF", "MTTF"):
            label = f"{count} {'dependent' if dependent else 'independent'}, T = {moment}"
            timed(label, MARKOV_LOGIQUE, *model(count, dependent), moment)
    expression, rows = model(16, True)
    timed(
        "16 dependent, unrepaired, merged",
        merged_states,
        expression,
        [r for r in rows if r[1] != "mu"],
    )


if __name__ == "__main__":
    main()
