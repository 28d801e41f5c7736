"""How good a model is: scores, the exceedance test, cross-validation and sensitivity."""
