import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('documents', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Check',
            fields=[
                ('description', models.TextField(default='')),
                ('every', models.TextField(default='')),
                ('repairs', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
        ),
        migrations.CreateModel(
            name='Component',
            fields=[
                ('name', models.TextField(default='')),
                ('rate', models.TextField(default='')),
                ('checked_every', models.TextField(default='')),
                ('dormancy', models.TextField(default='')),
                ('repair_rate', models.TextField(default='')),
                ('condition', models.BooleanField(default=False)),
                ('description', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
        ),
        migrations.CreateModel(
            name='Handling',
            fields=[
                ('name', models.TextField(default='')),
                ('recovered', models.TextField(default='')),
                ('reconfigured', models.TextField(default='')),
                ('single_point', models.TextField(default='')),
                ('near_coincident', models.TextField(default='')),
                ('mean_hours', models.TextField(default='')),
                ('deviation_hours', models.TextField(default='')),
                ('loss_state', models.TextField(default='')),
                ('coincidence_state', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
        ),
        migrations.CreateModel(
            name='Parameter',
            fields=[
                ('name', models.TextField(default='')),
                ('value', models.TextField(default='')),
                ('sweep', models.TextField(default='')),
                ('description', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
        ),
        migrations.CreateModel(
            name='Phase',
            fields=[
                ('name', models.TextField(default='')),
                ('hours', models.TextField(default='')),
                ('parameters', models.TextField(default='')),
                ('failed', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
        ),
        migrations.CreateModel(
            name='State',
            fields=[
                ('name', models.TextField(default='')),
                ('initial', models.BooleanField(default=False)),
                ('failed', models.BooleanField(default=False)),
                ('description', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
        ),
        migrations.CreateModel(
            name='DynamicGate',
            fields=[
                ('name', models.TextField(default='')),
                ('kind', models.CharField(default='', max_length=40)),
                ('inputs', models.TextField(default='')),
                ('at_least', models.IntegerField(null=True)),
                ('description', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('kind__in', ['', 'and', 'or', 'vote', 'pand', 'spare', 'fdep', 'seq'])), name='dynamicgate_kind_known'), models.CheckConstraint(condition=models.Q(('at_least__gte', 1)), name='dynamicgate_at_least_min'), models.CheckConstraint(condition=models.Q(('at_least__lte', 2147483647)), name='dynamicgate_at_least_max')],
            },
        ),
        migrations.CreateModel(
            name='MarkovModel',
            fields=[
                ('failure', models.TextField(default='')),
                ('evident_top', models.BooleanField(default=False)),
                ('criterion', models.TextField(default='')),
                ('most_failures', models.IntegerField(null=True)),
                ('mission_hours', models.FloatField(null=True)),
                ('start', models.TextField(default='')),
                ('objective', models.FloatField(null=True)),
                ('dispatch_limit', models.FloatField(null=True)),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('most_failures__gte', 1)), name='markovmodel_most_failures_min'), models.CheckConstraint(condition=models.Q(('most_failures__lte', 2147483647)), name='markovmodel_most_failures_max'), models.CheckConstraint(condition=models.Q(('mission_hours__gte', 0)), name='markovmodel_mission_hours_min'), models.CheckConstraint(condition=models.Q(('mission_hours__lte', 1000000000000.0)), name='markovmodel_mission_hours_max'), models.CheckConstraint(condition=models.Q(('objective__gte', 0)), name='markovmodel_objective_min'), models.CheckConstraint(condition=models.Q(('dispatch_limit__gte', 0)), name='markovmodel_dispatch_limit_min')],
            },
        ),
        migrations.CreateModel(
            name='Transition',
            fields=[
                ('source', models.TextField(default='')),
                ('target', models.TextField(default='')),
                ('rate', models.TextField(default='')),
                ('cause', models.CharField(default='', max_length=40)),
                ('handling', models.TextField(default='')),
                ('second_fault', models.TextField(default='')),
                ('description', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('cause__in', ['', 'failure', 'recovery', 'condition'])), name='transition_cause_known')],
            },
        ),
    ]
