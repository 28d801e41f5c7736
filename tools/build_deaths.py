"""Rebuild resources/people/deaths.json from losses/ in $ISOSEIST_DATA.

Run it again whenever the built-in models or the estimate of people have changed.
"""

from __future__ import annotations

import json
from dataclasses import asdict

from death_fit import earthquakes, fit_deaths
from isoseist.core.impact.deaths import FILE

if __name__ == "__main__":
    FILE.write_text(json.dumps(asdict(fit_deaths(earthquakes()))) + "\n", "utf-8")
