from tests.hosts.calc.office import book, office  # noqa: F401
