from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('coordination', '0001_initial'),
    ]

    operations = [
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
