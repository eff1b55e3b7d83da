from gerry.ui import page
from gerry.ui.views import fairness

page.show("Fairness", fairness.show)
