from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [migrations.swappable_dependency(settings.AUTH_USER_MODEL)]  # noqa: RUF012

    operations = [  # noqa: RUF012
        migrations.CreateModel(
            name="Link",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("jocoso_id", models.UUIDField(unique=True)),
                ("replaced_for", models.UUIDField(null=True)),
                ("email", models.TextField(default="")),
                ("is_confirmed", models.BooleanField(default=False)),
                ("name", models.TextField(default="")),
                ("role", models.TextField(default="")),
                ("is_disabled", models.BooleanField(default=False)),
                ("phone", models.TextField(default="")),
                ("fields", models.JSONField(default=dict)),
                ("sequence", models.BigIntegerField(default=0)),
                (
                    "user",
                    models.OneToOneField(
                        on_delete=models.CASCADE, related_name="jocoso", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
        ),
    ]
