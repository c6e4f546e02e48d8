from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("exchange", "0003_chosen_reports_and_statements")]

    operations = [migrations.AddField(model_name="bundle", name="doubted", field=models.JSONField(default=list))]
