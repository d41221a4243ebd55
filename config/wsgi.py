import os
import sys

from django.core.wsgi import get_wsgi_application
from django.urls import reverse

from config.memory import collect_seldom

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
application = get_wsgi_application()
# This imports every view, which would cost the first visitor half a second.
reverse("project", args=["any"])
collect_seldom()
# A request gives up Python's lock for each row that it reads. Beside one that works through a large tree, it would
# wait the default 5 ms every time, and a small edit would take as long as the large request.
sys.setswitchinterval(0.0002)
