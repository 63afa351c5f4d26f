"""The `supercab` command. Each verb imports only what it needs."""

import argparse
import gc
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from supercab_py import __version__
from supercab_py.errors import Cancelled, ModelError
from supercab_py.files import write_atomically
from supercab_py.language import tr

SUCCESS, FOUND_PROBLEMS, REFUSED, INTERRUPTED = 0, 1, 2, 130
_YOUNG_PASSES_PER_FULL_ONE = 1000

Verb = Callable[[argparse.Namespace], int]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one verb and return the exit code."""
    for stream in (sys.stdout, sys.stderr):
        # A Windows console may lack a letter that a sheet name holds.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    # A workbook lives to the end, so a full collection walks all its cells and frees nothing.
    gc.set_threshold(*gc.get_threshold()[:2], _YOUNG_PASSES_PER_FULL_ONE)
    options = _parser().parse_args(arguments)
    verb: Verb = options.verb
    try:
        return verb(options)
    except ModelError as error:
        print(f"supercab: {error}", file=sys.stderr)
        return REFUSED
    except (Cancelled, KeyboardInterrupt):
        print(tr("Cancelled. Nothing was changed."), file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as `head` does: spare Python a second failure when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FOUND_PROBLEMS


def _calc(options: argparse.Namespace) -> int:
    from supercab_py.engine.batches import on_cluster
    from supercab_py.hosts.xlsx.verbs import calculate_file

    with on_cluster(options.scheduler):
        report = calculate_file(options.workbook, options.output)
    print(report.as_json() if options.json else report.as_text())
    return SUCCESS if report.ok else FOUND_PROBLEMS


def _run(options: argparse.Namespace) -> int:
    from supercab_py.engine.batches import on_cluster
    from supercab_py.hosts.xlsx.verbs import run_on_file

    settings = dict(options.settings)
    with on_cluster(options.scheduler):
        report = run_on_file(
            options.command, options.workbook, options.output, options.cell, settings
        )
    print(report.as_text())
    return SUCCESS if report.ok else FOUND_PROBLEMS


def _build(options: argparse.Namespace) -> int:
    if options.host == "excel":
        from supercab_py.hosts.excel.build import build
    else:
        from supercab_py.hosts.calc.build import build

    build(options.output)
    print(tr("Built {path}", path=options.output))
    return SUCCESS


def _install(options: argparse.Namespace) -> int:
    if options.host == "excel":
        from supercab_py.hosts.excel import install as excel

        print(excel.remove() if options.remove else excel.install(via_com=options.via_com))
    else:
        from supercab_py.hosts.calc import install as calc

        print(calc.remove() if options.remove else calc.install())
    return SUCCESS


def _doctor(options: argparse.Namespace) -> int:
    from supercab_py.hosts.doctor import examine

    report = examine()
    print(report.as_text())
    return SUCCESS if report.ok else FOUND_PROBLEMS


def _selftest(options: argparse.Namespace) -> int:
    from supercab_py.hosts.excel.selftest import selftest

    report = selftest(options.output)
    print(report.as_text())
    return SUCCESS if report.ok else FOUND_PROBLEMS


def _validate(options: argparse.Namespace) -> int:
    from supercab_py.api.validation import validate

    validation = validate()
    write_atomically(options.output, validation.as_html().encode())
    print(validation.summary(), tr("Saved {path}", path=options.output), sep="\n")
    return SUCCESS if validation.ok else FOUND_PROBLEMS


def _demo(options: argparse.Namespace) -> int:
    from supercab_py.hosts.xlsx.demo import run_demo

    print(run_demo(options.output))
    return SUCCESS


def _new(options: argparse.Namespace) -> int:
    from supercab_py.commands.templates import list_templates, place_for_copy, template_path

    if options.template is None:
        print(list_templates())
        return SUCCESS
    template = template_path(options.template)
    path = place_for_copy(template, options.output or Path.cwd())
    write_atomically(path, template.read_bytes())
    print(tr("Saved {path}", path=path))
    return SUCCESS


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise argparse.ArgumentTypeError(tr("write NAME=VALUE, as in T=900"))
    return name.strip(), value


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="supercab",
        description=tr("Reliability and availability calculations in workbooks."),
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"supercab-py {__version__}")
    verbs = parser.add_subparsers(required=True, metavar="VERB")

    def add(name: str, verb: Verb, summary: str) -> argparse.ArgumentParser:
        added = verbs.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        added.set_defaults(verb=verb)
        return added

    def add_output(
        to: argparse.ArgumentParser, text: str, required: bool = False, default: str | None = None
    ) -> None:
        to.add_argument(
            "-o",
            "--output",
            type=Path,
            metavar="FILE",
            help=text,
            required=required,
            default=default,
        )

    demo = add("demo", _demo, tr("recalculate an example workbook and print its results"))
    add_output(demo, tr("the file or folder to write; by default, supercab-py in your documents"))

    new = add("new", _new, tr("start a workbook from a template"))
    new.add_argument("template", nargs="?", help=tr("its name; without it, they are listed"))
    add_output(new, tr("the file or folder to write; by default, this folder"))

    calc = add("calc", _calc, tr("recalculate a workbook, with no spreadsheet installed"))
    calc.add_argument("workbook", type=Path, help=tr("an .xlsx or .xlsm file"))
    add_output(calc, tr("where to save the result; without it, nothing is saved"))
    calc.add_argument("--json", action="store_true", help=tr("print the results as JSON"))

    run = add("run", _run, tr("apply a ribbon command to a workbook"))
    run.add_argument("command", help=tr("such as process, diagram or optimise"))
    run.add_argument("workbook", type=Path, help=tr("an .xlsx or .xlsm file"))
    add_output(run, tr("where to save the result; without it, nothing is saved"))
    run.add_argument("--cell", help=tr("the selected cell, such as Sheet1!B2"))
    run.add_argument(
        "--set",
        dest="settings",
        type=_setting,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help=tr("a setting, such as T=900; may be repeated"),
    )
    for verb in (calc, run):
        verb.add_argument(
            "--scheduler", metavar="ADDRESS", help=tr("a Dask cluster for large studies")
        )

    build = add("build", _build, tr("make the Excel add-in or the Calc extension"))
    build.add_argument("host", choices=("excel", "calc"))
    add_output(build, tr("the .xlam or .oxt file to write"), required=True)

    install = add("install", _install, tr("install, upgrade or remove the add-in"))
    install.add_argument("host", choices=("excel", "calc"))
    install.add_argument("--remove", action="store_true", help=tr("remove it"))
    install.add_argument(
        "--via-com", action="store_true", help=tr("let Excel itself assemble the add-in")
    )

    add("doctor", _doctor, tr("find what is wrong with this installation"))

    validate = add("validate", _validate, tr("run the reference cases and write a report"))
    add_output(validate, tr("where to write the report"), default="supercab-validation.html")

    selftest = add("selftest", _selftest, tr("try every function and command in a real Excel"))
    selftest.add_argument("host", choices=("excel",))
    add_output(selftest, tr("where to write the report"), default="supercab-selftest.txt")
    return parser
