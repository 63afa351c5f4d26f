"""Excel's real object model, as pyvbaanalysis records it from the type library."""

import json
import re
from functools import cache
from importlib.resources import files

from pyopenvba.interpreter import VBAObject

# Members that the library declares as returning a plain Object.
RETURNS = {
    ("Chart", "Axes"): "Axis",
    ("Chart", "ChartGroups"): "ChartGroup",
}


@cache
def _types():
    model = json.loads((files("pyvbaanalysis") / "data" / "excel_host_model.json").read_bytes())
    # Excel's own type wins over Office's of the same name.
    names = sorted(model["types"], key=lambda name: name.startswith("Excel."))
    return {
        name.partition(".")[2]: {each["name"]: each for each in model["types"][name]["members"]}
        for name in names
    }


def declared(type_name, member):
    """Fails unless the real type has the member, spelled so: early binding heeds the case."""
    members = _types()[type_name]
    assert member in members, f"Excel's {type_name} has no {member}"
    return members[member]


def check_call(type_name, member, arguments):
    signature = declared(type_name, member).get("signature")
    if signature:
        parameters = [each for each in re.search(r"\((.*)\)", signature)[1].split(", ") if each]
        required = sum(not each.startswith("[") for each in parameters)
        assert required <= len(arguments) <= len(parameters), f"{signature} given {arguments}"


class Recorded(VBAObject):
    """An object that pyOpenVBA lacks. It takes what the real type takes, and remembers it."""

    def __init__(self, type_name, **state):
        self.vba_type_name = type_name
        self.state = state
        self.calls = []

    def __getitem__(self, path):
        found = self
        for name in path.split("."):
            found = found.state[name]
        return found

    def vba_get(self, name, args=(), named=None):
        member = declared(self.vba_type_name, name)
        if member["kind"] == "method":
            self.calls.append((name, *args))
        if callable(self.state.get(name)):
            return self.state[name](*args)
        key = f"{name}{args[0]}" if args else name
        if key not in self.state:
            kind = RETURNS.get((self.vba_type_name, name)) or member.get("returns")
            if kind is None:
                assert member["kind"] == "method", f"{name} was read before it was set"
                return None
            self.state[key] = Recorded(kind.rpartition(".")[2])
        return self.state[key]

    def vba_set(self, name, value, args=(), named=None, *, by_ref=False):
        self.state[name] = value
