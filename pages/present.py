from gerry.ui import page
from gerry.ui.views import present

page.show("Present", present.show, sidebar=False)
