"""The names by which Calc knows the extension. Saved workbooks hold them: they never change."""

EXTENSION = "org.supercab.calc"
FUNCTIONS_SERVICE = "org.supercab.Functions"
COMMANDS_SERVICE = "org.supercab.Commands"
TITLE = "SUPERCAB"
