"""Draw the tutorial's picture: python docs/images/overview.py"""

from pathlib import Path

import analysis
import particles
from analysis.plots.style import panels, styled

run = particles.simulate(particles.load_scenario("stable-landscape"))
fit = analysis.fit_weber(run.transitions)
with styled():
    figure, (density, response, slopes) = panels(3)
    analysis.plot_density(run, ax=density).set_title("Two million agents")
    analysis.plot_response(run.transitions, fit, ax=response).set_title("Their moves")
    analysis.plot_slopes(run.transitions, fit, ax=slopes).set_title("Weber's law, recovered")
    figure.savefig(Path(__file__).with_suffix(".png"), dpi=110)
