from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_tolerances"),
        ("samples", "0004_specifications_and_origins"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="user",
            name="accounts_user_role",
        ),
        migrations.AddField(
            model_name="user",
            name="may_approve",
            field=models.JSONField(blank=True, null=True, verbose_name="may approve these tests"),
        ),
        migrations.AddField(
            model_name="user",
            name="may_test",
            field=models.JSONField(blank=True, null=True, verbose_name="may do these tests"),
        ),
        migrations.AddField(
            model_name="user",
            name="projects",
            field=models.ManyToManyField(
                blank=True, related_name="readers", to="samples.project", verbose_name="projects"
            ),
        ),
        migrations.AddField(
            model_name="user",
            name="several_roles",
            field=models.JSONField(blank=True, default=list, editable=False, verbose_name="roles"),
        ),
        migrations.AlterField(
            model_name="user",
            name="role",
            field=models.CharField(
                choices=[
                    ("administrator", "Administrator"),
                    ("technician", "Technician"),
                    ("supervisor", "Supervisor"),
                    ("read-only", "Read-only"),
                    ("client", "Client or consultant"),
                ],
                default="technician",
                max_length=20,
                verbose_name="role",
            ),
        ),
        migrations.AddConstraint(
            model_name="user",
            constraint=models.CheckConstraint(
                condition=models.Q(("role__in", ["administrator", "technician", "supervisor", "read-only", "client"])),
                name="accounts_user_role",
            ),
        ),
    ]
