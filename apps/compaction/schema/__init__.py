from apps.compaction.schema.field import SCHEMA as FIELD
from apps.compaction.schema.gravity import SCHEMA as GRAVITY
from apps.compaction.schema.proctor import SCHEMA as PROCTOR

__all__ = ["FIELD", "GRAVITY", "PROCTOR"]
