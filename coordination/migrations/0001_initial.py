import django.contrib.auth.models
import django.contrib.auth.validators
import django.db.models.deletion
import django.db.models.functions.text
import django.utils.timezone
import uuid
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('auth', '0012_alter_user_first_name_max_length'),
    ]

    operations = [
        migrations.CreateModel(
            name='Case',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('request', 'Coordination request'), ('operator-arrangement', 'Operator arrangement'), ('complaint', 'Interference case'), ('amendment', 'Revision or cancellation')], max_length=30)),
                ('reference', models.CharField(max_length=80, unique=True, verbose_name='reference')),
                ('neighbour', models.CharField(max_length=3, verbose_name='neighbour')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('search_text', models.TextField(blank=True)),
                ('edition', models.PositiveIntegerField(default=0)),
            ],
        ),
        migrations.CreateModel(
            name='Bookmark',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('mailbox', models.CharField(max_length=500, unique=True)),
                ('since', models.DateField()),
                ('uid_validity', models.PositiveBigIntegerField()),
                ('last_uid', models.PositiveBigIntegerField(default=0)),
                ('has_caught_up', models.BooleanField(default=False)),
            ],
        ),
        migrations.CreateModel(
            name='Forecast',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('total', models.PositiveIntegerField()),
                ('judged', models.PositiveIntegerField(default=0)),
                ('last_judged_pk', models.PositiveBigIntegerField(default=0)),
                ('finished_at', models.DateTimeField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name='Heartbeat',
            fields=[
                ('job', models.CharField(max_length=30, primary_key=True, serialize=False)),
                ('finished_at', models.DateTimeField()),
                ('problem', models.TextField(blank=True)),
            ],
        ),
        migrations.CreateModel(
            name='IncomingMessage',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('fingerprint', models.CharField(max_length=64, unique=True)),
                ('state', models.CharField(choices=[('tray', 'In the tray'), ('unread', 'Unread'), ('read', 'Dealt with'), ('dismissed', 'Dismissed')], db_index=True, max_length=20, verbose_name='state')),
                ('nature', models.CharField(choices=[('letter', 'Message'), ('bounce', 'Bounce'), ('delay', 'Delay notice'), ('auto_reply', 'Automatic reply'), ('receipt', 'Delivery or read receipt'), ('file', 'Uploaded file')], max_length=20, verbose_name='kind')),
                ('problem', models.CharField(blank=True, choices=[('damaged', 'The message is malformed, so part of it may not be shown.'), ('too_large', 'It is too large to store: only its header is here.'), ('withheld', 'The mail server would not hand the message over.')], max_length=20)),
                ('looks_like_request', models.BooleanField(default=False)),
                ('is_automatic', models.BooleanField(default=False)),
                ('message_id', models.CharField(blank=True, db_index=True, max_length=300)),
                ('thread', models.JSONField(default=list)),
                ('sender', models.CharField(blank=True, max_length=320, verbose_name='from')),
                ('sender_name', models.CharField(blank=True, max_length=200)),
                ('subject', models.CharField(blank=True, max_length=500, verbose_name='subject')),
                ('search_text', models.TextField(blank=True)),
                ('written_on', models.DateField(null=True)),
                ('arrived_at', models.DateTimeField(verbose_name='arrived')),
                ('arrived_on', models.DateField()),
                ('stored_at', models.DateTimeField(default=django.utils.timezone.now)),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='KeptGeography',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('digest', models.CharField(max_length=64, unique=True)),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='StoredFile',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=255)),
                ('size', models.PositiveBigIntegerField()),
                ('sha256', models.CharField(db_index=True, max_length=64)),
                ('content', models.FileField(max_length=255, upload_to='')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='User',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('password', models.CharField(max_length=128, verbose_name='password')),
                ('last_login', models.DateTimeField(blank=True, null=True, verbose_name='last login')),
                ('is_superuser', models.BooleanField(default=False, help_text='Designates that this user has all permissions without explicitly assigning them.', verbose_name='superuser status')),
                ('username', models.CharField(error_messages={'unique': 'A user with that username already exists.'}, help_text='Required. 150 characters or fewer. Letters, digits and @/./+/-/_ only.', max_length=150, unique=True, validators=[django.contrib.auth.validators.UnicodeUsernameValidator()], verbose_name='username')),
                ('first_name', models.CharField(blank=True, max_length=150, verbose_name='first name')),
                ('last_name', models.CharField(blank=True, max_length=150, verbose_name='last name')),
                ('email', models.EmailField(blank=True, max_length=254, verbose_name='email address')),
                ('is_staff', models.BooleanField(default=False, help_text='Designates whether the user can log into this admin site.', verbose_name='staff status')),
                ('is_active', models.BooleanField(default=True, help_text='Designates whether this user should be treated as active. Unselect this instead of deleting accounts.', verbose_name='active')),
                ('date_joined', models.DateTimeField(default=django.utils.timezone.now, verbose_name='date joined')),
                ('role', models.CharField(choices=[('viewer', 'Viewer'), ('officer', 'Officer'), ('approver', 'Approver'), ('administrator', 'Administrator')], default='viewer', max_length=20, verbose_name='role')),
                ('language', models.CharField(blank=True, max_length=5, verbose_name='language')),
                ('groups', models.ManyToManyField(blank=True, help_text='The groups this user belongs to. A user will get all permissions granted to each of their groups.', related_name='user_set', related_query_name='user', to='auth.group', verbose_name='groups')),
                ('user_permissions', models.ManyToManyField(blank=True, help_text='Specific permissions for this user.', related_name='user_set', related_query_name='user', to='auth.permission', verbose_name='user permissions')),
            ],
            managers=[
                ('objects', django.contrib.auth.models.UserManager()),
            ],
        ),
        migrations.CreateModel(
            name='Amendment',
            fields=[
                ('case_ptr', models.OneToOneField(auto_created=True, on_delete=django.db.models.deletion.CASCADE, parent_link=True, primary_key=True, serialize=False, to='coordination.case')),
                ('measure', models.CharField(max_length=30)),
                ('is_ours', models.BooleanField()),
                ('stored_terms', models.JSONField(null=True)),
                ('reason', models.TextField(blank=True)),
                ('asked_for', models.DateField()),
                ('effective_on', models.DateField(null=True)),
                ('notified_on', models.DateField(null=True)),
                ('progress', models.CharField(db_index=True, max_length=20)),
                ('confirmation_owed', models.BooleanField(default=False)),
            ],
            bases=('coordination.case',),
        ),
        migrations.CreateModel(
            name='Complaint',
            fields=[
                ('case_ptr', models.OneToOneField(auto_created=True, on_delete=django.db.models.deletion.CASCADE, parent_link=True, primary_key=True, serialize=False, to='coordination.case')),
                ('direction', models.CharField(choices=[('outgoing', 'Outgoing'), ('incoming', 'Incoming')], max_length=10, verbose_name='direction')),
                ('subject', models.CharField(max_length=200, verbose_name='subject')),
                ('their_reference', models.CharField(blank=True, max_length=80)),
                ('frequency_mhz', models.FloatField(verbose_name='frequency (MHz)')),
                ('bandwidth_mhz', models.FloatField(verbose_name='bandwidth (MHz)')),
                ('technology', models.CharField(blank=True, max_length=20)),
                ('code', models.PositiveSmallIntegerField(null=True)),
                ('items', models.JSONField(default=dict)),
                ('stage', models.CharField(db_index=True, max_length=20, verbose_name='stage')),
                ('reported_on', models.DateField(null=True, verbose_name='reported')),
                ('acknowledged_on', models.DateField(null=True)),
                ('last_step_on', models.DateField(verbose_name='last step')),
            ],
            bases=('coordination.case',),
        ),
        migrations.CreateModel(
            name='OperatorArrangement',
            fields=[
                ('case_ptr', models.OneToOneField(auto_created=True, on_delete=django.db.models.deletion.CASCADE, parent_link=True, primary_key=True, serialize=False, to='coordination.case')),
                ('title', models.CharField(max_length=200, verbose_name='title')),
                ('low_mhz', models.FloatField()),
                ('high_mhz', models.FloatField()),
                ('area_wkt', models.TextField(blank=True)),
                ('border_dbuv_m', models.FloatField()),
                ('inner_dbuv_m', models.FloatField()),
                ('first_day', models.DateField(verbose_name='first day')),
                ('last_day', models.DateField(null=True, verbose_name='last day')),
                ('ended_after', models.DateField(null=True)),
            ],
            bases=('coordination.case',),
        ),
        migrations.CreateModel(
            name='Request',
            fields=[
                ('case_ptr', models.OneToOneField(auto_created=True, on_delete=django.db.models.deletion.CASCADE, parent_link=True, primary_key=True, serialize=False, to='coordination.case')),
                ('direction', models.CharField(choices=[('outgoing', 'Outgoing'), ('incoming', 'Incoming')], max_length=10, verbose_name='direction')),
                ('sites', models.CharField(blank=True, max_length=60, verbose_name='sites')),
                ('is_draft', models.BooleanField(default=False)),
                ('received_on', models.DateField(null=True, verbose_name='received')),
                ('reminder_sent_on', models.DateField(null=True, verbose_name='reminder sent')),
                ('extended_to', models.DateField(null=True)),
                ('delivery_delayed', models.BooleanField(default=False)),
                ('status', models.CharField(db_index=True, max_length=20, verbose_name='status')),
                ('hold', models.CharField(blank=True, choices=[('unread_message', 'A message that may be the reply has not been read.'), ('unread_mailbox', 'The mailbox has not been read since the final day ended.'), ('delayed', 'Delivery was delayed, and nobody has confirmed the day of receipt.')], max_length=20)),
                ('reply_due_on', models.DateField(null=True, verbose_name='reply due')),
                ('final_day', models.DateField(null=True, verbose_name='final day')),
                ('closed_on', models.DateField(null=True, verbose_name='closed')),
                ('next_due_on', models.DateField(db_index=True, null=True)),
            ],
            bases=('coordination.case',),
        ),
        migrations.AddField(
            model_name='case',
            name='prepared_by',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.CreateModel(
            name='ArrangementVersion',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('key', models.CharField(max_length=50)),
                ('number', models.PositiveSmallIntegerField()),
                ('stored_terms', models.JSONField()),
                ('digest', models.CharField(max_length=64)),
                ('in_force_from', models.DateField()),
                ('last_day', models.DateField(null=True)),
                ('awaits_start', models.BooleanField(default=False)),
            ],
            options={
                'ordering': ['key', 'number'],
                'constraints': [models.UniqueConstraint(fields=('key', 'number'), name='version_once')],
            },
        ),
        migrations.CreateModel(
            name='CellList',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=255, verbose_name='list')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, verbose_name='loaded')),
                ('is_trial', models.BooleanField(default=False)),
                ('operators', models.JSONField(default=list)),
                ('stored_warnings', models.JSONField(default=list)),
                ('remembered', models.JSONField(default=list)),
                ('search_text', models.TextField(blank=True)),
                ('size', models.PositiveIntegerField(verbose_name='cells')),
                ('assessed', models.PositiveIntegerField(default=0)),
                ('last_worked_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('author', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('file', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.storedfile')),
            ],
            options={
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='ChainHead',
            fields=[
                ('id', models.PositiveSmallIntegerField(default=1, primary_key=True, serialize=False)),
                ('number', models.PositiveBigIntegerField(default=0)),
                ('digest', models.CharField(default='0000000000000000000000000000000000000000000000000000000000000000', max_length=64)),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('id', 1)), name='one_chain')],
            },
        ),
        migrations.CreateModel(
            name='Contact',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('country', models.CharField(max_length=3, verbose_name='country')),
                ('name', models.CharField(max_length=300, verbose_name='name')),
                ('email', models.EmailField(max_length=254, verbose_name='e-mail address')),
                ('is_addressee', models.BooleanField(default=False, verbose_name='our letters go to this address')),
            ],
            options={
                'ordering': ['country', '-is_addressee', 'name'],
                'constraints': [models.UniqueConstraint(fields=('country', 'email'), name='contact_listed_once'), models.UniqueConstraint(condition=models.Q(('is_addressee', True)), fields=('country',), name='one_addressee_a_country')],
            },
        ),
        migrations.CreateModel(
            name='Event',
            fields=[
                ('number', models.PositiveBigIntegerField(primary_key=True, serialize=False)),
                ('kind', models.CharField(max_length=60)),
                ('summary', models.CharField(max_length=200)),
                ('text', models.TextField(blank=True)),
                ('data', models.JSONField(default=dict)),
                ('effective_on', models.DateField(null=True)),
                ('author_name', models.CharField(max_length=400)),
                ('recorded_at', models.DateTimeField()),
                ('previous_digest', models.CharField(max_length=64, unique=True)),
                ('digest', models.CharField(max_length=64)),
                ('author', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('case', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='events', to='coordination.case')),
                ('files', models.ManyToManyField(related_name='events', to='coordination.storedfile')),
            ],
            options={
                'ordering': ['number'],
            },
        ),
        migrations.CreateModel(
            name='Decision',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('number', models.PositiveSmallIntegerField()),
                ('issued_on', models.DateField()),
                ('cause', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.event')),
                ('file', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.storedfile')),
            ],
            options={
                'ordering': ['number'],
            },
        ),
        migrations.CreateModel(
            name='Consent',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('country', models.CharField(max_length=3)),
                ('given', models.BooleanField()),
                ('decided_on', models.DateField()),
                ('case', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='consents', to='coordination.case')),
                ('corrects', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.consent')),
                ('event', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.event')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Evidence',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('result', models.JSONField()),
                ('stored_provenance', models.JSONField()),
                ('digest', models.CharField(max_length=64)),
                ('made_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('cell_id', models.CharField(max_length=100)),
                ('site_name', models.CharField(max_length=200)),
                ('operator', models.CharField(max_length=200)),
                ('country', models.CharField(max_length=3)),
                ('neighbour', models.CharField(max_length=3)),
                ('verdict', models.CharField(max_length=30)),
                ('border_dbuv_m', models.FloatField(null=True)),
                ('inner_dbuv_m', models.FloatField(null=True)),
                ('margin_db', models.FloatField(null=True)),
                ('version', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.arrangementversion')),
            ],
        ),
        migrations.CreateModel(
            name='Coordination',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('reference', models.CharField(max_length=80)),
                ('outcome', models.CharField(max_length=30)),
                ('outcome_on', models.DateField(null=True)),
                ('outcome_text', models.TextField(blank=True)),
                ('max_erp_dbw', models.FloatField(null=True)),
                ('rise_db', models.FloatField(null=True)),
                ('comparison_owed', models.BooleanField(db_index=True, default=False)),
                ('evidence', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='coordinations', to='coordination.evidence')),
            ],
            options={
                'ordering': [models.OrderBy(models.F('requested_id'), descending=True, nulls_last=True), '-outcome_on', '-pk'],
            },
        ),
        migrations.CreateModel(
            name='Filing',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('ground', models.CharField(choices=[('thread', 'It answers a message of this case.'), ('reference', "It names the case's reference."), ('staff', 'Staff filed it.')], max_length=20)),
                ('case', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='filings', to='coordination.case')),
                ('read_event', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.event')),
                ('message', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='filings', to='coordination.incomingmessage')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Measurement',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('latitude', models.FloatField()),
                ('longitude', models.FloatField()),
                ('height_m', models.FloatField()),
                ('field_dbuv_m', models.FloatField()),
                ('frequency_mhz', models.FloatField(null=True)),
                ('measured_at', models.DateTimeField(null=True)),
                ('struck_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.event')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Operator',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('country', models.CharField(max_length=3, verbose_name='country')),
                ('name', models.CharField(max_length=200, verbose_name='name')),
                ('folded_name', models.CharField(editable=False, max_length=800)),
                ('email', models.EmailField(blank=True, max_length=254, verbose_name='e-mail address for outcome letters')),
                ('address', models.TextField(blank=True, verbose_name='postal address')),
            ],
            options={
                'ordering': ['country', 'name'],
                'constraints': [models.UniqueConstraint(fields=('country', 'folded_name'), name='operator_listed_once')],
            },
        ),
        migrations.CreateModel(
            name='OperatorContact',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=200, verbose_name='name or department')),
                ('email', models.EmailField(blank=True, max_length=254, verbose_name='e-mail address')),
                ('telephone', models.CharField(blank=True, max_length=50, verbose_name='telephone')),
                ('operator', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='contacts', to='coordination.operator')),
            ],
            options={
                'ordering': ['name'],
            },
        ),
        migrations.CreateModel(
            name='OutgoingMail',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('purpose', models.CharField(max_length=60)),
                ('key', models.CharField(max_length=500, unique=True)),
                ('to', models.EmailField(max_length=254, verbose_name='to')),
                ('subject', models.TextField(verbose_name='subject')),
                ('body', models.TextField()),
                ('message_id', models.CharField(max_length=300, unique=True)),
                ('state', models.CharField(choices=[('waiting', 'Waiting to be sent'), ('sent', 'Sent'), ('failed', 'Failed'), ('cancelled', 'Cancelled')], default='waiting', max_length=20, verbose_name='state')),
                ('queued_at', models.DateTimeField(default=django.utils.timezone.now, verbose_name='queued')),
                ('next_attempt_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('last_day', models.DateField(null=True)),
                ('sent_on', models.DateField(null=True, verbose_name='sent')),
                ('case', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='outgoing_mail', to='coordination.case')),
                ('attachments', models.ManyToManyField(related_name='+', to='coordination.storedfile')),
                ('eml', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.storedfile')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.AddField(
            model_name='incomingmessage',
            name='reports_on',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.outgoingmail'),
        ),
        migrations.CreateModel(
            name='DeliveryAttempt',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('made_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('accepted', models.BooleanField()),
                ('answer', models.TextField()),
                ('mail', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='attempts', to='coordination.outgoingmail')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Consultation',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('answer_by', models.DateField()),
                ('answered_on', models.DateField(null=True)),
                ('view', models.TextField(blank=True)),
                ('operator', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.operator')),
                ('mail', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.outgoingmail')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='OwedChunk',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('claimed_at', models.DateTimeField(null=True)),
                ('attempts', models.PositiveSmallIntegerField(default=0)),
                ('positions', models.JSONField()),
                ('cells', models.JSONField()),
                ('cell_list', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='owed_chunks', to='coordination.celllist')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Participant',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('low_mhz', models.FloatField()),
                ('high_mhz', models.FloatField()),
                ('operator', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='participations', to='coordination.operator')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='RegisteredCell',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('country', models.CharField(max_length=3, verbose_name='country')),
                ('operator_key', models.CharField(max_length=800)),
                ('cell_id', models.CharField(max_length=100, verbose_name='cell')),
                ('neighbour', models.CharField(max_length=3, verbose_name='neighbour')),
                ('entered_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('suppressed_on', models.DateField(null=True)),
                ('operator', models.CharField(max_length=200, verbose_name='operator')),
                ('site_name', models.CharField(max_length=200, verbose_name='site')),
                ('technology', models.CharField(max_length=200, verbose_name='technology')),
                ('latitude', models.FloatField(null=True)),
                ('longitude', models.FloatField(null=True)),
                ('frequency_mhz', models.FloatField(null=True)),
                ('bandwidth_mhz', models.FloatField(null=True)),
                ('code', models.PositiveSmallIntegerField(null=True)),
                ('erp_dbw', models.FloatField(null=True)),
                ('azimuth_deg', models.FloatField(null=True)),
                ('verdict', models.CharField(max_length=30, verbose_name='verdict')),
                ('margin_db', models.FloatField(null=True)),
                ('data_digest', models.CharField(max_length=16)),
                ('search_text', models.CharField(max_length=600)),
                ('standing', models.CharField(max_length=30, verbose_name='standing')),
                ('flag_codes', models.CharField(blank=True, max_length=200)),
                ('needs_request', models.BooleanField(default=False)),
                ('judging_owed', models.CharField(blank=True, max_length=200)),
                ('basis', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.coordination')),
                ('evidence', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='registered', to='coordination.evidence')),
            ],
            options={
                'ordering': ['site_name', 'cell_id', 'pk'],
            },
        ),
        migrations.CreateModel(
            name='Reassessment',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('became_valid', models.BooleanField()),
                ('turned_on', models.DateField(null=True)),
                ('report_owed', models.BooleanField(default=True)),
                ('cells', models.ManyToManyField(related_name='reassessments', to='coordination.registeredcell')),
            ],
        ),
        migrations.CreateModel(
            name='ListedCell',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('position', models.PositiveIntegerField()),
                ('change', models.CharField(max_length=10)),
                ('changed_items', models.JSONField(default=list)),
                ('was_outside_rights', models.BooleanField(default=False)),
                ('country', models.CharField(max_length=3)),
                ('operator_key', models.CharField(max_length=800)),
                ('verdict', models.CharField(max_length=30)),
                ('margin_db', models.FloatField(null=True)),
                ('code_allowed', models.BooleanField(null=True)),
                ('data_digest', models.CharField(max_length=16)),
                ('search_text', models.TextField()),
                ('cell_list', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='cells', to='coordination.celllist')),
                ('evidence', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='listed', to='coordination.evidence')),
                ('registered', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='listed', to='coordination.registeredcell')),
            ],
            options={
                'ordering': ['position', 'pk'],
            },
        ),
        migrations.AddField(
            model_name='coordination',
            name='registered',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='coordinations', to='coordination.registeredcell'),
        ),
        migrations.CreateModel(
            name='RegisterEntry',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('entered', 'Entered in the register'), ('changed', 'Data changed'), ('judged_again', 'Assessed again'), ('suppressed', 'Suppressed'), ('restored', 'Declared again')], max_length=20)),
                ('source', models.TextField(blank=True)),
                ('made_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('author', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('evidence', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.evidence')),
                ('registered', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='entries', to='coordination.registeredcell')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='RememberedColumn',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('operator_key', models.CharField(max_length=800)),
                ('header_key', models.TextField()),
                ('meaning', models.CharField(max_length=60)),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('operator_key', 'header_key'), name='column_means_one')],
            },
        ),
        migrations.CreateModel(
            name='RequestedCell',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('outcome', models.CharField(default='pending', max_length=30)),
                ('outcome_on', models.DateField(null=True)),
                ('outcome_text', models.TextField(blank=True)),
                ('max_erp_dbw', models.FloatField(null=True)),
                ('evidence', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='requested', to='coordination.evidence')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='PreparedRuling',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('outcome', models.CharField(max_length=30)),
                ('text', models.TextField(blank=True)),
                ('max_erp_dbw', models.FloatField(null=True)),
                ('prepared_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('prepared_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('cell', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='prepared', to='coordination.requestedcell')),
            ],
            options={
                'ordering': ['cell_id'],
            },
        ),
        migrations.AddField(
            model_name='coordination',
            name='requested',
            field=models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.requestedcell'),
        ),
        migrations.CreateModel(
            name='Answer',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('outcome', models.CharField(max_length=30)),
                ('dated', models.DateField()),
                ('text', models.TextField(blank=True)),
                ('max_erp_dbw', models.FloatField(null=True)),
                ('voids_earlier', models.BooleanField(default=False)),
                ('event', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.event')),
                ('cell', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='answers', to='coordination.requestedcell')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='RightOfUse',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('licence', models.CharField(blank=True, max_length=100, verbose_name='licence number')),
                ('transmit_low_mhz', models.FloatField()),
                ('transmit_high_mhz', models.FloatField()),
                ('receive_low_mhz', models.FloatField()),
                ('receive_high_mhz', models.FloatField()),
                ('exclusive', models.BooleanField(default=True, verbose_name='exclusive')),
                ('first_day', models.DateField(verbose_name='first day')),
                ('last_day', models.DateField(null=True, verbose_name='last day')),
                ('ending', models.CharField(blank=True, choices=[('revoked', 'Revoked'), ('transferred', 'Transferred')], max_length=20)),
                ('lost_on', models.DateField(null=True)),
                ('operator', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='rights', to='coordination.operator')),
                ('source', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='successors', to='coordination.rightofuse')),
            ],
            options={
                'ordering': ['transmit_low_mhz', 'first_day', 'pk'],
            },
        ),
        migrations.CreateModel(
            name='PatternVersion',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=200, verbose_name='name')),
                ('key', models.CharField(max_length=600)),
                ('search_text', models.TextField()),
                ('content', models.JSONField()),
                ('digest', models.CharField(db_index=True, max_length=64)),
                ('loaded_at', models.DateTimeField(default=django.utils.timezone.now, verbose_name='loaded')),
                ('is_current', models.BooleanField(default=True)),
                ('frequency_mhz', models.FloatField(null=True, verbose_name='frequency (MHz)')),
                ('gain_dbi', models.FloatField(null=True, verbose_name='gain (dBi)')),
                ('tilt_deg', models.FloatField(verbose_name='electrical downtilt (°)')),
                ('file', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.storedfile')),
            ],
            options={
                'ordering': ['key', '-pk'],
            },
        ),
        migrations.CreateModel(
            name='OwnBorder',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('neighbour', models.CharField(max_length=3)),
                ('credit', models.CharField(max_length=300)),
                ('warnings', models.JSONField(default=list)),
                ('loaded_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('outcome', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.keptgeography')),
                ('line', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.storedfile')),
                ('territories', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.storedfile')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='OperatorLetter',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('operator', models.CharField(max_length=200)),
                ('decision', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='letters', to='coordination.decision')),
                ('file', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.storedfile')),
            ],
            options={
                'ordering': ['operator'],
            },
        ),
        migrations.CreateModel(
            name='Office',
            fields=[
                ('id', models.PositiveSmallIntegerField(default=1, primary_key=True, serialize=False)),
                ('country', models.CharField(max_length=3, verbose_name='country')),
                ('name', models.CharField(max_length=300, verbose_name='name of the office')),
                ('email', models.EmailField(max_length=254, verbose_name='e-mail address of the office')),
                ('address', models.TextField(blank=True, verbose_name='postal address')),
                ('time_zone', models.CharField(max_length=64, verbose_name='time zone')),
                ('separate_approver', models.BooleanField(default=False, verbose_name='the approver must not be the preparer')),
                ('receiver_environment', models.CharField(default='rural', max_length=20, verbose_name="receiver's surroundings")),
                ('receiver_clutter_m', models.FloatField(blank=True, null=True, verbose_name='clutter at the receiver (m)')),
                ('transmitter_clutter_m', models.FloatField(blank=True, null=True, verbose_name='clutter at the transmitter (m)')),
                ('logo', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.storedfile')),
            ],
        ),
        migrations.AddField(
            model_name='keptgeography',
            name='file',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.storedfile'),
        ),
        migrations.AddField(
            model_name='incomingmessage',
            name='file',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.storedfile'),
        ),
        migrations.CreateModel(
            name='ConsentRecord',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('cause', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.event')),
                ('file', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.storedfile')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='TerrainTile',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('crs', models.TextField()),
                ('west', models.FloatField()),
                ('south', models.FloatField()),
                ('east', models.FloatField()),
                ('north', models.FloatField()),
                ('resolution_m', models.FloatField()),
                ('lowest_m', models.FloatField()),
                ('highest_m', models.FloatField()),
                ('void_percent', models.FloatField()),
                ('loaded_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('file', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.storedfile')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='TerrainSet',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('digest', models.CharField(blank=True, db_index=True, max_length=64)),
                ('tiles', models.ManyToManyField(related_name='sets', to='coordination.terraintile')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Token',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('purpose', models.CharField(choices=[('api', 'API token'), ('calendar', 'Calendar address')], max_length=10)),
                ('name', models.CharField(max_length=80)),
                ('digest', models.CharField(max_length=64, unique=True)),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('last_used_on', models.DateField(null=True)),
                ('revoked_at', models.DateTimeField(null=True)),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='tokens', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='VerdictChange',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('before', models.CharField(max_length=30)),
                ('after', models.CharField(max_length=30)),
                ('cell', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='coordination.registeredcell')),
                ('forecast', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='changes', to='coordination.forecast')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='WaitingUpload',
            fields=[
                ('id', models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('name', models.CharField(max_length=255)),
                ('options', models.JSONField()),
                ('content', models.BinaryField()),
                ('author', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
        ),
        migrations.AddConstraint(
            model_name='user',
            constraint=models.CheckConstraint(condition=models.Q(('role__in', ['viewer', 'officer', 'approver', 'administrator'])), name='user_known_role'),
        ),
        migrations.AddConstraint(
            model_name='user',
            constraint=models.UniqueConstraint(django.db.models.functions.text.Lower('email'), condition=models.Q(('email', ''), _negated=True), name='one_user_an_address'),
        ),
        migrations.AddField(
            model_name='forecast',
            name='amendment',
            field=models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='forecast', to='coordination.amendment'),
        ),
        migrations.AddField(
            model_name='amendment',
            name='new_version',
            field=models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='made_by', to='coordination.arrangementversion'),
        ),
        migrations.AddField(
            model_name='amendment',
            name='version',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='amendments', to='coordination.arrangementversion'),
        ),
        migrations.AddField(
            model_name='measurement',
            name='complaint',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='measurements', to='coordination.complaint'),
        ),
        migrations.AddField(
            model_name='complaint',
            name='version',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.arrangementversion'),
        ),
        migrations.AddField(
            model_name='reassessment',
            name='arrangement',
            field=models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='reassessment', to='coordination.operatorarrangement'),
        ),
        migrations.AddField(
            model_name='participant',
            name='arrangement',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='participants', to='coordination.operatorarrangement'),
        ),
        migrations.AddField(
            model_name='operatorarrangement',
            name='signed_text',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.storedfile'),
        ),
        migrations.AddField(
            model_name='operatorarrangement',
            name='version',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.arrangementversion'),
        ),
        migrations.AddField(
            model_name='consentrecord',
            name='arrangement',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='records', to='coordination.operatorarrangement'),
        ),
        migrations.AddField(
            model_name='requestedcell',
            name='request',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='cells', to='coordination.request'),
        ),
        migrations.AddField(
            model_name='request',
            name='clock_event',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.event'),
        ),
        migrations.AddField(
            model_name='request',
            name='decision_owed_for',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='coordination.event'),
        ),
        migrations.AddField(
            model_name='request',
            name='follows',
            field=models.ManyToManyField(related_name='followed_by', to='coordination.request'),
        ),
        migrations.AddField(
            model_name='request',
            name='version',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='requests', to='coordination.arrangementversion'),
        ),
        migrations.AddField(
            model_name='decision',
            name='request',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='decisions', to='coordination.request'),
        ),
        migrations.AddField(
            model_name='consultation',
            name='request',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='consultations', to='coordination.request'),
        ),
        migrations.AddConstraint(
            model_name='evidence',
            constraint=models.CheckConstraint(condition=models.Q(('verdict__in', ['coordinate', 'change_code', 'preferential_only', 'operator_arrangement', 'free', 'not_covered', 'incomplete'])), name='evidence_known_verdict'),
        ),
        migrations.AddConstraint(
            model_name='filing',
            constraint=models.UniqueConstraint(fields=('message', 'case'), name='filed_once'),
        ),
        migrations.AddIndex(
            model_name='registeredcell',
            index=models.Index(fields=['site_name', 'cell_id', 'id', 'search_text'], name='register_by_site'),
        ),
        migrations.AddIndex(
            model_name='registeredcell',
            index=models.Index(condition=models.Q(('flag_codes', ''), _negated=True), fields=['site_name', 'cell_id'], name='register_flagged'),
        ),
        migrations.AddIndex(
            model_name='registeredcell',
            index=models.Index(condition=models.Q(('flag_codes', ''), _negated=True), fields=['country', 'operator_key', 'operator', 'flag_codes'], name='register_flagged_by_operator'),
        ),
        migrations.AddIndex(
            model_name='registeredcell',
            index=models.Index(condition=models.Q(('judging_owed', ''), _negated=True), fields=['id'], name='register_to_judge'),
        ),
        migrations.AddIndex(
            model_name='registeredcell',
            index=models.Index(fields=['verdict'], name='register_by_verdict'),
        ),
        migrations.AddIndex(
            model_name='registeredcell',
            index=models.Index(fields=['latitude', 'longitude'], name='register_by_latitude'),
        ),
        migrations.AddIndex(
            model_name='registeredcell',
            index=models.Index(fields=['margin_db'], name='register_by_margin'),
        ),
        migrations.AddIndex(
            model_name='registeredcell',
            index=models.Index(fields=['standing'], name='register_by_standing'),
        ),
        migrations.AddIndex(
            model_name='registeredcell',
            index=models.Index(condition=models.Q(('needs_request', True)), fields=['country', 'site_name', 'cell_id'], name='register_to_request'),
        ),
        migrations.AddConstraint(
            model_name='registeredcell',
            constraint=models.CheckConstraint(condition=models.Q(('standing__in', ['not_requested', 'pending', 'coordinated', 'coordinated_with_conditions', 'refused', 'change_code', 'free', 'not_covered', 'incomplete', 'suppressed'])), name='registeredcell_known_standing'),
        ),
        migrations.AddConstraint(
            model_name='registeredcell',
            constraint=models.UniqueConstraint(fields=('cell_id', 'country', 'operator_key', 'neighbour'), name='cell_registered_once'),
        ),
        migrations.AddConstraint(
            model_name='listedcell',
            constraint=models.CheckConstraint(condition=models.Q(('change__in', ['new', 'changed', 'unchanged'])), name='listedcell_known_change'),
        ),
        migrations.AddConstraint(
            model_name='listedcell',
            constraint=models.UniqueConstraint(fields=('cell_list', 'position', 'evidence'), name='cell_listed_once'),
        ),
        migrations.AddConstraint(
            model_name='coordination',
            constraint=models.CheckConstraint(condition=models.Q(('outcome__in', ['pending', 'agreed', 'agreed_with_conditions', 'refused', 'tacit', 'withdrawn'])), name='coordination_known_outcome'),
        ),
        migrations.AddConstraint(
            model_name='answer',
            constraint=models.CheckConstraint(condition=models.Q(('outcome__in', ['pending', 'agreed', 'agreed_with_conditions', 'refused', 'tacit', 'withdrawn'])), name='answer_known_outcome'),
        ),
        migrations.AddConstraint(
            model_name='rightofuse',
            constraint=models.CheckConstraint(condition=models.Q(('transmit_low_mhz__lt', models.F('transmit_high_mhz')), ('receive_low_mhz__lt', models.F('receive_high_mhz'))), name='right_runs_upward'),
        ),
        migrations.AddConstraint(
            model_name='rightofuse',
            constraint=models.CheckConstraint(condition=models.Q(('last_day', None), ('last_day__gte', models.F('first_day')), _connector='OR'), name='right_runs_forward'),
        ),
        migrations.AddConstraint(
            model_name='rightofuse',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('ending', ''), ('lost_on', None)), models.Q(models.Q(('ending', ''), _negated=True), ('lost_on__isnull', False)), _connector='OR'), name='right_ends_early_on_a_day'),
        ),
        migrations.AddConstraint(
            model_name='patternversion',
            constraint=models.UniqueConstraint(condition=models.Q(('is_current', True)), fields=('key',), name='one_pattern_a_name'),
        ),
        migrations.AddIndex(
            model_name='outgoingmail',
            index=models.Index(fields=['state', 'next_attempt_at'], name='mail_due'),
        ),
        migrations.AddIndex(
            model_name='outgoingmail',
            index=models.Index(fields=['queued_at'], name='mail_by_age'),
        ),
        migrations.AddConstraint(
            model_name='outgoingmail',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('state', 'sent'), _negated=True), ('sent_on__isnull', False), _connector='OR'), name='sent_mail_has_a_date'),
        ),
        migrations.AddConstraint(
            model_name='office',
            constraint=models.CheckConstraint(condition=models.Q(('id', 1)), name='one_office'),
        ),
        migrations.AddConstraint(
            model_name='incomingmessage',
            constraint=models.CheckConstraint(condition=models.Q(('nature__in', ['letter', 'bounce', 'delay', 'auto_reply', 'receipt', 'file'])), name='incomingmessage_known_nature'),
        ),
        migrations.AddIndex(
            model_name='event',
            index=models.Index(fields=['kind', 'summary'], name='event_by_kind'),
        ),
        migrations.AddIndex(
            model_name='event',
            index=models.Index(fields=['author_name'], name='event_by_author'),
        ),
        migrations.AddConstraint(
            model_name='token',
            constraint=models.CheckConstraint(condition=models.Q(('purpose__in', ['api', 'calendar'])), name='token_known_purpose'),
        ),
        migrations.AddConstraint(
            model_name='amendment',
            constraint=models.CheckConstraint(condition=models.Q(('measure__in', ['revision', 'mutual_cancellation', 'notice'])), name='amendment_known_measure'),
        ),
        migrations.AddConstraint(
            model_name='amendment',
            constraint=models.CheckConstraint(condition=models.Q(('progress__in', ['proposed', 'settled', 'in_effect', 'refused', 'withdrawn', 'lapsed'])), name='amendment_known_progress'),
        ),
        migrations.AddConstraint(
            model_name='amendment',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('progress__in', ['settled', 'in_effect']), _negated=True), ('effective_on__isnull', False), _connector='OR'), name='settled_amendment_has_a_date'),
        ),
        migrations.AddConstraint(
            model_name='complaint',
            constraint=models.CheckConstraint(condition=models.Q(('direction__in', ['outgoing', 'incoming'])), name='complaint_known_direction'),
        ),
        migrations.AddConstraint(
            model_name='complaint',
            constraint=models.CheckConstraint(condition=models.Q(('stage__in', ['draft', 'waiting', 'reported', 'acknowledged', 'investigated', 'remedied', 'referred', 'closed'])), name='complaint_known_stage'),
        ),
        migrations.AddConstraint(
            model_name='operatorarrangement',
            constraint=models.CheckConstraint(condition=models.Q(('low_mhz__lt', models.F('high_mhz'))), name='range_runs_upward'),
        ),
        migrations.AddConstraint(
            model_name='operatorarrangement',
            constraint=models.CheckConstraint(condition=models.Q(('last_day', None), ('last_day__gte', models.F('first_day')), _connector='OR'), name='term_runs_forward'),
        ),
        migrations.AddConstraint(
            model_name='requestedcell',
            constraint=models.CheckConstraint(condition=models.Q(('outcome__in', ['pending', 'agreed', 'agreed_with_conditions', 'refused', 'tacit', 'withdrawn'])), name='requestedcell_known_outcome'),
        ),
        migrations.AddConstraint(
            model_name='requestedcell',
            constraint=models.UniqueConstraint(fields=('request', 'evidence'), name='cell_requested_once'),
        ),
        migrations.AddConstraint(
            model_name='request',
            constraint=models.CheckConstraint(condition=models.Q(('direction__in', ['outgoing', 'incoming'])), name='request_known_direction'),
        ),
        migrations.AddConstraint(
            model_name='request',
            constraint=models.CheckConstraint(condition=models.Q(('status__in', ['draft', 'undelivered', 'open', 'held', 'coordinated', 'tacit', 'partly_refused', 'refused', 'withdrawn'])), name='request_known_status'),
        ),
        migrations.AddConstraint(
            model_name='request',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('clock_event__isnull', True), ('received_on__isnull', True)), models.Q(('clock_event__isnull', False), ('received_on__isnull', False)), _connector='OR'), name='clock_starts_with_an_event'),
        ),
        migrations.AddConstraint(
            model_name='decision',
            constraint=models.UniqueConstraint(fields=('request', 'number'), name='decision_once'),
        ),
        migrations.AddConstraint(
            model_name='consultation',
            constraint=models.UniqueConstraint(fields=('request', 'operator'), name='consulted_once'),
        ),
    ]
