"""Messages that users can meet, and that Django's own Vietnamese catalogue lacks.

Naming them here puts them into LabDat's catalogue, which takes precedence.
"""

from django.utils.translation import gettext_noop, ngettext_lazy

gettext_noop("Null characters are not allowed.")
gettext_noop("Constraint “%(name)s” is violated.")
gettext_noop("“%(pk)s” is not a valid value.")
gettext_noop(
    "Enter a valid username. This value may contain only unaccented lowercase a-z "
    "and uppercase A-Z letters, numbers, and @/./+/-/_ characters."
)
ngettext_lazy(
    "This password is too short. It must contain at least %d character.",
    "This password is too short. It must contain at least %d characters.",
)
ngettext_lazy("Please submit at most %(num)d form.", "Please submit at most %(num)d forms.", "num")
