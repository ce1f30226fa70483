"""How the papers' claims are judged: by confidence intervals over seeds."""
