from gerry.ui import page
from gerry.ui.views import all_maps

page.show("All maps", all_maps.show)
