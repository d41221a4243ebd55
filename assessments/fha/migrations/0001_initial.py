import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('documents', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Hazard',
            fields=[
                ('hazard', models.TextField(default='')),
                ('reason', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
        ),
        migrations.CreateModel(
            name='Assumption',
            fields=[
                ('assumption', models.TextField(default='')),
                ('status', models.CharField(default='', max_length=40)),
                ('responsible', models.TextField(default='')),
                ('confirmation', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('status__in', ['', 'open', 'confirmed', 'refuted'])), name='assumption_status_known')],
            },
        ),
        migrations.CreateModel(
            name='Exclusion',
            fields=[
                ('function', models.TextField(default='')),
                ('guide_word', models.CharField(default='', max_length=40)),
                ('reason', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('guide_word__in', ['', 'total_loss_annunciated', 'total_loss_unannunciated', 'partial_loss_annunciated', 'partial_loss_unannunciated', 'inadvertent_annunciated', 'inadvertent_unannunciated', 'erroneous_annunciated', 'erroneous_unannunciated'])), name='exclusion_guide_word_known')],
            },
        ),
        migrations.CreateModel(
            name='FailureCondition',
            fields=[
                ('function', models.TextField(default='')),
                ('failure_condition', models.TextField(default='')),
                ('phase', models.TextField(default='')),
                ('effect', models.TextField(default='')),
                ('classification', models.CharField(default='', max_length=40)),
                ('verification', models.TextField(default='')),
                ('remarks', models.TextField(default='')),
                ('crew_effect', models.TextField(default='')),
                ('occupant_effect', models.TextField(default='')),
                ('phase_classes', models.TextField(default='')),
                ('guide_word', models.CharField(default='', max_length=40)),
                ('supporting_material', models.TextField(default='')),
                ('complexity', models.CharField(default='', max_length=40)),
                ('novelty', models.CharField(default='', max_length=40)),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('classification__in', ['', 'catastrophic', 'hazardous', 'major', 'minor', 'no_safety_effect', 'to_be_decided'])), name='failurecondition_classification_known'), models.CheckConstraint(condition=models.Q(('guide_word__in', ['', 'total_loss_annunciated', 'total_loss_unannunciated', 'partial_loss_annunciated', 'partial_loss_unannunciated', 'inadvertent_annunciated', 'inadvertent_unannunciated', 'erroneous_annunciated', 'erroneous_unannunciated'])), name='failurecondition_guide_word_known'), models.CheckConstraint(condition=models.Q(('complexity__in', ['', 'simple', 'complex'])), name='failurecondition_complexity_known'), models.CheckConstraint(condition=models.Q(('novelty__in', ['', 'conventional', 'novel'])), name='failurecondition_novelty_known')],
            },
        ),
        migrations.CreateModel(
            name='FHADetails',
            fields=[
                ('level', models.CharField(default='', max_length=40)),
                ('scope', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('level__in', ['', 'aircraft', 'system', 'item'])), name='fhadetails_level_known')],
            },
        ),
        migrations.CreateModel(
            name='Function',
            fields=[
                ('name', models.TextField(default='')),
                ('exchange', models.CharField(default='', max_length=40)),
                ('other_system', models.TextField(default='')),
                ('description', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('exchange__in', ['', 'internal', 'provided', 'received'])), name='function_exchange_known')],
            },
        ),
        migrations.CreateModel(
            name='Situation',
            fields=[
                ('name', models.TextField(default='')),
                ('nature', models.CharField(default='', max_length=40)),
                ('description', models.TextField(default='')),
                ('record', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='documents.record')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('nature__in', ['', 'environmental', 'emergency'])), name='situation_nature_known')],
            },
        ),
    ]
