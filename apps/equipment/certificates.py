"""Calibration certificates, which are kept exactly as they came."""

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from apps.core import files
from apps.core.pictures import format_of

MAX_MB = 20

_SUFFIXES = {"PNG": ".png", "JPEG": ".jpg", "TIFF": ".tif", "WEBP": ".webp"}


def keep_certificate(upload: UploadedFile) -> str:
    """Store a PDF or a picture, and return its name. Its content, not its name, says which it is."""
    if (upload.size or 0) > MAX_MB * 2**20:
        raise ValidationError({"file": _("The file is larger than %(most)s MB.") % {"most": MAX_MB}})
    content = upload.read()
    return files.keep("certificates", content, _suffix_of(content))


def _suffix_of(content: bytes) -> str:
    if b"%PDF-" in content[:1024]:
        if b"%%EOF" not in content:
            raise ValidationError({"file": _("This PDF is cut short. Save or scan it again.")})
        return ".pdf"
    if name := format_of(content, list(_SUFFIXES), most_megapixels=150):
        return _SUFFIXES[name]
    raise ValidationError({"file": _("Choose a PDF, or a PNG, JPEG, TIFF or WebP picture.")})
