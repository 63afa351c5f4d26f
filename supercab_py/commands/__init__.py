"""Ribbon commands: a snapshot of the workbook in, a list of edits out."""
