from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('coordination', '0001_initial'),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name='event',
            name='event_by_kind',
        ),
        migrations.RemoveIndex(
            model_name='event',
            name='event_by_author',
        ),
        migrations.AddIndex(
            model_name='event',
            index=models.Index(fields=['kind', 'number'], name='event_by_kind'),
        ),
        migrations.AddIndex(
            model_name='event',
            index=models.Index(fields=['author_name', 'number'], name='event_by_author'),
        ),
        migrations.AddIndex(
            model_name='event',
            index=models.Index(fields=['recorded_at', 'number'], name='event_by_time'),
        ),
        migrations.AddIndex(
            model_name='registeredcell',
            index=models.Index(fields=['longitude', 'latitude', 'country', 'frequency_mhz', 'bandwidth_mhz'], name='register_by_place'),
        ),
        migrations.AddIndex(
            model_name='registeredcell',
            index=models.Index(condition=models.Q(('standing', 'not_requested')), fields=['standing', 'country', 'operator_key', 'operator'], name='register_not_requested'),
        ),
        migrations.AddIndex(
            model_name='requestedcell',
            index=models.Index(fields=['outcome', 'request'], name='requested_by_outcome'),
        ),
    ]
