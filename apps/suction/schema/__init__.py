from apps.suction.schema.calibration import SCHEMA as CALIBRATION
from apps.suction.schema.suction import SCHEMA as SUCTION

__all__ = ["CALIBRATION", "SUCTION"]
