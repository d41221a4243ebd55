import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('documents', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Achievement',
            fields=[
                ('level', models.CharField(default='', max_length=40)),
                ('reference', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('level__in', ['', 'A', 'B', 'C', 'D', 'E'])), name='achievement_level_known')],
            },
        ),
        migrations.CreateModel(
            name='Assessment',
            fields=[
                ('argument', models.TextField(default='')),
                ('conclusion', models.CharField(default='', max_length=40)),
                ('corrective_action', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('conclusion__in', ['', 'holds', 'holds_without_single_failure', 'fails'])), name='assessment_conclusion_known')],
            },
        ),
        migrations.CreateModel(
            name='Assignment',
            fields=[
                ('applies_to', models.CharField(default='', max_length=40)),
                ('level', models.CharField(default='', max_length=40)),
                ('independence', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('applies_to__in', ['', 'function', 'item'])), name='assignment_applies_to_known'), models.CheckConstraint(condition=models.Q(('level__in', ['', 'A', 'B', 'C', 'D', 'E'])), name='assignment_level_known')],
            },
        ),
        migrations.CreateModel(
            name='DesignObjective',
            fields=[
                ('design_decisions', models.TextField(default='')),
                ('argument', models.TextField(default='')),
                ('conclusion', models.CharField(default='', max_length=40)),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('conclusion__in', ['', 'holds', 'holds_without_single_failure', 'fails'])), name='designobjective_conclusion_known')],
            },
        ),
        migrations.CreateModel(
            name='MaintenanceTask',
            fields=[
                ('task', models.TextField(default='')),
                ('status', models.CharField(default='', max_length=40)),
                ('reference', models.TextField(default='')),
                ('published_interval', models.FloatField(null=True)),
                ('proof', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('status__in', ['', 'candidate', 'accepted', 'scheduled', 'rejected'])), name='maintenancetask_status_known'), models.CheckConstraint(condition=models.Q(('published_interval__gte', 0)), name='maintenancetask_published_interval_min')],
            },
        ),
        migrations.CreateModel(
            name='PSSADetails',
            fields=[
                ('level', models.CharField(default='', max_length=40)),
                ('scope', models.TextField(default='')),
                ('latent_limit', models.FloatField(null=True)),
                ('residual_limit', models.FloatField(null=True)),
                ('latency_limit', models.FloatField(null=True)),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('level__in', ['', 'aircraft', 'system', 'item'])), name='pssadetails_level_known'), models.CheckConstraint(condition=models.Q(('latent_limit__gte', 0)), name='pssadetails_latent_limit_min'), models.CheckConstraint(condition=models.Q(('latent_limit__lte', 1)), name='pssadetails_latent_limit_max'), models.CheckConstraint(condition=models.Q(('residual_limit__gte', 0)), name='pssadetails_residual_limit_min'), models.CheckConstraint(condition=models.Q(('residual_limit__lte', 1)), name='pssadetails_residual_limit_max'), models.CheckConstraint(condition=models.Q(('latency_limit__gte', 0)), name='pssadetails_latency_limit_min'), models.CheckConstraint(condition=models.Q(('latency_limit__lte', 1)), name='pssadetails_latency_limit_max')],
            },
        ),
        migrations.CreateModel(
            name='Requirement',
            fields=[
                ('text', models.TextField(default='')),
                ('allocation', models.CharField(default='', max_length=40)),
                ('allocated_to', models.TextField(default='')),
                ('derived', models.BooleanField(default=False)),
                ('rationale', models.TextField(default='')),
                ('validation', models.CharField(default='', max_length=40)),
                ('validated_by', models.TextField(default='')),
                ('method', models.CharField(default='', max_length=40)),
                ('heading', models.BooleanField(default=False)),
                ('name', models.TextField(default='')),
                ('identifier', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('allocation__in', ['', 'item', 'installation', 'other_system', 'crew', 'maintenance'])), name='requirement_allocation_known'), models.CheckConstraint(condition=models.Q(('validation__in', ['', 'valid', 'rejected'])), name='requirement_validation_known'), models.CheckConstraint(condition=models.Q(('method__in', ['', 'test', 'analysis', 'demonstration', 'inspection'])), name='requirement_method_known')],
            },
        ),
        migrations.CreateModel(
            name='SSADetails',
            fields=[
                ('level', models.CharField(default='', max_length=40)),
                ('scope', models.TextField(default='')),
                ('latent_limit', models.FloatField(null=True)),
                ('residual_limit', models.FloatField(null=True)),
                ('latency_limit', models.FloatField(null=True)),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('level__in', ['', 'aircraft', 'system', 'item'])), name='ssadetails_level_known'), models.CheckConstraint(condition=models.Q(('latent_limit__gte', 0)), name='ssadetails_latent_limit_min'), models.CheckConstraint(condition=models.Q(('latent_limit__lte', 1)), name='ssadetails_latent_limit_max'), models.CheckConstraint(condition=models.Q(('residual_limit__gte', 0)), name='ssadetails_residual_limit_min'), models.CheckConstraint(condition=models.Q(('residual_limit__lte', 1)), name='ssadetails_residual_limit_max'), models.CheckConstraint(condition=models.Q(('latency_limit__gte', 0)), name='ssadetails_latency_limit_min'), models.CheckConstraint(condition=models.Q(('latency_limit__lte', 1)), name='ssadetails_latency_limit_max')],
            },
        ),
        migrations.CreateModel(
            name='Verification',
            fields=[
                ('method', models.CharField(default='', max_length=40)),
                ('outcome', models.CharField(default='', max_length=40)),
                ('reference', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('method__in', ['', 'test', 'analysis', 'demonstration', 'inspection'])), name='verification_method_known'), models.CheckConstraint(condition=models.Q(('outcome__in', ['', 'passed', 'failed'])), name='verification_outcome_known')],
            },
        ),
    ]
