"""The laboratory's logo."""

from io import BytesIO

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _
from PIL import Image, ImageOps

from apps.core import files
from apps.core.pictures import TooLargeError, format_of

MAX_MB = 10
MAX_MEGAPIXELS = 50
_KEPT_SIZE = (600, 600)


def keep_logo(upload: UploadedFile) -> str:
    """Store the picture as a small PNG, so that only pixels ever reach a report, and return its name."""
    if (upload.size or 0) > MAX_MB * 2**20:
        raise ValidationError({"logo_file": _("The file is larger than %(most)s MB.") % {"most": MAX_MB}})
    content, output = upload.read(), BytesIO()
    try:
        if not format_of(content, ["PNG", "JPEG"], MAX_MEGAPIXELS):
            raise ValueError
        with Image.open(BytesIO(content)) as source:
            picture = ImageOps.exif_transpose(source).convert("RGBA")
    except (OSError, ValueError, TooLargeError) as error:
        message = _("Choose a PNG or JPEG picture of %(most)s megapixels at most.") % {"most": MAX_MEGAPIXELS}
        raise ValidationError({"logo_file": message}) from error
    picture.thumbnail(_KEPT_SIZE)
    picture.save(output, "PNG")
    return files.keep("logos", output.getvalue(), ".png")
