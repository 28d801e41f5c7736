"""The scenario explorer: a dock, a map tool and a live preview."""
