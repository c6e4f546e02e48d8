"""The tables `points` and `layers`."""

from django.utils.translation import gettext_lazy as _

from apps.exchange.exports.result_tables import ResultTable
from apps.layers.exports import layers, points

TABLES = {
    "layers": ResultTable(
        _("Layers"), _("A row for each layer, with its least and mean K and its verdict."), layers.rows
    ),
    "points": ResultTable(
        _("Field points"), _("A row for each point, with its densities, moisture and K."), points.rows
    ),
}
