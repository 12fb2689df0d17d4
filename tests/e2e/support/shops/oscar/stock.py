"""Gives the shop a mug, and each of the people in standard input an account and an old order."""

import json
import sys

from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import Permission, User
from django.utils import timezone
from oscar.core.loading import get_model


def add(model, **values):
    return get_model(*model.split(".")).objects.create(**values)


password, people = json.load(sys.stdin)
hashed = make_password(password)
add("address.Country", iso_3166_1_a2="CL", printable_name="Chile", is_shipping_country=True)
kind = add("catalogue.ProductClass", name="Mugs", track_stock=False)
mug = add("catalogue.Product", title="Taza", product_class=kind)
add("partner.StockRecord", product=mug, partner=add("partner.Partner", name="Us"), price=9)

ids, orders = {}, {}
for name, role in people.items():
    flags = {"is_staff": role != "CUSTOMER", "is_superuser": role == "ADMIN"}
    user = User.objects.create(username=name, email=f"{name}@example.com", password=hashed, **flags)
    totals = {"total_incl_tax": 9, "total_excl_tax": 9, "date_placed": timezone.now()}
    if role == "SELLER":
        user.user_permissions.add(Permission.objects.get(codename="dashboard_access"))
    ids[name] = user.pk
    orders[name] = add("order.Order", number=f"90{user.pk}", user=user, **totals).number
print(json.dumps([ids, orders]))
