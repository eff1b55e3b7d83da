from gerry.ui import page
from gerry.ui.views import experiments

page.show("Experiments", experiments.show)
