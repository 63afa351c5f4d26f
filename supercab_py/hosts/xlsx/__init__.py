"""Workbook files, with no spreadsheet installed."""
