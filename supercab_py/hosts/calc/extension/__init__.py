"""The code that runs inside Calc, on a Python that is not ours: 3.8 or later, with no packages."""
