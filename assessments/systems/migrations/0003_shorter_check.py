from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('systems', '0002_recollection'),
    ]

    operations = [
        migrations.AddField(
            model_name='maintenancetask',
            name='shorter_check',
            field=models.BooleanField(default=False),
        ),
    ]
