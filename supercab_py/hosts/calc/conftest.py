# These import `uno`, which only Calc's own Python has.
collect_ignore = ["extension/bridge.py", "extension/component.py"]
