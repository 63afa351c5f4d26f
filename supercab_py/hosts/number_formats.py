"""What a number format, spelled as in an .xlsx file, says of the number that it shows."""

import re
from functools import lru_cache

# Quoted text, escaped and padding characters, and colours or locales; [h] is a time, and stays.
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|standard', re.IGNORECASE)


@lru_cache(maxsize=1024)
def shows_date(code: str) -> bool:
    return re.search("[dmyhs]", _LITERAL.sub("", code), re.IGNORECASE) is not None


@lru_cache(maxsize=1024)
def shows_percent(code: str) -> bool:
    return "%" in _LITERAL.sub("", code)
