from gerry.ui import page
from gerry.ui.views import compare

page.show("Fairness", compare.show)
