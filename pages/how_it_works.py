from gerry.ui import page
from gerry.ui.views import explain

page.show("How it works", explain.show)
