"""Adapters that take snapshots, apply edits and carry calls. No reliability logic."""
