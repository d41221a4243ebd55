import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('documents', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Tree',
            fields=[
                ('evident_top', models.BooleanField(default=False)),
                ('scope', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
        ),
        migrations.CreateModel(
            name='CommonCauseGroup',
            fields=[
                ('description', models.TextField(default='')),
                ('model', models.CharField(default='', max_length=40)),
                ('factors', models.TextField(default='')),
                ('source', models.TextField(default='')),
                ('name', models.TextField(default='')),
                ('remarks', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('model__in', ['', 'beta', 'mgl', 'alpha', 'phi'])), name='commoncausegroup_model_known')],
            },
        ),
        migrations.CreateModel(
            name='Event',
            fields=[
                ('description', models.TextField(default='')),
                ('type', models.CharField(default='', max_length=40)),
                ('model', models.CharField(default='', max_length=40)),
                ('rate', models.FloatField(null=True)),
                ('probability', models.FloatField(null=True)),
                ('check_interval', models.FloatField(null=True)),
                ('exposure', models.FloatField(null=True)),
                ('budget', models.FloatField(null=True)),
                ('source', models.TextField(default='')),
                ('item', models.TextField(default='')),
                ('share', models.FloatField(null=True)),
                ('from_phase', models.TextField(default='')),
                ('phase', models.TextField(default='')),
                ('powered', models.BooleanField(default=False)),
                ('coverage', models.FloatField(null=True)),
                ('covered_interval', models.FloatField(null=True)),
                ('demands', models.FloatField(null=True)),
                ('repair_time', models.FloatField(null=True)),
                ('weibull_shape', models.FloatField(null=True)),
                ('weibull_scale', models.FloatField(null=True)),
                ('replacement_age', models.FloatField(null=True)),
                ('occurs', models.BooleanField(default=False)),
                ('distribution', models.CharField(default='', max_length=40)),
                ('spread', models.FloatField(null=True)),
                ('parameter', models.TextField(default='')),
                ('name', models.TextField(default='')),
                ('remarks', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('type__in', ['', 'basic', 'undeveloped', 'conditional', 'external', 'house', 'development_error'])), name='event_type_known'), models.CheckConstraint(condition=models.Q(('model__in', ['', 'evident', 'latent', 'fixed', 'exposed', 'phase', 'monitor_cycle', 'per_landing', 'per_demand', 'repairable', 'weibull', 'markov'])), name='event_model_known'), models.CheckConstraint(condition=models.Q(('rate__gte', 0)), name='event_rate_min'), models.CheckConstraint(condition=models.Q(('probability__gte', 0)), name='event_probability_min'), models.CheckConstraint(condition=models.Q(('probability__lte', 1)), name='event_probability_max'), models.CheckConstraint(condition=models.Q(('check_interval__gte', 0)), name='event_check_interval_min'), models.CheckConstraint(condition=models.Q(('exposure__gte', 0)), name='event_exposure_min'), models.CheckConstraint(condition=models.Q(('budget__gte', 0)), name='event_budget_min'), models.CheckConstraint(condition=models.Q(('budget__lte', 1)), name='event_budget_max'), models.CheckConstraint(condition=models.Q(('share__gte', 0)), name='event_share_min'), models.CheckConstraint(condition=models.Q(('share__lte', 1)), name='event_share_max'), models.CheckConstraint(condition=models.Q(('coverage__gte', 0)), name='event_coverage_min'), models.CheckConstraint(condition=models.Q(('coverage__lte', 1)), name='event_coverage_max'), models.CheckConstraint(condition=models.Q(('covered_interval__gte', 0)), name='event_covered_interval_min'), models.CheckConstraint(condition=models.Q(('demands__gte', 0)), name='event_demands_min'), models.CheckConstraint(condition=models.Q(('repair_time__gte', 0)), name='event_repair_time_min'), models.CheckConstraint(condition=models.Q(('weibull_shape__gte', 0)), name='event_weibull_shape_min'), models.CheckConstraint(condition=models.Q(('weibull_scale__gte', 0)), name='event_weibull_scale_min'), models.CheckConstraint(condition=models.Q(('replacement_age__gte', 0)), name='event_replacement_age_min'), models.CheckConstraint(condition=models.Q(('distribution__in', ['', 'lognormal', 'normal', 'uniform', 'gamma', 'beta'])), name='event_distribution_known'), models.CheckConstraint(condition=models.Q(('spread__gte', 0)), name='event_spread_min')],
            },
        ),
        migrations.CreateModel(
            name='Gate',
            fields=[
                ('description', models.TextField(default='')),
                ('type', models.CharField(default='', max_length=40)),
                ('votes', models.IntegerField(null=True)),
                ('budget', models.FloatField(null=True)),
                ('name', models.TextField(default='')),
                ('remarks', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('type__in', ['', 'or', 'and', 'vote', 'not', 'xor', 'inhibit', 'priority_and', 'similar'])), name='gate_type_known'), models.CheckConstraint(condition=models.Q(('votes__gte', 1)), name='gate_votes_min'), models.CheckConstraint(condition=models.Q(('votes__lte', 2147483647)), name='gate_votes_max'), models.CheckConstraint(condition=models.Q(('budget__gte', 0)), name='gate_budget_min'), models.CheckConstraint(condition=models.Q(('budget__lte', 1)), name='gate_budget_max')],
            },
        ),
    ]
