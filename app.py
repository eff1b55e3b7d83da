from gerry.ui import page
from gerry.ui.views import gerrymander

page.show("Gerrymander", gerrymander.show)
