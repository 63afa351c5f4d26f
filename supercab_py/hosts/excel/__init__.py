"""Excel on Windows, through xlwings."""

ADD_IN = "supercab.xlam"
ORIGINAL_ADD_IN = "supercab.xla"
