from gerry.ui import page
from gerry.ui.views import real_maps

page.show("Real maps", real_maps.show, sidebar=False)
