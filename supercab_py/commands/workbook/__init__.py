"""A workbook as commands see it, whichever program holds it."""
