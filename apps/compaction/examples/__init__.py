from apps.compaction.examples.cone import EXAMPLES as CONE
from apps.compaction.examples.field import EXAMPLES as FIELD
from apps.compaction.examples.gravity import EXAMPLES as GRAVITY
from apps.compaction.examples.proctor import EXAMPLES as PROCTOR

__all__ = ["CONE", "FIELD", "GRAVITY", "PROCTOR"]
