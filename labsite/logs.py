"""The log's lines. More people read a log than read the records, so no line holds a link's or a QR code's token."""

import logging
import re

# Whatever follows their addresses, and anything else after a slash that is as long as a token and in mixed case.
_TOKEN = re.compile(r"(?i:(?<=/[dv]/)|(?<=/verify/))[\w-]+|(?<=/)(?=[\w-]*[A-Z])(?=[\w-]*[a-z])[\w-]{20,}")


class Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return _TOKEN.sub("…", super().format(record))
