"""From a catalogue to sources: a recurrence law, spread by smoothing or over zones."""
