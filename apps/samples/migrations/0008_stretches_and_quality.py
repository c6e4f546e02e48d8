from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import apps.core.columns


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0009_stretches_and_quality"),
        ("samples", "0007_remove_compaction_standard"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="layer",
            name="samples_layer_chainages",
        ),
        migrations.RemoveIndex(
            model_name="layer",
            name="samples_layer_road",
        ),
        migrations.AddField(
            model_name="layer",
            name="place",
            field=models.CharField(blank=True, max_length=100, verbose_name="place"),
        ),
        migrations.AddField(
            model_name="layer",
            name="place_key",
            field=models.CharField(blank=True, editable=False, max_length=300),
        ),
        migrations.AddField(
            model_name="layer",
            name="station",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="layers",
                to="accounts.station",
                verbose_name="station",
            ),
        ),
        migrations.AddField(
            model_name="project",
            name="guard_band_agreement",
            field=models.CharField(
                blank=True, editable=False, max_length=200, verbose_name="agreement on the guard band"
            ),
        ),
        migrations.AddField(
            model_name="project",
            name="guard_band_multiple",
            field=models.DecimalField(
                blank=True,
                decimal_places=2,
                editable=False,
                max_digits=3,
                null=True,
                verbose_name="guard band, as a multiple of U",
            ),
        ),
        migrations.AddField(
            model_name="project",
            name="reports_uncertainty",
            field=models.BooleanField(default=False, verbose_name="its reports state uncertainty"),
        ),
        migrations.AddField(
            model_name="sample",
            name="is_nominal",
            field=models.BooleanField(db_default=False, default=False, editable=False),
        ),
        migrations.AddField(
            model_name="sample",
            name="mass_kg",
            field=apps.core.columns.ReadingField(
                validators=[
                    django.core.validators.MinValueValidator(Decimal("0.01")),
                    django.core.validators.MaxValueValidator(Decimal("5000")),
                ],
                verbose_name="mass of the sample (kg)",
            ),
        ),
        migrations.AddField(
            model_name="sample",
            name="stands_for_m3",
            field=apps.core.columns.ReadingField(
                validators=[
                    django.core.validators.MinValueValidator(Decimal("1")),
                    django.core.validators.MaxValueValidator(Decimal("10000000")),
                    apps.core.columns.refuse_grouped,
                ],
                verbose_name="quantity that it stands for (m³)",
            ),
        ),
        migrations.AddField(
            model_name="sample",
            name="station",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="samples",
                to="accounts.station",
                verbose_name="station",
            ),
        ),
        migrations.AddField(
            model_name="specification",
            name="one_set_per_m3",
            field=apps.core.columns.ReadingField(
                help_text="Placed from one source. Blank counts no sets.",
                validators=[
                    django.core.validators.MinValueValidator(Decimal("10")),
                    django.core.validators.MaxValueValidator(Decimal("10000000")),
                    apps.core.columns.refuse_grouped,
                ],
                verbose_name="one set of tests for each (m³)",
            ),
        ),
        migrations.AddField(
            model_name="workitem",
            name="beneath",
            field=models.ForeignKey(
                blank=True,
                help_text="Its layers must be accepted wherever a layer of this one is tested.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="above",
                to="samples.workitem",
                verbose_name="work item beneath it",
            ),
        ),
        migrations.AddField(
            model_name="workitem",
            name="compaction_method",
            field=models.CharField(
                blank=True,
                choices=[
                    ("standard", "Standard effort (any method I)"),
                    ("modified", "Modified effort (any method II)"),
                    ("I-A", "I-A"),
                    ("I-B", "I-B"),
                    ("I-C", "I-C"),
                    ("I-D", "I-D"),
                    ("II-A", "II-A"),
                    ("II-B", "II-B"),
                    ("II-C", "II-C"),
                    ("II-D", "II-D"),
                ],
                max_length=12,
                verbose_name="compaction method",
            ),
        ),
        migrations.AddField(
            model_name="workitem",
            name="greatest_lift_cm",
            field=apps.core.columns.ReadingField(
                validators=[
                    django.core.validators.MinValueValidator(Decimal("2")),
                    django.core.validators.MaxValueValidator(Decimal("200")),
                ],
                verbose_name="greatest lift (cm)",
            ),
        ),
        migrations.AddField(
            model_name="workitem",
            name="short_by_pct",
            field=apps.core.columns.ReadingField(
                help_text="1 lets K95 go down to 94.0.",
                validators=[
                    django.core.validators.MinValueValidator(Decimal("0.1")),
                    django.core.validators.MaxValueValidator(Decimal("5")),
                ],
                verbose_name="by how much K may fall short (%)",
            ),
        ),
        migrations.AddField(
            model_name="workitem",
            name="short_share_pct",
            field=apps.core.columns.ReadingField(
                help_text="Only if the contract allows it. Blank means that every point must pass.",
                validators=[
                    django.core.validators.MinValueValidator(Decimal("1")),
                    django.core.validators.MaxValueValidator(Decimal("50")),
                ],
                verbose_name="share of points that may fall short (%)",
            ),
        ),
        migrations.AlterField(
            model_name="layer",
            name="from_m",
            field=models.DecimalField(
                blank=True,
                decimal_places=2,
                max_digits=9,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(Decimal("0")),
                    django.core.validators.MaxValueValidator(Decimal("9999999")),
                ],
                verbose_name="from chainage",
            ),
        ),
        migrations.AlterField(
            model_name="layer",
            name="state",
            field=models.CharField(
                choices=[
                    ("untested", "Untested"),
                    ("failed", "Failed"),
                    ("conditional-fail", "Conditional fail"),
                    ("conditional-pass", "Conditional pass"),
                    ("accepted", "Accepted"),
                ],
                default="untested",
                editable=False,
                max_length=16,
                verbose_name="status",
            ),
        ),
        migrations.AlterField(
            model_name="layer",
            name="to_m",
            field=models.DecimalField(
                blank=True,
                decimal_places=2,
                max_digits=9,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(Decimal("0")),
                    django.core.validators.MaxValueValidator(Decimal("9999999")),
                ],
                verbose_name="to chainage",
            ),
        ),
        migrations.AddIndex(
            model_name="layer",
            index=models.Index(
                condition=models.Q(("struck_because", "")),
                fields=["work_item", "from_m", "to_m", "state", "place_key"],
                name="samples_layer_road",
            ),
        ),
        migrations.AddIndex(
            model_name="layer",
            index=models.Index(
                condition=models.Q(("state", "conditional-fail")), fields=["id"], name="samples_layer_nearly_failed"
            ),
        ),
        migrations.AddIndex(
            model_name="layer",
            index=models.Index(
                condition=models.Q(("station__isnull", False)), fields=["station", "id"], name="samples_layer_station"
            ),
        ),
        migrations.AddConstraint(
            model_name="layer",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("to_m__gt", models.F("from_m")),
                    models.Q(("to_m__gte", models.F("from_m")), models.Q(("place", ""), _negated=True)),
                    _connector="OR",
                ),
                name="samples_layer_chainages",
            ),
        ),
    ]
