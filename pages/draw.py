from gerry.ui import page
from gerry.ui.views import draw

page.show("Draw your own", draw.show)
