"""Readers of observations, events, sites and ruptures."""
