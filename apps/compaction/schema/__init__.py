from apps.compaction.schema.cone import SCHEMA as CONE
from apps.compaction.schema.field import SCHEMA as FIELD
from apps.compaction.schema.gravity import SCHEMA as GRAVITY
from apps.compaction.schema.proctor import SCHEMA as PROCTOR

__all__ = ["CONE", "FIELD", "GRAVITY", "PROCTOR"]
