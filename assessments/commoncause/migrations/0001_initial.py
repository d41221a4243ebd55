import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('documents', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='AnalysisDetails',
            fields=[
                ('scope', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
        ),
        migrations.CreateModel(
            name='ChecklistEntry',
            fields=[
                ('mode_type', models.TextField(default='')),
                ('mode_source', models.TextField(default='')),
                ('failure', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
        ),
        migrations.CreateModel(
            name='CoveredCondition',
            fields=[
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
        ),
        migrations.CreateModel(
            name='Equipment',
            fields=[
                ('item', models.TextField(default='')),
                ('system', models.TextField(default='')),
                ('zone', models.TextField(default='')),
                ('routing', models.TextField(default='')),
                ('part_number', models.TextField(default='')),
                ('manufacturer', models.TextField(default='')),
                ('software', models.TextField(default='')),
                ('power_source', models.TextField(default='')),
                ('cooling_source', models.TextField(default='')),
                ('maintenance_procedure', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
        ),
        migrations.CreateModel(
            name='ExternalMode',
            fields=[
                ('mode', models.TextField(default='')),
                ('effect', models.TextField(default='')),
                ('contained', models.BooleanField(default=False)),
                ('precautions', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
        ),
        migrations.CreateModel(
            name='Guideline',
            fields=[
                ('guideline', models.TextField(default='')),
                ('system', models.TextField(default='')),
                ('reference', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
        ),
        migrations.CreateModel(
            name='MaintenanceError',
            fields=[
                ('task', models.TextField(default='')),
                ('error', models.TextField(default='')),
                ('precautions', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
        ),
        migrations.CreateModel(
            name='Risk',
            fields=[
                ('risk', models.TextField(default='')),
                ('failure_model', models.TextField(default='')),
                ('rules', models.TextField(default='')),
                ('reason', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
        ),
        migrations.CreateModel(
            name='Zone',
            fields=[
                ('number', models.TextField(default='')),
                ('name', models.TextField(default='')),
                ('boundaries', models.TextField(default='')),
                ('environment', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
        ),
        migrations.CreateModel(
            name='Claim',
            fields=[
                ('claim', models.TextField(default='')),
                ('conclusion', models.CharField(default='', max_length=40)),
                ('justification', models.TextField(default='')),
                ('examined', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('conclusion__in', ['', 'holds', 'fails'])), name='claim_conclusion_known')],
            },
        ),
        migrations.CreateModel(
            name='CommonMode',
            fields=[
                ('shared', models.TextField(default='')),
                ('resolution', models.CharField(default='', max_length=40)),
                ('justification', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('resolution__in', ['', 'not_applicable', 'prevented', 'requirement', 'modelled', 'unacceptable'])), name='commonmode_resolution_known')],
            },
        ),
        migrations.CreateModel(
            name='Inspection',
            fields=[
                ('inspector', models.TextField(default='')),
                ('day', models.TextField(default='')),
                ('article', models.TextField(default='')),
                ('outcome', models.CharField(default='', max_length=40)),
                ('observations', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('outcome__in', ['', 'conforms', 'deviates'])), name='inspection_outcome_known')],
            },
        ),
        migrations.CreateModel(
            name='QuerySheet',
            fields=[
                ('problem', models.TextField(default='')),
                ('responsible', models.TextField(default='')),
                ('raised', models.TextField(default='')),
                ('status', models.CharField(default='', max_length=40)),
                ('resolution', models.TextField(default='')),
                ('closed', models.TextField(default='')),
                ('examined', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('status__in', ['', 'open', 'answered', 'closed'])), name='querysheet_status_known')],
            },
        ),
        migrations.CreateModel(
            name='Scenario',
            fields=[
                ('scenario', models.TextField(default='')),
                ('classification', models.CharField(default='', max_length=40)),
                ('precautions', models.TextField(default='')),
                ('probability', models.FloatField(null=True)),
                ('acceptability', models.CharField(default='', max_length=40)),
                ('rationale', models.TextField(default='')),
                ('examined', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('classification__in', ['', 'catastrophic', 'hazardous', 'major', 'minor', 'no_safety_effect'])), name='scenario_classification_known'), models.CheckConstraint(condition=models.Q(('probability__gte', 0)), name='scenario_probability_min'), models.CheckConstraint(condition=models.Q(('probability__lte', 1)), name='scenario_probability_max'), models.CheckConstraint(condition=models.Q(('acceptability__in', ['', 'acceptable', 'unacceptable'])), name='scenario_acceptability_known')],
            },
        ),
    ]
