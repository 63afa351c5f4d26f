"""The VBA that is generated from the function registry: one wrapper a name, and its help."""

from collections.abc import Sequence

from supercab_py.errors import ModelError, Place
from supercab_py.functions.registry import CellFunction, by_name
from supercab_py.hosts.excel.signature import is_identifier, slots
from supercab_py.hosts.excel.values import shortened
from supercab_py.language import LANGUAGES, tr, translation

LONGEST_HELP = 255
_CHARACTERS_A_LINE = 150


def text_expression(text: str) -> str:
    """VBA for any text, in ASCII, so that it reads the same under every Windows code page.

    >>> print(text_expression('La "durée" T'))
    Decoded("La ""dur~00E9e"" T")
    """
    units = text.encode("utf-16-be")
    codes = [int.from_bytes(units[start : start + 2]) for start in range(0, len(units), 2)]
    parts = [chr(code).replace('"', '""') if 32 <= code < 126 else f"~{code:04X}" for code in codes]
    lines = [
        '"' + "".join(parts[start : start + _CHARACTERS_A_LINE]) + '"'
        for start in range(0, len(parts) or 1, _CHARACTERS_A_LINE)
    ]
    return "Decoded(" + " & _\n        ".join(lines) + ")"


def names_of(entry: CellFunction) -> tuple[str, ...]:
    return (entry.name, *entry.aliases)


def functions_module(entries: Sequence[CellFunction]) -> str:
    wrappers = [_wrapper(name, entry) for entry in entries for name in names_of(entry)]
    return "\n".join(["Option Explicit\n", *wrappers])


def help_module(entries: Sequence[CellFunction]) -> str:
    """One procedure a function, since VBA limits the size of each."""
    names = [name for entry in entries for name in names_of(entry)]
    lines = ["Option Explicit", "Option Private Module", ""]
    lines += ["Public Function FunctionNames() As Variant", "    Dim listed As String"]
    lines += [f'    listed = listed & " {name}"' for name in names]
    lines += ['    FunctionNames = Split(Mid$(listed, 2), " ")', "End Function", ""]
    lines += ["Public Sub DescribeFunctions()"]
    lines += [f"    Describe_{entry.name}" for entry in entries]
    lines += ["End Sub", ""]
    return "\n".join(lines + [_description(entry) for entry in entries])


def _wrapper(name: str, entry: CellFunction) -> str:
    if not is_identifier(name):
        reason = tr("cannot name an Excel function. Use other letters, digits or underscores.")
        raise ModelError(reason, Place(name))
    parameters = slots(entry)
    fixed = [slot.name for slot in parameters if not slot.takes_the_rest]
    if len(fixed) < len(parameters):
        declared = [*fixed, f"ParamArray {parameters[-1].name}()"]
        rest = f"CVar({parameters[-1].name})"
    else:
        # Python, not Excel, then says which argument is lacking.
        declared, rest = [f"Optional {each}" for each in fixed], "Array()"
    summary = entry.declaration.summary.encode("ascii", "replace").decode()
    summary = summary[:LONGEST_HELP].replace('"', "'").replace("\\", "/")
    return (
        f"Public Function {name}({', '.join(declared)}) As Variant\n"
        f'Attribute {name}.VB_Description = "{summary}"\n'
        f"{_volatility(entry, fixed)}"
        f'    {name} = SupercabCall("{entry.name}", Array({", ".join(fixed)}), {rest})\n'
        "End Function\n"
    )


def _volatility(entry: CellFunction, parameters: Sequence[str]) -> str:
    """Excel cannot see a library change, so a call that reads one is made at every calculation."""
    if not entry.reads_libraries:
        return ""
    if entry.name not in by_name():
        return "    Application.Volatile\n"
    # The range of a form, which Excel does follow.
    return f"    If Not IsArray({parameters[0]}) Then Application.Volatile\n"


def _description(entry: CellFunction) -> str:
    texts = [entry.declaration.summary, *(slot.help for slot in slots(entry))]
    lines = [
        f"Private Sub Describe_{entry.name}()",
        f"    Dim texts(0 To {len(texts) - 1}) As String",
        "    Select Case UserLanguage()",
    ]
    for language in LANGUAGES:
        lines.append(f'    Case "{language}"')
        for index, text in enumerate(texts):
            first = texts.index(text)
            shown = text_expression(shortened(translation(text, language), LONGEST_HELP))
            lines.append(
                f"        texts({index}) = {f'texts({first})' if first < index else shown}"
            )
    lines.append("    End Select")
    lines += [f'    DescribeFunction "{name}", texts' for name in names_of(entry)]
    return "\n".join([*lines, "End Sub", ""])
