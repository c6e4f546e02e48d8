"""Django looks here for the models, which each package defines for itself."""

import apps.exchange.billing.models
import apps.exchange.exports.models
import apps.exchange.imports.models  # noqa: F401
