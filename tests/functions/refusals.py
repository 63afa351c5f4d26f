import pytest

from supercab_py import ModelError


def assert_refused(function, arguments, code, message, **options):
    """The call gives the cell error `code`, with a message that matches `message`."""
    with pytest.raises(ModelError, match=message) as refusal:
        function(*arguments, **options)
    assert refusal.value.code == code
