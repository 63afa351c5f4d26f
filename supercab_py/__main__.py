"""`python -m supercab_py` is the `supercab` command."""

from supercab_py.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
