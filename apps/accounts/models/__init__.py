from apps.accounts.models.laboratory import MAX_FORM_CODE_LENGTH, Laboratory, ReportLanguage, Typeface
from apps.accounts.models.running_numbers import Counter, Restoration
from apps.accounts.models.station import MAIN_OFFICE, Station, station_field, station_index
from apps.accounts.models.user import KIND_FIELDS, Token, User, default_roles

__all__ = [
    "KIND_FIELDS",
    "MAIN_OFFICE",
    "MAX_FORM_CODE_LENGTH",
    "Counter",
    "Laboratory",
    "ReportLanguage",
    "Restoration",
    "Station",
    "Token",
    "Typeface",
    "User",
    "default_roles",
    "station_field",
    "station_index",
]
