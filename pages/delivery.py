from gerry.ui import page
from gerry.ui.views import delivery

page.show("Delivery zones", delivery.show)
