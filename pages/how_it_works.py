from gerry.ui import page
from gerry.ui.views import how_it_works

page.show("How it works", how_it_works.show)
