<?xml version="1.0" encoding="utf-8"?>
<!-- A made-up source, for tests. -->
<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml">
<sourceModel name="complex-fault">
<sourceGroup tectonicRegion="Subduction Interface">
<complexFaultSource id="c" name="Trench">
  <complexFaultGeometry>
    <faultTopEdge><gml:LineString><gml:posList>21.6 37.0 8 21.4 38.0 8 21.5 39.0 8</gml:posList></gml:LineString></faultTopEdge>
    <intermediateEdge><gml:LineString><gml:posList>22.1 37.05 20 21.9 38.0 20 22.0 38.95 20</gml:posList></gml:LineString></intermediateEdge>
    <faultBottomEdge><gml:LineString><gml:posList>22.5 37.1 45 22.35 38.0 45 22.4 38.9 45</gml:posList></gml:LineString></faultBottomEdge>
  </complexFaultGeometry>
  <magScaleRel>StrasserInterface</magScaleRel><ruptAspectRatio>2</ruptAspectRatio>
  <incrementalMFD minMag="6.6" binWidth="0.4"><occurRates>0.03 0.012 0.005 0.002 0.0008</occurRates></incrementalMFD>
  <rake>90</rake>
</complexFaultSource>
</sourceGroup>
</sourceModel>
</nrml>
