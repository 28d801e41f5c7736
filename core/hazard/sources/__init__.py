"""The hazard of seismic sources: points, areas and faults with a rate for each magnitude."""
