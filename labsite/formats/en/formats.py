"""The English screens serve the same laboratory, so their dates are day first too."""

from labsite.formats.vi.formats import *  # noqa: F403
